// Cancelling, exiting and being killed. The jobs here never end by themselves.
const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { PassThrough } = require('node:stream');
const {
  childScript,
  drivers,
  impexp,
  manyRows,
  open,
  read,
  siblings,
  tempFile,
  testIf,
} = require('../support');

const COUNTING = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)';
/** Rows that come slowly enough not to fill the disk. */
const ENDLESS = { query: `${COUNTING} SELECT i FROM n WHERE i % 100 = 0` };
const LONG_SCRIPT = `DELETE FROM t; ${`${COUNTING} INSERT INTO t(note) SELECT zeroblob(300) FROM n WHERE i % 100 = 0 LIMIT 300;\n`.repeat(20000)}`;
const ABORTED = { name: 'AbortError', code: 'ABORT_ERR' };

function abortOnProgress() {
  const controller = new AbortController();
  return { signal: controller.signal, onProgress: ({ rows }) => rows > 0 && controller.abort() };
}

describe.each(drivers)('%s', (driver) => {
  test.each(['out.csv', 'out.csv.gz'])('a cancelled export leaves the old %s', async (name) => {
    const [c, file] = [await open('', { driver }), tempFile(name, 'old')];
    await expect(
      impexp.exportCsv(c.db, file, { ...ENDLESS, ...abortOnProgress() }),
    ).rejects.toMatchObject(ABORTED);
    expect([read(file), siblings(file)]).toEqual(['old', [name]]);
  });

  test.each(['', 'BEGIN;'])(
    'a cancelled import leaves the database as it was %s',
    async (begin) => {
      const c = await open(`${manyRows(2)} ${begin} INSERT INTO t VALUES (3, '')`, { driver });
      await expect(
        impexp.importSql(c.db, Buffer.from(LONG_SCRIPT), abortOnProgress()),
      ).rejects.toMatchObject(ABORTED);
      await c.exec(begin ? 'COMMIT' : 'BEGIN; COMMIT');
      expect(await c.rows('SELECT id FROM t')).toEqual([[1], [2], [3]]);
    },
  );

  test('a signal stops a job that has not started, or that waits for a stream', async () => {
    const c = await open(manyRows(50000), { driver });
    await expect(
      impexp.importSql(c.db, Buffer.from('DROP TABLE t'), { signal: AbortSignal.abort('why') }),
    ).rejects.toMatchObject({ ...ABORTED, cause: 'why' });
    await expect(
      impexp.importSql(c.db, new PassThrough(), { signal: AbortSignal.timeout(20) }),
    ).rejects.toMatchObject(ABORTED);
    await expect(
      impexp.exportSql(c.db, new PassThrough(), { signal: AbortSignal.timeout(100) }),
    ).rejects.toMatchObject(ABORTED);
    await c.exec('DROP TABLE t');
  });

  testIf(driver === 'sqlite3')(
    'a signal stops a statement that yields no row, and only that one',
    async () => {
      const c = await open(manyRows(1), { driver });
      const query = `${COUNTING} SELECT count(*) FROM n`;
      const signal = () => ({ signal: AbortSignal.timeout(50) });
      await expect(
        impexp.exportCsv(c.db, tempFile('out'), { query, ...signal() }),
      ).rejects.toMatchObject(ABORTED);
      await expect(
        impexp.importSql(c.db, Buffer.from(`DELETE FROM t; INSERT INTO t(id) ${query}`), signal()),
      ).rejects.toMatchObject(ABORTED);
      expect(await c.value('SELECT count(*) FROM t')).toBe(1);
    },
  );

  testIf(driver === 'sqlite3')("the application's interrupt rolls an import back", async () => {
    const c = await open(manyRows(1), { driver });
    await expect(
      impexp.importSql(c.db, Buffer.from(LONG_SCRIPT), {
        onProgress: ({ rows }) => rows && c.db.interrupt(),
      }),
    ).rejects.toMatchObject({ code: 'ABORTED' });
    await c.exec('BEGIN; COMMIT');
    expect(await c.value('SELECT count(*) FROM t')).toBe(1);
  });

  test('an error in onProgress fails the job', async () => {
    const error = new Error('mine');
    const onProgress = () => {
      throw error;
    };
    await expect(
      impexp.exportCsv((await open('', { driver })).db, tempFile('out'), {
        ...ENDLESS,
        onProgress,
      }),
    ).rejects.toBe(error);
  });

  test('the last progress is the result', async () => {
    const [c, seen, script] = [await open('', { driver }), [], manyRows(7)];
    await impexp.importSql(c.db, tempFile('in.sql', script), {
      onProgress: (progress) => seen.push(progress),
    });
    expect(seen.at(-1)).toEqual({ rows: 7, bytes: script.length, totalBytes: script.length });
  });

  describe.each(['export', 'import'])('in the middle of an %s', (kind) => {
    /** A script that runs `act` once the job is under way, and a check that it did no harm. */
    async function prepare(act) {
      const made = await open(manyRows(2), { driver, file: tempFile('app.db') });
      await made.close();
      const [out, input] = [tempFile('out.csv', 'old'), tempFile('in.sql', LONG_SCRIPT)];
      const [db, to, from, endless] = [made.file, out, input, ENDLESS].map((value) =>
        JSON.stringify(value),
      );
      const script = childScript(`
        const c = connect('${driver}', ${db});
        await c.exec('PRAGMA cache_size = 2');
        const onProgress = ({ rows }) => { if (rows > 500) { ${act} } };
        await ${kind === 'export' ? `impexp.exportCsv(c.db, ${to}, { ...${endless}, onProgress })` : `impexp.importSql(c.db, ${from}, { onProgress })`};`);
      const expectUnharmed = async () => {
        const c = await open('', { driver, file: made.file });
        expect([
          read(out),
          await c.rows('SELECT id FROM t'),
          await c.value('PRAGMA integrity_check'),
        ]).toEqual(['old', [[1], [2]], 'ok']);
      };
      return { script, out, expectUnharmed };
    }

    test('process.exit is clean', async () => {
      const { script, out, expectUnharmed } = await prepare('process.exit(7)');
      expect(
        spawnSync(process.execPath, ['--no-warnings', script], { encoding: 'utf8' }),
      ).toMatchObject({ status: 7, stderr: '' });
      expect(siblings(out)).toEqual(['out.csv']);
      await expectUnharmed();
    });

    test('kill -9 loses nothing', async () => {
      const { script, expectUnharmed } = await prepare("require('node:fs').writeSync(1, '.')");
      const child = spawn(process.execPath, [script]);
      await once(child.stdout, 'data');
      child.kill('SIGKILL');
      await once(child, 'exit');
      await expectUnharmed();
    });

    test('a worker may be terminated', async () => {
      const { script, expectUnharmed } = await prepare(
        "require('node:worker_threads').parentPort.postMessage(0)",
      );
      const parent =
        childScript(`const worker = new (require('node:worker_threads').Worker)(${JSON.stringify(script)});
        worker.once('message', () => worker.terminate().then(() => console.log('ended')));`);
      expect(
        spawnSync(process.execPath, ['--no-warnings', parent], {
          encoding: 'utf8',
          timeout: 45000, // Ends a hang, but leaves time for an emulator.
        }),
      ).toMatchObject({ status: 0, stdout: 'ended\n', stderr: '' });
      await expectUnharmed();
    });
  });

  test('workers run jobs side by side', async () => {
    const files = [1, 2, 3].map(() => tempFile('out.sql'));
    const worker =
      childScript(`const c = connect('${driver}'); await c.exec(${JSON.stringify(manyRows(20000))});
      await impexp.exportSql(c.db, require('node:worker_threads').workerData); await c.close();`);
    const parent = childScript(
      `for (const workerData of ${JSON.stringify(files)}) new (require('node:worker_threads').Worker)(${JSON.stringify(worker)}, { workerData });`,
    );
    expect(spawnSync(process.execPath, [parent]).status).toBe(0);
    expect(files.map((file) => fs.readFileSync(file, 'utf8').split('\n').length)).toEqual([
      20004, 20004, 20004,
    ]);
  });
});
