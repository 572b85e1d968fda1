// Where the SQL functions correct the original.
const {
  impexp,
  isPosix,
  loaded,
  open,
  picture,
  read,
  siblings,
  tempFile,
  testIf,
} = require('../support');

/** Runs `call`, whose first argument is a file with old content. */
async function written(setup, call) {
  const c = await loaded(setup);
  const file = tempFile('out', 'old');
  const result = await c.value(`SELECT ${call}`, file);
  expect(siblings(file)).toEqual(['out']);
  return [result, read(file), c];
}

const one = (values) => `CREATE TABLE t(v); INSERT INTO t VALUES ${values};`;
const CSV = "export_csv(?, 0, NULL, 't', NULL)";
const rowsOf = (json) => json.slice(json.indexOf('"rows":'), json.indexOf(',"changes"'));

test.each([
  [
    'doubles keep their digits',
    one('(0.1 + 0.2), (1.7976931348623157e308)'),
    CSV,
    '0.30000000000000004\r\n1.7976931348623157e+308\r\n',
  ],
  ['infinity reads back', one('(9e999), (-9e999)'), CSV, '9e999\r\n-9e999\r\n'],
  ['text goes on past a NUL', one("('a' || char(0) || 'b')"), CSV, '"a\0b"\r\n'],
  ['formulas are not escaped', one("('=1')"), CSV, '"=1"\r\n'],
  [
    'generated columns are exported',
    'CREATE TABLE t(a, b AS (a + 1)); INSERT INTO t VALUES (1)',
    CSV,
    '1,2\r\n',
  ],
  [
    'a name is not a pattern',
    'CREATE TABLE a_b AS SELECT 1; CREATE TABLE axb AS SELECT 2',
    "export_csv(?, 0, NULL, 'a_b', NULL)",
    '1\r\n',
  ],
  [
    'a pattern still is one',
    'CREATE TABLE a1 AS SELECT 1; CREATE TABLE a2 AS SELECT 2',
    "export_csv(?, 0, NULL, 'a_', NULL)",
    '1\r\n2\r\n',
  ],
  [
    'the schema is respected',
    `${one('(1)')} ATTACH '' AS o; CREATE TABLE o.t AS SELECT 2`,
    "export_csv(?, 0, NULL, 't', 'o.sqlite_master')",
    '2\r\n',
  ],
  [
    'a temporary table hides nothing',
    `${one('(1)')} CREATE TEMP TABLE t AS SELECT 2 AS v`,
    'export_sql(?, 1)',
    'BEGIN TRANSACTION;\nINSERT OR REPLACE INTO "t" ("v") VALUES(1);\nCOMMIT;\n',
  ],
  [
    'a comment hides no semicolon',
    'CREATE VIEW v AS SELECT 1 -- hi',
    'export_sql(?)',
    'BEGIN TRANSACTION;\nCREATE VIEW v AS SELECT 1 -- hi\n;\nCOMMIT;\n',
  ],
  [
    'XML needs no schema argument, and has legal names',
    'CREATE TABLE t AS SELECT 1 AS "a b"',
    "export_xml(?, 0, 0, 'r s', NULL, 't')",
    '<r_x0020_s>\n  <a_x0020_b TYPE="INTEGER">1</a_x0020_b>\n</r_x0020_s>\n',
  ],
  [
    'XML replaces bytes that are not UTF-8',
    one("(CAST(x'61ff62' AS TEXT))"),
    "export_xml(?, 0, 0, NULL, NULL, 't')",
    ' <v TYPE="TEXT">a\ufffdb</v>\n',
  ],
])('%s', async (_, setup, call, expected) => {
  expect((await written(setup, call))[1]).toBe(expected);
});

test.each([
  ['select 1 where 0', '"rows":[]'],
  ['select char(128077, 1114111)', '"rows":[["\\ud83d\\udc4d\\udbff\\udfff"]]'],
  ["select x'''', 9e999, -9e999", '"rows":[["",9e999,-9e999]]'],
  ["select cast(x''61ff62'' as text)", '"rows":[["a\\ufffdb"]]'],
])('JSON of %s', async (sql, expected) => {
  const [result, json] = await written('', `export_json(?, '${sql};\n')`);
  expect([result, rowsOf(json), JSON.parse(json).results.length]).toEqual([0, expected, 1]);
});

test('JSON of a statement that fails after some rows is valid', async () => {
  const [result, json] = await written(
    one('(1), (-9223372036854775808)'),
    "export_json(?, 'select abs(v) from t; select 2')",
  );
  expect(result).toBe(1);
  expect(JSON.parse(json).results).toMatchObject([{ rows: [[1]], error: 'integer overflow' }]);
});

