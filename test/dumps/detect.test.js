// Which database a script is taken to be written for.
const { Readable } = require('node:stream');
const { gzipSync } = require('node:zlib');
const { detectDialect } = require('../../dist/dumps/detect');
const { exported, failure, impexp, loaded, open, picture, tempFile } = require('../support');

const ROWS = "INSERT INTO t VALUES (1, 'a');\n";

test.each([
  ['mysql', 'CREATE TABLE `t` (\n  `id` int NOT NULL\n) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4;'],
  ['mysql', '/*!40101 SET NAMES utf8mb4 */;\nINSERT INTO `t` VALUES (1);'],
  ['mysql', '/*M!999999\\- enable the sandbox mode */ \nINSERT INTO `t` VALUES (1);'],
  ['mysql', '-- phpMyAdmin SQL Dump\nSET SQL_MODE = "NO_AUTO_VALUE_ON_ZERO";\nSTART TRANSACTION;'],
  ['mysql', "-- Adminer 4.8.1 MySQL 8.0 dump\n\nSET NAMES utf8;\nSET time_zone = '+00:00';"],
  ['mysql', 'create database shop;\nuse shop;'],
  ['mysql', 'create table t (id int not null auto_increment primary key);'],
  ['mysql', 'CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY);'],
  ['mysql', "# a note; it's one\nCREATE TABLE t (a ENUM('x', 'y'));"],
  ['mysql', 'CREATE TABLE `t` (id SERIAL, a TEXT);'],
  ['mysql', "INSERT INTO `t` VALUES (1,'it\\'s');"],
  ['mysql', 'CREATE DATABASE x; CREATE TABLE t (at DATETIME);'],
  ['postgres', '--\n-- PostgreSQL database dump\n--\n\n\\restrict abc\n\nSET lock_timeout = 0;'],
  ['postgres', '-- PostgreSQL database cluster dump\nSET default_transaction_read_only = off;'],
  ['postgres', '--\n-- PostgreSQL database dump\n--\n'],
  [
    'postgres',
    'DROP TABLE IF EXISTS "t";\nCREATE TABLE "public"."t" (a text) WITH (oids = false);',
  ],
  ['postgres', 'CREATE DATABASE shop;\n\\c shop\n'],
  ['postgres', 'create table t (id serial primary key);'],
  ['postgres', "INSERT INTO t VALUES ('1'::int);"],
  ['postgres', "COPY t (a) FROM stdin;\nit's\n\\.\n"],
  ['sqlite', 'PRAGMA foreign_keys=OFF;\nCREATE TABLE t (id SERIAL PRIMARY KEY);'],
  ['sqlite', 'CREATE TABLE s (id SERIAL); CREATE TABLE t (id INTEGER PRIMARY KEY AUTOINCREMENT);'],
])('%s: %s', (dialect, script) => {
  expect(detectDialect(script).dialect).toBe(dialect);
});

test.each([
  '-- MySQL dump 10.13\n/*!40101 SET NAMES utf8 */;\nCREATE TABLE `t` (`id` int(11), `a` text);',
  '-- PostgreSQL database dump\nCREATE TABLE t (id integer, a character varying(5));',
  "CREATE TABLE t (id, a DEFAULT ') ENGINE=InnoDB; SET NAMES x; a::b'); /* USE x; */ -- \\c x\n",
  'CREATE TABLE t (serial TEXT, key VARCHAR(10));',
  'CREATE TABLE t (engine, auto_increment INT UNSIGNED);',
  'CREATE TABLE t (id, a); CREATE INDEX i ON t (id, a); SELECT (1) engine, $a::b FROM t;',
  'CREATE TABLE t (id, a); CREATE TRIGGER g AFTER DELETE ON t BEGIN UPDATE t SET a = 1; END;',
  "CREATE TABLE t (id, a); INSERT INTO t VALUES ('C:\\', 'D:\\'||'x'); DELETE FROM t;",
  'CREATE TABLE t (id, owner); ALTER TABLE t RENAME owner TO a; CREATE TABLE u AS SELECT (1) engine;',
  "ATTACH ':memory:' AS public; CREATE TABLE public.t (id, a);",
])('SQLite runs %s', async (script) => {
  expect(detectDialect(script).dialect ?? 'sqlite').toBe('sqlite');
  const c = await open();
  const { warnings } = await impexp.importSql(c.db, Buffer.from(script + ROWS));
  expect([warnings, await c.rows('SELECT * FROM t')]).toEqual([[], [[expect.anything(), 'a']]]);
});

