// Someone else's database must not reach files through what its schema stores.
const fs = require('node:fs');
const { drivers, impexp, open, tempFile } = require('../support');

const calls = (file) => [`writefile('${file}', a)`, `"EXPORT_JSON" /**/ ('${file}', 'SELECT 1')`];
const schemas = [
  [(call) => `CREATE TABLE t (a CHECK (${call} NOT NULL))`, 'PRAGMA integrity_check'],
  [(call) => `CREATE TABLE t (a CHECK (${call} NOT NULL))`, 'INSERT INTO t VALUES (1)'],
  [(call) => `CREATE TABLE t (a, b AS (${call}))`, 'SELECT * FROM t'],
  [
    (call) => `CREATE TABLE t (a); CREATE INDEX i ON t (a) WHERE ${call}`,
    'INSERT INTO t VALUES (1)',
  ],
];

describe.each(drivers)('%s', (driver) => {
  test.each(schemas)('a stored call writes no file (%#)', async (schema, trigger) => {
    const made = tempFile('made');
    for (const call of calls(made)) {
      const file = tempFile('theirs.db');
      const author = await open('', { driver: 'better-sqlite3', file });
      for (const name of ['writefile', 'export_json'])
        author.db.function(name, { deterministic: true, varargs: true }, () => 1);
      await author.exec(`${schema(call)}; INSERT INTO t (a) VALUES (1)`);

      // The schema is read before the functions exist, as it is in most programs.
      const c = await open('SELECT a FROM t NOT INDEXED', { driver, file });
      await impexp.load(c.db);
      await expect(c.exec(trigger)).rejects.toThrow(/unsafe use of/);
      expect(fs.existsSync(made)).toBe(false);
    }
  });

  test('tables and columns may have the names of file functions', async () => {
    const c = await open(
      `CREATE TABLE export_csv (id INTEGER PRIMARY KEY, readfile TEXT);
      CREATE TABLE t (a REFERENCES export_csv (id)); INSERT INTO export_csv VALUES (1, 'abc')`,
      { driver },
    );
    await impexp.load(c.db);
    expect(await c.value('SELECT writefile(?, readfile) FROM export_csv', tempFile('out'))).toBe(3);
  });
});
