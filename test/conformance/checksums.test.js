// checksumDatabase and verifyBackup: equal for a faithful copy, and different after any change.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const {
  drivers,
  exported,
  failure,
  fc,
  impexp,
  manyRows,
  open,
  read,
  tempFile,
} = require('../support');
const { sql } = require('../support/values');

const checksum = async (c) => (await impexp.checksumDatabase(c.db)).checksum;
const sha = (data) => createHash('sha256').update(data).digest('hex');

const FIXED = `
  CREATE TABLE t(a, b); CREATE INDEX i ON t(b) -- why
  ;
  CREATE TABLE w(k COLLATE NOCASE, v, PRIMARY KEY (k DESC)) WITHOUT ROWID;
  CREATE TABLE n(id INTEGER PRIMARY KEY AUTOINCREMENT, g AS (id * 2)); INSERT INTO n VALUES (3);
  CREATE TABLE one(a); INSERT INTO one VALUES (1);
  CREATE VIEW v AS SELECT a FROM t; CREATE TRIGGER g AFTER DELETE ON n BEGIN SELECT 1; END;
  CREATE VIRTUAL TABLE f USING fts5(a); INSERT INTO f VALUES ('x'); INSERT INTO f VALUES ('y');
  CREATE VIRTUAL TABLE r USING rtree(id, x0, x1); INSERT INTO r VALUES (2, 0, 1.1), (1, 2, 3);
  INSERT INTO w VALUES ('a ', 1), ('a', 2), ('a' || char(9), 3), ('Ā', 4), ('ÿ', 5), ('👍', 6), ('ｚ', 7);
  PRAGMA user_version = 3;`;

const CHANGES = [
  ['UPDATE one SET a = 1.0', 'one content'],
  ["UPDATE one SET a = '1'", 'one content'],
  ['UPDATE one SET rowid = 2', 'one rowids'],
  ['INSERT INTO t VALUES (NULL, NULL)', 't content'],
  ['UPDATE t SET a = randomblob(9) WHERE rowid = (SELECT max(rowid) FROM t)', 't content'],
  ["DELETE FROM w WHERE k = 'a'", 'w content'],
  ['UPDATE sqlite_sequence SET seq = 4', 'n counter'],
  ['DROP INDEX i', 't indexes'],
  ['DROP TRIGGER g', 'n triggers'],
  ['DROP VIEW v', 'v extra'],
  ['CREATE TABLE __proto__(a)', '__proto__ missing'],
  ['ALTER TABLE one RENAME a TO b', 'one definition'],
  ["UPDATE f SET a = 'z' WHERE a = 'y'", 'f content'],
  ['UPDATE r SET x1 = 9', 'r content'],
  ['PRAGMA user_version = 4', 'undefined userVersion'],
];

const databases = fc
  .array(fc.tuple(fc.integer({ min: -3, max: 9 }), sql.any, sql.any), {
    minLength: 1,
    maxLength: 12,
  })
  .map((rows) =>
    rows.reduce(
      (script, [id, a, b]) => `${script} REPLACE INTO t(rowid, a, b) VALUES (${id}, ${a}, ${b});
        INSERT OR IGNORE INTO w VALUES (${a}, ${b});`,
      FIXED,
    ),
  );

