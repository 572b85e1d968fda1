// The command line on each driver: round trips, failures, signals and pipes.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const { setTimeout } = require('node:timers/promises');
const { gzipSync } = require('node:zlib');
const { content, drivers, impexp, isPosix, manyRows, picture, testIf } = require('../support');
const { refused, said, workspace } = require('../support/cli');

const APP = `CREATE TABLE t(id INTEGER, note TEXT, price REAL);
  INSERT INTO t VALUES (9007199254740993, 'é, "x"', 2.5), (2, NULL, 0.1);`;
const ENDLESS = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)';
const STUCK = `${ENDLESS} SELECT max(i) FROM n`;
const CANCELLED = said('Cancelled.', 'SIGINT');

async function until(condition) {
  while (!condition()) await setTimeout(5);
}

describe.each(drivers)('%s', (driver) => {
  const setUp = (files) => workspace(files, driver);

  test('a dump restores exactly, virtual tables included', async () => {
    const w = await setUp({
      'app.db': `${APP} CREATE VIRTUAL TABLE f USING fts5(body, content='');
        INSERT INTO f(rowid, body) VALUES (5, 'only in the index');`,
    });
    expect((await w.run('export app.db a.SQL.GZ')).stderr).toMatch(
      /^Exported .* before gzip\) to a.SQL.GZ\n$/,
    );
    expect((await w.run('import new.db a.SQL.GZ')).stderr).toMatch(/^Imported .* into new.db\n$/);
    expect(await w.inside('new.db', picture)).toEqual(await w.inside('app.db', picture));
    expect(await w.rows('new.db', "SELECT rowid FROM f('index')")).toEqual([[5]]);
  });

  test.each(['csv', 'tsv.gz', 'json', 'jsonl', 'xml.gz'])(
    'the only table comes back from .%s, named after the file',
    async (extension) => {
      const w = await setUp({ 'app.db': APP });
      expect((await w.run(`export app.db v1.2.${extension}`)).exit).toBe(0);
      expect((await w.run(`import new.db v1.2.${extension}`)).stderr).toMatch(
        /^Created the table v1.2 .*\nImported 2 rows \(\d+ bytes\) into the table v1.2 of new.db\n$/,
      );
      expect(await w.inside('new.db', (c) => content(c, 'v1.2'))).toEqual(
        await w.inside('app.db', (c) => content(c, 't')),
      );
    },
  );

  test('megabytes pass whole through standard output and input', async () => {
    const w = await setUp({ 'app.db': manyRows(60000) });
    const { stdout } = await w.run('export app.db - -f csv');
    await w.run('export app.db t.csv');
    expect(stdout === w.read('t.csv')).toBe(true);
    expect(await w.run('import new.db - -f csv -t t', { input: gzipSync(stdout) })).toEqual(
      said(
        `Created the table t (id INTEGER, note TEXT)\nImported 60,000 rows (3.3 MB) into the table t of new.db`,
      ),
    );
    expect(w.temporaryFiles()).toEqual([]);
  });

  test('export and plot create no database and change none', async () => {
    const w = await setUp({ 'app.db': APP, 'text.txt': 'not a database, but long enough' });
    for (const [line, message] of [
      ['export no.db x.sql', /cannot open no.db: no such file/],
      ['plot no.db x.svg --type char -q x', /cannot open no.db: no such file/],
      ['export text.txt x.sql', /cannot open text.txt: file is not a database/],
      ['export app.db app.db -f sql', /belongs to the open database/],
      ['plot app.db x.svg --type char -q «DELETE FROM t RETURNING 1»', /one whole SELECT/],
    ])
      expect(await w.run(line)).toEqual(refused(1, message));
    expect(w.list()).toEqual(['app.db', 'text.txt']);
    expect(await w.rows('app.db', 'SELECT count(*) FROM t')).toEqual([[2]]);
  });

  test('a failed import removes a new database, and only a new one', async () => {
    const w = await setUp({
      'app.db': APP,
      empty: '',
      'bad.sql': 'PRAGMA journal_mode=WAL;\nCREATE TABLE u(x);\nnonsense;',
    });
    const before = await w.inside('app.db', picture);
    for (const database of ['new.db', 'app.db', 'empty'])
      expect(await w.run(`import ${database} bad.sql`)).toEqual(refused(1, /line 3: .*syntax/));
    expect(await w.run('import new.db missing.csv')).toEqual(
      refused(1, /cannot read .*missing.csv/),
    );
    expect(w.list()).toEqual(['app.db', 'bad.sql', 'empty']);
    expect(await w.inside('app.db', picture)).toEqual(before);
  });

  test('a failed import keeps a new database that another program has filled meanwhile', async () => {
    const w = await setUp();
    const child = w.start('import new.db - -f sql');
    await until(() => w.temporaryFiles().length > 0);
    await w.inside('new.db', (c) => c.exec('CREATE TABLE theirs AS SELECT 1'));
    child.stdin.end('nonsense;');
    expect(await child.ended).toEqual(refused(1, /syntax/));
    expect(await w.rows('new.db', 'SELECT * FROM theirs')).toEqual([[1]]);
  });

  test('foreign keys count only with --foreign-keys', async () => {
    const w = await setUp({
      'app.db': 'CREATE TABLE p(id INTEGER PRIMARY KEY); CREATE TABLE c(p REFERENCES p)',
      'c.csv': 'p\n1\n',
    });
    expect(await w.run('import app.db c.csv --foreign-keys')).toEqual(refused(1, /FOREIGN KEY/));
    expect((await w.run('import app.db c.csv')).exit).toBe(0);
  });

  test('it waits for a lock, as long as --busy-timeout says', async () => {
    const w = await setUp({ 'app.db': APP, 't.csv': 'id\n3\n' });
    await w.inside('app.db', async (c) => {
      await c.exec('BEGIN IMMEDIATE');
      const patient = w.start('import app.db t.csv --busy-timeout 50000');
      expect(await w.run('import app.db t.csv --busy-timeout 300')).toEqual(
        refused(1, /database is locked; --busy-timeout/),
      );
      await c.exec('ROLLBACK');
      expect((await patient.ended).exit).toBe(0);
    });
  });

  describe('plot', () => {
    const WAVES = `CREATE TABLE w(name, data);
      INSERT INTO w VALUES ('up', x'010002000400'), ('none', NULL), ('down', x'0300ffff07');`;

    test('draws each BLOB, labelled, and tells what it left out', async () => {
      const w = await setUp({ 'app.db': WAVES });
      const flags =
        '--x-scale 2 --y-offset -1 --width 300 --height 200 --title T --x-label X --y-label Y';
      expect(
        await w.run(`plot app.db w.svg -q «SELECT * FROM w» --type short_le ${flags}`),
      ).toEqual(
        said(
          'warning: values that are not BLOBs were left out (1)\n' +
            'warning: BLOBs end in part of a sample, which was left out (1); check --type\n' +
            'Plotted 2 lines (5 samples) to w.svg',
        ),
      );
      const series = [
        { x: [0, 2, 4], y: [0, 1, 3], label: 'up' },
        { x: [0, 2], y: [2, -2], label: 'down' },
      ];
      expect(w.read('w.svg')).toBe(
        impexp.plotSvg(series, { width: 300, height: 200, title: 'T', xLabel: 'X', yLabel: 'Y' }),
      );
    });

    test('draws both of two columns with one name', async () => {
      const w = await setUp({ 'app.db': WAVES });
      const { stdout } = await w.run("plot app.db - --type char -q «SELECT x'01' a, x'02' a;»");
      expect(stdout).toBe(
        impexp.plotSvg([
          { x: [0], y: [1], label: 'a' },
          { x: [0], y: [2], label: 'a:1' },
        ]),
      );
    });

    test('has the SQL functions, and writes to standard output', async () => {
      const w = await setUp({ 'app.db': APP });
      const query = "SELECT samples_pack(price, 'double') FROM t";
      expect((await w.run(`plot app.db - -q «${query}» --type double`)).stdout).toBe(
        impexp.plotSvg({ x: [0, 1], y: [2.5, 0.1] }),
      );
      expect(await w.run('plot app.db - -q «SELECT * FROM t» --type char')).toEqual(
        refused(1, /returns no BLOB/),
      );
    });
  });

  describe('stopping', () => {
    async function interrupt(child, isUnderWay, signal = 'SIGINT') {
      await until(isUnderWay);
      child.kill(signal);
      return child.ended;
    }
    // Each statement is short, but all of them would take many minutes.
    const SLOW = `CREATE TABLE u(x);\n${`INSERT INTO u ${ENDLESS} SELECT max(i) FROM (SELECT i FROM n LIMIT 50000);\n`.repeat(30000)}`;

    for (const signal of ['SIGINT', 'SIGTERM'])
      testIf(isPosix)(`${signal} undoes an import`, async () => {
        const w = await setUp({ 'app.db': APP, 'slow.sql': SLOW });
        const before = await w.inside('app.db', picture);
        for (const database of ['app.db', 'new.db']) {
          const child = w.start(`import ${database} slow.sql`);
          const { exit, stderr } = await interrupt(
            child,
            () => w.list().includes(`${database}-journal`),
            signal,
          );
          expect([exit, stderr.split('\n').at(-2)]).toEqual([signal, 'Cancelled.']);
          expect(w.list()).toEqual(['app.db', 'slow.sql']);
        }
        expect(await w.inside('app.db', picture)).toEqual(before);
      });

    testIf(isPosix)('Ctrl-C ends an import that waits for its input', async () => {
      const w = await setUp();
      const child = w.start('import new.db - -f csv -t t');
      child.stdin.write('a\n1\n');
      expect(await interrupt(child, () => w.temporaryFiles().length > 0)).toEqual(CANCELLED);
      expect([w.list(), w.temporaryFiles()]).toEqual([[], []]);
    });

    testIf(isPosix)(
      'Ctrl-C inside an endless statement leaves no new database and no spool',
      async () => {
        const w = await setUp({ 'a.sql.gz': gzipSync(`CREATE TABLE u(x); ${STUCK};`) });
        const child = w.start('import new.db a.sql.gz');
        expect(await interrupt(child, () => w.list().includes('new.db-journal'))).toEqual(
          CANCELLED,
        );
        expect([w.list(), w.temporaryFiles()]).toEqual([['a.sql.gz'], []]);
      },
    );

    testIf(isPosix && driver !== 'sqlite3')(
      'an endless statement on an existing database takes a second Ctrl-C',
      async () => {
        const w = await setUp({
          'app.db': APP,
          'a.sql': `INSERT INTO t(id) ${ENDLESS} SELECT i FROM n WHERE i = 1;`,
        });
        const child = w.start('import app.db a.sql');
        await until(() => w.list().includes('app.db-journal'));
        child.kill('SIGINT');
        expect((await interrupt(child, () => child.said.includes('Ctrl-C again'))).exit).toBe(
          'SIGINT',
        );
        expect(await w.rows('app.db', 'SELECT count(*) FROM t')).toEqual([[2]]);
      },
    );

    for (const [what, query] of [
      ['between rows', `${ENDLESS} SELECT i FROM n`],
      ['before the first row', STUCK],
    ])
      testIf(isPosix)(`Ctrl-C ${what} leaves the target, and others' files, alone`, async () => {
        const w = await setUp({ 'app.db': APP, 'x.csv': 'before', '.impexp-other.tmp': '' });
        const child = w.start(`export app.db x.csv -q «${query}»`);
        expect(await interrupt(child, () => w.list().length > 3)).toEqual(CANCELLED);
        expect([w.list(), w.read('x.csv')]).toEqual([
          ['.impexp-other.tmp', 'app.db', 'x.csv'],
          'before',
        ]);
      });

    testIf(isPosix)('input that Ctrl-C has cut short is not imported', async () => {
      const w = await setUp({ 'app.db': APP });
      const child = w.start('import app.db - -f csv -t t');
      child.stdin.write('id\n1\n');
      await until(() => w.temporaryFiles().length > 0);
      child.kill('SIGINT');
      child.stdin.end();
      expect(await child.ended).toEqual(CANCELLED);
      expect(await w.rows('app.db', 'SELECT count(*) FROM t')).toEqual([[2]]);
    });

    testIf(isPosix)('Ctrl-C leaves no new folder', async () => {
      const w = await setUp({ 'app.db': `${APP} CREATE VIEW v AS ${STUCK}` });
      const child = w.start('export app.db out -f csv -t t -t v');
      expect(await interrupt(child, () => w.list().includes('out'))).toEqual(CANCELLED);
      expect(w.list()).toEqual(['app.db']);
    });

    testIf(isPosix)('Ctrl-C works while nobody reads the output', async () => {
      const w = await setUp({ 'app.db': APP });
      const child = w.start(`export app.db - -f csv -q «${ENDLESS} SELECT i FROM n»`);
      child.stdout.pause();
      child.on('exit', () => child.stdout.resume());
      expect(await interrupt(child, () => child.stdout.readableLength > 0)).toMatchObject({
        exit: 'SIGINT',
        stderr: 'Cancelled.\n',
      });
    });

    test('a closed pipe is quiet', async () => {
      const w = await setUp({ 'app.db': APP });
      const child = w.start(`export app.db - -f csv -q «${ENDLESS} SELECT i FROM n»`);
      child.stdout.once('data', () => child.stdout.destroy());
      expect(await child.ended).toMatchObject({ exit: 0, stderr: '' });
    });

    testIf(isPosix)('so is a closed named pipe', async () => {
      const w = await setUp({ 'app.db': APP });
      execFileSync('mkfifo', [w.at('pipe.csv')]);
      const child = w.start(`export app.db pipe.csv -q «${ENDLESS} SELECT i FROM n»`);
      await (await fs.promises.open(w.at('pipe.csv'))).close();
      expect(await child.ended).toEqual({ exit: 0, stdout: '', stderr: '' });
    });

    testIf(fs.existsSync('/dev/full'))(
      'a full disk behind standard output is a failure',
      async () => {
        const w = await setUp({ 'app.db': APP });
        const full = fs.openSync('/dev/full', 'w');
        const result = await w.run('export app.db - -f csv', { stdio: ['ignore', full, 'pipe'] });
        fs.closeSync(full);
        expect(result).toEqual(refused(1, /cannot write standard output: no space left/));
      },
    );
  });
});
