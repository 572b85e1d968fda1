const fs = require('node:fs');
const path = require('node:path');
const { fc, hasShell, impexp, loaded, open, read, shell, tempFile, testIf } = require('../support');

const RFC_4648 = {
  '': '',
  f: 'Zg==',
  fo: 'Zm8=',
  foo: 'Zm9v',
  foob: 'Zm9vYg==',
  fooba: 'Zm9vYmE=',
  foobar: 'Zm9vYmFy',
};
const shellHas = (name) =>
  hasShell &&
  shell([':memory:', `SELECT 1 FROM pragma_function_list WHERE name = '${name}'`]).length > 0;
const inShell = (sql) => shell([':memory:', sql]).toString().trim();

describe('base64', () => {
  test.each(Object.entries(RFC_4648))('follows RFC 4648 for %j', async (plain, encoded) => {
    const c = await loaded();
    expect(await c.rows('SELECT base64(CAST(? AS BLOB)), base64(?)', plain, encoded)).toEqual([
      [encoded && `${encoded}\n`, Buffer.from(plain)],
    ]);
  });

  test('writes lines of 72 characters, which it reads back', async () => {
    const c = await loaded();
    await fc.assert(
      fc.asyncProperty(fc.uint8Array({ maxLength: 250, size: 'max' }), async (array) => {
        const bytes = Buffer.from(array);
        const blob = impexp.blobLiteral(bytes);
        expect(await c.rows(`SELECT base64(${blob}), base64(base64(${blob}))`)).toEqual([
          [bytes.toString('base64').replace(/.{1,72}/g, '$&\n'), bytes],
        ]);
      }),
    );
  });

  test('refuses NULL, numbers and other text', async () => {
    const c = await loaded();
    await expect(c.value('SELECT base64(NULL)')).rejects.toThrow(/only blob or text/);
    await expect(c.value('SELECT base64(1)')).rejects.toThrow(/only blob or text/);
    await expect(c.value("SELECT base64('Zm9v!')")).rejects.toThrow(/not valid base64/);
  });

  testIf(shellHas('base64'))('agrees with the shell', async () => {
    const calls = [0, 1, 2, 53, 54, 55, 108, 200].map(
      (size) => `base64(${impexp.blobLiteral(Buffer.alloc(size, 'ÿab'))})`,
    );
    const sql = `SELECT ${calls.map((call) => `hex(${call}) || typeof(${call}) || hex(base64(${call}))`).join(' || ')}`;
    expect(await (await loaded()).value(sql)).toBe(inShell(sql));
  });
});

describe('UUIDs', () => {
  const UUID = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11';
  const bytes = Buffer.from(UUID.replaceAll('-', ''), 'hex');

  test('uuid() gives a new one of version 4 for each row', async () => {
    const rows = await (
      await loaded()
    ).rows(`SELECT DISTINCT uuid() FROM json_each('[${Array(50).fill(0)}]')`);
    expect(rows).toEqual(
      Array(50).fill([
        expect.stringMatching(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/),
      ]),
    );
  });

  test.each([
    UUID,
    UUID.toUpperCase(),
    `{${UUID}}`,
    bytes.toString('hex'),
    'a0ee-bc99-9c0b-4ef8-bb6d-6bb9-bd38-0a11',
    bytes,
  ])('reads %s', async (given) => {
    expect(await (await loaded()).rows('SELECT uuid_str(?1), uuid_blob(?1)', given)).toEqual([
      [UUID, bytes],
    ]);
  });

  test.each([
    null,
    5,
    1.5,
    '',
    UUID.slice(1),
    `${UUID}0`,
    `${UUID} `,
    `${UUID}\0`,
    UUID.replace('a', 'g'),
    bytes.subarray(1),
    Buffer.from(UUID),
  ])('gives NULL for %j', async (given) => {
    expect(await (await loaded()).rows('SELECT uuid_str(?1), uuid_blob(?1)', given)).toEqual([
      [null, null],
    ]);
  });

  test("leaves the application's own function of that name", async () => {
    const c = await open('', { driver: 'better-sqlite3' });
    c.db.function('uuid', () => 'mine');
    await impexp.load(c.db);
    expect(await c.value('SELECT uuid()')).toBe('mine');
  });
});

describe('readfile and writefile', () => {
  test('any bytes make the round trip, through folders that are made', async () => {
    const c = await loaded();
    const file = path.join(tempFile('new'), 'dëep', 'a.bin');
    for (const bytes of [Buffer.alloc(200000, '\0\r\n\x1aé'), Buffer.of(1), Buffer.alloc(0)]) {
      expect(await c.value(`SELECT writefile(?, ${impexp.blobLiteral(bytes)})`, file)).toBe(
        bytes.length,
      );
      expect(fs.readFileSync(file).equals(bytes)).toBe(true);
      expect(bytes.equals(await c.value('SELECT readfile(?)', file))).toBe(true);
    }
  });

  test('a file that cannot be opened gives NULL, and impexp_error() says why', async () => {
    const c = await loaded();
    const file = tempFile('a.txt', 'a');
    const attempt = (call, name) => c.rows(`SELECT ${call}, impexp_error()`, name);
    expect(await attempt('readfile(?)', `${file}x`)).toEqual([
      [null, expect.stringMatching(/cannot read .*no such file/i)],
    ]);
    expect(await attempt('readfile(?)', path.dirname(file))).toEqual([
      [null, expect.stringMatching(/directory/)],
    ]);
    expect(await attempt("writefile(?, 'b')", path.join(file, 'b'))).toEqual([
      [null, expect.stringMatching(/cannot write/)],
    ]);
  });

  test('they obey fileAccess, and keep off the database and out of views and scripts', async () => {
    const file = tempFile('a.txt', 'old');
    const c = await loaded(`CREATE VIEW v AS SELECT readfile('${file}')`, {
      file: tempFile('a.db'),
    });
    await expect(c.rows('SELECT * FROM v')).rejects.toThrow(/unsafe use/);
    for (const call of ['readfile(?)', "writefile(?, 'new')"]) {
      await impexp.load(c.db);
      await expect(c.rows(`SELECT ${call}`, c.file)).rejects.toThrow(/open database/);
      const script = Buffer.from(`SELECT ${call.replace('?', `'${file}'`)};`);
      await expect(impexp.importSql(c.db, script)).rejects.toThrow(/trusted/);
      await impexp.load(c.db, { fileAccess: false });
      await expect(c.rows(`SELECT ${call}`, file)).rejects.toThrow(/file access is off/);
    }
    expect(read(file)).toBe('old');
  });

  testIf(shellHas('writefile'))('agree with the shell', async () => {
    const c = await loaded();
    for (const data of ["x'00ff'", "'é'", "''", 'NULL', '12', '1.5']) {
      const sql = (file) =>
        `SELECT quote(writefile('${file}/a/b', ${data})) || quote(readfile('${file}/a/b')) ||
          quote(readfile('${file}/none')) || quote(readfile(NULL)) || quote(writefile(NULL, 1)) ||
          quote(writefile('${file}/a/b/c', 1))`;
      expect(await c.value(sql(tempFile('ours')))).toBe(inShell(sql(tempFile('theirs'))));
    }
  });
});
