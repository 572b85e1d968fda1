// The option numericDates.
const { failure, fc } = require('../../support');
const { dumped } = require('./support');

/** The definition and the values of a table's one column, as PostgreSQL gets them. */
async function column(declared, values, numericDates) {
  const inserts = values.map((value) => `INSERT INTO t VALUES (${value});`).join('');
  const sql = `CREATE TABLE t (a ${declared}); ${inserts}`;
  const { script, warnings } = await dumped(sql, 'postgres', { numericDates });
  const [, type, rows = ''] = /"a" (.*)\n\);\n(?:COPY.*\n([^]*?)\\\.\n)?/.exec(script);
  return { type, values: rows.split('\n').slice(0, -1), warnings };
}

test.each([
  ['milliseconds', 1700000000123, '2023-11-14 22:13:20.123'],
  ['milliseconds', 1700000000123.5, '2023-11-14 22:13:20.1235'],
  ['milliseconds', -1, '1969-12-31 23:59:59.999'],
  ['milliseconds', -62135596800000, '0001-01-01 00:00:00'],
  ['milliseconds', 253402300799999, '9999-12-31 23:59:59.999'],
  ['seconds', 951782400, '2000-02-29 00:00:00'],
  ['seconds', 1700000000.000001, '2023-11-14 22:13:20.000001'],
  ['seconds', -0.25, '1969-12-31 23:59:59.75'],
  ['seconds', "'2020-01-02T03:04'", '2020-01-02 03:04:00'],
  ['julian', 2451545, '2000-01-01 12:00:00'],
  ['julian', "julianday('2024-02-29 23:59:59.999')", '2024-02-29 23:59:59.999'],
])('in %s, %s is %s', async (unit, stored, written) => {
  expect(await column('DATETIME', [stored, 'NULL'], unit)).toEqual({
    type: 'timestamp',
    values: [written, '\\N'],
    warnings: [],
  });
});

test("milliseconds of any year agree with JavaScript's calendar", async () => {
  const times = fc.sample(fc.integer({ min: -62135596800000, max: 253402300799999 }), 3000);
  const { values } = await column('TIMESTAMP', times, 'milliseconds');
  expect(values.map((text) => Date.parse(`${text.replace(' ', 'T')}Z`))).toEqual(times);
});

test.each([
  [
    'DATETIME',
    [86400, "'2020-01-02'"],
    'timestamp',
    ['1970-01-02 00:00:00', '2020-01-02 00:00:00'],
  ],
  [
    'DATETIME',
    [1, "'2020-01-02 03:04Z'"],
    'timestamptz',
    ['1970-01-01 00:00:01', '2020-01-02 03:04:00'],
  ],
  ['DATE', [-86400, "'2020-01-02'"], 'date', ['1969-12-31', '2020-01-02']],
  ['DATE', [1], 'timestamp', ['1970-01-01 00:00:01']],
  ['TIME', [1], 'bigint', ['1']],
  ['INTEGER', [1], 'bigint', ['1']],
])('%s with %j becomes %s', async (declared, stored, type, values) => {
  expect(await column(declared, stored, 'seconds')).toMatchObject({ type, values });
});

test.each([
  [[1700000000000, 0, 200000000000], 'Unix milliseconds', '2023-11-14 22:13:20'],
  [[-1000000000000], 'Unix milliseconds', '1938-04-24 22:13:20'],
  [[1700000000, 253402300799], 'Unix seconds', '2023-11-14 22:13:20'],
  [[2440587.5], 'Julian days', '1970-01-01 00:00:00'],
])('auto takes %j for %s', async (stored, unit, first) => {
  const { values, warnings } = await column('DATETIME', stored, 'auto');
  expect([values[0], warnings]).toEqual([
    first,
    [`DATES_CONVERTED: the numbers in t.a are read as ${unit}, going by their range`],
  ]);
});

