// The cases of a dialect in one form: statements to run first, and a query.

function questionsOf(dialect) {
  const { setup, expressions, queries, changes } = require(`./${dialect}-cases`);
  const look = 'SELECT * FROM u ORDER BY price, id, g';
  const questions = [
    ...expressions.map((text) => ({ text, query: `SELECT ${text} AS x FROM t ORDER BY id` })),
    ...queries.map((text) => ({ text, query: text })),
    ...changes.map((text) => ({ text, change: `${text};`, query: look })),
  ];
  return { setup, questions };
}

module.exports = { questionsOf };