describe.each(drivers)('%s', (driver) => {
  const connect = (setup) => open(setup, { driver });

  test('the checksum is as the manual defines it', async () => {
    const c = await connect(
      "CREATE TABLE t(a); INSERT INTO t VALUES (-2), (1.5), ('é'), (x'00'), (NULL)",
    );
    const definition = sha('\x03\0\0\0\x11CREATE TABLE t(a)');
    const values =
      '01fffffffffffffffe' + '023ff8000000000000' + '0300000002c3a9' + '040000000100' + '05';
    const none = sha('');
    const table = sha(definition + none + none + sha(Buffer.from(values, 'hex')) + none + none);
    expect(await impexp.checksumDatabase(c.db)).toMatchObject({
      checksum: sha(`0 0\n${table}\n`),
      tables: { t: { type: 'table', rows: 5, checksum: table } },
    });
  });

  test('a dump restores to the same checksum, and so does another layout or encoding', () =>
    fc.assert(
      fc.asyncProperty(
        databases,
        fc.constantFrom('UTF-16le', 'UTF-16be'),
        async (setup, encoding) => {
          const [c, copy] = [await connect(setup), await connect()];
          const other = await connect(`PRAGMA page_size = 512; PRAGMA encoding = '${encoding}';
          ${setup} ANALYZE; PRAGMA reverse_unordered_selects = ON`);
          await impexp.importSql(copy.db, Buffer.from(await exported(impexp.exportSql, c)));
          const wanted = await checksum(c);
          expect([await checksum(copy), await checksum(other)]).toEqual([wanted, wanted]);
        },
      ),
      { numRuns: 20 },
    ));

  test.each(CHANGES)('a backup is stale after %s', (change, wanted) =>
    fc.assert(
      fc.asyncProperty(
        databases,
        fc.constantFrom('a.sql', 'a.sql.gz', 'a.db', 'a.db.gz'),
        async (setup, name) => {
          const [c, file] = [await connect(setup), tempFile(name)];
          await (name.includes('.sql') ? impexp.exportSql : impexp.saveDatabase)(c.db, file);
          const found = async () =>
            (await impexp.verifyBackup(c.db, file)).differences.map(
              ({ table, kind }) => `${table} ${kind}`,
            );
          expect(await found()).toEqual([]);
          await c.exec(change);
          expect(await found()).toEqual([wanted]);
        },
      ),
      { numRuns: 2 },
    ),
  );

  test.each([
    ['dump', impexp.exportSql],
    ['snapshot', impexp.saveDatabase],
  ])('a %s in UTF-16 is known by its content', async (_, save) => {
    const [c, file] = [await connect(`PRAGMA encoding = 'UTF-16be'; ${FIXED}`), tempFile('backup')];
    await save(c.db, file);
    expect((await impexp.verifyBackup(c.db, file)).differences).toEqual([]);
  });

  test('the last of many rows counts, in an attached database', async () => {
    const c = await connect(`${manyRows(40000)} ATTACH ':memory:' AS o;
      CREATE TABLE o.t(id INTEGER PRIMARY KEY, note TEXT); INSERT INTO o.t SELECT * FROM main.t`);
    const attached = () => impexp.checksumDatabase(c.db, { schema: 'o' });
    expect(await attached()).toMatchObject({
      checksum: await checksum(c),
      tables: { t: { rows: 40000 } },
    });
    await c.exec("UPDATE o.t SET note = '' WHERE id = 40000");
    expect((await attached()).checksum).not.toBe(await checksum(c));
  });

  test('a dump with a damaged full-text index is refused', async () => {
    const [c, file] = [await connect(FIXED), tempFile('a.sql')];
    await impexp.exportSql(c.db, file);
    fs.writeFileSync(file, read(file).replace(/INSERT INTO "f_docsize".*\n/, ''));
    await expect(impexp.verifyBackup(c.db, file)).rejects.toMatchObject(failure('CORRUPT'));
  });
});

// node-sqlite3 cannot define functions.
const definers = drivers.filter((driver) => driver !== 'sqlite3');

for (const driver of definers)
  test(`${driver}: prepare gives the temporary database a function that the schema needs`, async () => {
    const [c, file] = [await open('', { driver }), tempFile('a.sql')];
    const prepare = (db) => db.function('twice', { deterministic: true }, (n) => 2 * n);
    prepare(c.db);
    await c.exec('CREATE TABLE t(a); CREATE INDEX i ON t(twice(a)); INSERT INTO t VALUES (1)');
    await impexp.exportSql(c.db, file);
    await expect(impexp.verifyBackup(c.db, file)).rejects.toThrow(/twice/);
    expect((await impexp.verifyBackup(c.db, file, { prepare })).differences).toEqual([]);
  });
