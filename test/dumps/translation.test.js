// A server's script on its way into the database: its rows, the tables that exist, and the job.
const { gzipSync } = require('node:zlib');
const { drivers, failure, impexp, open, picture, tempFile } = require('../support');
const { workspace } = require('../support/cli');
const { load } = require('./support');

const run = (c, text, options) =>
  impexp.importSql(c.db, Buffer.from(text), { dialect: 'mysql', ...options });
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe('rows', () => {
  test('of alternating tables and statements keep their order, and only they are counted', async () => {
    const steps = times(
      4000,
      (i) =>
        `INSERT INTO ${'ab'[i % 2]} (v) VALUES (${i}); DELETE FROM a WHERE v = ${i - 1} AND v > 0;`,
    );
    const { c, rows } = await load(
      'mysql',
      `CREATE TABLE a (id INT AUTO_INCREMENT PRIMARY KEY, v INT, KEY (v)) AUTO_INCREMENT=5;
       CREATE TABLE b (v INT); ${steps.join('\n')}`,
    );
    expect(rows).toBe(4000);
    expect(await c.rows('SELECT *, (SELECT count(*) FROM b) FROM a')).toEqual([[5, 0, 2000]]);
  });

  test('of a table that is dropped are passed over', async () => {
    const { c, rows } = await load(
      'mysql',
      `CREATE TABLE t (a INT, b INT); INSERT INTO t VALUES (1, 2), (3, 4); DELETE FROM t WHERE a = 1;
       DROP TABLE t; CREATE TABLE t (c TEXT); INSERT INTO t VALUES ('new');`,
    );
    expect([rows, await c.rows('SELECT * FROM t')]).toEqual([1, [['new']]]);
  });

  test('may have no column', async () => {
    const { c, rows } = await load(
      'mysql',
      `CREATE TABLE t (a INT DEFAULT 7 UNIQUE, b INT); INSERT INTO t () VALUES ();
       INSERT IGNORE INTO t () VALUES (); INSERT INTO t VALUES (1, 1);`,
    );
    expect(rows).toBe(2);
    expect(await c.rows('SELECT a FROM t ORDER BY rowid')).toEqual([[7], [1]]);
  });

  test('may have many columns with long names', async () => {
    const columns = times(1500, (i) => `${'c'.repeat(55)}${i} integer`);
    const row = times(1500, (i) => i);
    const { c } = await load(
      'postgres',
      `CREATE TABLE t (${columns}); INSERT INTO t VALUES ${times(30, () => `(${row})`)};`,
    );
    expect(await c.rows('SELECT * FROM t')).toEqual(times(30, () => row));
  });

  test('may be far longer than a chunk', async () => {
    const text = 'é;'.repeat(2_000_000);
    const { c } = await load(
      'mysql',
      `CREATE TABLE t (a LONGTEXT); INSERT INTO t VALUES ('${text}');`,
    );
    expect((await c.rows('SELECT a FROM t'))[0][0] === text).toBe(true);
  });

  test('that repeat a key are ignored or replace, also in bulk', async () => {
    const values = (v) => times(1000, (i) => `(${i % 500}, ${v})`);
    const { c } = await load(
      'mysql',
      `CREATE TABLE t (k INT, v INT, UNIQUE KEY (k)); INSERT IGNORE INTO t VALUES ${values(1)};
       INSERT IGNORE INTO t VALUES ${values(2)}; REPLACE INTO t VALUES (0, 3);`,
    );
    expect(await c.rows('SELECT count(*), sum(v) FROM t')).toEqual([[500, 502]]);
  });

  test('that break NOT NULL are not ignored in silence', async () => {
    const script = `CREATE TABLE t (a int NOT NULL);
      INSERT INTO t VALUES (NULL) ON CONFLICT DO NOTHING;`;
    await expect(load('postgres', script)).rejects.toMatchObject(failure('CONSTRAINT', /NULL/, 2));
  });

  test('fail with their own line, or are skipped', async () => {
    const values = times(1000, (i) => `(${i === 700 ? 5 : i})`).join(',\n');
    const script = `CREATE TABLE t (a INT PRIMARY KEY);\nINSERT INTO t VALUES\n${values};`;
    const c = await open();
    await expect(run(c, script)).rejects.toMatchObject(failure('CONSTRAINT', /UNIQUE/, 703));
    expect(await c.rows('SELECT name FROM sqlite_schema')).toEqual([]);
    expect(await run(c, script, { onError: 'skip' })).toMatchObject({
      rows: 999,
      warnings: [{ code: 'SKIPPED', line: 703 }],
    });
  });

  test('may come before their parents, and foreign keys are on again afterwards', async () => {
    const c = await open('PRAGMA foreign_keys = ON');
    await run(
      c,
      `SET FOREIGN_KEY_CHECKS=0; CREATE TABLE c (p INT, FOREIGN KEY (p) REFERENCES p (id));
       INSERT INTO c VALUES (1); CREATE TABLE p (id INT PRIMARY KEY); INSERT INTO p VALUES (1);`,
    );
    await expect(c.exec('INSERT INTO c VALUES (2)')).rejects.toThrow(/FOREIGN KEY/);
  });
});

