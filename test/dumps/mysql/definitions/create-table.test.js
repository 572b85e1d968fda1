const { mysql, columnsOf, objectsOf, indexesOf, referencesOf, messagesOf } = require('./support');

test('a default ends where the next attribute begins', async () => {
  const { c } = await mysql(`CREATE TABLE t (
      a int DEFAULT -1 NOT NULL COMMENT 'DEFAULT 2',
      b varchar(9) DEFAULT _utf8mb4'x' 'y' COLLATE utf8mb4_bin NULL,
      c int DEFAULT (1 + 2) UNIQUE KEY,
      d bit(3) NOT NULL DEFAULT b'101' COLUMN_FORMAT FIXED STORAGE DISK,
      e text /*M!100301 COMPRESSED*/ DEFAULT NULL,
      f enum('first  ', 'second') NOT NULL,
      g enum('first', 'second'),
      h date DEFAULT DATE '2020-01-02',
      i int AS (a * 2) PERSISTENT,
      j int GENERATED ALWAYS AS (c + 1) VIRTUAL NOT NULL,
      k boolean DEFAULT TRUE);
    INSERT INTO t () VALUES ();`);
  expect(await c.rows('SELECT * FROM t')).toEqual([
    [-1, 'xy', 3, 5, null, 'first', null, '2020-01-02', -2, 4, 1],
  ]);
});

test('columns may be named like the words that start keys', async () => {
  const { c } = await mysql(
    'CREATE TABLE t (vector vector(2), period int, `key` int, comment text, KEY type (period));',
  );
  expect(await columnsOf(c, 't')).toEqual(['vector', 'period', 'key', 'comment']);
});

test('a row without a list of columns passes over invisible ones', async () => {
  const { c } = await mysql(`CREATE TABLE t (a int DEFAULT 7 /*!80023 INVISIBLE */, b int);
    INSERT INTO t VALUES (1);`);
  expect(await c.rows('SELECT * FROM t')).toEqual([[7, 1]]);
});

test('keys arrive in all their spellings', async () => {
  const { c } = await mysql(`CREATE TABLE p (id int KEY, code int UNIQUE);
    CREATE TABLE t (
      CONSTRAINT PRIMARY KEY USING BTREE (a, b),
      a int, b int, c int REFERENCES p (code) MATCH SIMPLE ON UPDATE SET NULL, d varchar(50),
      CONSTRAINT one UNIQUE INDEX (c ASC) VISIBLE,
      INDEX two USING HASH (d(10), a DESC) COMMENT 'x' KEY_BLOCK_SIZE=8 /*!80000 INVISIBLE */,
      KEY ((a + b)),
      CONSTRAINT FOREIGN KEY three (b) REFERENCES P (id) ON UPDATE NO ACTION ON DELETE CASCADE,
      CONSTRAINT positive CHECK (a > 0),
      CHECK (b > 100) /*!80016 NOT ENFORCED */);
    INSERT INTO p VALUES (1, 1);
    INSERT INTO t VALUES (1, 1, 1, '');`);
  expect(await indexesOf(c, 't')).toEqual(['()', 'd,a desc', 'unique a,b', 'unique c']);
  expect(await referencesOf(c, 't')).toEqual([
    ['b', 'p', 'id', 'CASCADE', 'NO ACTION'],
    ['c', 'p', 'code', 'NO ACTION', 'SET NULL'],
  ]);
  await expect(async () => c.exec('INSERT INTO t(a, b) VALUES (0, 1)')).rejects.toThrow(/positive/);
  await expect(async () => c.exec('INSERT INTO t(b) VALUES (1)')).rejects.toThrow(/NOT NULL/);
});

test("MariaDB's JSON takes NULL and JSON, and nothing else", async () => {
  const { c } = await mysql(`CREATE TABLE t (
      doc longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL CHECK (json_valid(\`doc\`)));
    INSERT INTO t VALUES (NULL), ('{"a":  1.0}');`);
  expect(await c.rows('SELECT * FROM t')).toEqual([[null], ['{"a":  1.0}']]);
  await expect(async () => c.exec("INSERT INTO t VALUES ('{')")).rejects.toThrow(/CHECK/);
});

test('the counter starts at the option, among any other options', async () => {
  const { c } =
    await mysql(`CREATE TABLE t (id int AUTO_INCREMENT PRIMARY KEY) ENGINE InnoDB, AUTO_INCREMENT 40
      ROW_FORMAT=DYNAMIC COMMENT 'select' \`PAGE_COMPRESSED\`='ON' DATA DIRECTORY = '/x' TABLESPACE ts STORAGE DISK;
    INSERT INTO t VALUES (NULL);`);
  await c.exec('INSERT INTO t DEFAULT VALUES');
  expect(await c.rows('SELECT * FROM t')).toEqual([[40], [41]]);
});

