const { failure } = require('../../../support');
const { postgres, indexesOf, messagesOf, objectsOf, referencesOf } = require('./support');

const TREE = `CREATE TABLE t (a int, b text) PARTITION BY RANGE (a);
  CREATE TABLE low PARTITION OF t FOR VALUES FROM (MINVALUE) TO (10) PARTITION BY LIST (lower(b));
  CREATE TABLE rest PARTITION OF low DEFAULT;
  CREATE TABLE high (b text, a int);
  ALTER TABLE ONLY t ATTACH PARTITION high FOR VALUES FROM (10) TO (MAXVALUE);`;

test('partitions at any level and in any column order fill their root', async () => {
  const { c } = await postgres(`${TREE}
    INSERT INTO rest VALUES (1, 'x'); INSERT INTO high VALUES ('y', 11);
    ALTER TABLE t ADD c int DEFAULT 7; ALTER TABLE t RENAME b TO bb;
    INSERT INTO high VALUES ('z', 12, 8);`);
  expect(await objectsOf(c)).toEqual([['table', 't']]);
  expect(await c.rows('SELECT a, bb, c FROM t')).toEqual([
    [1, 'x', 7],
    [11, 'y', 7],
    [12, 'z', 8],
  ]);
});

test("a key of every partition is the root's only if it has the columns that split them", async () => {
  const { c } = await postgres(`CREATE TABLE t (a int, b int) PARTITION BY HASH (a);
    CREATE TABLE even PARTITION OF t (PRIMARY KEY (a, b), UNIQUE (b)) FOR VALUES WITH (modulus 2, remainder 0);
    CREATE TABLE odd PARTITION OF t (PRIMARY KEY (a, b), UNIQUE (b)) FOR VALUES WITH (modulus 2, remainder 1);
    CREATE TABLE child (a int, b int, FOREIGN KEY (a, b) REFERENCES odd);
    INSERT INTO t VALUES (1, 5), (2, 5);`);
  expect(await indexesOf(c, 't')).toEqual(['unique a,b']);
  expect(await referencesOf(c, 'child')).toEqual([
    ['a', 't', 'a', 'NO ACTION', 'NO ACTION'],
    ['b', 't', 'b', 'NO ACTION', 'NO ACTION'],
  ]);
});

test('a partition that is detached before any rows is a table', async () => {
  const { c } = await postgres(`${TREE} ALTER TABLE t DETACH PARTITION high; DROP TABLE low;`);
  expect(await objectsOf(c)).toEqual([
    ['table', 'high'],
    ['table', 't'],
  ]);
});

test.each([
  ['ALTER TABLE t DETACH PARTITION high', /detach the partition high/],
  ['DROP TABLE rest', /drop the partition rest/],
  [
    "CREATE TABLE u (a int, b text); INSERT INTO u VALUES (1, 'x'); ALTER TABLE low ATTACH PARTITION u FOR VALUES IN ('x')",
    /partition of low/,
  ],
])('%s is refused where rows would go astray', async (statement, message) => {
  const script = `${TREE} INSERT INTO t VALUES (1, 'y'); ${statement};`;
  await expect(postgres(script)).rejects.toMatchObject(failure('UNSUPPORTED', message));
});

test("a partition's own default fills its rows, and is then left out", async () => {
  const { c, warnings } = await postgres(`${TREE} ALTER TABLE high ALTER b SET DEFAULT 'own';
    INSERT INTO high (a) VALUES (11);`);
  expect(await c.rows('SELECT * FROM t')).toEqual([[11, 'own']]);
  expect(messagesOf(warnings, 'OBJECT_LEFT_OUT')).toEqual([
    'the default of high.b was left out, because it is not that of t',
  ]);
});

test('a foreign key moves to the root if partitions at any level cover all rows', async () => {
  const { c } = await postgres(`${TREE} CREATE TABLE p (a int PRIMARY KEY, b text UNIQUE);
    ALTER TABLE low ADD FOREIGN KEY (a) REFERENCES p;
    ALTER TABLE high ADD FOREIGN KEY (a) REFERENCES p, ADD FOREIGN KEY (b) REFERENCES p (b);`);
  expect(await referencesOf(c, 't')).toEqual([['a', 'p', 'a', 'NO ACTION', 'NO ACTION']]);
});

test('a primary key that moves to the root keeps its NOT NULL without a warning', async () => {
  const { c, warnings } = await postgres(`CREATE TABLE t (a int, b int) PARTITION BY LIST (a);
    CREATE TABLE one PARTITION OF t (a NOT NULL, b NOT NULL, PRIMARY KEY (a)) FOR VALUES IN (1);`);
  expect(await c.rows(`SELECT name FROM pragma_table_info('t') WHERE "notnull"`)).toEqual([['a']]);
  expect(warnings.map(({ message }) => message).filter((text) => /NOT NULL/.test(text))).toEqual([
    'the NOT NULL of one.b was left out, because it is not that of t',
  ]);
});
