const { mysql, columnsOf, objectsOf, messagesOf } = require('./support');

const PROGRAM = "was left out, because SQLite cannot run a server's programs";

test.each([
  [
    'a table',
    'CREATE TABLE IF NOT EXISTS v (\n`n` int(11)\n,`m` decimal(32,0)\n);',
    'DROP TABLE IF EXISTS v;',
  ],
  [
    'a table without columns',
    'CREATE TABLE v (\n);',
    'DROP TABLE IF EXISTS v; DROP VIEW IF EXISTS v;',
  ],
  [
    'a hidden table',
    '/*!50001 CREATE TABLE v (n tinyint NOT NULL) ENGINE=MyISAM */;',
    '/*!50001 DROP TABLE IF EXISTS v*/;',
  ],
  [
    'a view',
    '/*!50001 CREATE VIEW v AS SELECT 1 AS n */;',
    'DROP TABLE IF EXISTS v; /*!50001 DROP VIEW IF EXISTS v*/;',
  ],
])('a view replaces %s that stood in for it', async (_, standIn, drop) => {
  const { c, warnings } = await mysql(`${standIn}
    CREATE TABLE t (n int); INSERT INTO t VALUES (1), (2);
    ${drop}
    CREATE ALGORITHM=MERGE DEFINER=\`root\`@\`%\` SQL SECURITY INVOKER VIEW v AS select n from t where n > 1
      WITH CASCADED CHECK OPTION;`);
  expect(await objectsOf(c)).toEqual([
    ['table', 't'],
    ['view', 'v'],
  ]);
  expect([await c.rows('SELECT * FROM v'), warnings]).toEqual([[[2]], []]);
});

test.each([
  "'a'@'localhost'",
  'a@localhost',
  '`a`@`10.0.%`',
  'CURRENT_USER',
  'CURRENT_USER()',
  '`role`',
  "''@''",
])('the definer %s is passed over', async (definer) => {
  const { c } = await mysql(
    `CREATE VIEW v AS SELECT 1; ALTER DEFINER = ${definer} VIEW v (n) AS SELECT 2;`,
  );
  expect([await columnsOf(c, 'v'), await c.rows('SELECT * FROM v')]).toEqual([['n'], [[2]]]);
});

test('a dropped database takes its own tables and no others', async () => {
  const { c } =
    await mysql(`DROP SCHEMA IF EXISTS one; CREATE SCHEMA one; CREATE DATABASE two /*!80016 DEFAULT ENCRYPTION='N' */;
    CREATE TABLE one.a (n int); CREATE TABLE two.b (n int); INSERT INTO one.a VALUES (1);
    DROP DATABASE one;`);
  expect(await objectsOf(c)).toEqual([['table', 'b']]);
});

test('programs and accounts are named and not run, and no password is shown', async () => {
  const { c, warnings } = await mysql(`CREATE TABLE t (n int); INSERT INTO t VALUES (1);
DROP PROCEDURE IF EXISTS wipe;
DELIMITER $$
CREATE DEFINER=root@localhost PROCEDURE wipe() BEGIN DELETE FROM t; DROP TABLE t; END$$
CREATE FUNCTION IF NOT EXISTS one() RETURNS int RETURN 1$$
CREATE EVENT nightly ON SCHEDULE EVERY 1 DAY DO DELETE FROM t$$
DELIMITER ;
ALTER EVENT nightly DISABLE;
CREATE USER IF NOT EXISTS 'ann'@'%' IDENTIFIED BY 'secret', bob IDENTIFIED BY 'secret';
GRANT SELECT (n), INSERT ON *.* TO 'ann'@'%' IDENTIFIED BY 'secret' WITH GRANT OPTION;
REVOKE INSERT ON *.* FROM 'ann'@'%';`);
  expect(await c.rows('SELECT * FROM t')).toEqual([[1]]);
  expect(warnings.map(({ line, message }) => [line, message])).toEqual([
    [4, `the procedure wipe ${PROGRAM}`],
    [5, `the function one ${PROGRAM}`],
    [6, `the event nightly ${PROGRAM}`],
    [9, 'the user ann@% was left out, because only a server has such a thing'],
    [9, 'the user bob was left out, because only a server has such a thing'],
    [10, 'the privileges of ann@% were left out, because SQLite has no accounts'],
  ]);
});

test("a trigger's warning says whether rows came after it", async () => {
  const trigger = (name) => `CREATE TRIGGER ${name} BEFORE INSERT ON t FOR EACH ROW SET NEW.n = 0;`;
  const { c, warnings } = await mysql(`CREATE TABLE t (n int); INSERT INTO t VALUES (1);
    ${trigger('unused')} DROP TRIGGER unused;
    ${trigger('early')} INSERT INTO t VALUES (2); ${trigger('late')}`);
  expect(await c.rows('SELECT * FROM t')).toEqual([[1], [2]]);
  expect(messagesOf(warnings, 'OBJECT_LEFT_OUT')).toEqual([
    `the trigger early on t ${PROGRAM}; the script changes rows of that table after it, and on the server it could have acted on them`,
    `the trigger late on t ${PROGRAM}`,
  ]);
});

test("a sequence numbers its column from where it stood, and leaves a row's 0 alone", async () => {
  const { c, warnings } =
    await mysql(`CREATE SEQUENCE s start with 5 minvalue 1 increment by 1 cache 1000 nocycle ENGINE=InnoDB;
    DO SETVAL(s, 1005, 0);
    CREATE SEQUENCE spare; SELECT SETVAL(spare, 7);
    CREATE TABLE t (id int NOT NULL DEFAULT nextval(\`shop\`.\`s\`), PRIMARY KEY (id));
    INSERT INTO t VALUES (0), (5);
    CREATE SEQUENCE other; CREATE TABLE u (n int DEFAULT (NEXT VALUE FOR other));
    INSERT INTO u VALUES (NULL), (DEFAULT), (9), (DEFAULT);`);
  await c.exec('INSERT INTO t DEFAULT VALUES');
  expect(await c.rows('SELECT * FROM t')).toEqual([[0], [5], [1005]]);
  expect(await c.rows('SELECT * FROM u')).toEqual([[null], [1], [9], [2]]);
  expect(messagesOf(warnings, 'OBJECT_LEFT_OUT')).toContain(
    'the sequence spare was left out, because it numbers no column; its next value is 8',
  );
});
