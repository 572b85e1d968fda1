// A file is unpacked by the native side, and a stream by JavaScript. Both must end alike.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const { Readable } = require('node:stream');
const { promisify } = require('node:util');
const { gzipSync } = require('node:zlib');
const { childScript, drivers, failure, impexp, open, tempFile } = require('../support');

// More than two of the native side's blocks.
const ROWS = Array.from({ length: 2500 }, (_, i) => [i, `é${i}`.padEnd(1000, 'x')]);
const lines = (each) => ROWS.map(each).join('\n');
const TABLE = { table: 't' };
const FORMATS = {
  Sql: [`CREATE TABLE t(a, b);\n${lines(([a, b]) => `INSERT INTO t VALUES(${a},'${b}');`)}`, {}],
  Csv: [`a,b\n${lines((row) => row.join())}`, TABLE],
  Json: [JSON.stringify({ rows: ROWS.map(([a, b]) => ({ a, b })) }), TABLE],
  Xml: [`<r>${lines(([a, b]) => `<i><a>${a}</a><b>${b}</b></i>`)}</r>`, TABLE],
};
const SCRIPT = gzipSync(FORMATS.Sql[0]);
const join = (...pieces) => Buffer.concat(pieces.map((piece) => Buffer.from(piece)));

function changed(bytes, at, to = bytes.at(at) ^ 1) {
  const copy = Buffer.from(bytes);
  copy[at < 0 ? copy.length + at : at] = to;
  return copy;
}

describe.each(Object.keys(FORMATS))('import%s', (format) => {
  const [text, options] = FORMATS[format];
  const plain = Buffer.from(text);
  const whole = gzipSync(plain);
  const run = (c, from, more) => impexp[`import${format}`](c.db, from, { ...options, ...more });
  const [head, tail] = [plain.subarray(0, 2 ** 20), plain.subarray(2 ** 20)].map((part) =>
    gzipSync(part),
  );

  test.each([
    ['one member', whole],
    ['members, one of them empty', join(head, gzipSync(''), tail)],
    ['padded members', join(head, Buffer.alloc(300_000), tail, Buffer.alloc(3))],
  ])('reads %s', async (_, bytes) => {
    const expected = await run(await open(), plain);
    for (const from of [tempFile('in.gz', bytes), bytes, Readable.from([bytes])]) {
      const c = await open();
      const reports = [];
      expect(await run(c, from, { onProgress: (p) => reports.push(p) })).toEqual(expected);
      expect(JSON.stringify(await c.rows('SELECT * FROM t'))).toBe(JSON.stringify(ROWS));
      expect(reports.at(-1)).toEqual({ rows: 2500, bytes: plain.length, totalBytes: plain.length });
    }
  });

  const stored = gzipSync(plain, { level: 0 });
  test.each([
    ['a wrong checksum', 'MALFORMED', changed(whole, -6)],
    ['a wrong size', 'MALFORMED', changed(whole, -1)],
    ['junk at the end', 'MALFORMED', join(whole, '\0\0junk')],
    ['damage that spoils the text', 'MALFORMED', changed(stored, stored.indexOf('é7'), 0xff)],
    ['damage that spoils the syntax', 'MALFORMED', Buffer.from(stored).fill(`'"<`, 2000, 2003)],
    ['a cut in the trailer', 'TRUNCATED', whole.subarray(0, -1)],
    ['a cut in the second header', 'TRUNCATED', join(head, tail.subarray(0, 1))],
    ['a cut in the first header', 'TRUNCATED', whole.subarray(0, 2)],
  ])('stores nothing after %s', async (_, code, bytes) => {
    for (const onError of ['fail', 'skip']) {
      const c = await open('CREATE TABLE mine(a)');
      await expect(run(c, tempFile('in.gz', bytes), { onError })).rejects.toMatchObject(
        failure(code, /the gzip data is damaged or cut off/),
      );
      expect(await c.rows('SELECT name FROM sqlite_master')).toEqual([['mine']]);
    }
  });
});

describe.each(drivers)('beside open work on %s', (driver) => {
  const UNIQUE = 'CREATE TABLE t(a UNIQUE ON CONFLICT ROLLBACK, b)';
  const INSERTS = lines(([a, b]) => `INSERT INTO t VALUES(${a},'${b}');`);

  test.each([
    ['Sql', INSERTS, {}, '(7,'],
    ['Csv', FORMATS.Csv[0], TABLE, '\n7,'],
  ])('damage leaves a transaction whole in import%s', async (format, text, options, seventh) => {
    const c = await open(`${UNIQUE}; BEGIN; INSERT INTO t VALUES(-1, 'mine')`, { driver });
    const run = (bytes) => impexp[`import${format}`](c.db, tempFile('in.gz', bytes), options);
    const stored = gzipSync(text, { level: 0 });
    // The flipped bit makes a second 6 of the 7.
    await expect(run(changed(stored, stored.indexOf(seventh) + 1))).rejects.toMatchObject(
      failure('MALFORMED', /gzip/),
    );
    expect(await run(stored)).toMatchObject({ rows: ROWS.length });
    await c.exec('COMMIT');
    expect(await c.rows('SELECT count(*), min(a) FROM t')).toEqual([[ROWS.length + 1, -1]]);
  });
});

