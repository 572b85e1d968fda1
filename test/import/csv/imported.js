const { impexp, open } = require('../../support');

/** The new table as [names, ...rows], and the warnings. */
async function imported(input, options = {}, setup = '') {
  const c = await open(setup);
  const { warnings } = await impexp.importCsv(c.db, Buffer.from(input), { table: 't', ...options });
  const names = (await c.rows("SELECT name FROM pragma_table_info('t')")).flat();
  // Names that look like integers would change places in a row's object.
  const columns = names.map((name, i) => `"${name.replaceAll('"', '""')}" AS c${i}`);
  const rows = await c.rows(`SELECT ${columns} FROM t`);
  await c.close();
  return { table: [names, ...rows], warnings };
}

module.exports = { imported };
