const { drivers, failure, fc, impexp, open, tempFile, testIf } = require('../support');

// Node for Windows exports no ICU, and Wine lacks the icu.dll of Windows.
const lacksIcu = process.platform === 'win32' && impexp.icuVersion() === null;
const withIcu = testIf(!lacksIcu);

testIf(lacksIcu)('without ICU the load says where it looked', async () => {
  const c = await open();
  await expect(impexp.load(c.db, { unicode: true })).rejects.toMatchObject(
    failure('UNSUPPORTED', /icu\.dll/),
  );
});

describe.each(drivers)('Unicode on %s', (driver) => {
  const plain = (setup = '') => open(setup, { driver });
  const turnOn = (c) => impexp.load(c.db, { unicode: true });
  async function unicode(setup) {
    const c = await plain(setup);
    await turnOn(c);
    return c;
  }
  const PROBE = "SELECT upper('äb') a, lower('ÄB') b, 'Äb' LIKE 'äB' c, 'Ä' LIKE 'ä' ESCAPE '!' d";
  const [ASCII, UNICODE] = [[['äB', 'Äb', 0, 0]], [['ÄB', 'äb', 1, 1]]];

  withIcu('changes only the connection that asks, and stays on', async () => {
    const [c, other] = [await unicode(), await plain()];
    await turnOn(c);
    await impexp.load(c.db);
    await impexp.load(other.db);
    expect([await c.rows(PROBE), await other.rows(PROBE)]).toEqual([UNICODE, ASCII]);
  });

  withIcu('answers as the built-in functions do where no other script is involved', async () => {
    const [c, builtIn] = [await unicode(), await plain()];
    const text = fc
      .array(fc.constantFrom(...'aAkS%%_!漢'), { maxLength: 6 })
      .map((x) => x.join(''));
    const cases = fc.sample(fc.tuple(text, text, fc.constantFrom(...'!%_a漢')), 20000);
    const sql = `SELECT group_concat((t LIKE p) || (t LIKE p ESCAPE e) || upper(t) || lower(t))
      FROM (SELECT value ->> 0 t, value ->> 1 p, value ->> 2 e FROM json_each(?))`;
    const json = JSON.stringify(cases);
    expect(await c.value(sql, json)).toBe(await builtIn.value(sql, json));
    const odd = `SELECT upper(NULL) a, upper(1.5) b, upper(x'') c, hex(upper(x'61ff0061')) d,
      x'61' LIKE 'a' e, NULL LIKE 'a' f, 'a' LIKE 'a' ESCAPE NULL g, 12 LIKE '1_' h`;
    expect(await c.rows(odd)).toEqual(await builtIn.rows(odd));
    expect(await c.value("SELECT hex(upper(x'c3a4ff00f09090a880'))")).toBe('C384FF00F090908080');
    await expect(c.rows("SELECT 'a' LIKE 'a' ESCAPE ''")).rejects.toThrow(/single character/);
  });

  withIcu('LIKE finds with an index what it finds without', async () => {
    const c = await unicode(`CREATE TABLE t(a TEXT COLLATE NOCASE); CREATE INDEX i ON t(a);
      INSERT INTO t VALUES ('Ärger'), ('ärmel'), (char(8490) || 'm'), ('ſo')`);
    const count = (test) => c.value(`SELECT count(*) FROM t WHERE a LIKE ${test}`);
    const tests = ["'är%'", "'är%' ESCAPE '!'", "'k%'", "'%km'", "'%SO'"];
    expect(await Promise.all(tests.map(count))).toEqual([2, 2, 1, 1, 1]);
  });

  withIcu('LIKE answers a pattern of many %, and refuses one that costs too much', async () => {
    const c = await unicode();
    const like = (pattern) => c.value('SELECT ? LIKE ?', 'a'.repeat(1e5), pattern);
    expect(await like(`${'%a'.repeat(5000)}b`)).toBe(0);
    await expect(like(`%${'a'.repeat(10000)}b`)).rejects.toThrow(/too complex/);
  });

  withIcu('leaves a case-sensitive LIKE alone, and takes it over again later', async () => {
    const c = await unicode('PRAGMA case_sensitive_like = ON');
    expect(await c.value("SELECT 'a' LIKE 'A'")).toBe(0);
    await c.exec('PRAGMA case_sensitive_like = OFF');
    await turnOn(c);
    expect(await c.rows(PROBE)).toEqual(UNICODE);
  });

  withIcu.each([
    ['an index', 'CREATE TABLE t(a); CREATE INDEX i ON t(lower(a))'],
    ['a partial index', "CREATE TABLE t(a); CREATE INDEX i ON t(a) WHERE a LIKE 'ä'"],
    ['a CHECK', 'CREATE TABLE t(a CHECK (a = lower(a)))'],
    ['a stored column', 'CREATE TABLE t(a DECIMAL(1, 2), "b c" TEXT AS (lower(a)) STORED)'],
    ['a stored copy of a column', 'CREATE TABLE t(a, c AS (b) STORED, b AS (lower(a)))'],
    ['an indexed virtual column', 'CREATE TABLE t(a, b AS (lower(a)) UNIQUE)'],
  ])('refuses only while %s disagrees', async (_what, schema) => {
    const c = await plain(`${schema}; INSERT INTO t(a) VALUES ('x'), ('Ä')`);
    await expect(turnOn(c)).rejects.toMatchObject(failure('CONSTRAINT', /main\.t/));
    expect(await c.rows(PROBE)).toEqual(ASCII);
    await c.exec("DELETE FROM t WHERE a = 'Ä'");
    await turnOn(c);
    await c.exec("PRAGMA trusted_schema = OFF; INSERT INTO t(a) VALUES ('ä')");
    await turnOn(c);
    expect(await c.rows(PROBE)).toEqual(UNICODE);
  });

  withIcu('a load that is refused later leaves LIKE as it was', async () => {
    const c = await unicode();
    await c.exec(`CREATE TABLE t(a); CREATE INDEX i ON t(a) WHERE a LIKE 'ä';
      PRAGMA case_sensitive_like = OFF; INSERT INTO t VALUES ('Ä')`);
    await expect(turnOn(c)).rejects.toMatchObject(failure('CONSTRAINT', /main\.t/));
    expect(await c.rows(PROBE)).toEqual([['ÄB', 'äb', 0, 0]]);
  });

  withIcu("a script's case_sensitive_like does not leave LIKE in ASCII", async () => {
    const c = await unicode();
    const run = (sql) => impexp.importSql(c.db, Buffer.from(sql));
    const [ON, OFF] = ['PRAGMA case_sensitive_like = ON;', 'PRAGMA case_sensitive_like = OFF;'];
    await expect(run(`${ON} SELECT 'a' LIKE 'A'; SELECT * FROM absent;`)).rejects.toThrow(/absent/);
    expect(await c.rows(PROBE)).toEqual(UNICODE);
    await run(ON);
    await run(OFF);
    expect(await c.rows(PROBE)).toEqual(UNICODE);
    await run(ON);
    await run(`${OFF} CREATE TABLE t AS SELECT 'Ä' LIKE 'ä' AS a;`);
    expect(await c.value('SELECT a FROM t')).toBe(1);
  });

  withIcu(
    'replacing a table leaves alone the counter of one whose name differs in case',
    async () => {
      const c = await unicode();
      const table = (name) => `CREATE TABLE ${name}(id INTEGER PRIMARY KEY AUTOINCREMENT);`;
      await c.exec(table('ä'));
      const script = `${table('Ä')} INSERT INTO sqlite_sequence VALUES ('Ä', 7);
      ${table('ä')} INSERT INTO Ä VALUES (NULL);`;
      await impexp.importSql(c.db, Buffer.from(script), { dropExisting: true });
      expect(await c.value('SELECT id FROM Ä')).toBe(8);
    },
  );

  withIcu('the module that holds its state is no table', async () => {
    const c = await unicode();
    await expect(c.rows('SELECT * FROM impexp_unicode')).rejects.toThrow(/not a table/);
  });

  withIcu('opens a database whose schema names a locale', async () => {
    const file = tempFile('.db');
    const first = await open('', { driver, file });
    await turnOn(first);
    await first.exec("CREATE TABLE t(a, b AS (upper(a, 'tr')) UNIQUE); INSERT INTO t VALUES ('i')");
    const second = await open('', { driver, file });
    await turnOn(second);
    expect(await second.value('SELECT b FROM t')).toBe('İ');
  });

  withIcu('a collation has a strength, and its name keeps its meaning', async () => {
    const c = await unicode();
    const add = (...args) => c.rows('SELECT icu_load_collation(?, ?, ?)', ...args);
    await add('de', 'loose', 'secondary');
    await add('de', 'loose', 'SECONDARY');
    const sql = "SELECT 'ä' = 'Ä' COLLATE loose a, 'ä' = 'a' COLLATE loose b";
    expect(await c.rows(sql)).toEqual([[1, 0]]);
    await expect(add('sv', 'loose', 'PRIMARY')).rejects.toThrow(/another collation/);
    await expect(add('sv', 'NOCASE', 'PRIMARY')).rejects.toThrow(/another collation/);
    await expect(add('sv', 'other', 'weak')).rejects.toThrow(/strength must be/);
  });

  withIcu("LOCALIZED follows Android's table, and UNICODE does not", async () => {
    const c = await unicode("CREATE TABLE android_metadata AS SELECT 'sv_SE' AS locale");
    const sql = `SELECT 'ö' > 'z' COLLATE LOCALIZED a, 'a' = 'A' COLLATE LOCALIZED b,
      'ö' > 'z' COLLATE UNICODE c, 'a' = 'A' COLLATE UNICODE d`;
    expect(await c.rows(sql)).toEqual([[1, 1, 0, 0]]);
  });
});

testIf(!lacksIcu && drivers.includes('sqlite3'))(
  'a running statement makes the load fail, and change nothing',
  async () => {
    const c = await open('', { driver: 'sqlite3' });
    const statement = c.db.prepare('VALUES (1), (2)');
    await new Promise((resolve) => statement.get(resolve));
    const refusal = await impexp.load(c.db, { unicode: true }).catch((error) => error);
    await new Promise((resolve) => statement.finalize(resolve));
    expect([refusal.code, await c.value("SELECT upper('ä')")]).toEqual(['BUSY', 'ä']);
  },
);