describe.each([
  ['mysql', 'id INT AUTO_INCREMENT PRIMARY KEY, b BLOB', "X'00ff'"],
  ['postgres', 'id serial PRIMARY KEY, b bytea', "'\\x00ff'"],
])('a table that exists, for %s', (dialect, columns, blob) => {
  const TABLE = `CREATE TABLE t (${columns}, ok BOOLEAN, n INT DEFAULT 7); CREATE INDEX i ON t (ok);`;
  const ROW = `INSERT INTO t (b, ok) VALUES (${blob}, true);`;
  const OLD = "CREATE TABLE t (old); INSERT INTO t VALUES ('mine')";

  test('is filled by a script of rows alone', async () => {
    const { c } = await load(dialect, TABLE + ROW);
    await run(c, `${ROW} INSERT INTO t VALUES (DEFAULT, NULL, false, DEFAULT);`, { dialect });
    expect(await c.rows('SELECT id, hex(b), ok, n FROM t')).toEqual([
      [1, '00FF', 1, 7],
      [2, '00FF', 1, 7],
      [3, '', 0, 7],
    ]);
  });

  test('is an error that names dropExisting', async () => {
    const c = await open(OLD);
    await expect(run(c, TABLE + ROW, { dialect })).rejects.toMatchObject(
      failure('SQL', /already exists.*dropExisting/, 1),
    );
    await run(c, TABLE + ROW, { dialect, dropExisting: true });
    expect(await c.rows('SELECT id FROM t')).toEqual([[1]]);
  });

  test('is replaced after a DROP, so a dump loads twice', async () => {
    const script = `DROP VIEW IF EXISTS v; DROP TABLE IF EXISTS t; ${TABLE} ${ROW}
      CREATE VIEW v AS SELECT id FROM t;`;
    const { c } = await load(dialect, script);
    const once = await picture(c);
    expect(await run(c, script, { dialect })).toMatchObject({ rows: 1, warnings: [] });
    expect(await picture(c)).toEqual(once);
  });

  test('is refused if a temporary table would take its rows', async () => {
    const c = await open('CREATE TEMP TABLE T (id, b, ok, n)');
    const refusal = { code: 'UNSUPPORTED', message: expect.stringMatching(/hides the table t/) };
    await expect(run(c, TABLE + ROW, { dialect })).rejects.toMatchObject(refusal);
    await c.exec('CREATE TABLE main.t (b BLOB, ok BOOLEAN)');
    await expect(run(c, ROW, { dialect })).rejects.toMatchObject(refusal);
  });

  test('stays after a DROP alone, with a warning', async () => {
    const c = await open(OLD);
    expect(codesOf(await run(c, 'DROP TABLE t;', { dialect }))).toEqual(['NOT_RUN']);
    expect(await c.rows('SELECT * FROM t')).toEqual([['mine']]);
  });

  test('stays after IF NOT EXISTS, unless dropExisting is set', async () => {
    const c = await open(OLD);
    const script = "CREATE TABLE IF NOT EXISTS t (old TEXT); INSERT INTO t VALUES ('new');";
    await run(c, script, { dialect });
    expect(await c.rows('SELECT * FROM t')).toEqual([['mine'], ['new']]);
    await run(c, script, { dialect, dropExisting: true });
    expect(await c.rows('SELECT * FROM t')).toEqual([['new']]);
  });
});

describe('the input', () => {
  const SCRIPT = "SET NAMES latin1; CREATE TABLE t (a TEXT); INSERT INTO t VALUES ('é');";

  test.each([
    ['as it says', Buffer.from(SCRIPT, 'latin1')],
    ['as the option says', Buffer.from(SCRIPT), 'utf-8'],
    ['in another encoding', Buffer.from(SCRIPT.replace('é', '\x82'), 'latin1'), 'cp850'],
    ['in UTF-16', Buffer.from(`\ufeff${SCRIPT}`, 'utf16le')],
    ['in UTF-16 without a mark', Buffer.from(SCRIPT, 'utf16le').swap16()],
    ['with the mark of UTF-8', Buffer.from(`\ufeff${SCRIPT.replace('latin1', 'utf8')}`)],
    ['in gzip', gzipSync(Buffer.from(SCRIPT, 'latin1'))],
  ])('is read %s', async (_, bytes, encoding = undefined) => {
    const { c } = await load(undefined, bytes, { encoding });
    expect(await c.rows('SELECT a FROM t')).toEqual([['é']]);
  });

  test('keeps raw BLOBs, or warns where UTF-16 may have lost them', async () => {
    const text = "CREATE TABLE t (b BLOB); INSERT INTO t VALUES ('é');";
    expect(codesOf(await load('mysql', Buffer.from(text, 'utf16le')))).toEqual(['VALUES_CHANGED']);
    for (const encoding of ['utf-8', 'latin1']) {
      const { c, warnings } = await load('mysql', Buffer.from(text, 'latin1'), { encoding });
      expect([warnings, await c.rows('SELECT hex(b) FROM t')]).toEqual([[], [['E9']]]);
    }
  });

  test.each(drivers)('may be cancelled while it is read, on %s', async (driver) => {
    const c = await open('', { driver });
    const script = `CREATE TABLE t (a INT); ${'INSERT INTO t VALUES (1);\n'.repeat(200_000)}`;
    const controller = new AbortController();
    const stopping = run(c, script, { signal: controller.signal });
    setTimeout(() => controller.abort(), 20);
    await expect(stopping).rejects.toMatchObject({ name: 'AbortError' });
    expect(await c.rows('SELECT name FROM sqlite_schema')).toEqual([]);
  });

  test('is what progress and the result count', async () => {
    const reports = [];
    const script = Buffer.from(SCRIPT, 'latin1');
    const result = await run(await open(), script, { onProgress: (each) => reports.push(each) });
    expect(result.bytes).toBe(script.length);
    expect(reports.at(-1)).toEqual({ rows: 1, bytes: script.length, totalBytes: script.length });
  });

  test('verifies against the database that was made of it', async () => {
    const file = tempFile('a.sql', Buffer.from(SCRIPT, 'latin1'));
    const c = await open();
    await impexp.importSql(c.db, file);
    expect((await impexp.verifyBackup(c.db, file)).differences).toEqual([]);
    await c.exec('DELETE FROM t');
    expect((await impexp.verifyBackup(c.db, file)).differences).toHaveLength(1);
  });
});

