// Restoring a database whose schema names a collation or function that the connection lacks.
const fs = require('node:fs');
const { Readable } = require('node:stream');
const { drivers, impexp, open, tempFile } = require('../support');

const run = (c, script, options) => impexp.importSql(c.db, Readable.from([script]), options);
const column = async (c, sql) => (await c.rows(sql)).map(([value]) => value);
const schema = (c) => column(c, 'SELECT sql FROM sqlite_master WHERE sql NOT NULL');
const failure = (job) =>
  job.then(
    () => ({ message: 'no failure' }),
    (error) => error,
  );
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const refuses = (c, sql) =>
  expect((async () => c.exec(sql))()).rejects.toThrow(/no such collation|no query solution/);

function written(text) {
  const file = tempFile('.sql');
  fs.writeFileSync(file, text);
  return file;
}

const collations = { MINE: 'NOCASE' };
const KEYED = [
  'CREATE TABLE t(a TEXT COLLATE "mine" UNIQUE, b COLLATE other)',
  'CREATE TABLE w(k, PRIMARY KEY (k COLLATE [Mine] DESC)) WITHOUT ROWID',
  "CREATE INDEX i ON t(b COLLATE/* why */mine) WHERE a > ''",
];
const DUMP = `${KEYED.join(';\n')};
  INSERT INTO t VALUES ('B', 1), ('a', 2); INSERT INTO w VALUES ('B'), ('a'), ('c');`;