test('what a table loses is named, once', async () => {
  const { warnings } = await mysql(`CREATE TABLE t (
      n int(4) ZEROFILL, at timestamp DEFAULT now() ON UPDATE CURRENT_TIMESTAMP(), note text, spot point,
      FULLTEXT KEY words (note) WITH PARSER ngram, SPATIAL (spot))
      /*!50100 PARTITION BY RANGE (n) (PARTITION p0 VALUES LESS THAN (5), PARTITION p1 VALUES LESS THAN MAXVALUE) */;
    ALTER TABLE t MODIFY at timestamp DEFAULT now() ON UPDATE now();
    CREATE TABLE far (a int) ENGINE=FEDERATED CONNECTION='mysql://u:secret@h/d/t';
    CREATE TABLE merged (a int) ENGINE=MRG_MyISAM INSERT_METHOD=LAST UNION=(x, y);
    CREATE TABLE old (a int, FOREIGN KEY (a) REFERENCES t (n)) TYPE=MyISAM;`);
  expect(messagesOf(warnings, 'OBJECT_CHANGED')).toEqual([
    'the table t is one table, without its partitions',
    'the column t.n lost its ZEROFILL, so its numbers have no leading zeros',
    'the column t.at lost its ON UPDATE, so an update does not set it to the time',
    'the table far has only the rows that the script gives it: its engine FEDERATED keeps them elsewhere',
    'the table merged has only the rows that the script gives it: its engine MRG_MYISAM keeps them elsewhere',
  ]);
  expect(messagesOf(warnings, 'OBJECT_LEFT_OUT')).toEqual([
    'the FULLTEXT index words of t was left out, because SQLite has no such index',
    'the SPATIAL index spot of t was left out, because SQLite has no such index',
    "the foreign key from old to t was left out, because the table's engine ignores it too",
  ]);
});

test('a system-versioned table keeps the periods that its rows have', async () => {
  const { c, warnings } = await mysql(`CREATE TABLE t (id int,
      s timestamp(6) GENERATED ALWAYS AS ROW START, e timestamp(6) GENERATED ALWAYS AS ROW END,
      PRIMARY KEY (id, e), PERIOD FOR SYSTEM_TIME (s, e)) WITH SYSTEM VERSIONING;
    INSERT INTO t VALUES (1, '2020-01-01 00:00:00.000001', '2021-01-01 00:00:00.000001');
    INSERT INTO t (id) VALUES (1);`);
  expect(await c.rows('SELECT id, e FROM t ORDER BY e')).toEqual([
    [1, '2021-01-01 00:00:00.000001'],
    [1, '2038-01-19 03:14:07.999999'],
  ]);
  expect(messagesOf(warnings, 'OBJECT_CHANGED')).toEqual([
    'the table t lost its system versioning, so it keeps no history of changes',
  ]);
});

test('LIKE copies columns and indexes, and neither rows, foreign keys nor the counter', async () => {
  const { c } =
    await mysql(`CREATE TABLE a (id int AUTO_INCREMENT KEY, n int DEFAULT 3 UNIQUE REFERENCES a (id)) AUTO_INCREMENT=9;
    INSERT INTO a VALUES (3, 3);
    CREATE TABLE b LIKE a;
    CREATE TABLE c (LIKE a);
    ALTER TABLE c DROP INDEX n, DROP n;
    INSERT INTO b () VALUES ();`);
  expect(await c.rows('SELECT * FROM b')).toEqual([[1, 3]]);
  expect([await indexesOf(c, 'b'), await referencesOf(c, 'b')]).toEqual([['unique n'], []]);
  expect([await columnsOf(c, 'a'), await columnsOf(c, 'c')]).toEqual([['id', 'n'], ['id']]);
});

test('IF NOT EXISTS keeps a table, and OR REPLACE does not', async () => {
  const { c } = await mysql(`CREATE TABLE a (x int); CREATE TABLE b (x int);
    INSERT INTO a VALUES (1); INSERT INTO b VALUES (1);
    CREATE TABLE IF NOT EXISTS a (y int); CREATE OR REPLACE TABLE b (y int);
    DROP TEMPORARY TABLE IF EXISTS a;`);
  expect(await c.rows('SELECT x FROM a UNION ALL SELECT y FROM b')).toEqual([[1]]);
});

test('a definition that is skipped leaves nothing', async () => {
  const { c } = await mysql('CREATE TABLE a (x int, KEY (y)); CREATE TABLE b (x int);', {
    onError: 'skip',
  });
  expect(await objectsOf(c)).toEqual([['table', 'b']]);
});

test.each([
  ['CREATE TABLE t AS SELECT 1', 'UNSUPPORTED'],
  ['CREATE TABLE t (SELECT 1)', 'UNSUPPORTED'],
  ['CREATE TABLE t (a int) ENGINE=InnoDB IGNORE SELECT 1 AS a', 'UNSUPPORTED'],
  ['CREATE TABLE t (a int) PARTITION BY HASH (a) AS SELECT 1 AS a', 'UNSUPPORTED'],
  ['CREATE TABLE t (a int) PARTITION BY HASH (a) (SELECT 1 AS a)', 'UNSUPPORTED'],
  ['CREATE TABLE t (a int) PARTITION BY HASH (a) AS VALUES (1)', 'UNSUPPORTED'],
  ['CREATE TABLE t (a int) PARTITION BY HASH (a) TABLE other', 'UNSUPPORTED'],
  ['CREATE TABLE t (a int) INSERT INTO t VALUES (1)', 'MALFORMED'],
  ['CREATE TABLE t (a int) PARTITION BY HASH (a) INSERT INTO t VALUES (1)', 'MALFORMED'],
  ['CREATE DATABASE d INSERT INTO t VALUES (1)', 'MALFORMED'],
  ['CREATE SEQUENCE s INSERT INTO t VALUES (1)', 'MALFORMED'],
  ['CREATE TABLE t (a int DEFAULT 1 b int)', 'MALFORMED'],
  ['CREATE TABLE t (a int DEFAULT, b int)', 'MALFORMED'],
  ['CREATE TABLE t (a int, A int)', 'SQL'],
  ['CREATE TABLE t (a int KEY, b int KEY)', 'SQL'],
  ['CREATE TABLE t (a int, KEY (b))', 'NO_SUCH_COLUMN'],
  ['CREATE TABLE t LIKE missing', 'NO_SUCH_TABLE'],
])('%s is %s, with its line', async (statement, code) => {
  await expect(mysql(`\n\n${statement};`)).rejects.toMatchObject({ code, line: 3 });
});
