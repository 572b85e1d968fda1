const {
  closeAll,
  collector,
  content,
  failure,
  fc,
  impexp,
  manyRows,
  open,
  quote,
} = require('../../support');
const values = require('../../support/values');
const { expectRefusal, imported } = require('../reading');

describe('JSON', () => {
  test.each([
    [
      'an array, with late keys',
      '\ufeff [ {"a": 1},\r\n {"b": "2", "a": 2.5}, {} ]\n',
      ['a REAL, b TEXT', [1, null], [2.5, '2'], [null, null]],
    ],
    ['lines', '{"ok":true,"n":null}\n\n{"ok":false}', ['ok INTEGER, n TEXT', [1, null], [0, null]]],
    [
      'nested values',
      '{"v": [1, {"a b": "c\\n d"}, [ ]]}\n{"v":{}}',
      ['v TEXT', ['[1,{"a b":"c\\n d"},[]]'], ['{}']],
    ],
    [
      'escapes',
      '{"\\u00e9":"\\ud83d\\udc4d\\/\\u0000\\ud800"}',
      ['é TEXT', ['👍/\0\ufffd'], 'INVALID_TEXT'],
    ],
    ['mixed types', '{"v":1}{"v":"1"}', ['v', [1], ['1']]],
    [
      'an integer beyond 64 bits',
      '{"v":18446744073709551616}{"v":1}',
      ['v TEXT', ['18446744073709551616'], ['1']],
    ],
    [
      'keys that differ in case',
      '{"a":1,"A":2}',
      ['a INTEGER, A_2 INTEGER', [1, 2], 'COLUMN_RENAMED'],
    ],
    ['a column called sql', '{"sql":"x","results":[1]}', ['sql TEXT, results TEXT', ['x', '[1]']]],
    ['rows inside one object', '{"data":[{"a":1}]}', ['a INTEGER', [1], 'ITEM_GUESSED']],
    [
      'results',
      JSON.stringify(
        {
          sql: '',
          results: [
            { columns: null, rows: null, changes: 10 },
            {
              columns: [{ name: 'a', type: 'blob' }, { name: 'a' }],
              rows: [
                ['AP8=', 1],
                [null, 2],
              ],
              error: null,
            },
          ],
        },
        null,
        1,
      ),
      ['a BLOB, a_2 INTEGER', [Buffer.of(0, 255), 1], [null, 2], 'COLUMN_RENAMED'],
    ],
  ])('%s', async (_, input, expected) =>
    expect(await imported(impexp.importJson, input)).toEqual(expected),
  );

  test('a missing key takes its default, and null stays NULL', async () => {
    const setup = `CREATE TABLE t(a DEFAULT (1 + 1), b DEFAULT word, c BLOB DEFAULT x'01')`;
    const [, ...rows] = await imported(
      impexp.importJson,
      '{"A":null}{" b":1,"c":"two words"}',
      {},
      setup,
    );
    expect(rows).toEqual([
      [null, 'word', Buffer.of(1)],
      [2, 1, 'two words'],
    ]);
    await expect(imported(impexp.importJson, '{"a":1}\n{"d":1}', {}, setup)).rejects.toMatchObject(
      failure('NO_SUCH_COLUMN', /"d"/, 2),
    );
  });

  test.each([
    ['[{"a":1},\n{"a":2}', 'TRUNCATED', /cut off/, 2],
    ['[{"a":1},\n,]', 'MALFORMED', /an object for each row, but found ,/, 2],
    ['[1,2]', 'MALFORMED', /an object for each row/, 1],
    ['{"a":1}\n{a:2}', 'MALFORMED', /a name in double quotes/, 2],
    ['{"a":Nope}', 'MALFORMED', /a value, but found Nope/, 1],
    ['{"a":"x\n{"a":"y"}', 'MALFORMED', /closing quote/, 1],
    ['{"a":1,"a":2}', 'MALFORMED', /two values for "a"/, 1],
    ['[{"a":1}] x', 'MALFORMED', /the end of the input/, 1],
    ['{"sql":"","results":[{"columns":null,"error":"boom"}]}', 'TRUNCATED', /failed: boom/, 1],
  ])('refuses %j', (input, code, message, line) =>
    expectRefusal(impexp.importJson, input, {}, code, message, line),
  );

  test('refuses what is past its limits', async () => {
    await expectRefusal(impexp.importJson, `{"a":${'['.repeat(1e6)}`, {}, 'LIMIT', /nested/);
    await expectRefusal(
      impexp.importJson,
      Array.from({ length: 2001 }, (_, i) => `{"k${i}":1}\n`).join(''),
      {},
      'LIMIT',
      /2000 columns/,
      2001,
    );
    await expectRefusal(
      impexp.importJson,
      `{"a":"${'x'.repeat(1e6)}"}`,
      { maxRecordBytes: 99 },
      'LIMIT',
      /maxRecordBytes/,
    );
  });
});

describe.each([
  ['Csv', {}],
  ['Csv', { delimiter: ';', bom: true }],
  ['Json', {}],
  ['Json', { layout: 'lines' }],
  ['Json', { layout: 'results' }],
  ['Xml', {}],
])('%s %j comes back the same', (format, options) => {
  async function copy(c, table) {
    const out = collector();
    await impexp[`export${format}`](c.db, out, { table: 't', ...options });
    const { bytes } = await impexp[`import${format}`](c.db, out.bytes(), { table });
    expect(bytes).toBe(out.bytes().length);
    expect(await content(c, table)).toEqual(await content(c, 't'));
  }

  test('for generated tables', async () => {
    const { sql } = values;
    const kinds = {
      INTEGER: sql.integer,
      REAL: sql.real.filter((real) => real !== '-0.0'),
      TEXT: sql.text,
      BLOB: sql.blob,
      '': fc.oneof(sql.integer, sql.real, sql.text),
    };
    const name = fc.constantFrom(
      'a',
      'b c',
      'é',
      '"',
      '=x',
      '1',
      '_x0020_',
      'a;b',
      'x,y',
      '👍',
      'sql',
    );
    const table = fc
      .uniqueArray(fc.tuple(name, fc.constantFrom(...Object.keys(kinds))), {
        selector: ([name]) => name,
        minLength: 1,
        maxLength: 4,
      })
      .chain((columns) =>
        fc.tuple(
          fc.constant(columns),
          fc.array(fc.tuple(...columns.map(([, type]) => fc.oneof(kinds[type], sql.null))), {
            maxLength: 5,
          }),
        ),
      );
    await fc.assert(
      fc.asyncProperty(table, async ([columns, rows]) => {
        const definition = columns.map(([name, type]) => `${quote(name)} ${type}`);
        await copy(
          await open(
            `CREATE TABLE t(${definition}); CREATE TABLE u(${definition}); ${rows.map((row) => `INSERT INTO t VALUES (${row});`).join('')}`,
          ),
          'u',
        );
        await closeAll();
      }),
    );
  });

  test('for many rows and one large value, into a new table', async () => {
    await copy(
      await open(
        `${manyRows(20000)} INSERT INTO t VALUES (0, replace(hex(zeroblob(300000)), '0', 'é"' || char(10)))`,
      ),
      'u',
    );
  });
});
