const iconv = require('iconv-lite');
const {
  closeAll,
  collector,
  content,
  failure,
  fc,
  impexp,
  loaded,
  manyRows,
  open,
  quote,
  tempFile,
} = require('../../support');
const values = require('../../support/values');

async function imported(importer, input, options = {}, setup = '') {
  const c = await open(setup);
  const { warnings } = await importer(c.db, Buffer.from(input), { table: 't', ...options });
  const columns = await c.value(
    "SELECT group_concat(trim(name || ' ' || type), ', ') FROM pragma_table_info('t')",
  );
  return [columns, ...(await c.rows('SELECT * FROM t')), ...warnings.map(({ code }) => code)];
}

async function expectRefusal(importer, input, options, ...expected) {
  const c = await open();
  await expect(
    importer(c.db, Buffer.from(input), { table: 't', ...options }),
  ).rejects.toMatchObject(failure(...expected));
  expect(await c.rows('SELECT name FROM sqlite_schema')).toEqual([]);
}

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
    ['rows inside one object', '{"data":[{"a":1}]}', ['data TEXT', ['[{"a":1}]'], 'SINGLE_OBJECT']],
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
    ['[{"a":1},\n]', 'MALFORMED', /an object for each row, but found \]/, 2],
    ['[[1,2]]', 'MALFORMED', /an object for each row/, 1],
    ['{"a":1}\n{a:2}', 'MALFORMED', /a name in double quotes/, 2],
    ['{"a":NaN}', 'MALFORMED', /a value, but found NaN/, 1],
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

