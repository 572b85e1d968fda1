// importSql with dropExisting: what it replaces, and what it must leave alone.
const { drivers, exported, failure, hasShell, impexp, open, picture } = require('../support');
const { shell, tempFile, testIf } = require('../support');

const replace = (c, sql, options) =>
  impexp.importSql(c.db, Buffer.from(sql), { dropExisting: true, ...options });

const EVERYTHING = `
  CREATE TABLE early(id INTEGER PRIMARY KEY AUTOINCREMENT, a); INSERT INTO early VALUES (1, 1), (9, 2);
  DELETE FROM early WHERE id = 9; ANALYZE;
  CREATE TABLE late(id INTEGER PRIMARY KEY AUTOINCREMENT, e REFERENCES early ON DELETE CASCADE);
  INSERT INTO late VALUES (4, 1); CREATE INDEX i ON late(e); ANALYZE;
  CREATE VIEW v AS SELECT * FROM late;
  CREATE TRIGGER v INSTEAD OF INSERT ON v BEGIN SELECT 1; END;
  CREATE VIRTUAL TABLE f USING fts5(body); INSERT INTO f VALUES ('old words');
  CREATE VIRTUAL TABLE terms USING fts5vocab(f, row);
  CREATE VIRTUAL TABLE r USING rtree(id, x0, x1); INSERT INTO r VALUES (1, 0, 1);`;
const LATER = `INSERT INTO early(a) VALUES (3); INSERT INTO late(e) VALUES (1), (1);
  INSERT INTO f VALUES ('new'); DELETE FROM r; ANALYZE late;`;

const FAMILY = `PRAGMA foreign_keys = ON;
  CREATE TABLE p(id INTEGER PRIMARY KEY); INSERT INTO p VALUES (1), (2);
  CREATE TABLE c(p REFERENCES p ON DELETE CASCADE); INSERT INTO c VALUES (1);`;
const parent = (id) => `CREATE TABLE p(id INTEGER PRIMARY KEY); INSERT INTO p VALUES (${id});`;

