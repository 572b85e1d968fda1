// What the tests of a dump's schema share.
const { load } = require('../support');

/** As `load`, with foreign keys on afterwards and each warning as "CODE message". */
async function loadSchema(dialect, text) {
  const { c, warnings } = await load(dialect, text);
  await c.exec('PRAGMA foreign_keys = ON');
  return { c, said: warnings.map(({ code, message }) => `${code} ${message}`) };
}

/** The names of the objects of a type, in the order of their creation. */
async function namesOf(c, type) {
  const sql = "SELECT name FROM sqlite_schema WHERE type = ? AND name NOT GLOB 'sqlite_*'";
  return (await c.rows(sql, type)).flat();
}

module.exports = { loadSchema, namesOf };
