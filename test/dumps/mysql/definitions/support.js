// Loads a MySQL script, and describes what SQLite has afterwards.
const { load } = require('../../support');

const mysql = (text, options) => load('mysql', text, options);

const firstOfEach = (rows) => rows.map(([first]) => first);

const columnsOf = async (c, table) =>
  firstOfEach(await c.rows('SELECT name FROM pragma_table_xinfo(?)', table));

const objectsOf = (c) =>
  c.rows(`SELECT type, name FROM sqlite_schema
    WHERE type IN ('table', 'view') AND name NOT LIKE 'sqlite%' ORDER BY name`);

/** Such as 'unique a,b desc', in order. A rowid is no index. */
async function indexesOf(c, table) {
  const rows = await c.rows(
    `SELECT iif(l."unique", 'unique ', '') || (
       SELECT group_concat(coalesce(name, '()') || iif("desc", ' desc', ''))
       FROM pragma_index_xinfo(l.name) WHERE key) AS said
     FROM pragma_index_list(?) l ORDER BY 1`,
    table,
  );
  return firstOfEach(rows);
}

const referencesOf = (c, table) =>
  c.rows(
    'SELECT "from", "table", "to", on_delete, on_update FROM pragma_foreign_key_list(?) ORDER BY 1',
    table,
  );

const messagesOf = (warnings, code) =>
  warnings.filter((warning) => warning.code === code).map(({ message }) => message);

module.exports = { mysql, columnsOf, objectsOf, indexesOf, referencesOf, messagesOf };
