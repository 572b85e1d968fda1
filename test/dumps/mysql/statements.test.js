// How a MySQL script is split, and what its statements do to rows.
const { MAX_UPSERT_BYTES } = require('../../../dist/dumps/mysql/look-ahead');
const { load } = require('../support');
const { faultOf, rowsOf } = require('./support');

const TABLE = 'CREATE TABLE t (v int);\n';
const COUNTED = 'CREATE TABLE t (id int AUTO_INCREMENT PRIMARY KEY, v int DEFAULT 7);\n';

test.each([
  ['comments', '# ;\n--x;\n/* ; */ INSERT t VALUES (1), -- ;\n(3--1);', [1, 4]],
  [
    'conditional comments',
    'INSERT t VALUES (1)/*!50001 ,(2)*//*M!100100 ,(3)*//*!99999 ,(4)*/;',
    [1, 2, 3],
  ],
  [
    'a delimiter',
    'delimiter $$\nINSERT t SET v=1$$INSERT t VALUE(2); INSERT t VALUES(3)$$',
    [1, 2, 3],
  ],
  ['a body', 'DELIMITER //\nCREATE PROCEDURE p() BEGIN DO 1; INSERT t VALUES (1); END//', []],
  [
    'a body with no DELIMITER',
    'CREATE PROCEDURE p() BEGIN IF 1 THEN DO 1; END IF; INSERT t VALUES (1); END; INSERT t VALUES (2);',
    [2],
  ],
  ["the client's commands", 'warnings\n\\! echo hi\nINSERT t VALUES (\\N)\\g\nexit\n', [null]],
  [
    'all forms of INSERT',
    'INSERT DELAYED IGNORE INTO t PARTITION (p) (t.v) VALUES ROW(1), ROW(2) AS n; INSERT t () VALUES ();',
    [1, 2, null],
  ],
  [
    'variables',
    "SET @a = -1; SET @`b` := @a; SET @c = (SELECT '3'); INSERT t VALUES (@A), (-@b), (@c), (@none);",
    [-1, 1, 3, null],
  ],
  [
    'a restored mode',
    `SET @m = @@sql_mode, sql_mode = CONCAT(@@sql_mode, ',ANSI'); INSERT "t" VALUES (1); SET @@SESSION.sql_mode = @m; INSERT t VALUES ("2");`,
    [1, 2],
  ],
  ['a trigger with ANSI quotes', 'CREATE TRIGGER "g" AFTER INSERT ON "t" FOR EACH ROW DO 1;', []],
  ['TRUNCATE', 'INSERT t VALUES (1); TRUNCATE TABLE t; INSERT t VALUES (2);', [2]],
  [
    'rollbacks that undo nothing',
    'BEGIN; INSERT t VALUES (1); SAVEPOINT s; ROLLBACK TO s; COMMIT; ROLLBACK;',
    [1],
  ],
  [
    'what holds no data',
    "SELECT 1; SHOW TABLES; STOP SLAVE; CHANGE MASTER TO MASTER_LOG_POS=4; SET @@GLOBAL.GTID_PURGED=/*!80000 '+'*/ 'a:1'; FLUSH LOGS;",
    [],
  ],
  ['no last semicolon', 'INSERT INTO `t` VALUES (1)', [1]],
])('reads %s', async (_, script, values) => {
  expect((await rowsOf(TABLE + script)).flat()).toEqual(values);
});

test.each([
  ['source more.sql', 'UNSUPPORTED'],
  ['\\. more.sql', 'UNSUPPORTED'],
  ['\\! cat more.sql | mysql', 'UNSUPPORTED'],
  ['CALL fill();', 'UNSUPPORTED'],
  ["LOAD DATA INFILE 'a' INTO TABLE t;", 'UNSUPPORTED'],
  ["PREPARE s FROM 'INSERT t VALUES (1)';", 'UNSUPPORTED'],
  ['CREATE FUNCTION f() RETURNS int RETURN 1; SELECT f();', 'UNSUPPORTED'],
  ['SELECT max(v) INTO @a FROM t; INSERT t VALUES (@a);', 'UNSUPPORTED'],
  ['SET auto_increment_increment = 2;', 'UNSUPPORTED'],
  ['BEGIN; INSERT t VALUES (1); ROLLBACK;', 'UNSUPPORTED'],
  ['BEGIN; INSERT t VALUES (1);', 'TRUNCATED'],
  ['SET autocommit = 0; INSERT t VALUES (1);', 'TRUNCATED'],
  ['INSERT t VALUES (1),', 'TRUNCATED'],
  ['INSERT t VALUES (1, 2);', 'MALFORMED'],
  ['INSERT t VALUES (1) (2);', 'MALFORMED'],
  ["INSERT t VALUES (X'1');", 'MALFORMED'],
  ['INSERT t (v, v) VALUES (1, 2);', 'SQL'],
  ['INSERT u VALUES (1);', 'NO_SUCH_TABLE'],
  [`INSERT t VALUES ${'('.repeat(200)}`, 'LIMIT'],
])('refuses %s', async (script, code) => {
  expect(await faultOf(TABLE + script)).toEqual([code, 2]);
});

