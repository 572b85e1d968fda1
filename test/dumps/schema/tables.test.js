// Columns keep their rules, and views their order.
const { failure } = require('../../support');
const { loadSchema, namesOf } = require('./support');

test('a table has one column a line', async () => {
  const { c } = await loadSchema(
    'mysql',
    `CREATE TABLE t (id int AUTO_INCREMENT PRIMARY KEY, price decimal(5,2) NOT NULL DEFAULT '-1.50',
      size enum('s','it''s') DEFAULT 's', raw blob DEFAULT NULL);`,
  );
  const [[sql]] = await c.rows("SELECT sql FROM sqlite_schema WHERE name = 't'");
  expect(sql.split('\n')).toEqual([
    'CREATE TABLE "t" (',
    '  "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,',
    '  "price" DECIMAL(5,2) NOT NULL DEFAULT -1.5,',
    `  "size" TEXT DEFAULT 's' CHECK ("size" IN ('s', 'it''s')),`,
    '  "raw" BLOB',
    ')',
  ]);
});

test("an enum admits MySQL's invalid value only if a row has it", async () => {
  const { c } = await loadSchema(
    'mysql',
    `SET sql_mode = ''; CREATE TABLE t (a enum('x'), b enum('x')); INSERT INTO t VALUES ('', 'x');`,
  );
  expect(await c.rows('SELECT * FROM t')).toEqual([['', 'x']]);
  await expect(c.exec("UPDATE t SET b = ''")).rejects.toThrow(/CHECK/);
});

test("NULL is the present time in MySQL's NOT NULL TIMESTAMP", async () => {
  const { c } = await loadSchema(
    'mysql',
    'CREATE TABLE t (at timestamp NOT NULL DEFAULT CURRENT_TIMESTAMP); INSERT INTO t VALUES (NULL);',
  );
  expect(await c.rows('SELECT at FROM t')).toEqual([[expect.stringMatching(/^\d{4}-/)]]);
});

test('a domain gives its default, NOT NULL and checks, and those of its base', async () => {
  const { c } = await loadSchema(
    'postgres',
    `CREATE DOMAIN positive AS int NOT NULL DEFAULT 3 CHECK (VALUE > 0);
    CREATE DOMAIN digit AS positive CHECK (VALUE < 10);
    CREATE TABLE t (n digit); INSERT INTO t DEFAULT VALUES;`,
  );
  expect(await c.rows('SELECT n FROM t')).toEqual([[3]]);
  for (const value of ['NULL', 0, 10])
    await expect(c.exec(`UPDATE t SET n = ${value}`)).rejects.toThrow(/constraint failed/);
});

test('a check that the server never verified rejects no row', async () => {
  const { c, said } = await loadSchema(
    'postgres',
    `CREATE TABLE t (n int); INSERT INTO t VALUES (0);
    ALTER TABLE t ADD CONSTRAINT late CHECK (n > 0) NOT VALID;`,
  );
  expect(await c.rows('SELECT n FROM t')).toEqual([[0]]);
  expect(said).toEqual([expect.stringMatching(/^OBJECT_LEFT_OUT the check late of t /)]);
});

test('a default that SQLite cannot compute is left out, unless rows need it', async () => {
  const table = 'CREATE TABLE t (a int, b text DEFAULT mine());';
  const { said } = await loadSchema('postgres', `${table} INSERT INTO t VALUES (1, 'x');`);
  expect(said).toEqual([expect.stringMatching(/^OBJECT_LEFT_OUT the default of the column b /)]);
  await expect(
    loadSchema('postgres', `${table} INSERT INTO t (a) VALUES (1);`),
  ).rejects.toMatchObject(failure('UNSUPPORTED', /rows need the default of the column b/));
});

describe('a generated column that SQLite cannot compute', () => {
  const table = `CREATE TABLE t (n int, a int AS (crc32(n)) STORED NOT NULL,
    b int AS (ifnull(a, 0)) VIRTUAL, c int AS (n + 1) VIRTUAL);`;

  test('holds NULL, as do those that need it', async () => {
    const { c, said } = await loadSchema('mysql', `${table} INSERT INTO t (n) VALUES (1);`);
    expect(await c.rows('SELECT * FROM t')).toEqual([[1, null, null, 2]]);
    expect(said).toEqual([
      expect.stringMatching(/column a of t is a plain column that holds NULL/),
      expect.stringMatching(/column b of t is a plain column that holds NULL/),
    ]);
  });

  test('keeps the values that the script has', async () => {
    const { c } = await loadSchema('mysql', `${table} INSERT INTO t VALUES (1, 7, 7, 2);`);
    expect(await c.rows('SELECT * FROM t')).toEqual([[1, 7, 7, 2]]);
  });
});

test('a generated primary key becomes a unique key', async () => {
  const { c } = await loadSchema(
    'postgres',
    `CREATE TABLE t (n int, id int GENERATED ALWAYS AS (n * 2) STORED PRIMARY KEY);
    INSERT INTO t (n) VALUES (1);`,
  );
  await expect(c.exec('INSERT INTO t (n) VALUES (1)')).rejects.toThrow(/UNIQUE/);
});

test('a table with no columns keeps its rows', async () => {
  const { c } = await loadSchema('postgres', 'CREATE TABLE t (); INSERT INTO t DEFAULT VALUES;');
  expect(await c.all('SELECT * FROM t')).toEqual([{ unused: null }]);
});

test('a table with too many columns is refused', async () => {
  const columns = Array.from({ length: 2001 }, (_, at) => `c${at} int`);
  await expect(loadSchema('mysql', `CREATE TABLE t (${columns});`)).rejects.toMatchObject(
    failure('LIMIT', /2001 columns/, 1),
  );
});

test('a temporary table serves the script and is gone', async () => {
  const { c } = await loadSchema(
    'postgres',
    `CREATE TABLE t (n int); CREATE TEMP TABLE scratch (n int); INSERT INTO scratch VALUES (1);
    INSERT INTO t SELECT n FROM scratch;`,
  );
  expect(await namesOf(c, 'table')).toEqual(['t']);
  expect(await c.rows('SELECT n FROM t')).toEqual([[1]]);
});

test('a table that is copied and then dropped gives its rows', async () => {
  const { c } = await loadSchema(
    'mysql',
    `CREATE TABLE t (n int); INSERT INTO t VALUES (1); CREATE TABLE u (n int);
    INSERT INTO u SELECT n FROM t; DROP TABLE t; RENAME TABLE u TO t;`,
  );
  expect(await namesOf(c, 'table')).toEqual(['t']);
  expect(await c.rows('SELECT n FROM t')).toEqual([[1]]);
});

test('views come after those that they read, and go with them', async () => {
  const { c, said } = await loadSchema(
    'postgres',
    `CREATE TABLE t (n int); INSERT INTO t VALUES (1); CREATE VIEW top AS SELECT 1 AS n;
    CREATE MATERIALIZED VIEW base AS SELECT n FROM t; CREATE OR REPLACE VIEW top AS SELECT n FROM base;
    CREATE VIEW odd AS SELECT mine(n) AS n FROM t; CREATE VIEW on_odd AS SELECT n FROM odd;`,
  );
  expect(await namesOf(c, 'view')).toEqual(['base', 'top']);
  expect(await c.all('SELECT * FROM top')).toEqual([{ n: 1 }]);
  expect(said.sort()).toEqual([
    expect.stringMatching(/^OBJECT_CHANGED the materialized view base /),
    expect.stringMatching(/^OBJECT_LEFT_OUT the view odd /),
    expect.stringMatching(/^OBJECT_LEFT_OUT the view on_odd /),
  ]);
});
