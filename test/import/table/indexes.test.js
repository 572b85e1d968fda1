// Indexes that are filled after the rows, and the larger cache for those that are not.
const fs = require('node:fs');
const path = require('node:path');
const { drivers, failure, fc, impexp, open, tempFile, testIf } = require('../../support');

const ROWS = 24000;
const PADDING = '0'.repeat(80); // So that the input is not read in one piece.
const TABLE = 'CREATE TABLE t(id INTEGER PRIMARY KEY, code TEXT, n INT CHECK (n >= 0), doc TEXT)';
const INDEXED = `${TABLE}; CREATE UNIQUE INDEX by_code ON t(code); CREATE INDEX by_n ON t(n);`;

/** Codes are distinct and scattered. `changes` maps a row's id to other fields. */
function csv(changes = {}, count = ROWS) {
  const lines = Array.from({ length: count }, (_, i) => {
    const row = {
      id: i + 1,
      code: `c${(i * 7919) % 100003}`,
      n: (i % 97) + 1,
      doc: `[${i % 5}.${PADDING}]`,
    };
    return Object.values({ ...row, ...changes[row.id] }).join();
  });
  return Buffer.from(`id,code,n,doc\n${lines.join('\n')}\n`);
}

const load = (c, input, options) => impexp.importCsv(c.db, input, { table: 't', ...options });
const version = (c, schema = 'main') => c.value(`PRAGMA ${schema}.schema_version`);

async function state(c, schema = 'main') {
  const row = "id || ',' || quote(code) || ',' || quote(n) || ',' || quote(doc)";
  const hasStats = await c.value(
    `SELECT 1 FROM ${schema}.sqlite_master WHERE name = 'sqlite_stat1'`,
  );
  return {
    schema: await c.rows(`SELECT rowid, * FROM ${schema}.sqlite_master`),
    loaded: await c.rows(`PRAGMA ${schema}.index_list(t)`),
    stats: hasStats && (await c.rows(`SELECT rowid, * FROM ${schema}.sqlite_stat1`)),
    rows: await c.value(`SELECT group_concat(${row}, ';') FROM (SELECT * FROM t ORDER BY id)`),
    check: await c.rows(`PRAGMA ${schema}.integrity_check`),
    cache: await c.value(`PRAGMA ${schema}.cache_size`),
  };
}

const INDEXES = [
  'CREATE INDEX $.a ON t(n)',
  'CREATE INDEX $."b (" on t ( code COLLATE NOCASE DESC, /* ) */ n ) -- end\n',
  'CREATE UNIQUE INDEX $.c ON t(code)',
  "CREATE UNIQUE INDEX $.d ON t(code, n) WHERE n > 1 AND doc <> ')'",
  "CREATE INDEX $.e ON t(json_extract(doc, '$[0]'))",
  'CREATE INDEX $.f ON t(doc) WHERE json_array_length(doc) > 0',
];
const NEIGHBOURS = [
  'CREATE TABLE $.child(code TEXT REFERENCES t(id) ON DELETE CASCADE)',
  'CREATE VIEW $.later AS SELECT 1',
  "INSERT INTO t VALUES (-1, 'old', NULL, '[1]'), (-2, 'older', NULL, '[2]')",
  'ANALYZE',
  'PRAGMA foreign_keys = ON',
];
const FAULTS = [{ code: 'c0' }, { id: 1 }, { n: -1 }, { doc: '[' }, { doc: '1,2' }, { id: 'x' }];

const scenario = fc.record({
  driver: fc.constantFrom(...drivers),
  schema: fc.constantFrom('main', 'temp', 'other'),
  table: fc.constantFrom(
    TABLE,
    `${TABLE} WITHOUT ROWID`,
    TABLE.replace('code TEXT', 'code TEXT UNIQUE'),
    TABLE.replace('n INT', 'n INT REFERENCES t'),
  ),
  indexes: fc.shuffledSubarray(INDEXES, { minLength: 1, maxLength: 3 }),
  neighbours: fc.subarray(NEIGHBOURS),
  faults: fc.array(fc.tuple(fc.nat(3), fc.constantFrom(...FAULTS)), { maxLength: 2 }),
  isNested: fc.boolean(),
  options: fc.oneof(
    fc.constant({}),
    fc.record(
      {
        onConflict: fc.constantFrom('ignore', 'replace', 'update'),
        onError: fc.constant('skip'),
        ifExists: fc.constant('truncate'),
        dryRun: fc.constant(true),
      },
      { requiredKeys: [] },
    ),
  ),
});

