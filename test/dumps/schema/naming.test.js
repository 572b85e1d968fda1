// Names that a server keeps apart stay apart in SQLite.
const { impexp, open } = require('../../support');
const { loadSchema, namesOf } = require('./support');

const COLLIDES = 'because another table, view or index has its name';

test('the default schema keeps a name, and no made-up name takes a plain one', async () => {
  const { c, said } = await loadSchema(
    'postgres',
    `CREATE TABLE a.t (n int); CREATE TABLE public.t (n int); CREATE TABLE a_t (n int);
    CREATE TABLE a.alone (n int); CREATE TABLE "T" (n int);
    INSERT INTO a.t VALUES (1); INSERT INTO t VALUES (2); INSERT INTO "T" VALUES (3);`,
  );
  expect(await namesOf(c, 'table')).toEqual(['a_t_2', 't', 'a_t', 'alone', 'T_2']);
  const sql = 'SELECT a_t_2.n AS a, t.n AS b, T_2.n AS c FROM a_t_2, t, T_2';
  expect(await c.rows(sql)).toEqual([[1, 2, 3]]);
  expect(said).toEqual([
    `OBJECT_RENAMED the table a.t is named a_t_2, ${COLLIDES}`,
    `OBJECT_RENAMED the table T is named T_2, ${COLLIDES}`,
  ]);
});

test("none of MySQL's databases is the default", async () => {
  const { c } = await loadSchema(
    'mysql',
    'USE a; CREATE TABLE t (n int); USE b; CREATE TABLE t (n int); CREATE TABLE u (n int);',
  );
  expect(await namesOf(c, 'table')).toEqual(['a_t', 'b_t', 'u']);
});

test('a dump of rows alone finds the tables that were renamed', async () => {
  const { c } = await loadSchema('postgres', 'CREATE TABLE a.t (n int); CREATE TABLE t (n int);');
  const rows = 'INSERT INTO a.t VALUES (1); INSERT INTO public.t VALUES (2);';
  await impexp.importSql(c.db, Buffer.from(rows), { dialect: 'postgres' });
  expect(await c.rows('SELECT a_t.n AS a, t.n FROM a_t, t')).toEqual([[1, 2]]);
});

test('only ASCII case makes columns collide', async () => {
  const { c } = await loadSchema(
    'postgres',
    `CREATE TABLE t (a int, "A" int, a_2 int, "é" int, "É" int);
    INSERT INTO t VALUES (1, 2, 3, 4, 5);`,
  );
  expect(await c.all('SELECT * FROM t')).toEqual([{ a: 1, A_3: 2, a_2: 3, é: 4, É: 5 }]);
});

test("no name starts as SQLite's own do", async () => {
  const { c } = await loadSchema(
    'postgres',
    `CREATE TABLE sqlite_sequence (n int); CREATE TABLE sqlite (n int); CREATE INDEX sqlite_i ON sqlite (n);
    CREATE TABLE "SQLite" (n int);`,
  );
  expect(await namesOf(c, 'table')).toEqual(['_sqlite_sequence', 'sqlite', '_SQLite']);
  expect(await namesOf(c, 'index')).toEqual(['_sqlite_sqlite_i']);
});

test('an index takes the name of its table where it collides, also in the database', async () => {
  const c = await open('CREATE TABLE old(n); CREATE INDEX taken ON old(n)');
  const script = `CREATE TABLE a (n int, KEY n (n), KEY b (n), KEY taken (n), KEY own (n));
    CREATE TABLE b (n int, KEY n (n));`;
  await impexp.importSql(c.db, Buffer.from(script), { dialect: 'mysql' });
  expect(await namesOf(c, 'index')).toEqual(['taken', 'a_n', 'a_b', 'a_taken', 'own', 'b_n']);
});

test('a dump that drops its tables gives the same names the second time', async () => {
  const c = await open();
  const script = Buffer.from('DROP TABLE IF EXISTS a; CREATE TABLE a (n int, KEY own (n));');
  await impexp.importSql(c.db, script, { dialect: 'mysql' });
  await impexp.importSql(c.db, script, { dialect: 'mysql' });
  expect(await namesOf(c, 'index')).toEqual(['own']);
});

test('a dump of rows alone finds what was renamed for its case or as reserved', async () => {
  const { c } = await loadSchema(
    'postgres',
    'CREATE TABLE t (a int); CREATE TABLE "T" (a int, "A" int); CREATE TABLE sqlite_x (a int);',
  );
  const script = `INSERT INTO t VALUES (1); INSERT INTO "T" ("A", a) VALUES (3, 2);
    INSERT INTO sqlite_x VALUES (4);`;
  await impexp.importSql(c.db, Buffer.from(script), { dialect: 'postgres' });
  expect(await c.rows('SELECT * FROM t')).toEqual([[1]]);
  expect(await c.rows('SELECT * FROM T_2')).toEqual([[2, 3]]);
  expect(await c.rows('SELECT * FROM _sqlite_x')).toEqual([[4]]);
});
