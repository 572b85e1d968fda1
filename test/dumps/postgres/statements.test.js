const { impexp, open, exported } = require('../../support');
const { load } = require('../support');
const { rowsOf, failureOf } = require('./reading');

const TABLE = 'CREATE TABLE t(id int);\n';
const ROW = 'INSERT INTO t VALUES (1);';

test.each([
  'CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT CASE WHEN true THEN 1 END; DELETE FROM t; END;',
  'CREATE RULE r AS ON UPDATE TO t DO (DELETE FROM t; DELETE FROM t);',
  'ANALYZE t; VACUUM; LOCK t; SET ROLE x; RESET ALL;;',
  "SELECT * FROM pg_catalog.pg_restore_relation_stats('relpages', '1'::integer);",
  'SELECT count(*) FROM t \\g',
  "\\set ON_ERROR_STOP on\n\\echo it's 'here' \\timing\n\\dt+",
  'BEGIN; SAVEPOINT s; ROLLBACK TO s; ROLLBACK;',
  'COPY spatial_ref_sys (srid) FROM stdin;\n\\.',
  "UPDATE pg_catalog.pg_database SET datistemplate = false WHERE datname = 'template1';",
  "COPY t TO 'rows.txt';",
  '\\q\nDELETE FROM t;',
])('%j leaves the rows alone', async (script) => {
  expect(await rowsOf(`${TABLE}${ROW}\n${script}\n`)).toEqual([[1]]);
});

test.each([
  ['\\i other.sql', 'UNSUPPORTED'],
  ['\\! true', 'UNSUPPORTED'],
  ['\\echo a \\ir other.sql', 'UNSUPPORTED'],
  ["\\copy t from 'rows.txt'", 'UNSUPPORTED'],
  ['\\if :x', 'UNSUPPORTED'],
  ["SELECT 'x' \\gexec", 'MALFORMED'],
  ['CALL fill();', 'UNSUPPORTED'],
  ['SELECT fill();', 'UNSUPPORTED'],
  ['SELECT 1 INTO u;', 'UNSUPPORTED'],
  [`EXPLAIN ANALYZE ${ROW}`, 'UNSUPPORTED'],
  [`DO $$ BEGIN ${ROW} END $$;`, 'UNSUPPORTED'],
  ['DO $$ BEGIN IF 1 > 2 THEN DROP TABLE t; END IF; END $$;', 'UNSUPPORTED'],
  [`BEGIN; ${ROW} ROLLBACK;`, 'UNSUPPORTED'],
  [`BEGIN; ${ROW}`, 'TRUNCATED'],
  [`SET x = 1 ${ROW}`, 'MALFORMED'],
  ["INSERT INTO t VALUES ('1", 'TRUNCATED'],
  ['INSERT INTO t VALUES (1),', 'TRUNCATED'],
  [`INSERT INTO t VALUES ${'('.repeat(10_000)}`, 'LIMIT'],
  ['COPY (t) FROM stdin;', 'MALFORMED'],
  ['COPY missing FROM stdin;\n1\n\\.', 'NO_SUCH_TABLE'],
  [`\\set a x ${'\\set a :a :a '.repeat(40)}`, 'LIMIT'],
  [`DO $$ BEGIN IF ${'('.repeat(10_000)} $$;`, 'LIMIT'],
  ['/*'.repeat(10_000), 'LIMIT'],
])('case %# is an error with its line', async (script, code) => {
  expect(await failureOf(`${TABLE}${script}\n`)).toEqual([code, 2]);
});

test('names are folded, and cut to 63 bytes', async () => {
  const long = 'é'.repeat(40);
  const script = `CREATE TABLE T(ÄB int, "${long}" int, U&"\\0041" int); INSERT INTO t(${long}x) VALUES (1)`;
  const names = await rowsOf(script, "SELECT name FROM pragma_table_info('t')");
  expect(names.flat()).toEqual(['Äb', 'é'.repeat(31), 'A']);
});