/** A trigger keeps the indexes in place. */
async function outcome(s, keepsIndexes) {
  const steps = [
    'PRAGMA $.cache_size = 50',
    s.table.replace('TABLE t', 'TABLE $.t'),
    ...s.indexes,
    ...s.neighbours,
  ];
  const setup = steps.join(';').replaceAll('$.', `${s.schema}.`);
  const c = await open(`ATTACH ':memory:' AS other; ${setup}`, { driver: s.driver });
  if (keepsIndexes) await c.exec('CREATE TEMP TRIGGER keep AFTER INSERT ON t BEGIN SELECT 1; END');
  const before = await version(c, s.schema);
  if (s.isNested) await c.exec('BEGIN');
  const input = csv(Object.fromEntries(s.faults.map(([at, f]) => [ROWS - at * 7000, f])));
  const result = await load(c, input, s.options).catch((e) => [e.code, e.message, e.line]);
  if (s.isNested) await c.exec('COMMIT');
  const wasLate = (await version(c, s.schema)) !== before;
  await c.exec('DROP TRIGGER IF EXISTS keep');
  const found = { result, ...(await state(c, s.schema)) };
  await c.close();
  return { wasLate, found };
}

test('random imports end as they do with the indexes in place', async () => {
  let lateCount = 0;
  await fc.assert(
    fc.asyncProperty(scenario, async (s) => {
      const [ours, reference] = [await outcome(s, false), await outcome(s, true)];
      expect(reference.wasLate).toBe(false);
      expect(ours.found).toEqual(reference.found);
      expect(ours.found.check).toEqual([['ok']]);
      lateCount += Number(ours.wasLate);
    }),
    { numRuns: Number(process.env.RUNS ?? 20), endOnFailure: true },
  );
  expect(lateCount).toBeGreaterThan(2);
}, 300000);

describe.each(drivers)('on %s', (driver) => {
  async function expectNoChange(c, work, error) {
    const before = await state(c);
    await expect(work()).rejects.toMatchObject(error);
    expect(await state(c)).toEqual(before);
  }

  test('the indexes serve queries, and another connection sees them', async () => {
    const file = tempFile('a.db');
    const c = await open(INDEXED, { driver, file });
    const other = await open('SELECT * FROM t', { driver, file });
    const before = await version(c);
    await load(c, csv());
    expect(await version(c)).toBe(before + 2);
    for (const each of [c, other])
      expect(await each.rows("SELECT id FROM t INDEXED BY by_code WHERE code = 'c7919'")).toEqual([
        [2],
      ]);
  });

  test.each([
    ['a duplicate', { 20000: { code: 'c0' } }, failure('CONSTRAINT', /t\.code/, 20001)],
    [
      'a duplicate before a broken line',
      { 20000: { code: 'c0' }, 21000: { doc: '1,2' } },
      failure('CONSTRAINT', /t\.code/, 20001),
    ],
    ['a broken line', { 21000: { doc: '1,2' } }, failure('MALFORMED', /field/, 21001)],
  ])('%s is reported with its line', async (_, changes, error) => {
    const c = await open(`${INDEXED} BEGIN`, { driver });
    await expectNoChange(c, () => load(c, csv(changes)), error);
    await c.exec('COMMIT');
  });

  test("the caller's rollback leaves the indexes whole", async () => {
    const c = await open(INDEXED, { driver });
    const before = await state(c);
    await c.exec('BEGIN');
    await load(c, csv());
    await c.exec('ROLLBACK');
    expect(await state(c)).toEqual(before);
  });

  test.each([400, 680, 740])('a database that is full at %i pages keeps them', async (pages) => {
    const c = await open(`${INDEXED} PRAGMA max_page_count = ${pages}`, { driver });
    await expectNoChange(c, () => load(c, csv()), failure('DISK_FULL'));
  });

  test('a key finds its parent through a unique index', async () => {
    const child = "CREATE TABLE child(code REFERENCES t(code)); INSERT INTO child VALUES ('c0')";
    const setup = `${INDEXED} INSERT INTO t(code) VALUES ('c0'); ${child}; PRAGMA foreign_keys = ON`;
    const c = await open(setup, { driver });
    expect((await load(c, csv(), { ifExists: 'truncate' })).rows).toBe(ROWS);
    expect(await c.rows('PRAGMA foreign_key_check')).toEqual([]);
  });

  test('each table of a folder gets its indexes late', async () => {
    const folder = path.dirname(tempFile('t.csv', csv()));
    fs.writeFileSync(path.join(folder, 'u.csv'), csv());
    const setup = `${INDEXED} ${TABLE.replace(' t(', ' u(')}; CREATE INDEX u_n ON u(n)`;
    const c = await open(setup, { driver });
    const before = await version(c);
    await impexp.importFile(c.db, folder);
    expect(await version(c)).toBe(before + 4);
    expect(await c.rows('PRAGMA integrity_check')).toEqual([['ok']]);
  });

  test.each([-50, 20, -100000])('a cache_size of %i is as it was', async (size) => {
    const setup = `${TABLE.replace('code TEXT', 'code TEXT UNIQUE')}; PRAGMA cache_size = ${size}`;
    const c = await open(setup, { driver, file: tempFile('a.db') });
    const duplicate = failure('CONSTRAINT', /t\.code/, ROWS + 1);
    await expectNoChange(c, () => load(c, csv({ [ROWS]: { code: 'c0' } })), duplicate);
    expect((await load(c, csv())).rows).toBe(ROWS);
    expect(await c.value('PRAGMA cache_size')).toBe(size);
  });
});

