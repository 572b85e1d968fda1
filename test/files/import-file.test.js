const fs = require('node:fs');
const path = require('node:path');
const zlib = require('node:zlib');
const iconv = require('iconv-lite');
const { drivers, failure, impexp, open, picture, tempFile } = require('../support');
const { refused, said, workspace } = require('../support/cli');

const { importFile } = impexp;

function folderOf(files) {
  const folder = path.dirname(tempFile('unused'));
  for (const [name, content] of Object.entries(files))
    fs.writeFileSync(path.join(folder, name), content);
  return folder;
}

/** `lies` replaces what every header states. */
function zipOf(files, lies = {}) {
  const fields = (...pairs) =>
    Buffer.concat(
      pairs.map(([size, value]) => {
        const field = Buffer.alloc(size);
        if (value) field.writeUIntLE(value, 0, size);
        return field;
      }),
    );
  const [bodies, listing] = [[], []];
  let offset = 0;
  for (const [text, content] of Object.entries(files)) {
    const [name, packed] = [Buffer.from(text), zlib.deflateRawSync(content)];
    const { crc = zlib.crc32(content), size = Buffer.byteLength(content), flags } = lies;
    const sizes = fields([4, crc], [4, packed.length], [4, size], [2, name.length], [2]);
    const shared = Buffer.concat([fields([2, 20], [2, flags], [2, 8], [4]), sizes]);
    listing.push(fields([4, 0x02014b50], [2, 20]), shared, fields([10], [4, offset]), name);
    bodies.push(Buffer.concat([fields([4, 0x04034b50]), shared, name, packed]));
    offset += bodies.at(-1).length;
  }
  const directory = Buffer.concat(listing);
  const count = [2, lies.count ?? bodies.length];
  const end = fields([4, 0x06054b50], [4], count, count, [4, directory.length], [4, offset], [2]);
  return tempFile('in.zip', Buffer.concat([...bodies, directory, end]));
}

const SHOP = `PRAGMA foreign_keys = ON;
  CREATE TABLE users(id INTEGER PRIMARY KEY, name TEXT);
  CREATE TABLE orders(id INTEGER PRIMARY KEY, user INT REFERENCES users ON DELETE CASCADE);`;
const FILLED = `${SHOP} INSERT INTO users VALUES (9, 'Old'); INSERT INTO orders VALUES (8, 9);`;
const FILES = { 'orders.csv': 'id,user\n5,1\n', 'users.json': '[{"id":1,"name":"Ann"}]' };
const joined = (c) =>
  c.rows('SELECT o.id, name FROM orders o LEFT JOIN users u ON user = u.id ORDER BY 1');
const tables = async (c) => (await c.rows('SELECT name FROM sqlite_schema ORDER BY 1')).flat();
const warned = ({ warnings }) => warnings.map(({ code, file }) => [code, path.basename(file)]);