test("psql's variables are filled in, and \\copy reads rows from the script", async () => {
  const script = `\\set n 5\n\\set s 'a b'\nCREATE TABLE t(id int, s text);
    INSERT INTO t VALUES (:n, :'s');\n\\copy t from stdin csv\n6,c\n\\.\n`;
  expect(await rowsOf(script)).toEqual([
    [5, 'a b'],
    [6, 'c'],
  ]);
});

test('the search path tells which table is meant', async () => {
  const script = `${TABLE}CREATE TABLE "A".t(id int); ${ROW} SET search_path = "A", public; ${ROW}
    SELECT set_config('search_path', '"$user", PUBLIC', false); ${ROW}`;
  const counts = 'SELECT (SELECT count(*) FROM t), (SELECT count(*) FROM A_t)';
  expect(await rowsOf(script, counts)).toEqual([[2, 1]]);
});

test('each database has its own tables, keys and views', async () => {
  const part = (id) => `CREATE TABLE public.t(id int PRIMARY KEY); INSERT INTO t VALUES (${id});
    CREATE TABLE child(id int REFERENCES public.t); CREATE VIEW v AS SELECT id FROM public.t;\n`;
  const script = `\\connect template1\n\\connect one\n${part(1)}\\connect -reuse-previous=on "dbname='two'"\n${part(2)}\\c one\nINSERT INTO t VALUES (3);`;
  const { c } = await load('postgres', script);
  expect(await c.rows('SELECT * FROM v')).toEqual([[1], [3]]);
  expect(await c.rows('SELECT * FROM two_v')).toEqual([[2]]);
  expect(await c.rows(`SELECT "table" FROM pragma_foreign_key_list('two_child')`)).toEqual([
    ['two_t'],
  ]);
});

test('TRUNCATE cascades, and restarts counters', async () => {
  const script = `CREATE TABLE p(id serial PRIMARY KEY); CREATE TABLE t(id int REFERENCES p);
    INSERT INTO p VALUES (DEFAULT), (DEFAULT); ${ROW}
    TRUNCATE p RESTART IDENTITY CASCADE; INSERT INTO p DEFAULT VALUES;`;
  expect(await rowsOf(script, 'SELECT id, (SELECT count(*) FROM t) FROM p')).toEqual([[1, 0]]);
});

test('DO blocks that define a thing unless it exists are followed', async () => {
  const script = `DO $$ BEGIN CREATE TYPE e AS ENUM ('a'); EXCEPTION WHEN duplicate_object THEN null; END $$;
    CREATE TABLE t(v e);
    DO $$ BEGIN IF NOT EXISTS (SELECT 1 FROM information_schema.columns WHERE column_name = 'w') THEN
      ALTER TABLE t ADD COLUMN w int DEFAULT 2; END IF; END $$;
    INSERT INTO t VALUES ('a');`;
  expect(await rowsOf(script)).toEqual([['a', 2]]);
});

test('large objects become rows', async () => {
  const script = `SELECT pg_catalog.lo_create('7'); SELECT pg_catalog.lo_create('8'); BEGIN;
    SELECT pg_catalog.lo_open('7', 131072); SELECT pg_catalog.lowrite(0, '\\x01');
    SELECT pg_catalog.lowrite(0, '\\x02'); SELECT pg_catalog.lo_close(0); COMMIT;`;
  expect(await rowsOf(script, 'SELECT loid, quote(data) FROM pg_largeobject')).toEqual([
    [7, "X'0102'"],
    [8, "X''"],
  ]);
});

test('our own script for PostgreSQL loads', async () => {
  const source =
    await open(`CREATE TABLE t(id INTEGER PRIMARY KEY, s TEXT DEFAULT 'a\\b', b BLOB, r REAL);
    INSERT INTO t VALUES (4, 'x' || char(9, 10), x'00ff', 0.1), (9, NULL, x'', 9e999);`);
  const { c } = await load(
    'postgres',
    await exported(impexp.exportSql, source, { dialect: 'postgres' }),
  );
  for (const each of [source, c]) await each.exec('INSERT INTO t DEFAULT VALUES');
  expect(await c.rows('SELECT * FROM t')).toEqual(await source.rows('SELECT * FROM t'));
});
