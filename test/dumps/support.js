// Loads a server's script into a fresh database.
const { impexp, open } = require('../support');

/** `text` is a string or bytes. `c` is a connection of test/support, and `rows` a count. */
async function load(dialect, text, options = {}) {
  const c = await open();
  const { warnings, rows } = await impexp.importSql(c.db, Buffer.from(text), {
    dialect,
    ...options,
  });
  return { c, warnings, rows };
}

module.exports = { load };
