const iconv = require('iconv-lite');
const { content, failure, impexp, loaded, open, tempFile } = require('../../support');
const { expectRefusal, imported } = require('../reading');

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
    ['<r><i a="1">\n<a>2</a></i></r>', 'AMBIGUOUS', /"a" comes twice/, 2],
    ['<r><i>\n<a>&#55357;x</a></i></r>', 'MALFORMED', /half a surrogate pair/, 2],
    ['<!DOCTYPE html><html><p>Log in<br></html>', 'WRONG_FORMAT', /web page/, undefined],
    ['<r><i>\n<a TYPE="INTEGER">x</a></i></r>', 'MALFORMED', /not the INTEGER/, 2],
    ['a,b\n1,2', 'MALFORMED', /not well-formed/, 1],
  ])('refuses %j', (input, code, message, line) =>
    expectRefusal(impexp.importXml, input, {}, code, message, line),
  );

  test("refuses what is past its limits, and names a constraint's line", async () => {
    await expectRefusal(impexp.importXml, '<a>'.repeat(2000), {}, 'LIMIT', /nested/);
    const many = (count, write) => Array.from({ length: count }, (_, i) => write(i)).join('');
    for (const [input, message] of [
      [`<r><i${many(4097, (i) => ` a${i}=""`)}/></r>`, /4096 attributes/],
      [many(500, (i) => `<a${many(9, (j) => ` xmlns:n${j}="${i}"`)}>`), /4096 namespaces/],
      [`<r><i>${many(2001, (i) => `<a${i}/>`)}</i></r>`, /2000 columns/],
      [`<r><i>${many(20001, (i) => `<a${i}/>`)}</i></r>`, /20000 distinct paths/],
    ])
      await expectRefusal(impexp.importXml, input, {}, 'LIMIT', message);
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
      { encoding: 'utf-8' },
      'ENCODING',
      /utf-8/i,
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

const read = (input, options, setup) => imported(impexp.importXml, input, options, setup);

describe('the element of each row', () => {
  const GUESSED = ['ITEM_GUESSED', 'ELEMENTS_IGNORED'];
  const RSS = '<rss><channel><title>News</title><item><t>A</t></item></channel></rss>';
  test.each([
    ['RSS with one item', RSS, ['t TEXT', ['A'], ...GUESSED]],
    [
      'Atom, whose links repeat too',
      '<feed><link href="a"/><link href="b"/><entry><t>A</t></entry><entry><t>B</t></entry></feed>',
      ['t TEXT', ['A'], ['B'], ...GUESSED],
    ],
    [
      'a list in an envelope',
      '<r><count>2</count><all><i><a>1</a></i><i><a>2</a></i></all></r>',
      ['a INTEGER', [1], [2], ...GUESSED],
    ],
    [
      'an element whose attributes are left out',
      '<r><order id="7"><i a="1"/><i a="2"/></order></r>',
      ['a INTEGER', [1], [2], ...GUESSED],
    ],
    [
      'one row with a column that repeats',
      '<r><i><n>x</n><a>1</a><a>2</a></i></r>',
      ['n TEXT, a TEXT', ['x', '["1","2"]'], 'ELEMENTS_REPEATED'],
    ],
  ])('is found in %s', async (_, input, expected) => expect(await read(input)).toEqual(expected));

  test('is not guessed once item names it', async () => {
    expect(await read(RSS, { item: 'channel' })).toEqual([
      'title TEXT, item.t TEXT',
      ['News', 'A'],
    ]);
  });

  test.each([2, 20000])('is not chosen from two lists, the first of %i', (count) => {
    const input = `<r><p>${'<i a="1"/>'.repeat(count)}</p>\n<q><j a="1"/><j a="2"/></q></r>`;
    return expectRefusal(impexp.importXml, input, {}, 'AMBIGUOUS', /<i> and <j>.*option item/, 2);
  });
});

describe('what is not a row', () => {
  const XSD =
    '<s:schema xmlns:s="http://www.w3.org/2001/XMLSchema"><s:e n="a"/><s:e n="b"/></s:schema>';
  const TABLE =
    '<table_structure><field Field="a"/><field Field="b"/></table_structure><table_data>' +
    '<row><field name="a">1</field></row><row><field name="a">2</field></row></table_data>';
  const dump = (tables) => `<mysqldump><database>${tables}</database></mysqldump>`;
  const WARNINGS = ['ITEM_GUESSED', 'ELEMENTS_IGNORED'];

  test.each([`<Set>${XSD}<T><a>1</a></T><T><a>2</a></T></Set>`, dump(TABLE)])(
    'the schema in %s',
    async (xml) => {
      expect(await imported(impexp.importXml, xml)).toEqual(['a INTEGER', [1], [2], ...WARNINGS]);
    },
  );

  test('one element like the rows under another name is not dropped', () => {
    const xml = '<r><dog><n>1</n></dog><dog><n>2</n></dog><cat><n>3</n></cat></r>';
    return expectRefusal(impexp.importXml, xml, {}, 'AMBIGUOUS', /<dog> and <cat>/);
  });

  test('a dump of two tables is refused', () =>
    expectRefusal(impexp.importXml, dump(TABLE + TABLE), {}, 'AMBIGUOUS', /might be rows/));

  test.each([
    '<rss><channel><title>t</title></channel></rss>',
    '<feed xmlns="http://www.w3.org/2005/Atom"><title>t</title><link href="a"/><link href="b"/></feed>',
  ])('the details of the empty feed %s', async (xml) => {
    const table = 'CREATE TABLE t(title)';
    expect(await imported(impexp.importXml, xml, {}, table)).toEqual(['title', ...WARNINGS]);
  });

  test('attributes outside the item are reported, and a wrong item is refused', async () => {
    const xml = '<r><g n="A"><i a="1"/></g></r>';
    expect(await imported(impexp.importXml, xml, { item: 'i' })).toEqual([
      'a INTEGER',
      [1],
      'ELEMENTS_IGNORED',
    ]);
    await expectRefusal(impexp.importXml, xml, { item: 'I' }, 'MALFORMED', /has no <I>/);
  });
});

test('stray text in one row does not join the fields of the others', async () => {
  const xml = '<r><i><a><b>x</b><c>y</c></a></i><i><a><b>v</b>,<c>w</c></a></i></r>';
  expect(await imported(impexp.importXml, xml)).toEqual([
    'a.b TEXT, a.c TEXT, a TEXT',
    ['x', 'y', null],
    [null, null, 'v,w'],
    'MARKUP_DROPPED',
  ]);
});

test('a <br/> keeps words apart', async () => {
  expect(await imported(impexp.importXml, '<r><i><a>x<br/>y</a></i></r>')).toEqual([
    'a TEXT',
    ['x\ny'],
    'MARKUP_DROPPED',
  ]);
});

test('an undefined entity is named', () =>
  expectRefusal(impexp.importXml, '<r><i><a>&nbsp;</a></i></r>', {}, 'MALFORMED', /&nbsp;/));

describe('a child that repeats', () => {
  test('late in an export is refused for a table that exists, until item is given', async () => {
    const c = await open('CREATE TABLE t(a)');
    const a = '<a TYPE="INTEGER">1</a>';
    const input = Buffer.from(`<r>${`<i>${a}</i>\n`.repeat(1500)}<i>${a}${a}</i></r>`);
    await expect(impexp.importXml(c.db, input, { table: 't' })).rejects.toMatchObject(
      failure('AMBIGUOUS', /repeats.*option item/, 1501),
    );
    await impexp.importXml(c.db, input, { table: 't', item: 'i' });
    expect(await c.rows('SELECT a, count(*) FROM t GROUP BY a')).toEqual([
      ['[1,1]', 1],
      ['[1]', 1500],
    ]);
  });

  test('makes arrays whose items stay in step', async () => {
    const input = '<r><i><p k="x"><n>"</n></p><p><n>2</n></p></i><i><p k="y"/></i><i/></r>';
    const [columns, ...rows] = await read(input);
    expect(columns).toBe('p.k TEXT, p.n TEXT, p TEXT');
    expect(rows).toEqual([
      ['["x",null]', '["\\"","2"]', '[null,null]'],
      ['["y"]', '[null]', '[""]'],
      ['[]', '[]', '[]'],
      'ELEMENTS_REPEATED',
    ]);
  });

  test.each([
    ['a new table', {}, ''],
    ['a new table of text', { types: 'text' }, ''],
    ['a table that exists', {}, 'CREATE TABLE t(a)'],
  ])('only in the last row makes arrays of all rows of %s', async (_, options, setup) => {
    const c = await open(setup);
    const input = `<r>${'<i><a>1</a></i>'.repeat(150000)}<i><a>2</a><a>3</a></i></r>`;
    await impexp.importXml(c.db, Buffer.from(input), { table: 't', ...options });
    expect(await c.rows('SELECT a, count(*) FROM t GROUP BY a')).toEqual([
      ['["1"]', 150000],
      ['["2","3"]', 1],
    ]);
  });
});

test.each([
  ['<i><a>H<sub>2</sub>O</a></i>', [['H2O']]],
  ['<i><a TYPE="TEXT">x<b>y</b></a></i>', [['TEXT', 'xy']]],
  ['<i><a><b>x</b> <b>y</b></a></i><i><a>1<b>2</b></a></i>', [['x y'], ['12']]],
])('markup inside text keeps the text of %s', async (rows, expected) => {
  const [, ...found] = await read(`<r>${rows}</r>`);
  expect(found).toEqual([...expected, 'MARKUP_DROPPED']);
});

test.each([
  ['xmlns:n="http://www.w3.org/2001/XMLSchema-instance"', 'n', ['a TEXT', [null]]],
  ['xmlns:xsi="other"', 'xsi', ['a.xsi:nil TEXT, a TEXT', ['true', '']]],
  ['', 'n', ['a.n:nil TEXT, a TEXT', ['true', '']]],
])('nil goes by namespace: %s', async (binding, prefix, expected) => {
  const input = `<r ${binding}><i><a ${prefix}:nil="true"/></i></r>`;
  expect(await read(input, { types: 'text' })).toEqual(expected);
});

test('a surrogate pair written as references is joined', async () => {
  expect(await read('<r><i a="&#55357;&#56832;"><b>&#xD83D;&#xDE00;</b></i></r>')).toEqual([
    'a TEXT, b TEXT',
    ['😀', '😀'],
  ]);
});

test.each([
  [{}, ['a REAL, b INTEGER', [1234.5, null], [2, 1], 'THOUSANDS_GUESSED', 'NULL_GUESSED']],
  [{ nullText: [], thousands: '' }, ['a TEXT, b TEXT', ['1,234.5', 'NA'], ['2', '1']]],
])('the options %j govern the guesses about values', async (options, expected) => {
  const found = await read('<r><i a="1,234.5" b="NA"/><i a="2" b="1"/></r>', options);
  expect(found.filter((item) => item !== 'NUMBERS_AS_TEXT')).toEqual(expected);
});

test('the options for values convert those without a TYPE', async () => {
  const input = '<r><i><a>1,5 €</a><b>-</b><c>31.12.2020</c><d TYPE="TEXT">-</d></i></r>';
  const [, row] = await read(input, { decimal: ',', currency: '€', nullText: '-', dates: 'dmy' });
  expect(row).toEqual([1.5, null, '2020-12-31', '-']);
});