const LATE = `CREATE TABLE t (id INT, a TEXT);\n${ROWS.repeat(3000)}`;
test.each([
  ['bytes', (text) => Buffer.from(text)],
  ['a stream', (text) => Readable.from([text])],
  ['gzip', (text) => tempFile('a.sql.gz', gzipSync(text))],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
])('starts over at a late sign, in %s', async (_, sourceOf) => {
  for (const last of ["(2, 'it\\'s');", "(2, 'it''s'::text);"]) {
    const c = await open();
    const { rows } = await impexp.importSql(c.db, sourceOf(`${LATE}INSERT INTO t VALUES ${last}`));
    expect([rows, await c.rows('SELECT a FROM t WHERE id = 2')]).toEqual([3001, [["it's"]]]);
  }
});

test("a mistake in a script for SQLite keeps SQLite's message", async () => {
  const c = await open();
  const script = Buffer.from('CREATE TABLE `t` (a);\nINSERT INTO `t` VALEUS (1);');
  await expect(impexp.importSql(c.db, script)).rejects.toMatchObject(
    failure('SQL', /near "VALEUS"/, 2),
  );
});

test('a script with SERIAL that only SQLite can run is run by SQLite', async () => {
  const c = await open();
  const script = 'CREATE TABLE t (id SERIAL, [a b]); INSERT INTO t VALUES (1, 2); REINDEX t;';
  const { warnings } = await impexp.importSql(c.db, Buffer.from(script));
  expect(warnings).toMatchObject([{ code: 'DIALECT_ASSUMED' }]);
  expect(await c.rows('SELECT id, "a b" FROM t')).toEqual([[1, 2]]);
});

test('our own dump of a table with SERIAL is restored as it was', async () => {
  const from = await open(
    'CREATE TABLE t (id SERIAL, a INT AUTO_INCREMENT); INSERT INTO t DEFAULT VALUES',
  );
  const c = await open();
  await impexp.importSql(c.db, Buffer.from(await exported(impexp.exportSql, from)));
  expect(await picture(c)).toEqual(await picture(from));
});

test('INSERTs that both can run get a warning, and the option settles it', async () => {
  const script = Buffer.from("INSERT INTO `t` VALUES ('a\\nb');");
  const c = await open('CREATE TABLE t (a TEXT)');
  const codes = [];
  for (const dialect of [undefined, 'sqlite', 'mysql'])
    codes.push((await impexp.importSql(c.db, script, { dialect })).warnings.map((w) => w.code));
  expect(codes).toEqual([['DIALECT_ASSUMED'], [], []]);
  expect(await c.rows('SELECT a FROM t')).toEqual([['a\\nb'], ['a\\nb'], ['a\nb']]);
});

test.each(['mysql', 'postgres'])('our own script for %s comes back', async (dialect) => {
  const from = await open(`CREATE TABLE t (id INTEGER PRIMARY KEY, a TEXT, b BLOB, r REAL);
    INSERT INTO t VALUES (1, 'it''s \\ é', x'00ff', 0.1), (2, NULL, NULL, -1e300)`);
  const c = await open();
  await impexp.importSql(c.db, Buffer.from(await exported(impexp.exportSql, from, { dialect })));
  const query = 'SELECT id, a, hex(b), r FROM t';
  expect(await c.rows(query)).toEqual(await from.rows(query));
});

test.each([
  ['custom', 'PGDMP\x01\x0e\0SET statement_timeout = 0;'],
  ['tar', `${'toc.dat'.padEnd(257, '\0')}ustar\x0000;SET statement_timeout = 0;`],
])("pg_dump's %s format names the program that converts it", async (_, start) => {
  const c = await open();
  for (const dialect of [undefined, 'postgres'])
    await expect(impexp.importSql(c.db, Buffer.from(start), { dialect })).rejects.toMatchObject(
      failure('WRONG_FORMAT', /pg_restore -f -/),
    );
  await expect(impexp.importFile(c.db, tempFile('app.dump', start))).rejects.toMatchObject(
    failure('WRONG_FORMAT', /pg_restore -f -/),
  );
});

test('the SQL function points at importSql', async () => {
  const c = await loaded();
  const file = tempFile('a.sql', 'CREATE TABLE t (a int) ENGINE=InnoDB;');
  await expect(c.rows('SELECT import_sql(?)', file)).rejects.toThrow(/MySQL script.*importSql/);
});

test('a call that is not awaited keeps its place before the next', async () => {
  const c = await open();
  const first = impexp.importSql(c.db, tempFile('a.sql', `CREATE TABLE t (id, a); ${ROWS}`));
  expect(await exported(impexp.exportJson, c, { table: 't' })).toMatch(/"a":\s*"a"/);
  await first;
});
