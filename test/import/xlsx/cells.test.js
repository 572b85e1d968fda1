const { PassThrough } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { crc32 } = require('node:zlib');
const { failure, impexp, open } = require('../../support');

// DEL stands for a byte that UTF-8 never has.
const withBadBytes = (text) => Buffer.from(text).map((byte) => (byte === 0x7f ? 0xff : byte));

// A zip whose entries are stored as they are.
function zip(files) {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const [entries, directory] = [[], []];
  let offset = 0;
  for (const [path, text] of Object.entries(files)) {
    const [name, data] = [Buffer.from(path), withBadBytes(text)];
    const sizes = words(crc32(data), data.length, data.length, name.length);
    const common = Buffer.concat([Buffer.from([20, 0]), words(0, 0), sizes]);
    entries.push(Buffer.concat([Buffer.from('PK\x03\x04'), common, name, data]));
    const start = Buffer.from('PK\x01\x02\x14\0');
    directory.push(Buffer.concat([start, common, Buffer.alloc(10), words(offset), name]));
    offset += entries.at(-1).length;
  }
  const listing = Buffer.concat(directory);
  const end = words(0x06054b50, 0, entries.length * 0x10001, listing.length, offset);
  return Buffer.concat([...entries, listing, end, Buffer.alloc(2)]);
}

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const KINDS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const [DATE, TIME, DATE_TIME, ELAPSED, ZIP_CODE] = [1, 2, 3, 4, 5];

const links = (targets) =>
  `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${Object.entries(
    targets,
  )
    .map(([kind, to]) => `<Relationship Id="${kind}" Type="${KINDS}/${kind}" Target="${to}"/>`)
    .join('')}</Relationships>`;

