// An UPDATE or a DELETE that relies on case changes the server's rows, or none.
const { failure } = require('../../support');
const { load } = require('../support');

const TABLES = `CREATE TABLE t (id int, name varchar(20)); CREATE TABLE u (name varchar(20));
  INSERT INTO t VALUES (1, 'José'), (2, 'Bob'), (3, 'Émile'), (4, NULL); INSERT INTO u VALUES ('jose');\n`;
const ASCII_TABLES = TABLES.replace('José', 'Jose').replace('Émile', 'Emile');
const WITHOUT_EMILE = TABLES.replace('Émile', 'Mia');
const DOUBTFUL = [
  ['mysql', "DELETE FROM t WHERE name = 'jose'", [2, 3, 4]],
  ['mysql', "DELETE FROM t WHERE name IN ('x', 'jose')", [2, 3, 4]],
  ['mysql', "DELETE FROM t WHERE name LIKE '%se'", [2, 3, 4]],
  ['mysql', "DELETE FROM t WHERE instr(name, 'se') > 0", [2, 3, 4]],
  ['mysql', 'DELETE FROM t WHERE name IN (SELECT name FROM u)', [2, 3, 4]],
  ['mysql', 'DELETE FROM t WHERE EXISTS (SELECT 1 FROM u WHERE u.name = t.name)', [2, 3, 4]],
  ['postgres', "UPDATE t SET id = 9 WHERE lower(name) = 'emile'", [1, 2, 4, 9]],
  ['postgres', "DELETE FROM t WHERE name ILIKE 'e%'", [1, 2, 4]],
];
const idsOf = async ({ c }) => (await c.rows('SELECT id FROM t ORDER BY id')).flat();

test.each(DOUBTFUL)('%s: %s runs on ASCII alone', async (dialect, change, ids) => {
  expect(await idsOf(await load(dialect, `${ASCII_TABLES}${change};`))).toEqual(ids);
  await expect(load(dialect, `${TABLES}${change};`)).rejects.toMatchObject(
    failure('UNSUPPORTED', /accents of text beyond ASCII$/, 3),
  );
});

test.each(DOUBTFUL)('%s: %s is skipped as a whole', async (dialect, change) => {
  const result = await load(dialect, `${TABLES}${change};`, { onError: 'skip' });
  expect(await idsOf(result)).toEqual([1, 2, 3, 4]);
  expect(result.warnings.filter(({ code }) => code === 'SKIPPED')).toMatchObject([{ line: 3 }]);
});

test.each([
  ['mysql', "name = 'bob'", [1, 3, 4]],
  ['mysql', "name = 'josé'", [2, 3, 4]],
  ['mysql', "name LIKE 'j%'", [2, 3, 4]],
  ['postgres', "lower(name) = 'josé'", [2, 3, 4]],
])('%s: %s runs where other text cannot matter', async (dialect, condition, ids) => {
  const result = await load(dialect, `${WITHOUT_EMILE}DELETE FROM t WHERE ${condition};`);
  expect(await idsOf(result)).toEqual(ids);
});

test('a constant beyond ASCII is refused where a row is near it', async () => {
  const script = `${ASCII_TABLES}DELETE FROM t WHERE name = 'josé';`;
  await expect(load('mysql', script)).rejects.toMatchObject(failure('UNSUPPORTED', /ASCII/, 3));
});