describe('beside the application', () => {
  const driver = 'better-sqlite3';
  const run = testIf(drivers.includes(driver));

  run('its statements and defensive mode still work', async () => {
    const c = await open(INDEXED, { driver });
    const count = c.db.prepare('SELECT count(*) FROM t INDEXED BY by_n WHERE n > 0').pluck();
    await load(c, csv());
    expect(count.get()).toBe(ROWS);
    const edit = 'PRAGMA writable_schema = ON; DELETE FROM sqlite_master';
    await expect(c.exec(edit)).rejects.toThrow(/may not be modified/);
  });

  testIf(drivers.includes('sqlite3'))('its running query outlives a failed import', async () => {
    const setup = `${INDEXED} CREATE TABLE u(a); INSERT INTO u VALUES (1), (2)`;
    const c = await open(setup, { driver: 'sqlite3' });
    await impexp.load(c.db);
    const query = c.db.prepare('SELECT a FROM u');
    const next = () => new Promise((done) => query.get((error, row) => done(error ?? row.a)));
    await next();
    const error = await load(c, csv({ [ROWS]: { code: 'c0' } })).catch((e) => e);
    const second = await next();
    await new Promise((done) => query.finalize(done));
    expect([error.code, second]).toEqual(['CONSTRAINT', 2]);
  });

  testIf(drivers.includes('node:sqlite'))('onProgress never reads an unfilled index', async () => {
    const c = await open(TABLE, { driver: 'node:sqlite' });
    // So that progress is due once the first index is filled.
    const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 250);
    let isStored = false;
    c.db.function('slow', { deterministic: true }, (id) => {
      if (id === ROWS) isStored = Boolean(pause());
      return id;
    });
    await c.exec('CREATE INDEX a ON t(slow(id)); CREATE INDEX b ON t(n)');
    await c.exec('CREATE INDEX c ON t(slow(id))');
    const count = c.db.prepare('SELECT count(*) AS found FROM t WHERE n > 0');
    const counts = new Set();
    await load(c, csv(), { onProgress: () => isStored && counts.add(count.get().found) });
    expect([...counts]).toEqual([ROWS]);
  });

  run('cancelling leaves the indexes whole', async () => {
    const c = await open('', { driver });
    const controller = new AbortController();
    c.db.function('seen', (id) => (id === 15000 && controller.abort(), 1));
    await c.exec(INDEXED.replace('n >= 0', 'seen(id)'));
    const before = await state(c);
    const work = load(c, csv(), { signal: controller.signal });
    await expect(work).rejects.toMatchObject({ name: 'AbortError' });
    expect(await state(c)).toEqual(before);
  });
});
