const { execFileSync, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { gunzipSync } = require('node:zlib');
const {
  drivers,
  exported,
  failure,
  impexp,
  manyRows,
  open,
  picture,
  read,
  siblings,
  tempFile,
  testIf,
} = require('../support');

const { exportFile } = impexp;
const APP = `CREATE TABLE b(n); INSERT INTO b VALUES (1), (2); CREATE TABLE a(s); INSERT INTO a VALUES ('=x');
  CREATE VIEW v AS SELECT 7 AS n`;
const contents = (folder) =>
  Object.fromEntries(fs.readdirSync(folder).map((name) => [name, read(path.join(folder, name))]));

const hasPython = spawnSync('python3', ['-V']).status === 0;
const UNZIP = `import sys, json, zipfile
z = zipfile.ZipFile(sys.argv[1])
print(json.dumps({name: z.read(name).decode() for name in z.namelist()}))`;
const unzipped = (file) => JSON.parse(execFileSync('python3', ['-c', UNZIP, file]));

describe.each(drivers)('%s', (driver) => {
  const app = (options) => open(APP, { driver, ...options });

  test('the name tells the format, unless the option does', async () => {
    const c = await app();
    const [tsv, lines, named] = ['x.TSV', 'x.jsonl.gz', 'x.db'].map((name) => tempFile(name));
    await exportFile(c.db, tsv, { query: 'SELECT 1 AS a, 2 AS b' });
    await exportFile(c.db, pathToFileURL(lines), { table: 'b', where: 'n > ?', params: [1] });
    await exportFile(c.db, named, { format: 'sql', table: 'b' });
    expect([read(tsv), String(gunzipSync(fs.readFileSync(lines))), read(named)]).toEqual([
      '"a"\t"b"\r\n1\t2\r\n',
      '{"n":2}\n',
      await exported(impexp.exportSql, c, { tables: ['b'] }),
    ]);
  });

  test.each(['x.db', 'x.sqlite.gz'])('%s is a snapshot', async (name) => {
    const [c, copy, file] = [await app(), await open('', { driver }), tempFile(name)];
    await exportFile(c.db, file);
    await impexp.restoreDatabase(copy.db, file);
    expect(await picture(copy)).toEqual(await picture(c));
  });

  test.each(['csv', 'json', 'xml'])(
    'a folder of %s holds what single exports give',
    async (format) => {
      const [c, folder] = [
        await open(`${APP}; ${manyRows(30000)} CREATE TABLE e(x)`, { driver }),
        tempFile('out'),
      ];
      const result = await exportFile(c.db, folder, { format });
      const call = { csv: impexp.exportCsv, json: impexp.exportJson, xml: impexp.exportXml }[
        format
      ];
      const expected = {};
      for (const table of 'abet')
        expected[`${table}.${format}`] = await exported(call, c, { table });
      expect(contents(folder)).toEqual(expected);
      expect(result).toMatchObject({
        rows: 30003,
        bytes: Object.values(expected).join('').length,
        files: Object.keys(expected),
      });
    },
  );

  test('warnings name their table, and a file that goes by another name', async () => {
    const c = await open(`${APP}; CREATE TABLE "x/y"(n)`, { driver });
    expect((await exportFile(c.db, tempFile('out'), { format: 'csv' })).warnings).toEqual([
      { code: 'FORMULAS_ESCAPED', message: expect.stringMatching(/^a: /) },
      { code: 'FILE_RENAMED', message: 'the table x/y is in x_y.csv' },
    ]);
  });

  test('a folder shows one moment while the application writes, and takes none of its writes', async () => {
    const setup = `CREATE TABLE a(n); CREATE TABLE z(n); ${manyRows(400000)}`;
    const [c, folder] = [await open(setup, { driver }), tempFile('out')];
    let isDone = false;
    let writes = 0;
    const exporting = exportFile(c.db, folder, { format: 'jsonl' }).finally(() => (isDone = true));
    for (; !isDone; writes++) {
      await c.exec('BEGIN; INSERT INTO a VALUES (1); INSERT INTO z VALUES (1); COMMIT');
      await new Promise((resolve) => setTimeout(resolve, 1));
    }
    const { rows, warnings } = await exporting;
    const [a, z] = ['a.jsonl', 'z.jsonl'].map((name) => read(path.join(folder, name)));
    expect([a, warnings, rows]).toEqual([z, [], 400000 + 2 * (a.split('\n').length - 1)]);
    expect(await c.rows('SELECT count(*) FROM z')).toEqual([[writes]]);
  });

  test('a failure leaves the old files and no new ones', async () => {
    const [c, old] = [await app(), tempFile('a.csv', 'before')];
    const folder = path.dirname(old);
    for (const to of [folder, path.join(folder, 'new', 'deeper'), path.join(folder, 'x.zip')])
      await expect(
        exportFile(c.db, to, { format: 'csv', tables: ['a', 'b'], where: 's' }),
      ).rejects.toMatchObject(failure('SQL', /^b: no such column: s/));
    expect(contents(folder)).toEqual({ 'a.csv': 'before' });
  });

  test('no file of a folder replaces the database', async () => {
    const file = tempFile('b.csv');
    const c = await app({ file });
    await expect(exportFile(c.db, path.dirname(file), { format: 'csv' })).rejects.toMatchObject(
      failure('IO', /b\.csv: it is the database/),
    );
    expect(siblings(file)).toEqual(['b.csv']);
  });

  testIf(hasPython)('a zip holds a file for each table, or the one file of a query', async () => {
    const [c, all, some, one] = [
      await app(),
      ...['x.zip', 'x.jsonl.zip', 'top.zip'].map((name) => tempFile(name)),
    ];
    await exportFile(c.db, all, { header: false });
    await exportFile(c.db, some, { tables: ['v', { name: 'b', where: 'n = 2' }] });
    await exportFile(c.db, one, { query: 'SELECT 1 AS n' });
    expect([all, some, one].map(unzipped)).toEqual([
      { 'a.csv': `"'=x"\r\n`, 'b.csv': '1\r\n2\r\n' },
      { 'v.jsonl': '{"n":7}\n', 'b.jsonl': '{"n":2}\n' },
      { 'top.csv': '"n"\r\n1\r\n' },
    ]);
  });
});

test.each([
  ['x.txt', {}, /does not tell the format/],
  ['x', { format: 'doc' }, /the option format must be one of/],
  ['x.csv', {}, /choose one of a, b with the option table/],
  ['x.csv', { table: 'a', where: ' where s' }, /leave out the WHERE/],
  ['x.sql', { tables: [{ name: 'a', where: 'WHERE(s)' }] }, /leave out the WHERE/],
  ['x.zip', { tables: [{ name: 'a', where: 'WHERE s' }] }, /leave out the WHERE/],
  ['x.zip', { tables: ['a', 'A'] }, /names A twice/],
  ['x.zip', { indent: 1 }, /unknown option 'indent'/],
  ['x.db', { table: 'a' }, /unknown option 'table'/],
])('%s with %j is refused', async (name, options, message) => {
  const [c, file] = [await open(APP), tempFile(name)];
  await expect(exportFile(c.db, file, options)).rejects.toMatchObject(
    failure('INVALID_ARGUMENT', message),
  );
  expect(siblings(file)).toEqual([]);
});

test('an export without options names the missing table', async () => {
  const c = await open(APP);
  await expect(impexp.exportCsv(c.db, tempFile('x.csv'))).rejects.toThrow(
    /option table is missing/,
  );
});
