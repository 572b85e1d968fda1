// A column's definition in SQLite changes no value, or a warning says that it does.
const { loadSchema } = require('./support');

const WIDE = '123456789012345678901234.5';

test('generated columns and computed values keep wide numbers', async () => {
  const { c } = await loadSchema(
    'mysql',
    `CREATE TABLE t (a decimal(30,1), b decimal(30,1) AS (a) STORED, c decimal(30,1) AS (b),
      d decimal(30,1) AS (${WIDE}));
    INSERT INTO t (a) VALUES (coalesce(${WIDE}, 0));`,
  );
  expect(await c.rows('SELECT * FROM t')).toEqual([[WIDE, WIDE, WIDE, WIDE]]);
});

test.each([
  ['postgres', 'COPY t FROM stdin;\n-0\t0\n-0.0\t-0.50\n\\.\n'],
  ['postgres', "INSERT INTO t VALUES ('-0', 0);"],
  ['mysql', 'INSERT INTO t VALUES (-0e0, 0);'],
])('a -0 that becomes 0 gets a warning: %s %j', async (dialect, rows) => {
  const table = 'CREATE TABLE t (a double precision, b double precision);';
  const { said } = await loadSchema(dialect, `${table}\n${rows}`);
  expect(said).toEqual(['VALUES_CHANGED the column a of t has 0 where the script has -0']);
});
