const iconv = require('iconv-lite');
const { content, failure, impexp, loaded, open, tempFile } = require('../../support');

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