test.each([CSV, 'export_sql(?, 1)', "export_xml(?, 0, 0, 'r', 'i', 't')"])(
  '%s writes all of 1,500 columns',
  async (call) => {
    const columns = Array.from({ length: 1500 }, (_, i) => `${i + 10000} AS c${i}`);
    const [, text] = await written(`CREATE TABLE t AS SELECT ${columns}`, call);
    expect(text.match(/1\d{4}/g)).toHaveLength(1500);
  },
);

test.each([
  ["export_sql(?, 0, 'nothing')", /no such table/],
  ["export_sql(?, 2, 't', 'v=1')", /syntax error/],
  ["export_csv(?, 0, NULL, 't', 'nowhere.sqlite_master')", /nowhere/],
  ["export_xml(?, 1, 0, 'r', 'i', 'failing', NULL)", /overflow/],
])('%s fails and leaves the old file', async (call, cause) => {
  const [result, text, c] = await written(
    `${one('(1), (-9223372036854775808)')} CREATE VIEW failing AS SELECT abs(v) FROM t`,
    call,
  );
  expect([result, text]).toEqual([-1, 'old']);
  expect(await c.value('SELECT impexp_error()')).toMatch(cause);
});

testIf(isPosix && process.platform === 'linux')('a full disk is a failure', async () => {
  expect(await (await loaded(one('(1)'))).value("SELECT export_sql('/dev/full')")).toBe(-1);
});

describe('import_sql', () => {
  const run = (c, script, rest = '') =>
    c.value(`SELECT import_sql(?${rest})`, tempFile('in.sql', script));

  test('counts every row, and runs a last line without its semicolon', async () => {
    const c = await loaded(one('(1), (2), (3)'));
    expect(await run(c, 'INSERT INTO t VALUES (4); -- c\nINSERT INTO t VALUES (5)')).toBe(2);
  });

  test('fails as a whole, or skips on request', async () => {
    const c = await loaded(one('(1)'));
    const script = 'INSERT INTO t VALUES (2);\nbogus;\nINSERT INTO t VALUES (3); VACUUM;';
    await expect(run(c, script)).rejects.toThrow(/line 2: near "bogus"/);
    expect(await c.rows('SELECT v FROM t')).toEqual([[1]]);
    expect(await run(c, script, ", 'skip'")).toBe(2);
  });

  test('names a missing file', async () => {
    await expect((await loaded()).value("SELECT import_sql('absent.sql')")).rejects.toThrow(
      /absent\.sql/,
    );
  });

  test('refuses a script that imports itself', async () => {
    const file = tempFile('self.sql');
    require('node:fs').writeFileSync(file, `SELECT import_sql('${file}');`);
    await expect((await loaded()).value('SELECT import_sql(?)', file)).rejects.toThrow(
      /nested too deeply/,
    );
  });

  test('restores counters, children and virtual tables from export_sql', async () => {
    const source = await loaded(`
      CREATE TABLE first(id INTEGER PRIMARY KEY AUTOINCREMENT); CREATE TABLE child(p REFERENCES parent);
      CREATE TABLE parent(id INTEGER PRIMARY KEY AUTOINCREMENT); CREATE VIRTUAL TABLE f USING fts5(b);
      INSERT INTO parent VALUES (7), (9); DELETE FROM parent WHERE id = 9; INSERT INTO child VALUES (7);
      INSERT INTO f VALUES ('a' || char(13, 10));`);
    const file = tempFile('dump.sql');
    const copy = await loaded('PRAGMA foreign_keys = ON');
    for (const mode of [0, 1]) {
      await source.value('SELECT export_sql(?, ?)', file, mode);
      await copy.exec(mode ? 'DELETE FROM child' : '');
      await copy.value('SELECT import_sql(?)', file);
      expect(await picture(copy)).toEqual(await picture(source));
    }
  });
});

describe('file access', () => {
  test('is never given to a view', async () => {
    const c = await loaded(`CREATE VIEW v AS SELECT export_sql('${tempFile('out')}')`);
    await expect(c.rows('SELECT * FROM v')).rejects.toThrow(/unsafe use of export_sql/);
  });

  test('is off after a typed call, and follows load', async () => {
    const c = await open();
    const dump = () => c.value('SELECT export_sql(?)', tempFile('out'));
    await impexp.exportSql(c.db, tempFile('typed.sql'));
    await expect(dump()).rejects.toThrow(/file access is off/);
    await impexp.load(c.db);
    await impexp.exportSql(c.db, tempFile('typed.sql'));
    expect(await dump()).toBe(2);
    await impexp.load(c.db, { fileAccess: false });
    await expect(dump()).rejects.toThrow(/file access is off/);
  });

  test('is on after a plain loadExtension, also once a typed call has run', async () => {
    const c = await open();
    await new Promise((resolve) => c.db.loadExtension(impexp.extensionPath(), resolve));
    await impexp.exportSql(c.db, tempFile('typed.sql'));
    expect(await c.value('SELECT export_sql(?)', tempFile('out'))).toBe(2);
  });
});
