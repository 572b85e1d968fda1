// Finding a workbook's parts, and choosing among its sheets.
const fs = require('node:fs');
const { Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { gzipSync } = require('node:zlib');
const { ZipFile } = require('yazl');
const { impexp, open, tempFile } = require('../../support');

function zipOf(parts) {
  const zip = new ZipFile();
  for (const [name, text] of Object.entries(parts))
    if (text !== undefined) zip.addBuffer(Buffer.from(text), name);
  zip.end();
  return buffer(zip.outputStream);
}

const links = (...list) =>
  `<Relationships>${list.map(([type, target], i) => `<Relationship Id="r${i}" Type="http://purl.oclc.org/ooxml/officeDocument/relationships/${type}" Target="${target}"/>`).join('')}</Relationships>`;
const sheet = (value, style = 0) =>
  `<worksheet><sheetData><row><c t="inlineStr"><is><t>a</t></is></c></row><row><c s="${style}"><v>${value}</v></c></row></sheetData></worksheet>`;

const book = (changes) =>
  zipOf({
    '[Content_Types].xml': '<Types/>',
    '_rels/.rels': links(['officeDocument', '/x/book.xml']),
    'x/book.xml': `<p:workbook xmlns:p="p" xmlns:q="q"><p:sheets><p:sheet name="Chart" q:id="r0"/>
      <p:sheet name="Secret" state="hidden" q:id="r1"/><p:sheet name="R&amp;D" q:id="r2"/>
      <p:sheet name="2" q:id="r3"/><p:sheet name="Blank" q:id="r4"/></p:sheets></p:workbook>`,
    'x/_rels/book.xml.rels': links(
      ['chartsheet', 'chart.xml'],
      ['worksheet', '/x/one.xml'],
      ['worksheet', 'Sub\\TWO.xml'],
      ['worksheet', '../th%20ree.xml'],
      ['worksheet', 'blank.xml'],
    ),
    'x/one.xml': sheet(1),
    'x/sub/two.xml': sheet(2),
    'th ree.xml': sheet(3),
    'x/blank.xml': '<worksheet><sheetData><row><c s="1"/></row></sheetData></worksheet>',
    ...changes,
  });

async function imported(from, options) {
  const c = await open();
  await impexp.importXlsx(c.db, await from, { table: 't', header: true, ...options });
  return (await c.rows('SELECT CAST(a AS TEXT) FROM t')).flat();
}

function saved(bytes, extension) {
  const file = tempFile(extension);
  fs.writeFileSync(file, bytes);
  return file;
}

test.each([
  [undefined, '2'],
  ['r&d', '2'],
  [2, '1'],
  ['2', '3'],
  ['3', '2'],
])('the sheet %p', async (wanted, value) => {
  expect(await imported(book(), { sheet: wanted })).toEqual([value]);
});

test.each([
  ['a path', (bytes) => saved(bytes, '.xlsx')],
  ['gzip', (bytes) => saved(gzipSync(bytes), '.gz')],
  ['a stream', (bytes) => Readable.from([bytes])],
  ['a Blob', (bytes) => new Blob([bytes])],
])('reads %s', async (_, sourceOf) => {
  expect(await imported(sourceOf(await book()))).toEqual(['2']);
});

test.each([
  [14, '', '2024-02-29'],
  [31, '', '2024-02-29'],
  [164, '[$-409]d\\-mmm;@', '2024-02-29'],
  [164, '0 "days"', '45351'],
  [164, '[Red]0.00E+00', '45351'],
  [164, '0;yyyy', '45351'],
  [164, '000\\-0000', '0045351'],
  [14, 'General', '45351'],
])('the number format %i %s', async (id, code, value) => {
  const styles = `<styleSheet><numFmts><numFmt numFmtId="${id}" formatCode='${code}'/></numFmts>
    <cellStyleXfs><xf/></cellStyleXfs><cellXfs><xf/><xf numFmtId="${id}"/></cellXfs></styleSheet>`;
  const parts = { 'x/styles.xml': styles, 'x/sub/two.xml': sheet(45351, 1) };
  expect(await imported(book(parts))).toEqual([value]);
});

test.each(['.xlsx', '.xlsm', '.bin'])('a %s file gives a table for each sheet', async (ending) => {
  const c = await open();
  const { files, warnings } = await impexp.importFile(c.db, saved(await book(), ending));
  expect(files.map(({ table }) => table)).toEqual(['R&D', '2']);
  expect(warnings.map(({ code }) => code)).toContain('SHEET_IGNORED');
});

test('a damaged sheet leaves no table of the others', async () => {
  const c = await open();
  const file = saved(await book({ 'th ree.xml': sheet(3).slice(0, -20) }), '.xlsx');
  await expect(impexp.importFile(c.db, file)).rejects.toThrow(/sheet 2/);
  expect(await c.rows('SELECT name FROM sqlite_schema')).toEqual([]);
});

const compound = (stream) =>
  Buffer.concat([Buffer.from('d0cf11e0a1b11ae1', 'hex'), Buffer.from(stream, 'utf16le')]);

test.each([
  [/with a password/, () => compound('EncryptedPackage')],
  [/\(\.xls\)/, () => compound('Workbook')],
  [/\.xlsb/, () => zipOf({ 'xl/workbook.bin': 'x' })],
  [/\.ods/, () => zipOf({ 'META-INF/manifest.xml': '<a/>' })],
  [/such as CSV/, () => Buffer.from('a,b\n')],
  [/is a chart/, book, { sheet: 1 }],
  [/no sheet "x"; its sheets are "Chart"/, book, { sheet: 'x' }],
  [/option range/, book, { range: 'C1:A2' }],
  [/maxUnpackedBytes/, () => book({ 'x/sub/two.xml': ' '.repeat(1e6) }), { maxUnpackedBytes: 1e5 }],
  [/lacks its part/, () => book({ 'x/sub/two.xml': undefined })],
  [/styles.xml is damaged/, () => book({ 'x/styles.xml': '<a></b>' })],
  [/200000 entries/, () => book({ 'x/styles.xml': `<a>${'<xf/>'.repeat(200_001)}</a>` })],
])('refuses with %p', async (message, make, options = {}) => {
  await expect(imported(make(), options)).rejects.toThrow(message);
});