describe('XML', () => {
  const TABLE = ['a INTEGER, b TEXT', [1, 'x'], [2, 'é&']];
  const PLAIN = '<r><i><a>1</a><b>x</b></i>\n<!-- c --><i><b><![CDATA[é&]]></b><a> 2 </a></i></r>';
  test.each([
    ['plain elements', PLAIN, {}, TABLE],
    ['UTF-16', iconv.encode(`\ufeff${PLAIN}`, 'utf16le'), {}, TABLE],
    [
      'a declared encoding',
      Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${PLAIN}`, 'latin1'),
      {},
      TABLE,
    ],
    ['attributes', '<r xmlns="u"><i a="1" b="x"/><i a="2" b="é&amp;"/></r>', {}, TABLE],
    [
      'rows that lie deeper',
      `<all><title>t</title>${PLAIN}</all>`,
      { item: 'i' },
      [...TABLE, 'ELEMENTS_IGNORED'],
    ],
    [
      'named fields',
      '<r><row><field name="a">1</field><field name="b" xsi:nil="true"/></row></r>',
      {},
      ['a INTEGER, b TEXT', [1, null]],
    ],
    [
      'nested elements',
      '<r><i><p u="m">1</p><q><z>007</z></q></i></r>',
      {},
      ['p.u TEXT, p INTEGER, q.z TEXT', ['m', 1, '007']],
    ],
    [
      'empty elements',
      '<r><i><a>1</a><b/></i><i><a/><b>x</b></i></r>',
      {},
      ['a INTEGER, b TEXT', [1, ''], [null, 'x'], 'EMPTY_AS_NULL'],
    ],
  ])('%s', async (_, input, options, expected) =>
    expect(await imported(impexp.importXml, input, options)).toEqual(expected),
  );

  test.each(["'R', 'I'", "NULL, 'I'", "'R', NULL", 'NULL, NULL'])(
    'export_xml(%s), appended twice',
    async (names) => {
      const c = await loaded(
        `CREATE TABLE a("x y", b); INSERT INTO a VALUES ('1', x'00ff0d'), (2.0, char(1, 13, 233))`,
      );
      const file = tempFile('a.xml');
      for (const append of [0, 1])
        await c.value(`SELECT export_xml(?, ${append}, 0, ${names}, 'a', NULL)`, file);
      await impexp.importXml(c.db, file, { table: 't' });
      expect(await content(c, 't')).toEqual((await content(c, 'a')).flatMap((row) => [row, row]));
    },
  );

  test.each([
    ['<r><i><a>1</a></i>\n<i>', 'TRUNCATED', /unclosed tag/, 2],
    ['<r>\n<i><a>1</b></i></r>', 'MALFORMED', /close tag/, 2],
    [
      '<!DOCTYPE r [<!ENTITY e SYSTEM "other.txt">]>\n<r><i><a>&e;</a></i></r>',
      'MALFORMED',
      /never expanded/,
      2,
    ],
    ['<r><i a="1"/>\n<j a="1"/></r>', 'AMBIGUOUS', /<i> and <j>.*option item/, 2],
    ['<r><all><i><a>1</a></i>\n<i><a>2</a></i></all></r>', 'AMBIGUOUS', /twice.*option item/, 2],
    ['<r><i>\n<a>x<b>y</b></a></i></r>', 'MALFORMED', /both text and elements/, 2],
    ['<r><i>\n<a TYPE="INTEGER">x</a></i></r>', 'MALFORMED', /not the INTEGER/, 2],
    ['a,b\n1,2', 'MALFORMED', /not well-formed/, 2],
  ])('refuses %j', (input, code, message, line) =>
    expectRefusal(impexp.importXml, input, {}, code, message, line),
  );

  test("refuses what is past its limits, and names a constraint's line", async () => {
    await expectRefusal(impexp.importXml, '<a>'.repeat(2000), {}, 'LIMIT', /nested/);
    await expectRefusal(
      impexp.importXml,
      `<r><i><a>${'x'.repeat(999)}</a></i></r>`,
      { maxRecordBytes: 99 },
      'LIMIT',
      /maxRecordBytes/,
    );
    await expectRefusal(
      impexp.importXml,
      '<r>\n<i a="1"/>\n\n<i a="1"/></r>',
      { primaryKey: 'a' },
      'CONSTRAINT',
      /UNIQUE/,
      4,
    );
    await expectRefusal(
      impexp.importXml,
      Buffer.from('<r>\n<i a="\xff"/></r>', 'latin1'),
      {},
      'ENCODING',
      /utf-8/,
      2,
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

test.each(['[{"a":1},\n]', '[{"a":1, }]', '[{"a":[1,]}]'])(
  'the trailing comma in %j is named',
  async (json) => {
    await expect(
      impexp.importJson((await open()).db, Buffer.from(json), { table: 't' }),
    ).rejects.toMatchObject(failure('MALFORMED', /no comma after the last item/));
  },
);

test.each([
  ['<i><a TYPE="TEXT" lang="en">x</a></i>', {}, ['a.lang TEXT, a TEXT', ['en', 'x']]],
  ['<i><a TYPE="NULL">x</a></i>', {}, ['a.TYPE TEXT, a TEXT', ['NULL', 'x']]],
  ['<i><a TYPE="NULL" why="x"/></i>', {}, ['a.why TEXT, a TEXT', ['x', null]]],
  ['<i><a TYPE="TEXT" ENCODING="ascii">x</a></i>', {}, ['a.ENCODING TEXT, a TEXT', ['ascii', 'x']]],
  ['<i><a TYPE="REAL"><b>x</b></a></i>', {}, ['a.TYPE TEXT, a.b TEXT', ['REAL', 'x']]],
  ['<i TYPE="TEXT"><a>x</a></i>', {}, ['TYPE TEXT, a TEXT', ['TEXT', 'x']]],
  ['<i TYPE="TEXT" id="1">x</i>', {}, ['TYPE TEXT, id INTEGER, i TEXT', ['TEXT', 1, 'x']]],
  ['<i TYPE="TEXT">x</i>', { item: 'i' }, ['TYPE TEXT, i TEXT', ['TEXT', 'x']]],
  ['<a TYPE="TEXT">x</a><i><b>y</b></i>', { item: 'i' }, ['b TEXT', ['y'], 'ELEMENTS_IGNORED']],
])('a TYPE costs %s neither text nor attributes', async (rows, options, expected) => {
  expect(await imported(impexp.importXml, `<r>${rows}</r>`, options)).toEqual(expected);
});

test('an element with a TYPE cannot hold both text and elements', async () => {
  const input = '<r><i><a TYPE="TEXT">x<b>y</b></a></i></r>';
  await expectRefusal(impexp.importXml, input, {}, 'MALFORMED', /both text and elements/, 1);
});
