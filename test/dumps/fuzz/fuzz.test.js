// Whatever a dump holds, it gives a sound database, or an ImpexpError and no change.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { fc, root } = require('../../support');
const { load } = require('../support');

const BATCH = 150;
const BATCHES = Math.ceil(Number(process.env.DUMP_MUTATIONS ?? BATCH) / BATCH);
const SEEDS_APART = 10_000_000;
const HANG_MILLISECONDS = 120_000;
const FINDINGS = path.join(root, '.cache', 'dump-findings');

function run(dialect, ...args) {
  fs.mkdirSync(FINDINGS, { recursive: true });
  const file = path.join(FINDINGS, `${dialect}.sql`);
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [require.resolve('./run'), file, dialect, ...args],
    { encoding: 'utf8', timeout: HANG_MILLISECONDS, killSignal: 'SIGKILL' },
  );
  if (status !== 0) throw new Error(`${file} caused a hang or a crash\n${stderr}`);
  fs.rmSync(file);
  return JSON.parse(stdout);
}

describe.each(['mysql', 'postgres'])('%s', (dialect) => {
  test('the dump that the fuzzer starts from loads', async () => {
    const { c } = await load(dialect, fs.readFileSync(path.join(__dirname, `${dialect}.sql`)));
    expect(await c.rows('SELECT * FROM busy')).toEqual([
      [0, 'none'],
      [1, 'some'],
      [2, 'some'],
    ]);
  });

  const { seed } = fc.readConfigureGlobal();
  const firstSeeds = Array.from({ length: BATCHES }, (_, i) => seed * SEEDS_APART + i * BATCH);

  test.each(firstSeeds)('damaged dumps load or are refused, from seed %d', (first) => {
    const { loaded, findings } = run(dialect, 'mutations', first, BATCH);
    expect(findings).toEqual([]);
    // Otherwise the mutations would not reach the later stages.
    expect(loaded).toBeGreaterThan(BATCH / 20);
  });

  test.each([40, 20_000])('nesting and lists of %d load or are refused', (depth) => {
    expect(run(dialect, 'extremes', depth).findings).toEqual([]);
  });

  test('statements past the limit on size are refused', () => {
    expect(run(dialect, 'oversized')).toEqual({ loaded: 0, findings: [] });
  });
});
