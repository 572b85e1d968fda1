// Unique and foreign keys mean what they meant on the server, or are left out by name.
const { impexp, open } = require('../../support');
const { loadSchema, namesOf } = require('./support');

test('a key on a prefix keeps its meaning, and can be a parent', async () => {
  const { c } = await loadSchema(
    'mysql',
    `CREATE TABLE p (s varchar(9), UNIQUE KEY k (s(2)));
    CREATE TABLE t (s varchar(9), FOREIGN KEY (s) REFERENCES p (s));
    INSERT IGNORE INTO p VALUES ('abc'), ('abd');`,
  );
  expect(await c.rows('SELECT s FROM p')).toEqual([['abc']]);
  await c.exec("INSERT INTO t VALUES ('abc')");
  await expect(c.exec("INSERT INTO t VALUES ('abd')")).rejects.toThrow(/FOREIGN KEY/);
});

test('partial and expression indexes are enforced', async () => {
  const { c } = await loadSchema(
    'postgres',
    `CREATE TABLE t (a int, b int); CREATE UNIQUE INDEX i ON t ((a + b) DESC) WHERE a > 0;
    INSERT INTO t VALUES (0, 3), (0, 3), (1, 2);`,
  );
  await expect(c.exec('INSERT INTO t VALUES (2, 1)')).rejects.toThrow(/UNIQUE/);
});

test('a foreign key that would fail every write is left out', async () => {
  const { c, said } = await loadSchema(
    'mysql',
    `SET FOREIGN_KEY_CHECKS = 0; CREATE TABLE p (a int, b int, PRIMARY KEY (a, b));
    CREATE TABLE t (a int, CONSTRAINT half FOREIGN KEY (a) REFERENCES p (a),
      CONSTRAINT lost FOREIGN KEY (a) REFERENCES gone (a));`,
  );
  await c.exec('INSERT INTO t VALUES (1); DELETE FROM p');
  expect(said).toEqual([
    'OBJECT_LEFT_OUT the foreign key half of t was left out, because its parent p has no unique key on (a)',
    'OBJECT_LEFT_OUT the foreign key lost of t was left out, because its parent gone is not in the script',
  ]);
});

test('a child finds a parent that differs in case', async () => {
  const { c, said } = await loadSchema(
    'mysql',
    `CREATE TABLE p (code char(3) PRIMARY KEY, note text) COLLATE utf8mb4_general_ci;
    CREATE TABLE t (code char(3), FOREIGN KEY (code) REFERENCES p (code) ON DELETE CASCADE)
      COLLATE utf8mb4_general_ci;
    INSERT INTO p VALUES ('abc', ''); INSERT INTO t VALUES ('ABC');`,
  );
  expect(await c.rows('PRAGMA foreign_key_check')).toEqual([]);
  await c.exec('DELETE FROM p');
  expect(await c.rows('SELECT * FROM t')).toEqual([]);
  expect(said[0]).toBe(
    'CASE_SENSITIVE the server ignored case in the table p, but case now matters in note, and case now matters beyond ASCII in code',
  );
});

test('a child can refer to a wide number', async () => {
  const { c } = await loadSchema(
    'mysql',
    `CREATE TABLE p (id bigint unsigned PRIMARY KEY); INSERT INTO p VALUES (1), (18446744073709551615);
    CREATE TABLE t (id bigint unsigned, FOREIGN KEY (id) REFERENCES p (id));`,
  );
  await c.exec('INSERT INTO t SELECT id FROM p');
  expect(await c.rows('SELECT id FROM t')).toEqual([[1], ['18446744073709551615']]);
});

test('partitions give their table the rules that hold in all of them', async () => {
  const { c, said } = await loadSchema(
    'postgres',
    `CREATE TABLE p (id int PRIMARY KEY); CREATE TABLE t (k int, p int) PARTITION BY LIST (k);
    CREATE TABLE t1 PARTITION OF t FOR VALUES IN (1); CREATE TABLE t2 PARTITION OF t FOR VALUES IN (2);
    INSERT INTO p VALUES (5); INSERT INTO t1 VALUES (1, 5); INSERT INTO t2 VALUES (2, 5);
    ALTER TABLE t1 ADD FOREIGN KEY (p) REFERENCES p, ADD CONSTRAINT one UNIQUE (p);
    ALTER TABLE t2 ADD FOREIGN KEY (p) REFERENCES p;`,
  );
  expect(await namesOf(c, 'table')).toEqual(['p', 't']);
  await expect(c.exec('INSERT INTO t VALUES (1, 6)')).rejects.toThrow(/FOREIGN KEY/);
  expect(said).toEqual([
    'OBJECT_LEFT_OUT the unique key one in the partitions of t was left out, because it does not hold across all partitions',
    'OBJECT_CHANGED the table t holds the rows of its partitions, which were not created: t1, t2',
  ]);
});

const PARTITIONS = `CREATE TABLE t (k int, v int) PARTITION BY LIST (k);
  CREATE TABLE t1 PARTITION OF t FOR VALUES IN (1); CREATE TABLE t2 PARTITION OF t FOR VALUES IN (2);`;

test('an index of some partitions covers all, and says so', async () => {
  const { said } = await loadSchema('postgres', `${PARTITIONS} CREATE INDEX i ON t1 (v);`);
  expect(said[0]).toBe(
    'OBJECT_CHANGED the index i in the partitions of t covers the rows of all partitions',
  );
});

test("rows that rely on a partition's own unique key are refused", async () => {
  const script = `${PARTITIONS} CREATE UNIQUE INDEX i ON t1 (v);
    INSERT INTO t VALUES (1, 1), (1, 1) ON CONFLICT DO NOTHING;`;
  await expect(loadSchema('postgres', script)).rejects.toMatchObject({ code: 'UNSUPPORTED' });
});

test('a foreign key may refer to a unique key that SQLite has, if SQLite can use it', async () => {
  const c = await open(`CREATE TABLE p(a INT UNIQUE, b INT, c TEXT, d INT, e INT);
    CREATE UNIQUE INDEX two ON p(e, b); CREATE UNIQUE INDEX folded ON p(c COLLATE NOCASE);
    CREATE UNIQUE INDEX some ON p(d) WHERE d > 0; CREATE UNIQUE INDEX computed ON p(d, -e)`);
  const script = `CREATE TABLE t (a int REFERENCES p (a), b int, c text REFERENCES p (c),
    d int REFERENCES p (d), e int, FOREIGN KEY (b, e) REFERENCES p (b, e));`;
  await impexp.importSql(c.db, Buffer.from(script), { dialect: 'postgres' });
  const columns = await c.rows(`SELECT "to" FROM pragma_foreign_key_list('t') ORDER BY 1`);
  expect(columns.flat()).toEqual(['a', 'b', 'e']);
  expect(await c.rows('PRAGMA foreign_key_check')).toEqual([]);
});

test('a foreign key between values that are written differently gets a warning', async () => {
  const { said } = await loadSchema(
    'postgres',
    `CREATE TABLE p (c char(5) UNIQUE, m timestamp UNIQUE);
    CREATE TABLE t (c varchar(5) CONSTRAINT padded REFERENCES p (c), same char(5) REFERENCES p (c),
      d date CONSTRAINT day REFERENCES p (m));`,
  );
  expect(said).toEqual([
    'OBJECT_CHANGED the foreign key padded of t does not match values that a CHAR column fills with spaces, because SQLite compares those too',
    'OBJECT_LEFT_OUT the foreign key day of t was left out, because its parent p writes the same moment as another text',
  ]);
});
