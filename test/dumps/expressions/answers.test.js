// Views and changes give in SQLite what PostgreSQL 15 and MySQL 8 gave. See record.js.
const { load } = require('../support');
const { questionsOf } = require('./questions');

/** The servers print more digits of a quotient than a double has. */
const DIGITS = 15;
const BOOLEANS = new Map([
  ['t', 1],
  ['f', 0],
]);

const rounded = (number) => Number(number.toPrecision(DIGITS)) + 0;

/** The server's text as a value of the kind that SQLite gave. */
function read(text, like) {
  if (text === 'NULL') return null;
  return typeof like === 'number' ? (BOOLEANS.get(text) ?? rounded(Number(text || NaN))) : text;
}

describe.each(['postgres', 'mysql'])('as in %s', (dialect) => {
  const { setup, questions } = questionsOf(dialect);
  const answers = require(`../../fixtures/${dialect}-answers.json`);

  test.each(questions)('$text', async ({ text, change = '', query }) => {
    const { c, warnings } = await load(dialect, `${setup}${change}CREATE VIEW answer AS ${query};`);
    expect(warnings.filter(({ code }) => code === 'OBJECT_LEFT_OUT')).toEqual([]);
    const found = await c.all('SELECT * FROM answer');
    const rows = found.map((row) =>
      Object.values(row).map((value) => (typeof value === 'number' ? rounded(value) : value)),
    );
    const [names, ...expected] = answers[text].map((line) => line.split('\t'));
    expect(Object.keys(found[0])).toEqual(names);
    expect(rows).toEqual(expected.map((row, y) => row.map((cell, x) => read(cell, rows[y]?.[x]))));
  });
});
