// Loads MySQL scripts, whole or in pieces.
const { Readable } = require('node:stream');
const { impexp, open } = require('../../support');
const { load } = require('../support');

/** A string's characters are taken as bytes. */
const raw = (text) => Buffer.from(text, 'latin1');

async function rowsOf(script, query = 'SELECT * FROM t', options = {}) {
  const { c } = await load('mysql', script, options);
  const rows = await c.rows(query);
  await c.close();
  return rows;
}

/** The code and the line of the error. */
const faultOf = (script, options) =>
  load('mysql', script, options).then(
    ({ c }) => c.close().then(() => 'no fault'),
    ({ code, line }) => [code, line],
  );

async function loadPieces(pieces) {
  const c = await open();
  const { warnings } = await impexp.importSql(c.db, Readable.from(pieces), { dialect: 'mysql' });
  return { c, warnings };
}

module.exports = { faultOf, loadPieces, raw, rowsOf };