describe.each(drivers)('%s', (driver) => {
  test('what nothing depends on is restored as it is', async () => {
    const c = await open('', { driver });
    const definitions = [
      "CREATE TABLE t(a COLLATE mine, b DEFAULT (gone()) CHECK (b <> 'COLLATE x'), c UNIQUE)",
      'CREATE INDEX i ON t(a COLLATE BINARY)',
      'CREATE VIEW v AS SELECT gone(a) FROM t ORDER BY a COLLATE third',
      "CREATE TRIGGER g AFTER INSERT ON t WHEN new.a = 'x' BEGIN SELECT gone(); END",
    ];
    const [table, ...others] = definitions;
    const result = await run(c, `${table}; INSERT INTO t VALUES (1, 2, 3); ${others.join(';')};`);
    expect([result.rows, result.warnings, await schema(c)]).toEqual([1, [], definitions]);
    await refuses(c, 'SELECT a FROM t ORDER BY a');
  });

  test.each([
    ['table t', 'CREATE TABLE t(a COLLATE mine UNIQUE)'],
    ['table t', 'CREATE TABLE t(a PRIMARY KEY COLLATE mine) WITHOUT ROWID'],
    ['table t', 'CREATE TABLE t(a, UNIQUE (a COLLATE mine))'],
    ['table t', "CREATE TABLE t(a COLLATE mine CHECK (a > 'm'))"],
    ['table t', "CREATE TEMP TABLE t(a CHECK (a > 'm' COLLATE mine))"],
    ['table t', "CREATE TABLE t(a COLLATE mine, b AS (a = 'm') STORED)"],
    ['table t', "CREATE TABLE t(a); ALTER TABLE t ADD b COLLATE mine CHECK (b > 'm')"],
    ['index i', 'CREATE TABLE t(a COLLATE mine); CREATE INDEX i ON t(a)'],
    ['index i', "CREATE TABLE t(a COLLATE mine, b); CREATE INDEX i ON t(b) WHERE a > 'm'"],
  ])('the %s needs a stand-in: %s', async (object, script) => {
    const c = await open('', { driver });
    const { message } = await failure(run(c, script));
    expect(message).toMatch(new RegExp(`mine; .*the ${object} needs it.*option collations`));
    expect(await schema(c)).toEqual([]);
    expect(codes(await run(c, script, { collations }))).toEqual(['COLLATION_REPLACED']);
    await refuses(c, "SELECT 'a' < 'b' COLLATE mine");
  });

  test.each([
    ['table t', 'CREATE TABLE t(a CHECK (gone(a)))'],
    ['table t', 'CREATE TABLE t(a COLLATE mine, b AS (gone(a)))'],
    ['index i', 'CREATE TABLE t(a); CREATE INDEX i ON t(gone(a))'],
  ])('the %s needs a function: %s', async (object, script) => {
    const { message } = await failure(run(await open('', { driver }), script));
    expect(message).toMatch(new RegExp(`gone.*the ${object} needs it, so define that function`));
  });

  test.each([
    "DELETE FROM t WHERE a = 'A'",
    'CREATE TABLE u AS SELECT DISTINCT a COLLATE mine FROM t',
    "CREATE TRIGGER g AFTER INSERT ON t BEGIN DELETE FROM t WHERE a = 'A'; END; INSERT INTO t VALUES (1)",
  ])('no made-up comparison decides: %s', async (change) => {
    const script = `CREATE TABLE t(a COLLATE mine); INSERT INTO t VALUES ('a'); ${change}`;
    const { message } = await failure(run(await open('', { driver }), script));
    expect(message).toMatch(/mine; this change compares by that collation/);
  });

  test('a stand-in orders the indexes, and leaves no trace', async () => {
    const c = await open('', { driver });
    const { warnings } = await run(c, DUMP, { collations });
    expect(warnings.map(({ message }) => message)).toEqual([
      expect.stringMatching(/^NOCASE stood in for the collation mine; run REINDEX/),
    ]);
    expect(await schema(c)).toEqual(KEYED);
    await refuses(c, "INSERT INTO w VALUES ('d')");
    expect(await column(c, 'PRAGMA writable_schema')).toEqual([0]);

    // The same pages are sound under the stand-in's name.
    const bytes = (await impexp.serializeDatabase(c.db)).toString('latin1');
    const renamed = bytes.replace(/"mine"|\[Mine\]/g, 'NOCASE').replace('why */mine', '*/  NOCASE');
    const copy = await open('', { driver });
    const file = Buffer.from(renamed.replace('COLLATE other', 'COLLATE RTRIM'), 'latin1');
    await impexp.restoreDatabase(copy.db, Readable.from([file]));
    expect(await column(copy, 'PRAGMA integrity_check')).toEqual(['ok']);
    expect(await column(copy, 'SELECT k FROM w')).toEqual(['c', 'B', 'a']);
  });

  test('a script gains no right to edit the schema', async () => {
    const edit = "PRAGMA writable_schema=ON; UPDATE sqlite_master SET sql = sql WHERE name = 't'";
    const outcome = async (table) =>
      run(await open('', { driver }), `${table}; ${edit}`).then(codes, ({ code }) => code);
    expect(await outcome('CREATE TABLE t(a COLLATE mine)')).toEqual(
      await outcome('CREATE TABLE t(a)'),
    );
  });

  test.each([
    'CREATE TABLE t(a, UNIQUE (a COLLATE mine), UNIQUE (a COLLATE NOCASE))',
    'CREATE TABLE t(a, b, PRIMARY KEY (a COLLATE mine, a COLLATE NOCASE)) WITHOUT ROWID',
    'CREATE TABLE t(a COLLATE mine PRIMARY KEY) WITHOUT ROWID; CREATE INDEX i ON t(a COLLATE NOCASE)',
    'CREATE TABLE t(a COLLATE NOCASE PRIMARY KEY) WITHOUT ROWID; CREATE INDEX i ON t(a COLLATE mine)',
  ])('a stand-in must not merge keys: %s', async (script) => {
    const c = await open('', { driver });
    const { message } = await failure(run(c, script, { collations }));
    expect(message).toMatch(/table t indexes a column by two collations/);
    expect(await schema(c)).toEqual([]);
    await run(c, script, { collations: { mine: 'RTRIM' } });
    expect(await schema(c)).toEqual(script.split('; '));
  });

  test.each(['NOT NULL', 'UNIQUE', '1'])('COLLATE %s stays a syntax error', async (words) => {
    const c = await open('', { driver });
    const { message } = await failure(run(c, `CREATE TABLE t(a COLLATE ${words})`));
    expect(message).toMatch(/syntax error/);
    expect(message).not.toMatch(/malformed/);
  });

  test('odd spellings survive ALTER TABLE, whatever else the database holds', async () => {
    const c = await open('', { driver });
    await c.exec('CREATE TABLE impexp_probe(a)');
    const columns = "a COLLATE'mine'UNIQUE, b COLLATE -- é\n`it's */`";
    const script = `CREATE TABLE t(${columns}); ALTER TABLE t ADD c COLLATE[mine];
      ALTER TABLE t ADD d COLLATE other; ALTER TABLE t RENAME TO u`;
    await run(c, script, { collations });
    expect((await schema(c))[1]).toBe(
      `CREATE TABLE "u"(${columns}, c COLLATE[mine], d COLLATE other)`,
    );
  });

  test('a copy of the swapped text inside a quoted name is left alone', async () => {
    const c = await open('', { driver });
    const script = `CREATE TABLE t(a COLLATE mine);
      INSERT INTO sqlite_master(type,name,tbl_name,rootpage,sql) SELECT 'table', 'f', 'f', 0,
        'CREATE VIRTUAL TABLE f USING fts4([' || sql || '])' FROM sqlite_master WHERE name = 't'`;
    await run(c, script, { collations });
    const named = (await schema(c)).filter((sql) => sql.includes('mine'));
    expect(named).toEqual(['CREATE TABLE t(a COLLATE mine)']);
  });

  test('keys that the stand-in takes for the same fail the restore', async () => {
    const c = await open('', { driver });
    const error = await failure(run(c, `${DUMP} INSERT INTO w VALUES ('A')`, { collations }));
    expect([error.code, await schema(c)]).toEqual(['CONSTRAINT', []]);
  });

  test('a stand-in must exist, and never displaces a collation that does', async () => {
    const c = await open('', { driver });
    const error = await failure(run(c, DUMP, { collations: { mine: 'nope' } }));
    expect(error.code).toBe('INVALID_ARGUMENT');
    const script = "CREATE TABLE t(a COLLATE RTRIM UNIQUE); INSERT INTO t VALUES ('a'), ('A')";
    expect(codes(await run(c, script, { collations: { rtrim: 'NOCASE' } }))).toEqual([]);
  });

  test("dropExisting replaces such tables, and the caller's rollback brings them back", async () => {
    const c = await open('', { driver });
    await c.exec('PRAGMA foreign_keys = ON');
    const dump = `${DUMP} CREATE TABLE child(a REFERENCES t(a)); INSERT INTO child VALUES ('A');`;
    await run(c, dump, { collations });
    await c.exec('BEGIN');
    await run(c, `${dump} CREATE TABLE n(a COLLATE mine)`, { collations, dropExisting: true });
    expect((await schema(c)).length).toBe(5);
    await c.exec('ROLLBACK');
    await c.exec('CREATE TABLE n(a)');
    expect((await schema(c)).slice(0, 3)).toEqual(KEYED);
    const { message } = await failure(run(c, dump, { dropExisting: true }));
    expect(message).toMatch(/table t needs it.*collations/);
  });

  test('a skipped table leaves nothing behind', async () => {
    const c = await open('', { driver });
    const kept = 'CREATE TABLE u(a COLLATE mine)';
    const script = `CREATE TABLE t(a COLLATE mine UNIQUE); ${kept}; INSERT INTO u VALUES (1)`;
    const result = await run(c, script, { onError: 'skip' });
    expect([result.rows, codes(result), await schema(c)]).toEqual([1, ['SKIPPED'], [kept]]);
  });

  test.each(['fail', 'skip'])('an import into such a table says why not: %s', async (onError) => {
    const c = await open('', { driver });
    await impexp.importFile(c.db, written(DUMP), { collations });
    const csv = impexp.importCsv(c.db, Readable.from(['a,b\nx,1\n']), { table: 't', onError });
    expect((await failure(csv)).message).toMatch(/mine; this change compares by that collation/i);
  });

  test('verifyBackup needs no option', async () => {
    const c = await open('', { driver });
    await run(c, DUMP, { collations });
    const equal = await impexp.verifyBackup(c.db, written(DUMP));
    expect([equal.differences, equal.rows, equal.warnings]).toEqual([[], 5, []]);
    const other = await impexp.verifyBackup(c.db, written(DUMP.replace("'c'", "'d'")));
    expect(other.differences.length).toBe(1);
  });
});
