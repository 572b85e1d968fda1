// The tokenizer against saxes: both refuse the same documents, and read the same from the rest.
const { SaxesParser } = require('saxes');
const { fc, impexp, open } = require('../support');

const joined = (part, maxLength) => fc.array(part, { maxLength }).map((parts) => parts.join(''));
const name = fc.constantFrom('b', 'c-1', 'n:d', '_e.f', 'é', '名前', 'a-name-of-over-16-bytes');
const space = fc.constantFrom('', ' ', '\n', '\r\n\t');
const character = fc.constantFrom(
  ...['x', '7', ' ', '\t', '\n', '\r', '\r\n', '>', ']', '-', '?', 'é', '€', '😀', '\u0085'],
  ...['&amp;', '&lt;', '&gt;', '&quot;', '&apos;', '&#13;', '&#x9;', '&#233;', '&#x1F600;'],
  'a run of more than sixteen bytes',
);
const text = joined(character, 5);
const attributes = fc
  .uniqueArray(fc.tuple(name, space, fc.constantFrom('"', "'"), text), {
    selector: ([key]) => key,
    maxLength: 3,
  })
  .map((all) => all.map(([key, gap, q, value]) => ` ${key}${gap}=${gap}${q}${value}${q}`).join(''));
const { content } = fc.letrec((tie) => ({
  content: joined(
    fc.oneof(
      { maxDepth: 3 },
      text,
      text.map((inside) => `<![CDATA[<${inside}]]>`),
      text.map((inside) => `<!--<${inside} -->`),
      text.map((inside) => `<?p <${inside}?>`),
      fc.tuple(name, attributes, space).map((parts) => `<${parts.join('')}/>`),
      fc
        .tuple(name, attributes, space, tie('content'))
        .map(([tag, all, gap, inside]) => `<${tag}${all}${gap}>${inside}</${tag}${gap}>`),
    ),
    4,
  ),
}));
const prolog = fc.constantFrom(
  '',
  '<?xml version="1.0" encoding="UTF-8" standalone=\'yes\' ?>\n',
  '<!-- c --><!DOCTYPE r [<!ENTITY e "]>"><!-- \' -->]>\r\n',
);
const damage = fc.record({
  at: fc.nat(),
  cut: fc.nat(2),
  put: fc.constantFrom(
    ...['', '<', '>', '&', '"', "'", '/', '=', ' ', ';', '1', '--', ']]>', '</b>', '<b>', '<!'],
    ...['\u0001', '\uffff', '×', '&e;', '&#0;', '&#xFFFE;', '&#x110000;', '&#xD800;', ' b="" b=""'],
  ),
});

function damaged(whole, { at, cut, put }) {
  const characters = [...whole];
  characters.splice(at % (characters.length + 1), cut, put);
  return characters.join('');
}

/** The row that <i> should make, or undefined if the document is not well-formed. */
function bySaxes(xml) {
  const parser = new SaxesParser();
  const row = { a: '' };
  let depth = 0;
  let allText = '';
  let hasOwnText = false;
  const addText = (part) => {
    if (depth >= 2) allText += part;
    if (depth >= 3) row.a += part;
    hasOwnText ||= depth === 2 && /[^ \t\r\n]/.test(part);
  };
  parser.on('opentag', (tag) => ++depth === 2 && Object.assign(row, tag.attributes));
  parser.on('closetag', () => depth--);
  parser.on('text', addText);
  parser.on('cdata', addText);
  try {
    parser.write(xml).close();
    return hasOwnText ? { ...row, i: allText } : row;
  } catch {
    return undefined;
  }
}

async function byUs(c, xml) {
  try {
    await impexp.importXml(c.db, Buffer.from(xml), { table: 't', item: 'i', types: 'text' });
  } catch (error) {
    if (/not well-formed/.test(error.message)) return undefined;
    throw error;
  }
  const names = await c.rows("SELECT name FROM pragma_table_info('t')");
  const [values] = await c.rows('SELECT * FROM t');
  await c.exec('DROP TABLE t');
  return Object.fromEntries(names.map(([column], i) => [column, values[i]]));
}

// saxes does not check that the target of an instruction is followed by a space or by ?>.
const isLetThroughBySaxes = (xml) => /<\?[^\s?]+\?(?!>)/.test(xml);

test.each([
  ['whole documents', fc.constant((xml) => xml), fc.constant((xml) => xml)],
  ['damaged text', fc.constant((xml) => xml), damage.map((how) => (xml) => damaged(xml, how))],
  [
    'damaged attributes',
    damage.map((how) => (xml) => damaged(xml, how)),
    fc.constant((xml) => xml),
  ],
])('agrees with saxes on %s', async (_, ofAttributes, ofContent) => {
  const c = await open();
  // The dot makes text of all that <a> holds.
  const documents = fc
    .tuple(prolog, attributes, content, ofAttributes, ofContent)
    .map(([start, all, inside, f, g]) => `${start}<r><i ${f(all)}><a>.${g(inside)}</a></i></r>`)
    .filter((xml) => !isLetThroughBySaxes(xml));
  await fc.assert(
    fc.asyncProperty(documents, async (xml) => expect(await byUs(c, xml)).toEqual(bySaxes(xml))),
    { numRuns: 400 },
  );
});
