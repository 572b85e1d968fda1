// Short ways to load a PostgreSQL script and look at the table t.
const { load } = require('../support');

const rowsOf = async (script, query = 'SELECT * FROM t', options = {}) =>
  (await load('postgres', script, options)).c.rows(query);

const failureOf = (script, options) =>
  load('postgres', script, options).then(
    () => 'it loaded',
    ({ code, line }) => [code, line],
  );

module.exports = { rowsOf, failureOf };
