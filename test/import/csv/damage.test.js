// With onError: 'skip', one damaged row costs that row and no other, wherever the damage is.
const { imported } = require('./imported');

const NAMES = ['day', 'count', 'price', 'kind', 'text', 'link', 'note'];
const TEXTS = ['Warm, dry and light', 'A 12" pan', 'Plain', 'He said "go", twice', "Men's, large"];
const ROWS = Array.from({ length: 12 }, (_, i) => [
  `2024-01-${10 + i}`,
  `${i}`,
  `$${i}.50`,
  i % 2 ? 'Rain coat' : "Kid's boots",
  TEXTS[i % TEXTS.length],
  `https://example.com/${i}`,
  i % 5 ? null : 'new',
]);

const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
const STYLES = {
  'where needed': (text) => (/[,"]/.test(text) ? quoted(text) : text),
  'around long text': (text) => (/[,"/]|Plain/.test(text) ? quoted(text) : text),
  everywhere: (text) => text && quoted(text),
};

const before = (mark) => (fields, at, d) => fields.with(at, mark(d) + fields[at]).join(d);
const DAMAGES = {
  'a quote too many': before(() => '"'),
  'a quote at the end': (fields, at, d) => fields.with(at, `${fields[at]}"`).join(d),
  'a quote too few': (fields, at, d) => fields.with(at, fields[at].replace(/"$/, '')).join(d),
  'a delimiter too many': before((d) => d),
  'a delimiter too few': (fields, at, d) => fields.slice(0, at).join(d) + fields.slice(at).join(d),
  'another delimiter': (fields, at) => fields.join(' |:~ |:'[at]),
};

describe.each(Object.keys(STYLES))('with quotes %s', (style) => {
  test.each(Object.keys(DAMAGES))('%s', async (damage) => {
    const lines = [NAMES, ...ROWS].map((row) => row.map((text) => STYLES[style](text ?? '')));
    const faults = [];
    for (const [row, delimiter] of [0, 1, 2, 6, 11, 12].flatMap((n) => [
      [n, ','],
      [n, '\t'],
    ]))
      for (let at = 0; at < NAMES.length; at++) {
        const text = lines.map((fields) => fields.join(delimiter));
        text[row] = DAMAGES[damage](lines[row], at, delimiter);
        const { table } = await imported(`${text.join('\n')}\n`, {
          types: 'text',
          onError: 'skip',
        });
        // The damaged row may be stored or not. A damaged header may add an empty column.
        const found = table.map((cells) => cells.join('|').replace(/\|+$/, ''));
        if (found.length === lines.length) found.splice(row, 1);
        const wanted = [NAMES, ...ROWS]
          .toSpliced(row, 1)
          .map((cells) => cells.join('|').replace(/\|+$/, ''));
        if (found.join('\n') !== wanted.join('\n')) faults.push(`${row}: ${text[row]}`);
      }
    expect(faults).toEqual([]);
  });
});

test('a delimiter too many in the header shifts no column', async () => {
  const { table } = await imported('a,,b\n1,2\n3,4\n', { onError: 'skip' });
  expect(table.join(' / ')).toBe('a,b / 1,2 / 3,4');
});