describe('among several files', () => {
  const schema = () =>
    tempFile(
      'schema.sql',
      'CREATE TABLE t (a VARCHAR(9) COLLATE utf8_bin PRIMARY KEY)\nENGINE=InnoDB',
    );
  const DATA = "-- rows\nINSERT INTO t VALUES ('a\\nb');\n";

  test('the rows take the dialect of the schema', async () => {
    const c = await open();
    const paths = [schema(), tempFile('t.csv', 'a\nx\ny\n'), tempFile('d.sql.gz', gzipSync(DATA))];
    const { rows, files } = await impexp.importFile(c.db, paths);
    expect([rows, files.map((file) => file.rows)]).toEqual([3, [0, 2, 1]]);
    expect(await c.rows('SELECT a FROM t ORDER BY a')).toEqual([['a\nb'], ['x'], ['y']]);
  });

  test.each([
    ['CONSTRAINT', "INSERT INTO t VALUES ('a\\nb');"],
    ['NO_SUCH_TABLE', 'INSERT INTO other VALUES (1);'],
  ])('%s names its file and line', async (code, last) => {
    const c = await open();
    const paths = [schema(), tempFile('data.sql', DATA + last)];
    const place = { file: paths[1], line: 3 };
    await expect(impexp.importFile(c.db, paths)).rejects.toMatchObject({ code, ...place });
    const { warnings } = await impexp.importFile(c.db, paths, { onError: 'skip' });
    expect(warnings).toMatchObject([{ code: 'SKIPPED', ...place }]);
  });

  test('a late sign starts all over', async () => {
    const c = await open();
    const rows = `${"INSERT INTO t VALUES ('');\n".repeat(300)}INSERT INTO t VALUES ('it\\'s');`;
    const paths = [tempFile('1.sql', 'CREATE TABLE t (a TEXT);'), tempFile('2.sql', rows)];
    expect((await impexp.importFile(c.db, paths)).rows).toBe(301);
  });
});

test('the command line takes --dialect, and tells a dump by its content', async () => {
  const w = await workspace({
    dump: '/*!40101 SET NAMES utf8 */;\n/*!40014 SET UNIQUE_CHECKS=0 */;\nCREATE TABLE t (a TEXT) ENGINE=InnoDB;',
  });
  expect((await w.run('import app.db dump')).exit).toBe(0);
  const input = "INSERT INTO t VALUES ('a\\tb');";
  expect((await w.run('import app.db - -f sql --dialect mysql', { input })).exit).toBe(0);
  expect(await w.rows('app.db', 'SELECT a FROM t')).toEqual([['a\tb']]);
});

test('a change that reads a column which is dropped later names it', async () => {
  const script = `CREATE TABLE t (a INT, b INT);
    UPDATE t SET a = b;
    ALTER TABLE t DROP b;`;
  await expect(load('mysql', script)).rejects.toMatchObject(
    failure('UNSUPPORTED', /uses the column t\.b, which it later drops/, 2),
  );
});

test("orphans of the script's own DROP are not blamed on dropExisting", async () => {
  const c = await open();
  const old = `CREATE TABLE p (id INT PRIMARY KEY); CREATE TABLE child (id REFERENCES p);
    INSERT INTO p VALUES (1); INSERT INTO child VALUES (1);`;
  await run(c, old, { dialect: 'sqlite' });
  await c.rows('PRAGMA foreign_keys=ON');
  await expect(
    run(c, 'DROP TABLE IF EXISTS p; CREATE TABLE p (id INT PRIMARY KEY);'),
  ).rejects.toMatchObject(failure('CONSTRAINT', /in p, which the script replaced/));
});
