const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { Readable } = require('node:stream');
const { gunzipSync, gzipSync } = require('node:zlib');
const {
  childScript,
  drivers,
  failure,
  impexp,
  manyRows,
  open,
  picture,
  read,
  siblings,
  sideDriver,
  tempFile,
} = require('../support');

const { memoryUsage, restoreDatabase, saveDatabase, serializeDatabase } = impexp;

const SAMPLE = `CREATE TABLE a(x, y); INSERT INTO a(rowid, x, y) VALUES (5, 0.1, x'00'), (9, 'é', NULL);
  CREATE TABLE b(id INTEGER PRIMARY KEY, s); CREATE INDEX i ON b(s); INSERT INTO b VALUES (1, 'one');
  CREATE VIRTUAL TABLE f USING fts5(body); INSERT INTO f VALUES ('some words'); PRAGMA user_version = 7;`;
const OTHER = "CREATE TABLE old(x); INSERT INTO old VALUES ('kept')";

describe.each(drivers)('%s', (driver) => {
  const connect = (setup, file, options) => open(setup, { driver, file, ...options });
  const places = {
    memory: () => [''],
    'a file': () => ['', tempFile('a.db')],
    'a WAL file': () => ['PRAGMA journal_mode = WAL;', tempFile('a.db')],
    'a WAL file of small pages': () => [
      'PRAGMA page_size = 512; PRAGMA journal_mode = WAL;',
      tempFile('a.db'),
    ],
  };
  const at = (place, setup) => {
    const [pragmas, file] = places[place]();
    return connect(pragmas + setup, file);
  };

  describe.each(['memory', 'a file'])('in %s without a journal', (place) => {
    const ROWS = `CREATE TABLE big AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n
      WHERE i < 200) SELECT zeroblob(4000) AS b FROM n`;
    async function unjournaled(setup) {
      const c = await at(place, '');
      c.db.unsafeMode?.(true);
      c.db.enableDefensive?.(false);
      await c.exec(`PRAGMA page_size = 1024; PRAGMA journal_mode = OFF; ${OTHER}; ${setup}`);
      return c;
    }

    test('a restore that fails midway keeps the old content', async () => {
      const c = await unjournaled('PRAGMA cache_size = 10; PRAGMA max_page_count = 100');
      const before = await picture(c);
      const bytes = await serializeDatabase((await connect(ROWS)).db);
      await expect(restoreDatabase(c.db, bytes)).rejects.toMatchObject(failure('DISK_FULL'));
      expect(await picture(c)).toEqual(before);
      expect(await c.value('PRAGMA journal_mode')).toBe('off');
    });

    test('a restore takes pages of another size', async () => {
      const c = await unjournaled('');
      const from = await connect(SAMPLE);
      await restoreDatabase(c.db, await serializeDatabase(from.db));
      expect(await picture(c)).toEqual(await picture(from));
      expect(await c.value('PRAGMA journal_mode')).toBe('off');
    });
  });

  test('a restore obeys query_only', async () => {
    const c = await connect(`${OTHER}; PRAGMA query_only = ON`);
    const bytes = await serializeDatabase((await connect(SAMPLE)).db);
    await expect(restoreDatabase(c.db, bytes)).rejects.toMatchObject(failure('READONLY'));
    expect(await c.value('SELECT x FROM old')).toBe('kept');
  });

  describe.each(Object.keys(places))('from %s', (place) => {
    test('saveDatabase replaces the target with the same content', async () => {
      const c = await at(place, SAMPLE);
      const file = tempFile('copy.db', 'old');
      expect(await saveDatabase(c.db, file)).toEqual({ bytes: fs.statSync(file).size });
      expect(siblings(file)).toEqual(['copy.db']);
      expect(await picture(await connect('', file))).toEqual(await picture(c));
    });

    test('serializeDatabase gives bytes that open in memory', async () => {
      const c = await at(place, SAMPLE);
      const bytes = await serializeDatabase(c.db);
      const copy = await open('', { driver: sideDriver, file: tempFile('copy.db', bytes) });
      expect(await picture(copy)).toEqual(await picture(c));
      expect(await copy.value('PRAGMA journal_mode')).toBe('delete');
    });

    test.each(Object.keys(places))('restoreDatabase replaces what is in %s', async (target) => {
      const c = await at(place, SAMPLE);
      const file = tempFile('copy.db');
      await saveDatabase(c.db, file);
      const saved = fs.readFileSync(file);
      const other = await at(target, OTHER);
      const mode = await other.value('PRAGMA journal_mode');
      await restoreDatabase(other.db, file);
      expect(await picture(other)).toEqual(await picture(c));
      expect(await other.value('PRAGMA journal_mode')).toBe(mode);
      expect(siblings(file)).toEqual(['copy.db']);
      expect(fs.readFileSync(file).equals(saved)).toBe(true);
    });
  });

  test('an empty database makes the round trip', async () => {
    const c = await connect(OTHER);
    await restoreDatabase(c.db, await serializeDatabase((await connect()).db));
    expect(await c.rows('SELECT * FROM sqlite_schema')).toEqual([]);
  });

  test('gzip, bytes and streams restore alike', async () => {
    const c = await connect(SAMPLE);
    const file = tempFile('copy.db.gz');
    await saveDatabase(c.db, file);
    const bytes = gunzipSync(fs.readFileSync(file));
    for (const from of [file, bytes, gzipSync(bytes), Readable.from([bytes])]) {
      const other = await connect(OTHER);
      expect(await restoreDatabase(other.db, from)).toEqual({ bytes: bytes.length });
      expect(await picture(other)).toEqual(await picture(c));
    }
  });

  test('an attached database is saved and restored by its name', async () => {
    const c = await connect(
      `${OTHER}; ATTACH '' AS one; ATTACH '' AS two; CREATE TABLE one.t AS SELECT 4 AS n`,
    );
    await restoreDatabase(c.db, await serializeDatabase(c.db, { schema: 'one' }), {
      schema: 'two',
    });
    expect(await c.rows('SELECT * FROM two.t, old')).toEqual([[4, 'kept']]);
    await expect(serializeDatabase(c.db, { schema: 'three' })).rejects.toMatchObject(
      failure('NO_SUCH_TABLE', /three/),
    );
  });

  test.each([
    ['nothing', () => Buffer.alloc(0), 'WRONG_FORMAT'],
    ['a script', () => Buffer.from(SAMPLE.repeat(9)), 'WRONG_FORMAT'],
    ['whole pages missing', (bytes) => bytes.subarray(0, -4096), 'CORRUPT'],
    ['the end of a page missing', (bytes) => bytes.subarray(0, -1), 'CORRUPT'],
    ['a damaged page', (bytes) => bytes.fill(0xff, 3 * 4096, 3 * 4096 + 64), 'CORRUPT'],
    [
      'an index that lacks a row',
      (bytes) => bytes.fill('x', bytes.lastIndexOf('note 0'), bytes.lastIndexOf('note 0') + 1),
      'CORRUPT',
    ],
  ])('input with %s leaves the database untouched', async (_, damage, code) => {
    const bytes = await serializeDatabase(
      (await connect(`${manyRows(500)} CREATE INDEX i ON t(note)`)).db,
    );
    const c = await connect(OTHER);
    await expect(restoreDatabase(c.db, tempFile('bad.db', damage(bytes)))).rejects.toMatchObject(
      failure(code),
    );
    expect(await c.rows('SELECT * FROM old')).toEqual([['kept']]);
  });

  test("a database that needs the application's collations and functions restores", async () => {
    const file = tempFile('a.db');
    const c = await open(
      `CREATE TABLE t(s COLLATE nocase CHECK (length(s)), g AS (upper(s))); INSERT INTO t VALUES ('b'), ('A');
       CREATE INDEX i ON t(s); CREATE INDEX j ON t(upper(s)); PRAGMA writable_schema = ON;
       UPDATE sqlite_schema SET sql = replace(replace(replace(sql, 'nocase', 'mine'), 'upper', 'shout'), 'length', 'valid')`,
      { driver: sideDriver, file },
    );
    await c.close();
    const other = await connect(OTHER);
    await restoreDatabase(other.db, file);
    expect(await other.rows('SELECT name FROM sqlite_schema')).toEqual([['t'], ['i'], ['j']]);
  });

  /** A file of small pages, in which the names of built-in things are replaced by unknown ones. */
  async function disguised(sql, names) {
    const file = tempFile('a.db');
    const c = await open(`PRAGMA page_size = 1024; ${sql}`, { driver: sideDriver, file });
    await rename(c, Object.entries(names));
    return file;
  }

  async function rename(c, pairs) {
    await c.exec('PRAGMA writable_schema = ON');
    for (const [from, to] of pairs)
      await c.exec(`UPDATE sqlite_schema SET sql = replace(sql, '${from}', '${to}')`);
    await c.close();
  }

  const WORDS = `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 900)
    INSERT INTO t(s, n) SELECT char(65 + i % 26 + i % 3 / 2 * 32) || i, i % 7 FROM n`;
  const MISSING = { nocase: 'mine', upper: 'shout', porter: 'stemmer', rtree: 'shapes' };

  test.each([
    'CREATE TABLE t(s, n); CREATE INDEX i ON t(s COLLATE nocase)',
    'CREATE TABLE t(s, n); CREATE INDEX i ON t(n, s COLLATE nocase DESC)',
    'CREATE TABLE t(s COLLATE nocase PRIMARY KEY, n) WITHOUT ROWID; CREATE INDEX i ON t(n)',
    'CREATE TABLE t(s COLLATE nocase, n, PRIMARY KEY (s DESC)) WITHOUT ROWID',
    'CREATE TABLE t(s COLLATE nocase, n CHECK (upper(s) = upper(s)))',
    `CREATE TABLE t(s, n, g AS (upper(s)) STORED, v AS (upper(s)) NOT NULL);
     CREATE INDEX i ON t(upper(s)) WHERE upper(s) > 'M'; CREATE INDEX j ON t(v)`,
    `CREATE TABLE t(s, n); CREATE VIRTUAL TABLE f USING fts5(body, tokenize = porter);
     INSERT INTO f VALUES ('some words'); CREATE VIRTUAL TABLE r USING rtree(id, a, b)`,
  ])('another page size needs nothing of the application for %s', async (schema) => {
    const target = await at('a WAL file', OTHER);
    await restoreDatabase(target.db, await disguised(`${schema}; ${WORDS}`, MISSING));
    await target.close();
    const reopen = () => open('', { driver: sideDriver, file: target.file });
    await rename(
      await reopen(),
      Object.entries(MISSING).map((pair) => pair.reverse()),
    );
    const restored = await reopen();
    expect(await restored.rows('PRAGMA integrity_check')).toEqual([['ok']]);
    expect(await picture(restored)).toEqual(
      await picture(await open(`${schema}; ${WORDS}`, { driver: sideDriver })),
    );
  });

  test('a missing collation that runs both ways needs the same page size', async () => {
    const file = await disguised(
      `CREATE TABLE t(s COLLATE nocase UNIQUE, n); CREATE INDEX i ON t(s DESC); ${WORDS}`,
      MISSING,
    );
    const c = await connect(OTHER);
    await expect(restoreDatabase(c.db, file)).rejects.toMatchObject(
      failure('UNSUPPORTED', /collation mine/),
    );
    expect(await c.rows('SELECT * FROM old')).toEqual([['kept']]);
    const plain = await at('a file', OTHER);
    await restoreDatabase(plain.db, file);
    expect(await plain.rows('SELECT count(*) FROM sqlite_schema WHERE tbl_name = ?', 't')).toEqual([
      [3],
    ]);
  });

  test('a missing tokenizer does not hide damage', async () => {
    const file = await disguised(
      `CREATE VIRTUAL TABLE f USING fts5(body, tokenize = porter);
       ${manyRows(500)} CREATE INDEX i ON t(note)`,
      MISSING,
    );
    const bytes = fs.readFileSync(file);
    bytes.write('x', bytes.lastIndexOf('note 0'));
    await expect(restoreDatabase((await connect()).db, bytes)).rejects.toMatchObject(
      failure('CORRUPT'),
    );
  });

  describe.each([
    ['in WAL mode', 'PRAGMA journal_mode = WAL', 'SELECT * FROM old'],
    ['in a read', '', 'BEGIN; SELECT * FROM old'],
    ['in a write', '', 'BEGIN IMMEDIATE'],
  ])('a database that is open %s', (_, mode, use) => {
    async function created(name) {
      const c = await connect(`${mode}; ${OTHER}`, tempFile(name));
      await c.close();
      return c.file;
    }

    async function expectRefusals(file) {
      const { db } = await connect(SAMPLE);
      const busy = failure('BUSY', /in use/);
      await expect(saveDatabase(db, file)).rejects.toMatchObject(busy);
      for (const path of [file, `${file}-wal`])
        await expect(impexp.exportCsv(db, path, { table: 'b' })).rejects.toMatchObject(busy);
      expect(siblings(file).filter((name) => name.endsWith('.tmp'))).toEqual([]);
    }

    test.each(drivers)('through %s is not replaced, and keeps its locks', async (other) => {
      const file = await created(other === driver ? 'a.db' : 'a.db.gz');
      const holder = await open(use, { driver: other, file });
      await expectRefusals(file);
      const intruder = childScript(`await connect('${sideDriver}', ${JSON.stringify(file)}, {})
        .exec('PRAGMA busy_timeout = 0; PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE')
        .catch((error) => console.log(error.message));`);
      expect(String(spawnSync(process.execPath, [intruder]).stdout)).toMatch(/database is locked/);
      expect(await holder.rows('SELECT * FROM old')).toEqual([['kept']]);
    });

    test('in another process is not replaced until that has ended', async () => {
      const file = await created('a.db');
      const child = spawn(process.execPath, [
        childScript(`const c = connect('${sideDriver}', ${JSON.stringify(file)}, {});
          await c.exec('${use}');
          console.log('open');
          process.stdin.resume().on('end', () => c.close());`),
      ]);
      await once(child.stdout, 'data');
      await expectRefusals(file).finally(() => child.stdin.end());
      await once(child, 'exit');
      await saveDatabase((await connect(SAMPLE)).db, file);
      expect(await (await connect('', file)).rows('SELECT s FROM b')).toEqual([['one']]);
    });
  });

  test('another encoding needs a new connection', async () => {
    const c = await connect(`PRAGMA encoding = 'UTF-16be'; ${SAMPLE}`);
    const bytes = await serializeDatabase(c.db);
    await expect(restoreDatabase((await connect(OTHER)).db, bytes)).rejects.toMatchObject(
      failure('ENCODING', /new connection/),
    );
    const fresh = await connect();
    await restoreDatabase(fresh.db, bytes);
    expect(await picture(fresh)).toEqual(await picture(c));
  });

  test('what would lose data is refused', async () => {
    const c = await at('a WAL file', SAMPLE);
    const other = await connect(OTHER);
    const refusal = (promise, ...expected) =>
      expect(promise).rejects.toMatchObject(failure(...expected));
    await refusal(saveDatabase(c.db, c.file), 'FORBIDDEN');
    await refusal(restoreDatabase(c.db, c.file), 'FORBIDDEN');
    await refusal(saveDatabase(other.db, c.file), 'BUSY', /in use/);
    await refusal(restoreDatabase(c.db, tempFile('none.db')), 'FILE_NOT_FOUND');
    await refusal(
      restoreDatabase(
        (await connect('', c.file, { readOnly: true })).db,
        await serializeDatabase(other.db),
      ),
      'READONLY',
    );
    await other.exec('BEGIN; DELETE FROM old');
    await refusal(serializeDatabase(other.db), 'BUSY', /not committed/);
    await refusal(restoreDatabase(other.db, c.file), 'BUSY', /transaction/);
  });

  test('a restore into a locked database fails and changes nothing', async () => {
    const c = await at('a file', `${OTHER}; PRAGMA busy_timeout = 0`);
    const bytes = await serializeDatabase((await connect(SAMPLE)).db);
    const reader = await connect('BEGIN; SELECT * FROM old', c.file);
    await expect(restoreDatabase(c.db, bytes)).rejects.toMatchObject(failure('BUSY'));
    await reader.exec('COMMIT');
    expect(await c.rows('SELECT * FROM old')).toEqual([['kept']]);
  });

  test('a cancelled save leaves the old file', async () => {
    const file = tempFile('copy.db', 'old');
    const stopping = new AbortController();
    const saving = saveDatabase((await connect(SAMPLE)).db, file, { signal: stopping.signal });
    stopping.abort();
    await expect(saving).rejects.toMatchObject({ name: 'AbortError' });
    expect([read(file), siblings(file)]).toEqual(['old', ['copy.db']]);
  });

  test('memoryUsage follows the data, or says that the host does not count', async () => {
    const c = await connect();
    if (await c.value("SELECT sqlite_compileoption_used('DEFAULT_MEMSTATUS=0')")) {
      await expect(memoryUsage(c.db)).rejects.toMatchObject(failure('UNSUPPORTED', /count/));
      return;
    }
    const before = await memoryUsage(c.db);
    await c.exec('CREATE TABLE t AS SELECT zeroblob(3000000)');
    const after = await memoryUsage(c.db);
    expect(after.used - before.used).toBeGreaterThan(2900000);
    expect(after.highwater).toBeGreaterThanOrEqual(after.used);
  });
});
