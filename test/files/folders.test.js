const fs = require('node:fs');
const path = require('node:path');
const { failure, impexp, open, picture, siblings, tempFile } = require('../support');

const { exportFile, importFile } = impexp;
const codesOf = ({ warnings }) => warnings.map(({ code, file }) => [code, path.basename(file)]);

test.each([
  [{ format: 'sql' }, 'the format sql'],
  [{ format: 'xlsx' }, 'the format xlsx'],
  [{ format: 'db' }, 'a snapshot'],
  [{ format: 'csv', query: 'SELECT 1' }, 'a query'],
])('%j is one file, and refuses a folder', async (options, what) => {
  const [c, place] = [await open('CREATE TABLE t(n)'), tempFile('x')];
  for (const folder of [`${place}/`, path.dirname(place)])
    await expect(exportFile(c.db, folder, options)).rejects.toMatchObject(
      failure('INVALID_ARGUMENT', new RegExp(`names a folder, but ${what} goes into one file`)),
    );
  expect(siblings(place)).toEqual([]);
});

describe('tables whose files would have one name', () => {
  const SCHEMA = 'CREATE TABLE "a/b"(n); CREATE TABLE "a:b"(n); CREATE TABLE a_b(n);';

  test.each([
    ['out/', ['a/b'], ['a_b_2.csv']],
    ['out/', ['a:b', 'a/b'], ['a_b_3.csv', 'a_b_2.csv']],
    ['out.zip', ['a:b'], ['a_b_3.csv']],
  ])('come back from %s of only %j', async (name, tables, files) => {
    const rows = tables.map((table) => `INSERT INTO "${table}" VALUES ('${table}');`).join('');
    const [from, to, place] = [await open(SCHEMA + rows), await open(SCHEMA), tempFile('x') + name];
    expect((await exportFile(from.db, place, { format: 'csv', tables })).files).toEqual(files);
    expect((await importFile(to.db, place)).warnings).toEqual([]);
    expect(await picture(to)).toEqual(await picture(from));
  });

  test('get a warning if the export knew only one of them', async () => {
    const [from, to] = [await open('CREATE TABLE "a/b" AS SELECT 1 AS n'), await open(SCHEMA)];
    const folder = tempFile('out');
    await exportFile(from.db, folder, { format: 'csv' });
    expect(codesOf(await importFile(to.db, folder))).toEqual([['TABLE_GUESSED', 'a_b.csv']]);
  });
});

test('empty files are found among many small ones', async () => {
  const names = Array.from({ length: 70 }, (_, i) => `t${i}`);
  const empty = ['t0', 't31', 't69'];
  const folder = path.dirname(tempFile('unused'));
  for (const name of names)
    fs.writeFileSync(path.join(folder, `${name}.json`), empty.includes(name) ? '[]' : '[{"n":1}]');
  const result = await importFile((await open('')).db, folder);
  expect(codesOf(result)).toEqual(empty.map((name) => ['FILE_IGNORED', `${name}.json`]));
  expect(result.files.map(({ table }) => table)).toEqual(names.filter((n) => !empty.includes(n)));
});

test('each table is watched for its own ON CONFLICT REPLACE', async () => {
  const c =
    await open(`CREATE TABLE a(id UNIQUE, n); CREATE TABLE B(id UNIQUE on Conflict replace, n);
    INSERT INTO b VALUES ('x', 1)`);
  const folder = path.dirname(tempFile('a.json', '[{"id":"x"}]'));
  fs.copyFileSync(path.join(folder, 'a.json'), path.join(folder, 'b.json'));
  expect(codesOf(await importFile(c.db, folder))).toEqual([['REPLACE_RESET_COLUMNS', 'b.json']]);
});
