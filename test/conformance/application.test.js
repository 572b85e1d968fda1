// A job neither disturbs the application around it, nor is bent by it.
const fs = require('node:fs');
const { execFileSync, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const { PassThrough, Writable } = require('node:stream');
const { setTimeout: sleep } = require('node:timers/promises');
const { gunzipSync } = require('node:zlib');
const { buffer } = require('node:stream/consumers');
const {
  childScript,
  collector,
  drivers,
  exported,
  failure,
  impexp,
  isPosix,
  loaded,
  manyRows,
  open,
  read,
  tempFile,
  testIf,
} = require('../support');

const ROWS = 100000;
const TABLE = { table: 't' };
const text = (content) => Buffer.from(content);
const csvOf = (count) => text(`a,b\n${'1,x\n'.repeat(count)}`);

async function eventually(action) {
  for (;;) {
    try {
      return await action();
    } catch {
      await sleep(50);
    }
  }
}

describe.each(drivers)('%s', (driver) => {
  async function shared() {
    const file = tempFile('app.db');
    const setup = `PRAGMA journal_mode = WAL; CREATE TABLE log(v); ${manyRows(ROWS)} UPDATE t SET note = hex(randomblob(30))`;
    const c = await open(setup, { driver, file });
    return {
      c,
      other: await open('', { driver, file }),
      whole: await exported(impexp.exportCsv, c, TABLE),
    };
  }

  test.each([false, true])(
    'a stalled download lets go of its snapshot, and stays whole (gzip: %s)',
    async (gzip) => {
      const [{ c, other, whole }, out] = [await shared(), new PassThrough()];
      const exporting = impexp.exportCsv(c.db, out, { ...TABLE, gzip });
      await once(out, 'readable');
      await other.exec('DELETE FROM t');
      await eventually(() => c.exec('INSERT INTO log VALUES (1)'));
      const [bytes] = await Promise.all([buffer(out), exporting]);
      expect(String(gzip ? gunzipSync(bytes) : bytes) === whole).toBe(true);
    },
  );

  test('a trickling download lets go of its snapshot before it is over', async () => {
    const { c, other } = await shared();
    let [chunks, pause] = [0, 500];
    const out = new Writable({
      write: (chunk, _, done) => (chunks++, void setTimeout(done, pause)),
    });
    const query = 'SELECT *, zeroblob(30) FROM t'; // For enough chunks.
    const exporting = impexp.exportCsv(c.db, out, { query });
    while (chunks === 0) await sleep(5);
    await other.exec('INSERT INTO log VALUES (1)');
    await eventually(() => c.exec('INSERT INTO log VALUES (2)'));
    const early = chunks;
    pause = 0;
    await exporting;
    expect(early).toBeLessThan(chunks - 3);
  });

  testIf(isPosix)('a FIFO that nobody reads yet holds up no other job', async () => {
    const [{ c, whole }, fifo] = [await shared(), tempFile('fifo')];
    execFileSync('mkfifo', [fifo]);
    const exporting = impexp.exportCsv(c.db, fifo, TABLE);
    await impexp.importSql(c.db, text('DELETE FROM t'));
    expect(String(await buffer(fs.createReadStream(fifo))) === whole).toBe(true);
    await exporting;
  });

  test('an export sees what was committed while an earlier one is stalled', async () => {
    const [{ c, other }, out] = [await shared(), new PassThrough()];
    const exporting = impexp.exportCsv(c.db, out, TABLE);
    await once(out, 'readable');
    await other.exec('INSERT INTO log VALUES (1)');
    expect(await exported(impexp.exportCsv, c, { table: 'log', header: false })).toBe('1\r\n');
    out.resume();
    expect((await exporting).rows).toBe(ROWS);
  });

  test('without a temporary folder, a slow download goes at its own pace', () => {
    const script =
      childScript(`const c = connect('${driver}'); await c.exec(${JSON.stringify(manyRows(ROWS))});
      process.env.TMPDIR = process.env.TEMP = ${JSON.stringify(tempFile('missing'))};
      const out = new (require('node:stream').PassThrough)();
      setTimeout(() => out.resume(), 1500);
      console.log((await impexp.exportCsv(c.db, out, { table: 't' })).rows);`);
    expect(String(spawnSync(process.execPath, [script]).stdout)).toBe(`${ROWS}\n`);
  });

  test('a writer on an attached database does not hold up an export of main', async () => {
    const file = tempFile('other.db');
    const writer = await open('CREATE TABLE o(a)', { driver, file });
    const c = await open(`${manyRows(20000)} ATTACH '${file}' AS other; SELECT * FROM o`, {
      driver,
    });
    await writer.exec('BEGIN EXCLUSIVE');
    for (const dialect of ['sqlite', 'postgres'])
      expect((await impexp.exportSql(c.db, collector(), { dialect })).rows).toBe(20000);
    expect((await impexp.exportCsv(c.db, collector(), TABLE)).rows).toBe(20000);
    expect((await impexp.serializeDatabase(c.db)).length).toBeGreaterThan(0);
  });

  test.each([
    'reverse_unordered_selects = 1',
    'full_column_names = 1; PRAGMA short_column_names = 0',
    'short_column_names = 0',
    'count_changes = 1',
    'empty_result_callbacks = 1',
    'case_sensitive_like = 1',
  ])('PRAGMA %s changes no export, and stays', async (pragma) => {
    const c = await loaded(
      `${manyRows(3)} CREATE TABLE w(k PRIMARY KEY) WITHOUT ROWID; INSERT INTO w VALUES (1), (2)`,
      { driver },
    );
    const file = tempFile('out.csv');
    const all = async () => [
      await exported(impexp.exportCsv, c, TABLE),
      await exported(impexp.exportJson, c, { query: 'SELECT t.id FROM t' }),
      await exported(impexp.exportSql, c, {}),
      await c.value("SELECT export_csv(?, 1, NULL, 't', NULL)", file),
      read(file),
    ];
    const flags = () =>
      c.rows(
        'SELECT * FROM pragma_reverse_unordered_selects, pragma_full_column_names, pragma_short_column_names',
      );
    const before = await all();
    await c.exec(`PRAGMA ${pragma}`);
    const set = await flags();
    expect([await all(), await flags()]).toEqual([before, set]);
  });

  test.each(['', '-wal', '-shm', ' through a link', ' attached'])(
    "the connection's own file%s is refused as input, and keeps its locks",
    async (kind) => {
      const [file, link] = [tempFile('app.db'), tempFile('link')];
      const wal = kind.startsWith('-') ? 'PRAGMA journal_mode = WAL;' : '';
      const c =
        kind === ' attached'
          ? await open(`ATTACH '${file}' AS a; CREATE TABLE a.t(a); BEGIN IMMEDIATE`, { driver })
          : await open(`${wal} CREATE TABLE t(a); BEGIN IMMEDIATE`, { driver, file });
      fs.linkSync(wal ? file + kind : file, link);
      const input = kind.includes('link') ? link : file + (wal && kind);
      const refused = failure('WRONG_FORMAT', /part of the open/);
      await expect(impexp.importXml(c.db, input, TABLE)).rejects.toMatchObject(refused);
      await expect(
        impexp.importCsv(c.db, input, { ...TABLE, encoding: 'koi8-r' }),
      ).rejects.toMatchObject(refused);
      await expect(impexp.restoreDatabase(c.db, input)).rejects.toMatchObject({
        name: 'ImpexpError',
      });
      const rival = childScript(
        `await connect('${driver}', ${JSON.stringify(file)}).exec('PRAGMA busy_timeout = 0; BEGIN IMMEDIATE')`,
      );
      expect(String(spawnSync(process.execPath, [rival]).stderr)).toMatch(/locked/);
    },
  );

  if (driver === 'sqlite3') {
    /** Whether a query overtakes an exec that waits, which it does in the parallel mode alone. */
    async function isParallel(c) {
      const order = [];
      await Promise.all(
        ['all', 'exec', 'all'].map((call, i) => c[call]('SELECT 1').then(() => order.push(i))),
      );
      return order.at(-1) === 1;
    }

    test.each(['parallelize', 'serialize'])(
      'jobs get their turn among busy loops, and %s stays',
      async (mode) => {
        const c = await open(manyRows(3), { driver });
        c.db[mode]();
        let isBusy = true;
        const loop = async () => {
          while (isBusy) await c.all('SELECT * FROM t');
        };
        const loops = Promise.all([loop(), loop(), loop(), loop()]);
        const [out] = await Promise.all([
          impexp.exportCsv(c.db, collector(), TABLE),
          impexp.load(c.db),
        ]);
        const into = await impexp.importCsv(c.db, csvOf(2), { table: 'u' });
        isBusy = false;
        await loops;
        expect([out.rows, into.rows, await isParallel(c)]).toEqual([3, 2, mode === 'parallelize']);
        expect(Object.hasOwn(c.db, 'serialize')).toBe(false);
      },
    );

    const LIMITS = {
      SQL_LENGTH: 80,
      COLUMN: 6,
      EXPR_DEPTH: 3,
      COMPOUND_SELECT: 1,
      VDBE_OP: 100,
      FUNCTION_ARG: 1,
      LIKE_PATTERN_LENGTH: 1,
      VARIABLE_NUMBER: 1,
      LENGTH: 300,
    };
    const limit = (c, name, value) =>
      c.db.configure('limit', require('sqlite3')[`LIMIT_${name}`], value);

    test.each(Object.entries(LIMITS))('a low limit on %s breaks no job', async (name, value) => {
      const [c, copy] = [await open('', { driver }), await open('', { driver })];
      for (const each of [c, copy]) limit(each, name, value);
      await impexp.importCsv(c.db, csvOf(1000), TABLE);
      const dump = await exported(impexp.exportSql, c, {});
      await impexp.exportSql(c.db, collector(), { dialect: 'postgres' });
      expect((await impexp.importSql(copy.db, text(dump))).rows).toBe(1000);
      expect(await exported(impexp.exportSql, copy, {})).toBe(dump);
    });

    test('limits hold again after a job, and nothing is stored that they forbid', async () => {
      const c = await open(manyRows(1), { driver });
      limit(c, 'COLUMN', 6);
      limit(c, 'VARIABLE_NUMBER', 1);
      await expect(
        impexp.importCsv(c.db, text('a,b,c,d,e,f,g\n1,2,3,4,5,6,7\n'), { table: 'u' }),
      ).rejects.toThrow(/too many columns/);
      await expect(c.all('SELECT ?, ?')).rejects.toThrow(/too many SQL variables/);
    });
    return;
  }

  test('an export runs beside an open iterator, which goes on', async () => {
    const c = await loaded(`${manyRows(3)} PRAGMA full_column_names = ON`, { driver });
    const statement = c.db.prepare('SELECT id AS n FROM t UNION ALL SELECT id FROM t');
    const seen = [];
    for (const { n } of statement.iterate())
      seen.push([n, (await impexp.exportSql(c.db, collector())).rows]);
    expect(seen).toEqual([1, 2, 3, 1, 2, 3].map((n) => [n, 3]));
  });

  testIf(driver === 'node:sqlite')(
    'a first job, an import, runs beside an open iterator',
    async () => {
      const c = await open(`${manyRows(2)} CREATE TABLE u(a, b)`, { driver });
      const statement = c.db.prepare('SELECT id FROM t');
      const seen = [];
      for (const { id } of statement.iterate())
        seen.push([id, (await impexp.importCsv(c.db, csvOf(300), { table: 'u' })).rows]);
      expect(seen).toEqual([
        [1, 300],
        [2, 300],
      ]);
    },
  );

  /** A script that goes on until onProgress has been called in the middle of it. */
  function withProgress(c, act) {
    let calls = 0;
    let hasBegun = false; // On a slow machine a report comes before the script runs.
    c.db.function('linger', () => {
      hasBegun = true;
      if (calls === 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
      return 1;
    });
    const script = text('INSERT INTO t SELECT linger();\n'.repeat(500));
    return impexp.importSql(c.db, script, { onProgress: () => hasBegun && calls++ === 0 && act() });
  }

  test.each([
    ['an exec', (db) => () => db.exec('INSERT INTO log VALUES (1)')],
    [
      'a prepared write',
      (db) =>
        (
          (insert) => () =>
            insert.run()
        )(db.prepare('INSERT INTO log VALUES (1)')),
    ],
    ['a COMMIT', (db) => () => db.exec('COMMIT')],
    ['closing', (db) => () => db.close()],
  ])('%s from onProgress is refused in the middle of an import', async (_, actOn) => {
    const c = await open('CREATE TABLE t(a); CREATE TABLE log(a)', { driver });
    const { rows, warnings } = await withProgress(c, actOn(c.db));
    await c.exec('INSERT INTO log VALUES (2)');
    expect([rows, warnings.map(({ code }) => code), await c.rows('SELECT a FROM log')]).toEqual([
      500,
      ['NOT_RUN'],
      [[2]],
    ]);
  });

  testIf(driver === 'node:sqlite')(
    'a prepared COMMIT from onProgress commits no half import',
    async () => {
      const c = await open('CREATE TABLE t(a)', { driver });
      const commit = c.db.prepare('COMMIT');
      await expect(withProgress(c, () => commit.run())).rejects.toBeDefined();
      expect(await c.value('SELECT count(*) FROM t')).toBe(0);
    },
  );
});
