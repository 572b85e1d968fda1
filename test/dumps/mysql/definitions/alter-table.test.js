const { mysql, columnsOf, objectsOf, indexesOf, referencesOf, messagesOf } = require('./support');

test("keys and counters that come after the rows work, as phpMyAdmin's do", async () => {
  const { c } =
    await mysql(`CREATE TABLE pet (id int(10) UNSIGNED NOT NULL, owner int(11) DEFAULT NULL, tag char(3) NOT NULL);
    INSERT INTO pet (id, owner, tag) VALUES (4, 1, 'abc');
    CREATE TABLE person (id int(11) NOT NULL);
    INSERT INTO person (id) VALUES (1);
    ALTER TABLE pet ADD PRIMARY KEY (id), ADD UNIQUE KEY tag (tag) USING BTREE, ADD KEY owner (owner);
    ALTER TABLE person ADD PRIMARY KEY (id);
    ALTER TABLE pet MODIFY id int(10) UNSIGNED NOT NULL AUTO_INCREMENT COMMENT 'x', AUTO_INCREMENT=20;
    ALTER TABLE person MODIFY id int(11) NOT NULL AUTO_INCREMENT;
    ALTER TABLE pet ADD CONSTRAINT pet_ibfk_1 FOREIGN KEY (owner) REFERENCES person (id) ON DELETE SET NULL;
    INSERT INTO person VALUES (NULL);`);
  await c.exec("INSERT INTO pet(tag) VALUES ('new'); INSERT INTO person DEFAULT VALUES");
  expect(await c.rows('SELECT * FROM pet')).toEqual([
    [4, 1, 'abc'],
    [20, null, 'new'],
  ]);
  expect(await c.rows('SELECT * FROM person')).toEqual([[1], [2], [3]]);
  expect(await indexesOf(c, 'pet')).toEqual(['owner', 'unique tag']);
  expect(await referencesOf(c, 'pet')).toEqual([
    ['owner', 'person', 'id', 'SET NULL', 'NO ACTION'],
  ]);
});

test('columns are added, moved, renamed and dropped', async () => {
  const { c } = await mysql(`CREATE TABLE t (a int, b int, c int, d int, KEY (b, c), CHECK (a > 0));
    ALTER TABLE t ADD KEY (z), ADD z int FIRST, ADD COLUMN (x int, y int), DROP COLUMN c,
      CHANGE a aa bigint AFTER d, RENAME COLUMN x TO xx, ALTER y SET DEFAULT 5, MODIFY y int DEFAULT 6 AFTER z,
      ADD IF NOT EXISTS b text UNIQUE, DROP IF EXISTS nothing, ALGORITHM=COPY, LOCK=SHARED;
    INSERT INTO t (aa) VALUES (1);`);
  expect(await columnsOf(c, 't')).toEqual(['z', 'y', 'b', 'd', 'aa', 'xx']);
  expect(await c.rows('SELECT y FROM t')).toEqual([[6]]);
  expect(await indexesOf(c, 't')).toEqual(['b', 'z']);
  await expect(async () => c.exec('UPDATE t SET aa = 0')).rejects.toThrow(/CHECK/);
});

test('rows keep their values when columns move or come after them', async () => {
  const { c, warnings } = await mysql(`CREATE TABLE t (a int, b varchar(2));
    INSERT INTO t VALUES (1, 'x');
    ALTER TABLE t CHANGE b bb text FIRST, ADD c int DEFAULT 7 AFTER bb, ADD d int NOT NULL, ADD e enum('p', 'q') NOT NULL;
    INSERT INTO t VALUES ('y', 8, 2, 9, 'q');
    ALTER TABLE t MODIFY a bigint FIRST;
    INSERT INTO t VALUES (3, 'z', 8, 9, 'q');`);
  expect(await c.rows('SELECT * FROM t')).toEqual([
    [1, 'x', 7, 0, 'p'],
    [2, 'y', 8, 9, 'q'],
    [3, 'z', 8, 9, 'q'],
  ]);
  expect(messagesOf(warnings, 'OBJECT_CHANGED')).toEqual([
    "the column t.d has its type's zero as a default, for the rows from before it was added",
  ]);
});

