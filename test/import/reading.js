// Imports text into the table t, for the tests of each format's reader.
const { failure, open } = require('../support');

async function imported(importer, input, options = {}, setup = '') {
  const c = await open(setup);
  const { warnings } = await importer(c.db, Buffer.from(input), { table: 't', ...options });
  const columns = await c.value(
    "SELECT group_concat(trim(name || ' ' || type), ', ') FROM pragma_table_info('t')",
  );
  return [columns, ...(await c.rows('SELECT * FROM t')), ...warnings.map(({ code }) => code)];
}

async function expectRefusal(importer, input, options, ...expected) {
  const c = await open();
  await expect(
    importer(c.db, Buffer.from(input), { table: 't', ...options }),
  ).rejects.toMatchObject(failure(...expected));
  expect(await c.rows('SELECT name FROM sqlite_schema')).toEqual([]);
}

module.exports = { expectRefusal, imported };