test.each([
  ['keep', [1700000000000], /the option numericDates turns its numbers into dates$/],
  ['auto', [1700000000000, 1700000000], /does not tell their unit/],
  ['auto', [20240131], /does not tell their unit/],
  ['auto', [20240131120000], /does not tell their unit/],
  ['auto', [1700000000000000], /does not tell their unit/],
  ['auto', [2451545, 0], /as Julian days, .* outside the years 1 to 9999$/],
  ['seconds', [1, 253402300800], /outside the years/],
  ['milliseconds', [-62135596800001], /outside the years/],
  ['milliseconds', ['9223372036854775807', '-9223372036854775808'], /outside the years/],
  ['seconds', [1, "'soon'"], /other values are no dates$/],
])('with %s, %j stay as they are', async (unit, stored, reason) => {
  expect(await column('DATETIME', stored, unit)).toMatchObject({
    values: stored.map((value) => String(value).replaceAll("'", '')),
    warnings: [expect.stringMatching(reason)],
  });
});

test.each([
  ['milliseconds', 1700000000, '1970-01-20 16:13:20', /some look like Unix seconds$/],
  ['seconds', 59.9999999, '1970-01-01 00:01:00', /rounded to the microsecond$/],
  ['julian', 2451545.000000005, '2000-01-01 12:00:00', /rounded to the millisecond$/],
])('in %s, %d comes with a warning', async (unit, stored, written, doubt) => {
  expect(await column('DATETIME', [stored], unit)).toMatchObject({
    values: [written],
    warnings: [expect.stringMatching(doubt)],
  });
});

const NOW = "timestamp DEFAULT date_trunc('second', now() AT TIME ZONE 'UTC')";

test.each([
  ['DATETIME DEFAULT 1500', [], 'milliseconds', "timestamp DEFAULT '1970-01-01 00:00:01.5'"],
  ['DATETIME DEFAULT 1500', [1700000000], 'auto', "timestamp DEFAULT '1970-01-01 00:25:00'"],
  ['DATE DEFAULT 0', [], 'auto', "date DEFAULT '1970-01-01'"],
  ['DATETIME DEFAULT CURRENT_TIMESTAMP', [1], 'milliseconds', NOW],
  ['DATETIME DEFAULT (unixepoch())', [1], 'seconds', NOW],
  ['DATETIME DEFAULT (unixepoch() * 1000)', [1], 'milliseconds', NOW],
  ["DATETIME DEFAULT (julianday('now'))", [], 'julian', NOW],
  ['DATETIME DEFAULT 0', [2451545], 'julian', 'timestamp'],
  ["DATE DEFAULT 'never'", [1], 'seconds', 'timestamp'],
  ['DATETIME DEFAULT 5', [1e15], 'seconds', "bigint DEFAULT '5'"],
])('%s with %j in %s becomes %s', async (declared, stored, unit, type) => {
  expect(await column(declared, stored, unit)).toMatchObject({ type });
});

test.each([
  [[1500, "'1970-01-01T00:00:01.500'"], 1],
  [[1.0001, 1.0002], 1],
  [[1500, 1501, "'1970-01-01 00:00:01.502'"], 0],
])('a unique key on %j is left out %d times', async (stored, count) => {
  const { warnings } = await column('DATETIME UNIQUE', stored, 'milliseconds');
  expect(warnings.filter((text) => /unique key .* left out/.test(text))).toHaveLength(count);
});

test.each([
  ['mysql', 'all', "`a` DATETIME\\(3\\)\n[^]*\\('2023-11-14 22:13:20'\\)"],
  ['sqlserver', 'data', "\\(N'2023-11-14 22:13:20'\\)"],
  ['oracle', 'data', "TIMESTAMP '2023-11-14 22:13:20'\\)"],
])('%s gets them in its own spelling', async (dialect, content, pattern) => {
  const sql = 'CREATE TABLE t (a DATETIME); INSERT INTO t VALUES (1700000000000)';
  const { script } = await dumped(sql, dialect, { content, numericDates: 'milliseconds' });
  expect(script).toMatch(new RegExp(pattern));
});

test.each(['sqlite', 'd1', 'turso'])('%s refuses the option', async (dialect) => {
  await expect(dumped('', dialect, { numericDates: 'auto' })).rejects.toMatchObject(
    failure('INVALID_ARGUMENT', /numericDates needs the dialect/),
  );
});