test('keys are dropped by the names that the server makes up', async () => {
  const { c } =
    await mysql(`CREATE TABLE t (a int, b int, c text, PRIMARY KEY (a, b), KEY (b), UNIQUE (b), FULLTEXT (c),
      FOREIGN KEY (a) REFERENCES t (b), CONSTRAINT own FOREIGN KEY (b) REFERENCES t (b), CHECK (a > 5), CHECK (b > 5));
    ALTER TABLE t DROP FOREIGN KEY t_ibfk_1, DROP CONSTRAINT own, DROP KEY own, DROP INDEX b_2, DROP PRIMARY KEY,
      DROP CHECK t_chk_1, DROP CONSTRAINT CONSTRAINT_2, DROP INDEX c, RENAME INDEX b TO old;
    CREATE UNIQUE INDEX new USING BTREE ON t (a DESC) ALGORITHM = INPLACE;
    DROP INDEX old ON t;
    INSERT INTO t VALUES (1, 1, ''), (2, 1, '');`);
  expect([await indexesOf(c, 't'), await referencesOf(c, 't')]).toEqual([['unique a desc'], []]);
});

test('renamed tables keep their rows, and the keys that refer to them', async () => {
  const { c } = await mysql(`CREATE TABLE a (id int KEY); CREATE TABLE b (id int REFERENCES a (id));
    INSERT INTO a VALUES (1), (2); INSERT INTO b VALUES (2);
    RENAME TABLE a TO x, b TO a, x TO b;
    ALTER TABLE b RENAME TO parent, RENAME COLUMN id TO code;`);
  expect(await objectsOf(c)).toEqual([
    ['table', 'a'],
    ['table', 'parent'],
  ]);
  expect(await c.rows('SELECT * FROM a')).toEqual([[2]]);
  expect(await referencesOf(c, 'a')).toEqual([['id', 'parent', 'code', 'NO ACTION', 'NO ACTION']]);
});

test('a default may change after rows that did not use it', async () => {
  const { c } = await mysql(`CREATE TABLE t (a int DEFAULT 1); INSERT INTO t VALUES (5);
    ALTER TABLE t ALTER COLUMN a SET DEFAULT 2; INSERT INTO t () VALUES ();`);
  expect(await c.rows('SELECT * FROM t')).toEqual([[5], [2]]);
});

test.each([
  'ALTER b SET DEFAULT 2',
  'ALTER b DROP DEFAULT',
  'MODIFY b int',
  'MODIFY a text',
  'MODIFY price decimal(5,1)',
  'MODIFY a int AS (b + 1) STORED',
  'ADD id int AUTO_INCREMENT UNIQUE',
  'ADD doc json NOT NULL',
  'DROP price',
  'DROP INDEX a',
  'DROP PARTITION p0',
  'TRUNCATE PARTITION ALL',
  'EXCHANGE PARTITION p0 WITH TABLE other',
  'IMPORT TABLESPACE',
  'CONVERT TO CHARACTER SET binary',
  'RENAME COLUMN a TO c, ADD a int',
])('%s is refused after rows that it would change', async (action) => {
  const script = `CREATE TABLE t (a int UNIQUE CHECK (a > 0), b int DEFAULT 1, price decimal(5,2), note text);
    INSERT IGNORE INTO t (a, price, note) VALUES (1, 1.25, ''), (1, 2, '');
    ALTER TABLE t ${action};`;
  await expect(mysql(script)).rejects.toMatchObject({ code: 'UNSUPPORTED', line: 3 });
});

test.each([
  ['ALTER TABLE missing ADD a int', 'NO_SUCH_TABLE'],
  ['ALTER TABLE t MODIFY missing int', 'NO_SUCH_COLUMN'],
  ['ALTER TABLE t DROP INDEX missing', 'SQL'],
  ['ALTER TABLE t SHUFFLE', 'MALFORMED'],
  ['ALTER TABLE t ORDER BY a INSERT INTO t VALUES (1)', 'MALFORMED'],
])('%s is %s', async (statement, code) => {
  await expect(mysql(`CREATE TABLE t (a int);\n${statement};`)).rejects.toMatchObject({
    code,
    line: 2,
  });
});
