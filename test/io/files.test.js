const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const { pathToFileURL } = require('node:url');
const { gunzipSync } = require('node:zlib');
const {
  childScript,
  failure,
  impexp,
  isPosix,
  manyRows,
  open,
  read,
  siblings,
  tempFile,
  testIf,
} = require('../support');

const ROW = { query: 'SELECT 1', header: false };

describe.each([
  ['out.csv', read],
  ['out.csv.gz', (file) => String(gunzipSync(fs.readFileSync(file)))],
])('an export to %s', (name, text) => {
  test('replaces the file, named by a URL too', async () => {
    const file = tempFile(`größe ${name}`, 'old');
    expect(await impexp.exportCsv((await open()).db, pathToFileURL(file), ROW)).toEqual({
      rows: 1,
      bytes: 3,
      warnings: [],
    });
    expect([text(file), siblings(file).length]).toEqual(['1\r\n', 1]);
  });

  test('that fails late leaves the old file and nothing else', async () => {
    const [c, file] = [await open(manyRows(50000)), tempFile(name, 'old')];
    const query = 'SELECT note, abs(-9223372036854775807 - (id = 49000)) FROM t';
    await expect(impexp.exportCsv(c.db, file, { query })).rejects.toMatchObject(
      failure('SQL', /overflow/),
    );
    expect([read(file), siblings(file)]).toEqual(['old', [name]]);
  });

  test('names a missing folder', async () => {
    await expect(
      impexp.exportCsv((await open()).db, `${tempFile('absent')}/${name}`, ROW),
    ).rejects.toMatchObject(failure('FILE_NOT_FOUND', /absent/));
  });

  testIf(isPosix)('keeps permissions and follows a link', async () => {
    const [target, link] = [tempFile('target', 'old'), tempFile(name)];
    fs.chmodSync(target, 0o640);
    fs.symlinkSync(target, link);
    await impexp.exportCsv((await open()).db, link, ROW);
    expect([
      text(target),
      fs.statSync(target).mode & 0o777,
      fs.lstatSync(link).isSymbolicLink(),
    ]).toEqual(['1\r\n', 0o640, true]);
  });

  test('never overwrites the database, under any name', async () => {
    const c = await open(manyRows(1), { file: tempFile('app.db') });
    const alias = tempFile(name);
    fs.linkSync(c.file, alias);
    for (const path of [c.file, `${c.file}-journal`, alias])
      await expect(impexp.exportSql(c.db, path)).rejects.toMatchObject(
        failure('FORBIDDEN', /open database/),
      );
  });
});

testIf(isPosix)('a named pipe is written, and read, straight through', async () => {
  const pipe = tempFile('pipe');
  execFileSync('mkfifo', [pipe]);
  const [source, copy] = [await open(manyRows(20000)), await open()];
  await Promise.all([impexp.exportSql(source.db, pipe), impexp.importSql(copy.db, pipe)]);
  expect([await copy.value('SELECT count(*) FROM t'), fs.statSync(pipe).isFIFO()]).toEqual([
    20000,
    true,
  ]);
});

testIf(process.platform === 'linux')('a full disk says so', async () => {
  await expect(impexp.exportCsv((await open()).db, '/dev/full', ROW)).rejects.toMatchObject(
    failure('DISK_FULL', /no space/i),
  );
});

test('an input that cannot be read says why', async () => {
  const c = await open('CREATE TABLE t(a)', { file: tempFile('app.db') });
  await expect(impexp.importSql(c.db, tempFile('absent.sql'))).rejects.toMatchObject(
    failure('FILE_NOT_FOUND', /absent\.sql/),
  );
  await expect(impexp.importSql(c.db, __dirname)).rejects.toMatchObject(failure('IO', /directory/));
  await expect(impexp.importSql(c.db, c.file)).rejects.toMatchObject(
    failure('WRONG_FORMAT', /open SQLite database/),
  );
});

test('an export leaves standard output open', () => {
  const script = childScript(`const { db } = connect('better-sqlite3');
    for (const n of [1, 2]) await impexp.exportCsv(db, process.stdout, { query: 'SELECT ' + n, header: false });
    console.log('after');`);
  expect(String(execFileSync(process.execPath, [script]))).toBe('1\r\n2\r\nafter\n');
});