test('USE needs no semicolon', async () => {
  const script = `use a\n${TABLE}USE b; use \`a\`\nINSERT a.t VALUES (1); INSERT t VALUES (2);`;
  expect(await rowsOf(script)).toEqual([[1], [2]]);
});

test('gives ids as the server does', async () => {
  const script = `${COUNTED}INSERT t (v) VALUES (1), (DEFAULT);
    INSERT t VALUES (10, LAST_INSERT_ID()), (0, 4), (NULL, 5);
    SET sql_mode = NO_AUTO_VALUE_ON_ZERO; INSERT t VALUES (0, 6); INSERT t SET v = LAST_INSERT_ID();`;
  expect(await rowsOf(script)).toEqual([
    [0, 6],
    [1, 1],
    [2, 7],
    [10, 1],
    [11, 4],
    [12, 5],
    [14, 11],
  ]);
});

test('a counter that is added after rows goes on from the largest id', async () => {
  const script = `CREATE TABLE t (id int PRIMARY KEY); INSERT t VALUES (5);
    ALTER TABLE t MODIFY id int AUTO_INCREMENT; INSERT t VALUES (NULL), (NULL);`;
  expect(await rowsOf(script)).toEqual([[5], [6], [7]]);
});

test('a sequence gives only the values that a row lacks', async () => {
  const script = `CREATE SEQUENCE s INCREMENT BY 10; DO SETVAL(s, 21, 0);
    CREATE TABLE t (id int DEFAULT nextval(s), v int);
    INSERT t VALUES (99, 1), (DEFAULT, 3); INSERT t (v) VALUES (4);`;
  expect(await rowsOf(script, 'SELECT id FROM t ORDER BY v')).toEqual([[99], [21], [31]]);
});

test('drops the values of generated columns, and expects none for invisible ones', async () => {
  const script = `CREATE TABLE t (a int, h int INVISIBLE DEFAULT 9, g int AS (a + 1));
    INSERT t VALUES (1, 50), (2, DEFAULT), (3, NULL);`;
  expect(await rowsOf(script)).toEqual([
    [1, 9, 2],
    [2, 9, 3],
    [3, 9, 4],
  ]);
});

test('IGNORE keeps the older row, REPLACE the newer, and an upsert updates it', async () => {
  const script = `${COUNTED}INSERT t VALUES (1, 1), (2, 2), (3, 3);
    INSERT t VALUES (3, 0), (4, 4) ON DUPLICATE KEY UPDATE v = v + 10;
    INSERT IGNORE t VALUES (1, 0); REPLACE t VALUES (2, 20);`;
  expect(await rowsOf(script)).toEqual([
    [1, 1],
    [2, 20],
    [3, 13],
    [4, 4],
  ]);
});

test('an upsert past the limit is refused, also when faults are skipped', async () => {
  const script = `${COUNTED}INSERT t VALUES (1, 1)${' '.repeat(MAX_UPSERT_BYTES)}, (1, 2) ON DUPLICATE KEY UPDATE v = 0;`;
  expect(await faultOf(script, { onError: 'skip' })).toEqual(['LIMIT', 2]);
});

test('skips bad rows and statements, and names their lines', async () => {
  const script = `${TABLE}INSERT t VALUES (1),\n('x'),(2);\nINSERT u VALUES (';');\nCALL p;INSERT t VALUES (3);`;
  const { c, warnings } = await load('mysql', script, { onError: 'skip' });
  expect(await c.rows('SELECT v FROM t')).toEqual([[1], [2], [3]]);
  expect(warnings.map(({ code, line }) => [code, line])).toEqual(
    [3, 4, 5].map((line) => ['SKIPPED', line]),
  );
});