function workbook(rows, { strings = '', is1904 = false, format = '00000' }) {
  const formats = [0, 14, 21, 22, 46, 164].map((id) => `<xf numFmtId="${id}"/>`).join('');
  return zip({
    '_rels/.rels': links({ officeDocument: 'xl/workbook.xml' }),
    'xl/_rels/workbook.xml.rels': links({
      worksheet: 'sheet.xml',
      styles: 'styles.xml',
      sharedStrings: 'sharedStrings.xml',
    }),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${KINDS}"><workbookPr date1904="${+is1904}"/>
      <sheets><sheet name="S" sheetId="1" r:id="worksheet"/></sheets></workbook>`,
    'xl/styles.xml': `<styleSheet ${MAIN}><numFmts><numFmt numFmtId="164" formatCode="${format}"/>
      </numFmts><cellXfs>${formats}</cellXfs></styleSheet>`,
    'xl/sharedStrings.xml': `<sst ${MAIN}>${strings}</sst>`,
    'xl/sheet.xml': `<worksheet ${MAIN}><sheetData>${rows.map(row).join('')}</sheetData></worksheet>`,
  });
}

// A cell is a number, text, null, or its own XML.
function cell(content) {
  if (content === null) return '<c/>';
  if (typeof content === 'number') return `<c><v>${content}</v></c>`;
  return content.startsWith('<') ? content : `<c t="inlineStr"><is><t>${content}</t></is></c>`;
}
const row = (cells) => (Array.isArray(cells) ? `<row>${cells.map(cell).join('')}</row>` : cells);
const styled = (style, number) => `<c s="${style}"><v>${number}</v></c>`;
const typed = (type, text) => `<c t="${type}"><v>${text}</v></c>`;

async function imported(rows, { setup = '', strings, is1904, format, ...options } = {}) {
  const c = await open(setup);
  const input = workbook(rows, { strings, is1904, format });
  const { warnings } = await impexp.importXlsx(c.db, input, { table: 't', ...options });
  const columns = await c.value(
    "SELECT group_concat(trim(name || ' ' || type), ', ') FROM pragma_table_info('t')",
  );
  return [columns, ...(await c.rows('SELECT * FROM t')), ...warnings.map(({ code }) => code)];
}

describe('a cell', () => {
  test.each([
    [styled(DATE, 45351), '2024-02-29'],
    [styled(DATE, 45351.5), '2024-02-29 12:00:00'],
    [styled(DATE, 59), '1900-02-28'],
    [styled(DATE, 61), '1900-03-01'],
    [styled(DATE, 36585), '2000-02-29'],
    [styled(DATE, 2958465), '9999-12-31'],
    [styled(DATE, 2958466), 2958466],
    [styled(DATE_TIME, 45351.9999999999), '2024-03-01 00:00:00'],
    [styled(TIME, 0.5 + 0.25 / 86400), '12:00:00.250'],
    [styled(ELAPSED, 5.25), '126:00:00'],
    [styled(ZIP_CODE, 1067), '01067'],
    [styled(ZIP_CODE, 1.5), 1.5],
    [typed('d', '2024-02-29T13:05:00.000Z'), '2024-02-29 13:05:00'],
    [typed('b', 1), 1],
    ['<c t="str"><f>A1</f><v>007</v></c>', '007'],
    ['a_x000D__x005F_x0041__xD83D__xDE00__xD83D_', 'a\r_x0041_😀_xD83D_'],
    ['', ''],
    [typed('s', 1), 'to kyo'],
  ])('%s is %p', async (content, expected) => {
    const strings = '<si/><si><r><t>to </t></r><r><t>kyo</t></r><rPh><t>x</t></rPh></si>';
    const result = await imported([[content]], { strings, header: false, types: 'cells' });
    expect(result).toEqual(['column_1', [expected]]);
  });

  test('counts days from 1904 where the workbook does', async () => {
    const result = await imported([['a'], [styled(DATE, 0)]], { is1904: true });
    expect(result).toEqual(['a TEXT', ['1904-01-01']]);
  });

  test('with an error or no result is NULL, with a warning', async () => {
    const result = await imported([
      ['a', 'b'],
      [typed('e', '#N/A'), '<c><f>1</f><v/></c>'],
      [1, 2],
    ]);
    expect(result).toEqual([
      'a INTEGER, b INTEGER',
      [null, null],
      [1, 2],
      'ERROR_CELLS',
      'FORMULAS_WITHOUT_RESULT',
    ]);
  });

  test('keeps its type in a new table', async () => {
    const result = await imported([
      ['a', 'b'],
      ['12', 0.1],
      ['13', '007'],
    ]);
    expect(result).toEqual(['a TEXT, b', ['12', 0.1], ['13', '007']]);
  });

  test('that holds a wide integer or hex comes back exact', async () => {
    const setup = `CREATE TABLE t(n INTEGER CHECK (n = 9007199254740993), b BLOB CHECK (b = x'00ff'))`;
    expect(
      await imported(
        [
          ['n', 'b'],
          ['9007199254740993', '00FF'],
        ],
        { setup },
      ),
    ).toHaveLength(2);
  });

  test('that lacks its shared string is named', async () => {
    const error = await imported([
      ['a', 'b'],
      [1, typed('s', 5)],
    ]).catch((e) => e);
    expect(error).toMatchObject({ line: 2, message: expect.stringContaining('cell B2') });
  });
});

test.each([
  ['0#&quot; &quot;##&quot; &quot;##', '001234'],
  ['+00000', '01234'],
  ['0', 1234],
  ['DM #,##0', 1234],
])('the format %s makes %p of 1234', async (format, expected) => {
  const result = await imported([['a'], [styled(ZIP_CODE, 1234)]], { format });
  expect(result[1]).toEqual([expected]);
});

test.each([
  ['the shared strings', [['a']], { strings: '<si><t>éééééééé\x7f</t></si>' }],
  ['the sheet', [['éééééééé\x7f']], {}],
  ['otherwise ASCII shared strings', [['a']], { strings: '<si><t>caf\x7f</t></si>' }],
  ['an otherwise ASCII sheet', [['caf\x7f']], {}],
])('invalid UTF-8 in %s is called damage', async (_, rows, parts) => {
  const { message } = await imported(rows, parts).catch((e) => e);
  expect(message).toMatch(/damaged/);
  expect(message).not.toMatch(/option/);
});

describe.each([true, false])('our own export with header: %p', (header) => {
  test.each([
    "(NULL, NULL, NULL), (1, 'a', NULL), (NULL, NULL, NULL), (2, '', NULL), (NULL, NULL, NULL)",
    "('Title', NULL, NULL), (NULL, NULL, NULL), ('x', 'y', 'z'), (1, 2, 3), ('Total', 2, 3)",
    '(NULL, NULL, NULL)',
  ])('comes back exactly: %s', async (values) => {
    const c = await open(`CREATE TABLE s("1", "2", "3"); INSERT INTO s VALUES ${values}`);
    const stream = new PassThrough();
    const [bytes] = await Promise.all([
      buffer(stream),
      impexp.exportXlsx(c.db, stream, { table: 's', header, end: true }),
    ]);
    const { warnings } = await impexp.importXlsx(c.db, bytes, { table: 't' });
    expect(await c.rows('SELECT * FROM t')).toEqual(await c.rows('SELECT * FROM s'));
    expect(warnings).toEqual([]);
  });
});

describe('the table', () => {
  test('may have an empty corner above two columns', async () => {
    const result = await imported([
      [null, 'x'],
      ['a', 'p'],
      ['b', 'q'],
    ]);
    expect(result.slice(0, 3)).toEqual(['column_1 TEXT, x TEXT', ['a', 'p'], ['b', 'q']]);
  });

  test('warns of an error in its header', async () => {
    expect(
      await imported([
        ['a', typed('e', '#REF!'), 'c'],
        [1, 2, 3],
      ]),
    ).toContain('ERROR_CELLS');
  });

  test('keeps the empty rows within it on request', async () => {
    const rows = [
      ['a'],
      [],
      [1],
      '<row r="6"><c><v>2</v></c></row>',
      '<row r="99"><c s="1"/></row>',
    ];
    expect(await imported(rows)).toEqual(['a INTEGER', [1], [2], 'EMPTY_ROWS_SKIPPED']);
    const kept = await imported(rows, { emptyRows: 'keep' });
    expect(kept).toEqual(['a INTEGER', [null], [1], [null], [null], [2]]);
  });

  const long = [['a', 'b'], ...Array.from({ length: 150 }, (_, i) => [i, i]), [1, 2, 'far']];

  test('is found below a title and beside empty columns', async () => {
    const corner = '<row r="1048576"><c r="XFD1048576" s="1"/></row>';
    const result = await imported([['Sales'], [], [null, 'a', 'b'], [null, 1, 2], corner]);
    expect(result).toEqual(['a INTEGER, b INTEGER', [1, 2], 'TITLE_SKIPPED']);
  });

  test('is not taken from below other records', async () => {
    const rows = [['a', 'b'], [1, 2], [3, 4], [5, 6], [], ['c', 'd', 'e'], [7, 8, 9]];
    await expect(imported(rows)).rejects.toMatchObject(failure('AMBIGUOUS', /second table/));
  });

  test('is not cut at a note beside a list', async () => {
    const result = await imported([['name'], ['Ada'], ['Bo', 'new'], ['Cy']]);
    expect(result.slice(1, 4)).toEqual([
      ['Ada', null],
      ['Bo', 'new'],
      ['Cy', null],
    ]);
  });

  test('gets a column for a late cell beyond the header if it is new', async () => {
    expect(await imported(long)).toContainEqual([1, 2, 'far']);
  });

  test('refuses such a cell if it exists', async () => {
    await expect(imported(long, { setup: 'CREATE TABLE t(a, b)' })).rejects.toMatchObject({
      line: 152,
      message: expect.stringContaining('cell C152'),
    });
  });

  test('ends before a total with skipFooter', async () => {
    const rows = [
      ['a', 'b'],
      ['x', 2],
      ['Total', 2],
    ];
    expect(await imported(rows)).toContain('FOOTER_DOUBTFUL');
    expect(await imported(rows, { skipFooter: 1 })).toEqual(['a TEXT, b INTEGER', ['x', 2]]);
  });

  test('may be a range, with text that means NULL', async () => {
    const rows = [[0], [0, 'a', 'b', 0], [0, 1, '-', 0], [0, 2, 3, 0], [0, 0]];
    const result = await imported(rows, { range: 'B2:C4', nullText: '-' });
    expect(result).toEqual(['a INTEGER, b INTEGER', [1, null], [2, 3]]);
  });
});

test('text is read as numbers and dates only where the options say so', async () => {
  const rows = [
    ['sum', 'day'],
    ['1.200,50 €', '31.01.2024'],
  ];
  expect(await imported(rows)).toEqual(expect.arrayContaining([['1.200,50 €', '31.01.2024']]));
  expect(
    await imported(rows, { decimal: ',', thousands: '.', currency: '€', dates: 'dmy' }),
  ).toEqual(['sum REAL, day TEXT', [1200.5, '2024-01-31']]);
});