describe.each(drivers)('several files on %s', (driver) => {
  test.each([folderOf, zipOf])('children may come first (%p)', async (pack) => {
    const c = await open(SHOP, { driver });
    const source = pack(FILES);
    const result = await importFile(c.db, source);
    expect(await joined(c)).toEqual([[5, 'Ann']]);
    expect(result).toMatchObject({ rows: 2, bytes: 35, warnings: [] });
    expect(
      result.files.map((f) => [path.basename(f.file), f.table, f.rows, f.columns.length]),
    ).toEqual([
      ['orders.csv', 'orders', 1, 2],
      ['users.json', 'users', 1, 2],
    ]);
  });

  test('a script runs first, and a failure undoes it and names the file', async () => {
    const c = await open('PRAGMA foreign_keys = ON', { driver });
    const files = { ...FILES, 'z.sql': `BEGIN; ${SHOP} COMMIT;` };
    const orphan = folderOf({ ...files, 'orders.csv': 'id,user\n5,1\n6,7\n' });
    await expect(importFile(c.db, orphan)).rejects.toMatchObject({
      ...failure('CONSTRAINT', /orders\.csv, line 3: FOREIGN/, 3),
      file: path.join(orphan, 'orders.csv'),
    });
    await importFile(c.db, folderOf(files), { dryRun: true });
    expect(await tables(c)).toEqual([]);
    await importFile(c.db, folderOf(files));
    expect(await joined(c)).toEqual([[5, 'Ann']]);
  });

  test("the caller's transaction outlasts a failure and undoes a success", async () => {
    const c = await open(`${SHOP} BEGIN; INSERT INTO users VALUES (2, 'Bob')`, { driver });
    const bad = folderOf({ ...FILES, 'z.json': '[{' });
    await expect(importFile(c.db, bad)).rejects.toThrow(/z\.json/);
    await importFile(c.db, folderOf(FILES));
    expect(await c.rows('SELECT name FROM users')).toEqual([['Ann'], ['Bob']]);
    await c.exec('ROLLBACK');
    expect(await c.rows('SELECT name FROM users')).toEqual([]);
  });

  test('an abort leaves nothing', async () => {
    const c = await open('', { driver });
    const stop = new AbortController();
    // A synchronous driver stops only between statements.
    const slow =
      'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n LIMIT 50000) SELECT count(*) FROM n;';
    const folder = folderOf({
      ...FILES,
      '1.sql': 'CREATE TABLE t(a);',
      '2.sql': slow.repeat(2000),
    });
    const onProgress = ({ totalBytes }) => totalBytes && stop.abort();
    await expect(importFile(c.db, folder, { signal: stop.signal, onProgress })).rejects.toThrow(
      /aborted/,
    );
    expect(await tables(c)).toEqual([]);
  });

  test('a snapshot replaces tables only on request, and only alone', async () => {
    const [from, to] = [await open(FILLED, { driver }), await open('', { driver })];
    const file = tempFile('copy.db.gz');
    await impexp.saveDatabase(from.db, file);
    await importFile(to.db, file);
    await to.exec('CREATE TABLE mine(a)');
    await expect(importFile(to.db, file)).rejects.toMatchObject(
      failure('FORBIDDEN', /dropExisting/),
    );
    const several = importFile(to.db, [file, folderOf(FILES)], { dropExisting: true });
    await expect(several).rejects.toThrow(/import it alone/);
    await expect(importFile(to.db, file, { dryRun: true })).rejects.toThrow(/does not apply/);
    expect(await tables(to)).toContain('mine');
    await importFile(to.db, tempFile('nameless', fs.readFileSync(file)), { dropExisting: true });
    expect(await picture(to)).toEqual(await picture(from));
  });
});

test('tables may refer to each other', async () => {
  const c =
    await open(`PRAGMA foreign_keys = ON; CREATE TABLE a(id INTEGER PRIMARY KEY, r REFERENCES b);
    CREATE TABLE b(id INTEGER PRIMARY KEY, r REFERENCES a)`);
  const files = { 'a.csv': 'id,r\n1,2\n', 'b.csv': 'id,r\n2,1\n' };
  await expect(
    importFile(c.db, folderOf({ ...files, 'a.csv': 'id,r\n1,2\n3,4\n' })),
  ).rejects.toThrow(/a\.csv, line 3/);
  await importFile(c.db, folderOf(files));
  await importFile(c.db, folderOf(files), { ifExists: 'truncate' });
  expect(await c.rows('SELECT a.id, b.id AS b FROM a, b')).toEqual([[1, 2]]);
});

test.each(['truncate', 'recreate'])('%s takes parents and children together', async (ifExists) => {
  const c = await open(FILLED);
  await importFile(c.db, folderOf(FILES), { ifExists, primaryKey: 'id' });
  expect(await joined(c)).toEqual([[5, 'Ann']]);
});

test.each(['append', 'truncate', 'recreate', 'fail'])(
  'files fill one table with %s',
  async (ifExists) => {
    const c = await open(
      /te$/.test(ifExists) ? 'CREATE TABLE t(n INT); INSERT INTO t VALUES (0)' : '',
    );
    const folder = folderOf({ '10.csv': 'n\n10\n', '2.csv': 'n\n2\n' });
    await importFile(c.db, folder, { table: 't', ifExists });
    expect(await c.rows('SELECT n FROM t')).toEqual([[2], [10]]);
  },
);

test('a type that the first file suggests does not change the values of the next', async () => {
  const c = await open();
  await importFile(c.db, folderOf({ 'a.csv': 'zip\n10115\n', 'b.csv': 'zip\n01067\n' }), {
    table: 't',
  });
  expect(await c.rows('SELECT CAST(zip AS TEXT) FROM t')).toEqual([['10115'], ['01067']]);
});