test.each([
  ['encoding', 'UTF-16le'],
  ['page_size', 8192],
  ['auto_vacuum', 1],
])('only a sound script sets the %s of a new database', async (name, value) => {
  const script = gzipSync(`PRAGMA ${name} = '${value}';\n${FORMATS.Sql[0]}`);
  for (const onError of ['fail', 'skip']) {
    const c = await open('', { file: tempFile('new.db') });
    const before = await c.value(`PRAGMA ${name}`);
    const importing = impexp.importSql(c.db, changed(script, -6), { onError });
    await expect(importing).rejects.toMatchObject(failure('MALFORMED', /gzip/));
    expect(await c.value(`PRAGMA ${name}`)).toBe(before);
    const { rows, warnings } = await impexp.importSql(c.db, script, { onError });
    expect([rows, warnings, await c.value(`PRAGMA ${name}`)]).toEqual([ROWS.length, [], value]);
  }
});

test('a script that has to be unpacked first after all runs once', async () => {
  const c = await open('CREATE TABLE log(a)');
  const script = gzipSync('BEGIN; INSERT INTO log VALUES(1); COMMIT; PRAGMA page_size = 512;');
  expect(await impexp.importSql(c.db, script)).toMatchObject({ rows: 1 });
  expect(await c.rows('SELECT a FROM log')).toEqual([[1]]);
});

test('damage leaves an open query running', async () => {
  const c = await open('CREATE TABLE mine(a); INSERT INTO mine VALUES(1), (2)', {
    driver: 'sqlite3',
  });
  const query = c.db.prepare('SELECT a FROM mine');
  const next = promisify(query.get).bind(query);
  try {
    expect(await next()).toEqual({ a: 1 });
    const importing = impexp.importSql(c.db, changed(SCRIPT, -6));
    await expect(importing).rejects.toMatchObject(failure('MALFORMED', /gzip/));
    expect(await next()).toEqual({ a: 2 });
  } finally {
    await promisify(query.finalize).call(query);
  }
});

test('a script that starts over is unpacked again', async () => {
  const c = await open('PRAGMA foreign_keys = ON; CREATE TABLE k(id PRIMARY KEY, up REFERENCES k)');
  const script = gzipSync(`INSERT INTO k VALUES(1, 9);\n${FORMATS.Sql[0]}`);
  const { rows, warnings } = await impexp.importSql(c.db, script, { onError: 'skip' });
  expect([rows, warnings]).toMatchObject([2500, [{ code: 'SKIPPED', line: 1 }]]);
});

test('an error in sound gzip keeps its line', async () => {
  const importing = impexp.importSql((await open()).db, gzipSync('SELECT 1;\nnonsense;'));
  await expect(importing).rejects.toMatchObject(failure('SQL', /nonsense/, 2));
});

test('a blank input does not empty a table', async () => {
  const c = await open('CREATE TABLE t(a); INSERT INTO t VALUES(1)');
  const importing = impexp.importJson(c.db, gzipSync(' \n'), { ...TABLE, ifExists: 'truncate' });
  await expect(importing).rejects.toMatchObject(failure('MALFORMED', /empty/));
});

test('a damaged script touches no other file, even if it is trusted', async () => {
  const other = tempFile('other.db');
  const script = gzipSync(`ATTACH '${other}' AS o; CREATE TABLE o.t(a);${FORMATS.Sql[0]}`);
  const importing = impexp.importSql((await open()).db, changed(script, -6), { trusted: true });
  await expect(importing).rejects.toMatchObject(failure('MALFORMED', /gzip/));
  expect(fs.existsSync(other)).toBe(false);
});

test.each([
  ['no temporary file', '', '2500'],
  ['one without zlib', 'off', 'FILE_NOT_FOUND'],
])('a script needs %s', (_, choice, withoutFolder) => {
  const script = childScript(`
    const restore = () => impexp.importSql(connect('sqlite3').db, process.argv[2]);
    console.log(String((await restore()).rows));
    process.env.TMPDIR = process.env.TEMP = process.argv[3];
    console.log(String(await restore().then(({ rows }) => rows, ({ code }) => code)));`);
  const args = [script, tempFile('in.gz', SCRIPT), tempFile('missing')];
  const env = { ...process.env, SQLITE_IMPEXP_ZLIB: choice };
  expect(String(execFileSync(process.execPath, args, { env }))).toBe(`2500\n${withoutFolder}\n`);
});

test('a synchronous driver can be stopped while a table is unpacked', () => {
  const script = childScript(`
    const c = connect('better-sqlite3');
    const stopping = new AbortController();
    const isUnpacking = () =>
      require('node:fs')
        .readdirSync(require('node:os').tmpdir(), { recursive: true })
        .some((name) => name.endsWith('input'));
    const watch = () => (isUnpacking() ? stopping.abort() : setImmediate(watch).unref());
    watch();
    const options = { table: 't', signal: stopping.signal };
    const { name } = await impexp.importCsv(c.db, process.argv[2], options).catch((error) => error);
    const counts = 'SELECT count(*), total_changes() FROM sqlite_master';
    console.log(name, String(await c.rows(counts)));`);
  const folder = tempFile('temporary');
  fs.mkdirSync(folder);
  const env = { ...process.env, TMPDIR: folder, TEMP: folder };
  const args = [script, tempFile('in.gz', gzipSync(FORMATS.Csv[0]))];
  expect(String(execFileSync(process.execPath, args, { env }))).toBe('AbortError 0,0\n');
});
