const fs = require('node:fs');
const { buffer } = require('node:stream/consumers');
const { gunzipSync } = require('node:zlib');
const { impexp, open, tempFile } = require('../support');
const yauzl = require('yauzl');
const { zipWorkbook } = require('../../dist/xlsx/write-zip');

const { exportFile, exportStream, exportXlsx, importXlsx } = impexp;

async function part(bytes, path) {
  const zip = await yauzl.fromBufferPromise(bytes);
  for await (const entry of zip.eachEntry())
    if (entry.fileName === path)
      return String(await buffer(await zip.openReadStreamPromise(entry)));
}

async function sheetOf(sql) {
  const file = tempFile('.xlsx');
  const { warnings } = await exportXlsx((await open(sql)).db, file, { table: 't' });
  const xml = await part(fs.readFileSync(file), 'xl/worksheets/sheet1.xml');
  return { xml, codes: warnings.map(({ code }) => code) };
}

const text = (inner, style = '') => `${style} t="inlineStr"><is><t>${inner}</t></is>`;

test.each([
  ['', '999999999999999', ' s="5"><v>999999999999999</v>'],
  ['', '-1000000000000000', text('-1000000000000000'), 'WRITTEN_AS_TEXT'],
  ['', '-9e999', text('-9e999'), 'WRITTEN_AS_TEXT'],
  ['', "x'00ff'", text('00FF'), 'WRITTEN_AS_TEXT'],
  ['', "CAST(x'61ff' AS TEXT)", text('a\ufffd'), 'INVALID_TEXT'],
  ['', "'pos_x1_y_x'", text('pos_x005F_x1_y_x')],
  ['', "''", text('')],
  ['', "'=1+1'", text('=1+1', ' s="6"')],
  ['', "'_x0041_x0042' || char(1, 13, 65535)", text('_x005F_x0041_x005F_x0042_x0001_&#13;_xFFFF_')],
  ['TEXT', "'2024-02-29'", text('2024-02-29')],
  ['DATE', "'2024-02-29'", ' s="2"><v>45351</v>'],
  ['DATE', "'1900-03-01'", ' s="2"><v>61</v>'],
  ['timestamp', "'9999-12-31T12:00'", ' s="3"><v>2958465.5</v>'],
  ...[
    '1900-02-28',
    '2023-02-29',
    '2024-01-01 24:00',
    '2024-01-01T10:00:00Z',
    '2024-01-01 10:00:00.0001',
  ].map((date) => ['DATE', `'${date}'`, text(date)]),
])('a column of type "%s" writes %s', async (...[type, value, cell, ...warned]) => {
  const { xml, codes } = await sheetOf(
    `CREATE TABLE t(a ${type}); INSERT INTO t VALUES (${value})`,
  );
  expect([/<c r="A2"(.*?)<\/c>/s.exec(xml)[1], codes]).toEqual([cell, warned]);
});

test('the header is frozen and has a filter, and the columns fit', async () => {
  const { xml } = await sheetOf("CREATE TABLE t AS SELECT 1 AS a, printf('%.20c', 'x') AS b");
  expect(xml).toMatch(/state="frozen".*width="9".*width="22".*<autoFilter ref="A1:B2"/);
});

test('values come back exact', async () => {
  const columns = '(n INTEGER, r REAL, s TEXT, b BLOB, d DATETIME)';
  const { db, all } = await open(
    `CREATE TABLE a${columns}; CREATE TABLE b${columns};
    INSERT INTO a VALUES (7, 0.1 + 0.2, '=1+1', x'00ff', '9999-12-31 23:59:59.999'),
      (9007199254740993, 9e999, '007', NULL, '2024-02-29'),
      (NULL, 1e300, ' <a> _x0041_' || char(1, 13, 10), NULL, '2024-03-01 00:00:00')`,
  );
  const file = tempFile('.xlsx');
  await exportXlsx(db, file, { table: 'a' });
  await importXlsx(db, file, { table: 'b' });
  const quoted = 'SELECT quote(n), quote(r), hex(s), quote(b), quote(d) FROM';
  expect(await all(`${quoted} b`)).toEqual(await all(`${quoted} a`));
});

test.each([
  ["SELECT printf('%.32766c', 'x') || '😀' AS a", /row 1 has 32768 in the column a/],
  ['SELECT zeroblob(16384) AS a', /32768 hex digits/],
  [
    'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 1048576) SELECT NULL FROM n',
    /1,048,576 rows/,
  ],
])('%s is refused, and the old file stays', async (query, message) => {
  const file = tempFile('.xlsx');
  fs.writeFileSync(file, 'old');
  await expect(exportXlsx((await open()).db, file, { query })).rejects.toMatchObject({
    code: 'LIMIT',
    message: expect.stringMatching(message),
  });
  expect(fs.readFileSync(file, 'utf8')).toBe('old');
});

test('a database is a sheet for each table, in a file, gzipped or as a stream', async () => {
  const { db } = await open('CREATE TABLE "a/b"(x); CREATE TABLE a_b(x); CREATE TABLE history(x)');
  const [file, packed] = [tempFile('.xlsx'), tempFile('.xlsx.gz')];
  const result = await exportFile(db, file);
  await exportFile(db, packed);
  const bytes = fs.readFileSync(file);
  const names = (await part(bytes, 'xl/workbook.xml')).match(/(?<=<sheet name=")[^"]*/g);
  expect(names).toEqual(['a_b (2)', 'a_b', 'history_']);
  expect(result).toMatchObject({
    bytes: bytes.length,
    warnings: Array(2).fill({ code: 'SHEET_RENAMED' }),
  });
  expect(gunzipSync(fs.readFileSync(packed))).toEqual(bytes);
  expect(await buffer(await exportStream(db, { format: 'xlsx' }))).toEqual(bytes);
  await expect(exportFile(db, tempFile('.xlsm'))).rejects.toMatchObject({
    code: 'INVALID_ARGUMENT',
  });
});

test('only a sheet past 4 GiB states ZIP64 in its local header, as Excel needs', async () => {
  const path = tempFile('.xml');
  fs.writeFileSync(path, '<row r="1"/>');
  // The stated size decides, so the file can be small.
  const sheets = [2 ** 32, 12].map((rowBytes, i) => ({
    name: `s${i}`,
    path,
    rowBytes,
    rows: 1,
    widths: [1],
  }));
  const bytes = await buffer(zipWorkbook(sheets));
  const versions = [];
  for await (const entry of (await yauzl.fromBufferPromise(bytes)).eachEntry())
    if (entry.fileName.includes('worksheets'))
      versions.push(bytes.readUInt16LE(entry.relativeOffsetOfLocalHeader + 4));
  expect(versions).toEqual([45, 20]);
});