describe.each(drivers)('%s', (driver) => {
  const connect = (setup, file) => open(setup, { driver, file });

  async function expectRestored(c, dump) {
    const fresh = await connect();
    await impexp.importSql(fresh.db, Buffer.from(dump));
    await c.exec(`PRAGMA foreign_keys = ON; ${LATER}`);
    expect((await replace(c, dump)).warnings.map(({ code }) => code)).not.toContain(
      'OBJECTS_DROPPED',
    );
    expect(await picture(c)).toEqual(await picture(fresh));
    expect(await c.value("SELECT stat FROM sqlite_stat1 WHERE idx = 'i'")).toBe('1 1');
  }

  test('a dump that replaces brings back a version of 0', async () => {
    const c = await connect('CREATE TABLE t(a)');
    const file = tempFile('zero.sql');
    await impexp.exportSql(c.db, file, { dropExisting: true });
    await c.exec('PRAGMA user_version = 5; PRAGMA application_id = 6');
    await impexp.importSql(c.db, file, { dropExisting: true });
    expect(await impexp.checksumDatabase(c.db)).toMatchObject({ userVersion: 0, applicationId: 0 });
  });

  test('warns of what goes for its name alone', async () => {
    const c = await connect(`CREATE TABLE o(a); CREATE UNIQUE INDEX i ON o(a); CREATE TABLE j(a);
      CREATE TRIGGER g AFTER INSERT ON o BEGIN SELECT 1; END; CREATE INDEX same ON o(a)`);
    const messages = async (sql) => (await replace(c, sql)).warnings.map(({ message }) => message);
    expect(await messages('CREATE INDEX same ON o(a DESC);')).toEqual([]);
    for (const [sql, message] of [
      ['INDEX i ON t(a)', 'o lost its index i'],
      ['TRIGGER g AFTER INSERT ON t BEGIN SELECT 1; END', 'o lost its trigger g'],
      ['INDEX j ON t(a)', 'the table j was dropped'],
    ])
      expect(await messages(`CREATE TABLE t(a); CREATE ${sql};`)).toContainEqual(
        expect.stringContaining(message),
      );
  });

  test('our dump comes back over a database in use', async () => {
    const c = await connect(EVERYTHING);
    await expectRestored(c, await exported(impexp.exportSql, c));
  });

  testIf(hasShell)("so does the shell's", async () => {
    const file = tempFile('a.db');
    shell([file], EVERYTHING);
    await expectRestored(await connect('', file), shell([file, '.dump']));
  });

  const KINDS = [
    'TABLE x(a)',
    'VIEW x AS SELECT 1',
    'INDEX x ON t(a)',
    'VIRTUAL TABLE x USING fts5(a)',
  ];
  test.each(KINDS)('%s takes the name from every kind', async (kind) => {
    const wanted = await picture(await connect(`CREATE TABLE t(a); CREATE ${kind}`));
    for (const old of KINDS) {
      const c = await connect(`CREATE TABLE t(a); CREATE ${old.replace('x', 'X')}`);
      await replace(c, `CREATE ${kind.replace('x', 'IF NOT EXISTS x')}`);
      expect(await picture(c)).toEqual(wanted);
    }
  });

  test.each([
    'CREATE TABLE t(a); INSERT INTO t VALUES (2); CREATE TABLE IF NOT EXISTS T(b)',
    'BEGIN; CREATE TABLE t(a); ROLLBACK; CREATE TABLE IF NOT EXISTS t(a); INSERT INTO t VALUES (2)',
    'CREATE TABLE n AS SELECT 2; ALTER TABLE n RENAME TO t; CREATE TABLE IF NOT EXISTS t(a)',
    'CREATE TEMP TABLE t(a); UPDATE main.t SET a = 2',
    'UPDATE t SET a = 2',
  ])('only the old object goes in: %s', async (script) => {
    const c = await connect('CREATE TABLE t AS SELECT 1 AS a');
    await replace(c, script);
    expect(await c.rows('SELECT * FROM main.t')).toEqual([[2]]);
  });

  test.each(['', 'PRAGMA foreign_keys = OFF;', 'DROP TABLE IF EXISTS p;'])(
    'children stay, and need their parents, after "%s"',
    async (opening) => {
      const c = await connect(FAMILY);
      await replace(c, opening + parent(1));
      for (const onError of ['fail', 'skip'])
        await expect(replace(c, opening + parent(2), { onError })).rejects.toMatchObject(
          failure('CONSTRAINT', /a row of c has no parent in p/),
        );
      expect(await c.rows('SELECT * FROM p, c, pragma_foreign_keys')).toEqual([[1, 1, 1]]);
    },
  );

  test('an old orphan is no fault, but a child of the old parent alone is', async () => {
    const c = await connect(
      `${FAMILY} PRAGMA foreign_keys = 0; INSERT INTO c VALUES (7); PRAGMA foreign_keys = 1`,
    );
    await replace(c, parent(1));
    await expect(
      replace(c, `CREATE TABLE c(p REFERENCES p); INSERT INTO c VALUES (1); ${parent(2)}`),
    ).rejects.toMatchObject(failure('CONSTRAINT'));
  });

  test.each([
    [FAMILY, 'CREATE TABLE p AS SELECT 1 AS id', /key that the script's p lacks/],
    [FAMILY, 'CREATE TABLE c(a,)', /syntax error.*in replacing c/],
    [`${FAMILY} CREATE TEMP TABLE c(p)`, 'CREATE TABLE c(p)', /TEMP table/],
    ['CREATE VIRTUAL TABLE f USING fts5(a)', 'CREATE TABLE f_data(a)', /but not f itself/],
  ])('a refusal changes nothing, even with skip (%#)', async (setup, script, message) => {
    const c = await connect(setup);
    const before = await picture(c);
    await expect(replace(c, script, { onError: 'skip' })).rejects.toThrow(message);
    expect(await picture(c)).toEqual(before);
  });

  test('lost indexes and triggers are named', async () => {
    const c = await connect(`CREATE TABLE t(a); CREATE INDEX kept ON t(a); CREATE INDEX i ON t(a);
      CREATE TEMP TRIGGER g AFTER INSERT ON t BEGIN SELECT 1; END`);
    const { warnings } = await replace(c, 'CREATE TABLE t(a); CREATE INDEX kept ON t(a)');
    expect(warnings.map(({ code, message }) => `${code} ${message}`)).toEqual([
      'OBJECTS_DROPPED t was replaced, and the script did not make its index i again',
      'OBJECTS_DROPPED t was replaced, and the script did not make its trigger g again',
    ]);
  });

  test('counters are as the script says, and other tables keep theirs', async () => {
    const table = (name) => `CREATE TABLE ${name}(id INTEGER PRIMARY KEY AUTOINCREMENT);`;
    const c = await connect(
      `${table('a')} ${table('b')} INSERT INTO a VALUES (50); INSERT INTO b VALUES (60)`,
    );
    await replace(
      c,
      `DELETE FROM sqlite_sequence; INSERT INTO sqlite_sequence VALUES ('a', 7); ${table('a')}`,
    );
    expect((await c.rows('SELECT * FROM sqlite_sequence ORDER BY 1')).join(' ')).toBe('a,7 b,60');
  });
});
