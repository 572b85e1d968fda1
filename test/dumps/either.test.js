// Scripts that SQLite can run, though they have signs of a server.
const { drivers, exported, failure, impexp, open, picture, tempFile } = require('../support');

const ROW = "INSERT INTO t (a) VALUES ('x');\n";
const ROWS = ROW.repeat(3000);
const TRIGGER = `CREATE TRIGGER g AFTER INSERT ON t FOR EACH ROW BEGIN
  UPDATE t SET a = 'y' WHERE a = NEW.a; END;\n`;
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const alone = (c, parts, options) => impexp.importSql(c.db, Buffer.from(parts.join('')), options);
const asFiles = (c, parts, options) =>
  impexp.importFile(
    c.db,
    parts.map((text, i) => tempFile(`${i}.sql`, text)),
    options,
  );

describe.each([
  ['SERIAL', 'alone', alone],
  ['SERIAL', 'among files', asFiles],
  ['INT AUTO_INCREMENT', 'alone', alone],
  ['INT AUTO_INCREMENT', 'among files', asFiles],
])('a column of the type %s, %s', (type, _, run) => {
  const TABLE = `CREATE TABLE t (id ${type} PRIMARY KEY, a TEXT, netPrice DECIMAL(5,2));\n`;

  test.each([
    ['no rows', 'CREATE INDEX i ON t (a);'],
    ['its own ids', "INSERT INTO t VALUES (7, 'C:\\temp', 1.239);"],
    ['an id of 0', "INSERT INTO t VALUES (0, 'x', 1);"],
    ['a trigger', TRIGGER + ROW],
    ['a late trigger', ROWS + TRIGGER + ROW],
    ['a late pragma', `${ROWS}PRAGMA user_version = 3;`],
    ["a view with SQLite's functions", `${ROW}CREATE VIEW v AS SELECT typeof(a) FROM t;`],
    ["a value of SQLite's functions", "INSERT INTO t (a) VALUES (printf('%03d', 1));"],
  ])("stays SQLite's with %s", async (_name, rest) => {
    const expected = await picture(await open(TABLE + rest));
    for (const onError of [undefined, 'skip']) {
      const c = await open();
      expect(codesOf(await run(c, [TABLE, rest], { onError }))).toEqual(['DIALECT_ASSUMED']);
      expect(await picture(c)).toEqual(expected);
    }
  });

  test('keeps the backslashes of rows without ids', async () => {
    const c = await open();
    await run(c, [TABLE, "INSERT INTO t (a) VALUES ('C:\\temp');"]);
    expect(await c.rows('SELECT a FROM t')).toEqual([['C:\\temp']]);
  });

  test('numbers the rows that need it', async () => {
    const c = await open();
    expect(codesOf(await run(c, [TABLE, ROW + ROW]))).toContain('DIALECT_ASSUMED');
    expect(await c.rows('SELECT id FROM t')).toEqual([[1], [2]]);
  });

  test("is the server's if SQLite cannot run the rest", async () => {
    const c = await open();
    const rest = `${'DELETE FROM t;\n'.repeat(300)}TRUNCATE TABLE t; INSERT INTO t VALUES (7, 'x', 1);`;
    const { rows, bytes } = await run(c, [TABLE, rest]);
    expect([rows, bytes]).toEqual([1, TABLE.length + rest.length]);
  });

  test('does not get past a trigger that refuses a row', async () => {
    const c = await open();
    const guard = "CREATE TRIGGER g BEFORE INSERT ON t BEGIN SELECT RAISE(ABORT, 'no'); END;\n";
    await expect(run(c, [TABLE, guard + ROW])).rejects.toMatchObject({ code: 'CONSTRAINT' });
    expect(await c.rows('SELECT name FROM sqlite_schema')).toEqual([]);
  });
});

test.each([
  `/*!40101 SET NAMES utf8 */;\n${TRIGGER}${ROW}`,
  `-- a note\rUSE x;\n${ROW}`,
  "INSERT INTO t VALUES ('C:\\'/* root */), ('\\'='/');",
  'CREATE TABLE u (key AUTO_INCREMENT); CREATE VIEW v AS SELECT NULL auto_increment;',
])('SQLite runs %j', async (script) => {
  const c = await open('CREATE TABLE t (a);');
  await alone(c, [script]);
  expect(await picture(c)).toEqual(await picture(await open(`CREATE TABLE t (a);${script}`)));
});

test("a server's stray statement does not cost a script for SQLite its trigger", async () => {
  const script = `CREATE TABLE t (a TEXT);\n${TRIGGER}${ROW}`;
  const c = await open();
  await expect(alone(c, [script, 'TRUNCATE t;'])).rejects.toMatchObject({ line: 5 });
  const result = await alone(c, ['SET FOREIGN_KEY_CHECKS=0;', script], { onError: 'skip' });
  expect(codesOf(result)).toEqual(['SKIPPED']);
  expect(await picture(c)).toEqual(await picture(await open(script)));
});

describe.each(drivers)('on %s', (driver) => {
  const DUMP = 'SET NAMES utf8; CREATE TABLE t (a INT PRIMARY KEY);\nINSERT INTO t VALUES (1);\n';

  test('a translated import keeps its place among calls that are not awaited', async () => {
    const c = await open('', { driver });
    const calls = [alone(c, [DUMP]), alone(c, ['SET NAMES utf8; INSERT INTO t VALUES (2);'])];
    const json = await exported(impexp.exportJson, c, { table: 't' });
    await Promise.all(calls);
    expect(JSON.parse(json)).toEqual([{ a: 1 }, { a: 2 }]);
  });

  test("a failure in the last row leaves the caller's transaction as it was", async () => {
    const setup =
      "PRAGMA encoding = 'UTF-16le'; CREATE TABLE t (old); BEGIN; INSERT INTO t VALUES (5)";
    const c = await open(setup, { driver });
    const failing = alone(c, [DUMP, 'INSERT INTO t VALUES (1);'], { dropExisting: true });
    await expect(failing).rejects.toMatchObject(failure('CONSTRAINT', /UNIQUE/, 3));
    await c.exec('COMMIT');
    expect(await c.rows('SELECT old FROM t')).toEqual([[5]]);
  });
});
