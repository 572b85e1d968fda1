const fs = require('node:fs');
const { drivers, failure, impexp, open, tempFile } = require('../support');

const run = (c, script, options) => impexp.importSql(c.db, Buffer.from(script), options);
const LETTERS = "CREATE TABLE t(a); INSERT INTO t VALUES ('x'), ('X');";
const SENSITIVE = 'PRAGMA case_sensitive_like = ON;';

describe.each(drivers)('%s', (driver) => {
  const connect = (setup, file) => open(setup, { driver, file });
  const ignoresCase = (c) => c.value("SELECT 'a' LIKE 'A'");

  describe('case_sensitive_like', () => {
    test.each([
      ['before a LIKE', `${LETTERS} ${SENSITIVE} DELETE FROM t WHERE a LIKE 'x';`, ['X'], 0],
      ['after a LIKE', `${LETTERS} DELETE FROM t WHERE a LIKE 'x'; ${SENSITIVE}`, [], 0],
      [
        'around a LIKE',
        `${SENSITIVE} ${LETTERS} DELETE FROM t WHERE a LIKE 'x'; PRAGMA case_sensitive_like = 0;`,
        ['X'],
        1,
      ],
      [
        'before a CHECK',
        `${SENSITIVE} CREATE TABLE t(a CHECK (a NOT LIKE 'x')); INSERT INTO t VALUES ('X');`,
        ['X'],
        0,
      ],
    ])('%s acts as in exec, on its own connection only', async (_, script, left, afterwards) => {
      const other = await connect(
        "CREATE TABLE u(a TEXT); CREATE INDEX i ON u(a); INSERT INTO u VALUES ('Al'), ('al')",
      );
      const c = await connect();
      expect((await run(c, script)).warnings).toEqual([]);
      expect((await c.rows('SELECT a FROM t')).flat()).toEqual(left);
      expect(await ignoresCase(c)).toBe(afterwards);
      expect(await other.value("SELECT count(*) FROM u WHERE a LIKE 'a%'")).toBe(2);
    });

    test.each([
      ['between two LIKEs', `SELECT 1 LIKE 1; ${SENSITIVE}\nSELECT 1 LIKE 1;`, 'UNSUPPORTED'],
      ['before an error', `${SENSITIVE} SELECT 1 LIKE 1;\nbogus;`, 'SQL'],
    ])('%s changes nothing', async (_, script, code) => {
      const c = await connect();
      await expect(run(c, LETTERS + script)).rejects.toMatchObject(failure(code, undefined, 2));
      expect([await ignoresCase(c), await c.rows('SELECT * FROM sqlite_schema')]).toEqual([1, []]);
    });
  });

  test('settings stay after an import, and return after one that fails', async () => {
    const c = await connect();
    const settings = () =>
      c.rows(`SELECT * FROM pragma_recursive_triggers, pragma_ignore_check_constraints,
        pragma_cache_size, pragma_count_changes`);
    const before = await settings();
    const script = `PRAGMA recursive_triggers = 1; PRAGMA ignore_check_constraints = 1;
      PRAGMA main.cache_size = 7; PRAGMA cache_size = 8; PRAGMA count_changes = 1; ${LETTERS}`;
    await expect(run(c, `${script} bogus;`)).rejects.toMatchObject(failure('SQL'));
    expect(await settings()).toEqual(before);
    expect((await run(c, script)).rows).toBe(2);
    expect(await settings()).toEqual([[1, 1, 8, 1]]);
  });

  test('VACUUM and the pragmas around it keep their order', async () => {
    const c = await connect(`PRAGMA journal_mode = WAL; ${LETTERS}`, tempFile('app.db'));
    const { warnings } = await run(
      c,
      `PRAGMA journal_mode = DELETE; PRAGMA page_size = 1024; VACUUM;
      PRAGMA page_size = 2048; PRAGMA journal_mode = WAL; PRAGMA query_only = ON;`,
    );
    expect(warnings).toEqual([]);
    expect(
      await c.rows('SELECT * FROM pragma_page_size, pragma_journal_mode, pragma_query_only'),
    ).toEqual([[1024, 'wal', 1]]);
  });

  test('VACUUM INTO copies the database as it is there, or the script is refused', async () => {
    const [c, copy] = [await connect(LETTERS), tempFile('copy.db')];
    const options = { trusted: true, onError: 'skip' };
    await expect(run(c, `VACUUM INTO '${copy}';\nDELETE FROM t;`, options)).rejects.toMatchObject(
      failure('UNSUPPORTED', /VACUUM INTO on line 1/, 2),
    );
    expect([await c.value('SELECT count(*) FROM t'), fs.existsSync(copy)]).toEqual([2, false]);
    await run(c, `INSERT INTO t VALUES (3); VACUUM INTO '${copy}'; SELECT 1;`, options);
    expect(await (await connect('', copy)).value('SELECT count(*) FROM t')).toBe(3);
  });

  test.each([
    ['PRAGMA query_only = ON;\nINSERT INTO o.t VALUES (1);', 'READONLY'],
    ['DETACH o;\nDROP TABLE IF EXISTS t;', 'UNSUPPORTED'],
    ['DETACH DATABASE o;\nINSERT INTO t VALUES (1);', 'UNSUPPORTED'],
    ["DETACH o;\nATTACH '' AS o; DELETE FROM o.t;", 'UNSUPPORTED'],
  ])('%j is refused, since its first statement has to wait', async (script, code) => {
    const c = await connect("ATTACH '' AS o; CREATE TABLE o.t(a); INSERT INTO t VALUES (0)");
    await expect(run(c, script, { onError: 'skip' })).rejects.toMatchObject(failure(code, '', 2));
    expect(await c.rows('SELECT * FROM o.t')).toEqual([[0]]);
  });

  test('temp_store does not drop the TEMP tables that follow it', async () => {
    const c = await connect();
    const { warnings } = await run(c, 'PRAGMA temp_store = MEMORY; CREATE TEMP TABLE k(a);');
    expect([warnings[0].code, await c.rows('SELECT * FROM k')]).toEqual(['NOT_RUN', []]);
  });
});

test('a failed script sets secure_delete back to FAST', async () => {
  const c = await open('PRAGMA secure_delete = FAST');
  const script = Buffer.from('PRAGMA secure_delete = OFF; nonsense;');
  await expect(impexp.importSql(c.db, script)).rejects.toThrow('syntax error');
  expect(Number(await c.value('PRAGMA secure_delete'))).toBe(2);
});