test('skipping names the file of each row', async () => {
  const c = await open(SHOP);
  const files = { 'orders.csv': 'id,user\n5,1\n6,7\n', 'users.csv': 'id,name\n1,Ann\n1,Bob\n' };
  const result = await importFile(c.db, folderOf(files), { onError: 'skip' });
  expect(warned(result).sort()).toEqual([
    ['SKIPPED', 'orders.csv'],
    ['SKIPPED', 'users.csv'],
  ]);
  expect([result.rows, await joined(c)]).toEqual([2, [[5, 'Ann']]]);
});

test('a thousand files', async () => {
  const c = await open();
  const files = Array.from({ length: 1000 }, (_, i) => [`t${i}.csv`, `n\n${i}\n`]);
  const { rows } = await importFile(c.db, folderOf(Object.fromEntries(files)));
  expect([rows, await c.rows('SELECT n FROM t999')]).toEqual([1000, [[999]]]);
});

test.each([folderOf, zipOf])(
  'each file has its own compression and encoding (%p)',
  async (pack) => {
    const c = await open();
    const word = 'Москва является столицей России и самым большим городом страны';
    const text = `town\n${word}\n`;
    const xml = `<?xml version="1.0" encoding="koi8-r"?><rows><row><town>${word}</town></row></rows>`;
    const source = pack({
      'a.csv': text,
      'b.csv.gz': zlib.gzipSync(iconv.encode(text, 'windows-1251')),
      'c.csv': zlib.gzipSync(text),
      'd.csv': iconv.encode(text, 'utf-16le', { addBOM: true }),
      'e.xml': iconv.encode(xml, 'koi8-r'),
    });
    const result = await importFile(c.db, source, { table: 't' });
    expect(await c.rows('SELECT town FROM t')).toEqual(Array(5).fill([word]));
    expect(warned(result)).toContainEqual(['ENCODING_GUESSED', 'b.csv.gz']);
  },
);

test.each([
  ['[{"a":1}]', 'json'],
  ['\ufeff{"a":1}\n', 'json'],
  ['<rows><row><a>1</a></row></rows>', 'xml'],
  ['-- note\n/* more */ CREATE TABLE data(a); INSERT INTO data VALUES (1);', 'sql'],
  ['[id],a\n2,1\n', 'csv'],
  ['Create table date,a\n2,1\n', 'csv'],
  ['begin;a\n2;1\n', 'csv'],
])('the content %j is %s', async (content, format) => {
  const c = await open();
  const { files } = await importFile(c.db, tempFile('data.txt', content));
  expect([files[0].format, await c.rows('SELECT a FROM data')]).toEqual([format, [[1]]]);
});

test('a file gets the options that its format knows, and others are refused', async () => {
  const c = await open();
  const folder = folderOf({ 'a.csv': 'x|y\n1|2\n', 'b.json': '[{"p":{"q":1}}]' });
  await expect(importFile(c.db, folder, { trusted: true })).rejects.toThrow(
    /trusted does not apply to csv or json/,
  );
  await expect(importFile(c.db, folder, { delimiter: '|', quote: '|' })).rejects.toThrow(
    /must differ/,
  );
  await importFile(c.db, folder, { delimiter: '|', flatten: true });
  expect(await c.rows('SELECT y, "p.q" FROM a, b')).toEqual([[2, 1]]);
});

describe('a zip', () => {
  test('gives only labels, and has its clutter passed over', async () => {
    const c = await open();
    const csv = 'n\n1\n';
    const zip = zipOf({
      '../up.csv': csv,
      '/in/größe.csv': csv,
      '__MACOSX/a.csv': '',
      'in/.b.csv': '',
      README: '',
    });
    expect(warned(await importFile(c.db, zip))).toEqual([['FILE_IGNORED', 'README']]);
    expect(await tables(c)).toEqual(['größe', 'up']);
  });

  test('of .txt files needs a format', async () => {
    const c = await open();
    const zip = zipOf({ 'stops.txt': 'n\n1\n' });
    await expect(importFile(c.db, zip)).rejects.toThrow(/no file to import; the option format/);
    await importFile(c.db, zip, { format: 'csv' });
    expect(await tables(c)).toEqual(['stops']);
  });

  const long = `n\n${'1\n'.repeat(100_000)}`;
  test.each([
    [{ 'a.csv': long }, {}, 'LIMIT', /in\.zip: .*maxUnpackedBytes/],
    [{ 'a.csv.gz': zlib.gzipSync(long) }, {}, 'LIMIT', /maxUnpackedBytes/],
    [{ 'a.csv': long }, { size: 10 }, 'MALFORMED', /a\.csv: .*too many bytes/],
    [{ 'a.csv': 'n\n1\n' }, { crc: 1 }, 'MALFORMED', /a\.csv: .*checksum/],
    [{ 'a.csv': 'n\n1\n' }, { flags: 1 }, 'UNSUPPORTED', /encrypted/],
    [{ 'a.csv': 'n\n1\n' }, { count: 10_001 }, 'LIMIT', /10001 entries/],
    [{ '[Content_Types].xml': '<a/>' }, {}, 'WRONG_FORMAT', /office document/],
  ])('is refused (%#)', async (files, lies, code, message) => {
    const c = await open();
    const importing = importFile(c.db, zipOf(files, lies), { maxUnpackedBytes: 10_000 });
    await expect(importing).rejects.toMatchObject(failure(code, message));
    expect(await tables(c)).toEqual([]);
  });
});

