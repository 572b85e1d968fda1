// onError: 'skip' costs the bad record and no other.
const { drivers, failure, fc, impexp, open, tempFile } = require('../support');

const { importCsv, importJson, importXml } = impexp;

/** The columns, the rows, and the lines of the rows that were skipped. */
async function skipping(importer, input, { driver, setup, ...options } = {}) {
  const c = await open(setup, { driver });
  const file = tempFile('input', input);
  const { warnings } = await importer(c.db, file, { table: 't', onError: 'skip', ...options });
  const columns = await c.value(
    "SELECT group_concat(trim(name || ' ' || type), ', ') FROM pragma_table_info('t')",
  );
  const rows = await c.rows('SELECT * FROM t');
  await c.close();
  return [columns, rows, warnings.filter((w) => w.code === 'SKIPPED').map((w) => w.line)];
}

const BAD_LINES = [
  '{"z":"text","a":oops}',
  '{"a":"open',
  '{"a":[1,',
  '{"a":',
  '{',
  '{"a":2.5,"z":1',
  '{"a":"x"},"z":2}',
  '{"z":1,"a":"x","a":"y"}',
  '{"a":"\\q"}',
  '{"\\u0000":1}',
  '{"sql":oops}',
  '{"a":2} "z":{"a":2}',
  '[1,2]',
  'null',
  '42',
  'a log line',
];

describe.each(drivers)('%s', (driver) => {
  test.each(BAD_LINES)('the JSON line %s, first, in the middle and last', async (bad) => {
    const input = [bad, '{"a":1}', bad, '{"a":3}', bad].join('\n');
    const expected = ['a INTEGER', [[1], [3]], [1, 3, 5]];
    expect(await skipping(importJson, input, { driver })).toEqual(expected);
    const setup = 'CREATE TABLE t(a INTEGER)';
    expect(await skipping(importJson, input, { driver, setup })).toEqual(expected);
  });

  const results = (rows) => `{"sql":"","results":[{"columns":[{"name":"a"}],"rows":[${rows}]}]}`;
  test.each([
    ['bad lines in a row', '{"a":1}\n{"a":"x\n{"a":[\nno\n{"a":3}', [2, 3, 4]],
    ['objects on one line', '{"a":1}{"a":oops} {"a":3}', [1]],
    ['an object of many lines', '{"a":1}\n{\n "a": no,\n "z": [\n  {"a":2}\n ]\n}\n{"a":3}', [2]],
    ['items that are no objects', '[null,{"a":1},\n[{"a":2}],"x,]",{"a":3},\n7]', [1, 2, 2, 3]],
    ['a broken item', '[{"a":1},\n{"z":no,"y":[\n{"a":2}]},\n{"a":3}]', [2]],
    ['an item without its end', '[{"a":1},\n{"a":"open},\n{"z":2,\n{"a":3}]', [2, 3]],
    ['rows of results', results('[1],\n["x",2],\n[],\nnull,\n[no],[3]'), [2, 3, 4, 5]],
  ])('JSON with %s', async (_, input, lines) => {
    expect(await skipping(importJson, input, { driver })).toEqual(['a INTEGER', [[1], [3]], lines]);
  });

  test.each([
    '<z>1</z><a TYPE="INTEGER">x</a>',
    '<a TYPE="BLOB" ENCODING="base64">?</a>',
    '<a TYPE="BLOB">€</a>',
    '<z.y>x</z.y><z y="x"/>',
  ])('the XML row %s', async (bad) => {
    const rows = [bad, '<a>1</a>', bad, '<a>3</a>'].map((row) => `<i>${row}</i>\n`);
    expect(await skipping(importXml, `<r>${rows.join('')}</r>`, { driver })).toEqual([
      'a INTEGER',
      [[1], [3]],
      [1, 3],
    ]);
  });

  test.each([
    ['never closes', 'a,b\n1,x\nno,"open\n3,z\n', [3]],
    ['meets the quote of a later field', 'a,b\r\n1,x\r\nno,"open\r\n3,"z"\r\n', [3]],
    ['is in the first and the last row', 'a;b\n"no;\n1;x\n3;z\nno;"cut', [2, 5]],
    ['follows a field of two lines', 'a,b\n1,x\n"n\no","open\n3,z\n', [4]],
  ])('a CSV quote that %s', async (_, input, lines) => {
    const rows = [
      [1, 'x'],
      [3, 'z'],
    ];
    expect(await skipping(importCsv, input, { driver })).toEqual([
      'a INTEGER, b TEXT',
      rows,
      lines,
    ]);
  });
});

test('a number that does not fit the decimal mark', async () => {
  const options = { decimal: ',', types: { a: 'REAL' } };
  expect(await skipping(importCsv, 'a;b\n1,5;1\n1.500;x\n2,5;3\n', options)).toEqual([
    'a REAL, b INTEGER',
    [
      [1.5, 1],
      [2.5, 3],
    ],
    [3],
  ]);
});

test('without a header, the first good row gives the columns', async () => {
  expect(await skipping(importCsv, '"open\n1;2\n', { header: false })).toEqual([
    'column_1 INTEGER, column_2 INTEGER',
    [[1, 2]],
    [1],
  ]);
});

test('a broken header costs no row', async () => {
  expect(await skipping(importCsv, 'a,"b\n1,2\n')).toEqual(['a INTEGER, "b INTEGER', [[1, 2]], []]);
});

describe('a CSV quote that is still open at maxRecordBytes', () => {
  const start = `a,b\n1,x\nno,"open\n${'2,a row of some length\n'.repeat(40000)}`;
  const options = { maxRecordBytes: 1000 };

  test.each(['3,z\n', '3,"z"\n'])('costs one line, before %j', async (last) => {
    const [columns, rows, lines] = await skipping(importCsv, start + last, options);
    expect([columns, rows.length, rows.at(-1), lines]).toEqual([
      'a INTEGER, b TEXT',
      40002,
      [3, 'z'],
      [3],
    ]);
  });

  test('is a record over the limit if it closes later', async () => {
    await expect(skipping(importCsv, `${start}"" end"\n3,z\n`, options)).rejects.toMatchObject(
      failure('LIMIT', /maxRecordBytes/, 3),
    );
  });
});

test('bad JSON lines are skipped wherever the window ends', async () => {
  const lines = fc.sample(fc.tuple(fc.nat(), fc.constantFrom(...BAD_LINES)), 30000).flat();
  const input = lines.map((n) => (typeof n === 'number' ? `{"a":${n}}` : n)).join('\n');
  expect(await skipping(importJson, input)).toEqual([
    'a INTEGER',
    lines.filter((n) => typeof n === 'number').map((n) => [n]),
    lines.flatMap((n, i) => (typeof n === 'number' ? [] : [i + 1])),
  ]);
});

test.each([
  ['an array that is cut off', importJson, '[{"a":1},{"a":', failure('TRUNCATED')],
  ['brackets that do not match', importJson, '[{"a":[1},{"a":2}]', failure('MALFORMED')],
  ['nothing but bad rows', importJson, 'no\nJSON\n', failure('MALFORMED', /found no/, 1)],
  ['XML that is not well-formed', importXml, '<r><i><a></i></r>', failure('MALFORMED')],
])('%s still fails the import', async (_, importer, input, expected) => {
  await expect(skipping(importer, input)).rejects.toMatchObject(expected);
});