describe('the command line', () => {
  test.each(['csv', 'tsv', 'json', 'jsonl --gzip', 'xml'])(
    'brings back a folder of %s',
    async (format) => {
      const schema = `${SHOP} CREATE TABLE "a/b"(x BLOB, y TEXT); CREATE TABLE a_b(x REAL); CREATE TABLE none(x);`;
      const rows = `INSERT INTO users VALUES (1, ''), (2, NULL); INSERT INTO orders VALUES (5, 1);
      INSERT INTO "a/b" VALUES (x'00ff', '007'); INSERT INTO a_b VALUES (0.1), (NULL);`;
      const w = await workspace({ 'from.db': schema + rows, 'to.db': schema });
      await w.run(`export from.db out/ -f ${format}`);
      expect(await w.run('import to.db out --foreign-keys --quiet')).toMatchObject({
        exit: 0,
        stderr: '',
      });
      expect(await w.inside('to.db', picture)).toEqual(await w.inside('from.db', picture));
    },
  );

  test.each(drivers)('a dry run and :memory: make no file on %s', async (driver) => {
    const w = await workspace({ 'a.csv': 'zip,n\n01067,1.5\n"x\ny",\n' }, driver);
    expect(await w.run('import new.db a.csv --dry-run --quiet')).toMatchObject({
      exit: 0,
      stdout: 'zip    n\nTEXT   REAL\n-----  ----\n01067  1.5\nx\\ny   NULL\n',
    });
    expect((await w.run('import :memory: a.csv')).exit).toBe(0);
    expect(w.list()).toEqual(['a.csv']);
  });

  test('tells of each file, and advises in flags', async () => {
    const w = await workspace({
      ...FILES,
      'app.db': 'CREATE TABLE users(id INTEGER PRIMARY KEY, name)',
    });
    expect(await w.run('import app.db orders.csv users.json')).toEqual(
      said(
        [
          'Created the table orders (id INTEGER, user INTEGER)',
          'orders.csv: 1 row for orders',
          'users.json: 1 row for users',
          'Imported 2 rows (35 bytes) from 2 files into app.db',
        ].join('\n'),
      ),
    );
    expect(await w.run('import app.db .')).toEqual(
      refused(1, /users.json, line 1: .*give --on-conflict update/),
    );
  });
});

test('each of many files gets the options, its own table, and a view where there is one', async () => {
  const c = await open(`CREATE TABLE base(n, s); CREATE VIEW V AS SELECT * FROM base;
    CREATE TRIGGER fill INSTEAD OF INSERT ON V BEGIN INSERT INTO base VALUES (new.n, new.s); END`);
  const folder = folderOf({
    'a.csv': 'n,s\n1,none\n',
    'b.csv': 'n,s\n2,nil\n',
    'c.json': '[{"n":3,"s":"nil"}]',
    'd.csv': 'n,s\n4,none\n',
    'v.csv': 'n,s\n5,nil\n',
  });
  const { files } = await importFile(c.db, folder, { nullText: ['none', 'nil'] });
  expect(files.map(({ created }) => created)).toEqual([true, true, true, true, false]);
  const all = ['a', 'b', 'c', 'd', 'base'].map((t) => `SELECT n, s FROM ${t}`).join(' UNION ALL ');
  expect(await c.all(all)).toEqual([1, 2, 3, 4, 5].map((n) => ({ n, s: n === 3 ? 'nil' : null })));
});
