// Expressions in defaults, checks, indexes and generated columns, and what is refused.
const { load } = require('../support');

const messagesOf = (warnings, code) =>
  warnings.filter((each) => each.code === code).map(({ message }) => message);
const valuesOf = async (c, sql) => (await c.all(sql)).map((row) => Object.values(row));

describe('a check passes the rows that the server held, and still rejects others', () => {
  test.each([
    ['mysql', 'varchar(9)', "x IN ('a', 'b')", ["'A'", "'b  '", "'á'"], "'c'"],
    ['mysql', 'varchar(9)', "x <> ''", ["'é'"], "''"],
    ['mysql', 'varchar(9)', "x LIKE 'e%'", ["'E1'", "'é'"], "'f'"],
    ['mysql', 'varchar(9)', 'char_length(x) > 2', ["'a\\0b'"], "'ab'"],
    ['mysql', 'text', 'json_valid(x)', ['NULL', "'[]'", "'[1.]'", `'"\\\\a"'`], "'['"],
    ['mysql', 'decimal(5,2)', 'x + 0.2 <= 0.3', ['0.1'], '0.11'],
    ['postgres', 'text', 'upper(x) <> x', ["'é'", "'a'"], "'A'"],
    ['postgres', 'text', "x NOT LIKE 'a%'", ["'A'"], "'ab'"],
    ['postgres', 'char(3)', "x = ANY (ARRAY['a'::bpchar])", ["'a'"], "'b'"],
    ['postgres', 'real', 'x > (0)::double precision', ['0.1'], '0'],
    ['postgres', 'date', "x < '2000-01-01'", ["'2500-01-01 BC'", "'-infinity'"], "'2000-01-01'"],
    [
      'postgres',
      'timestamptz',
      "x < '2000-01-01 00:00+00'",
      ["'2000-01-01 01:00+02'"],
      "'2001-01-01 00:00:00'",
    ],
  ])('%s %s %s', async (dialect, type, check, good, bad) => {
    const options = dialect === 'mysql' ? 'COLLATE utf8mb4_general_ci' : '';
    const { c, rows } = await load(
      dialect,
      `CREATE TABLE t (x ${type}, CHECK (${check})) ${options};
      INSERT INTO t VALUES (${good.join('), (')});`,
    );
    expect(rows).toBe(good.length);
    await expect(c.exec(`INSERT INTO t VALUES (${bad})`)).rejects.toThrow(/CHECK/);
  });
});

describe('a check is left out with its reason', () => {
  test.each(
    [
      ["s ~ '^a'", 'it uses the operator ~'],
      ["s < 'b'", "it uses the order of text in the server's collation"],
      ['day < CURRENT_DATE', 'whose value changes from call to call'],
      ['r > 0.1', 'it compares numbers that SQLite rounds otherwise'],
      ['n / 3 * 3 = n', 'it compares numbers that SQLite rounds otherwise'],
      ['wide > 1', 'numbers that SQLite can only keep as text'],
      ['tz::date = day', "it depends on the server's time zone"],
      ['"nothing" = s', 'it uses nothing, which is no column'],
      ['public.lower(s) = s', 'it uses the function public.lower'],
      ['sqlite_version() = s', 'it uses the function sqlite_version'],
      ['n IN (SELECT 1)', 'it has a subquery'],
      ['count(*) > 0', 'it uses count where SQLite does not allow it'],
      [`${'abs('.repeat(40)}n${')'.repeat(40)} > 0`, 'it is nested too deeply'],
      [`r${' + 1'.repeat(5000)} IS NULL`, 'it is nested too deeply'],
      [`${'NOT '.repeat(5000)}true`, 'it is nested too deeply'],
      [`${'greatest(1, '.repeat(40)}r${')'.repeat(40)} IS NULL`, 'it '],
    ].map(([check, reason]) => ({ title: check.slice(0, 30), check, reason })),
  )('$title', async ({ check, reason }) => {
    const { warnings } = await load(
      'postgres',
      `CREATE TABLE t (s text, day date, r real, n numeric, wide numeric, tz timestamptz,
          CHECK (${check}));
        INSERT INTO t (wide) VALUES (1.00000000000000000001);`,
    );
    expect(messagesOf(warnings, 'OBJECT_LEFT_OUT')).toEqual([expect.stringContaining(reason)]);
  });
});

test('a long chain of OR is kept', async () => {
  const tests = Array.from({ length: 5000 }, (_, at) => `x = ${at}`);
  const { c } = await load('postgres', `CREATE TABLE t (x int CHECK (${tests.join(' OR ')}));`);
  await c.exec('INSERT INTO t VALUES (4999)');
  await expect(c.exec('INSERT INTO t VALUES (5000)')).rejects.toThrow(/CHECK/);
});

const SECOND = '\\d{4}-\\d\\d-\\d\\d \\d\\d:\\d\\d:\\d\\d';
const UUID = '[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}';

test.each([
  ['postgres', 'timestamptz', 'now()', `${SECOND}\\.\\d{3}\\+00:00`],
  ['postgres', 'timestamp(0)', 'CURRENT_TIMESTAMP', SECOND],
  ['postgres', 'timestamp', "timezone('utc'::text, now())", `${SECOND}\\.\\d{3}`],
  ['postgres', 'timestamp(0)', "(now() + '7 days'::interval)", SECOND],
  ['postgres', 'date', "('now'::text)::date", '\\d{4}-\\d\\d-\\d\\d'],
  ['postgres', 'uuid', 'public.uuid_generate_v4()', UUID],
  ['postgres', 'text', '(gen_random_uuid())::text', UUID],
  ['postgres', 'text[]', 'ARRAY[]::text[]', '\\[\\]'],
  ['postgres', 'varchar(9)[]', "ARRAY['a'::character varying]", '\\["a"\\]'],
  ['postgres', 'text', "'abc'::varchar(2)", 'ab'],
  ['postgres', 'numeric(5,2)', '1.5::int', '2'],
  ['mysql', 'datetime', 'current_timestamp()', SECOND],
  ['mysql', 'datetime', '(now(3))', SECOND],
  ['mysql', 'timestamp(6)', 'CURRENT_TIMESTAMP(6)', `${SECOND}\\.\\d{3}000`],
  ['mysql', 'char(36)', '(uuid())', UUID],
  ['mysql', 'json', '(json_array())', '\\[\\]'],
  ['mysql', 'text', "(_utf8mb4'é')", 'é'],
])('the default of %s %s DEFAULT %s', async (dialect, type, expression, pattern) => {
  const { c } = await load(dialect, `CREATE TABLE t (x ${type} DEFAULT ${expression});`);
  await c.exec('INSERT INTO t DEFAULT VALUES');
  const whole = expect.stringMatching(new RegExp(`^${pattern}$`));
  expect(await valuesOf(c, 'SELECT CAST(x AS TEXT) FROM t')).toEqual([[whole]]);
});

test('a generated decimal is rounded to its scale, halves away from zero', async () => {
  const { c } = await load(
    'mysql',
    `CREATE TABLE t (x decimal(6,2), half decimal(6,2) AS (x * 0.5), third decimal(6,2) AS (x / 3));
    INSERT INTO t (x) VALUES (2.01), (-1.15), (5);`,
  );
  expect(await valuesOf(c, 'SELECT half, third FROM t')).toEqual([
    [1.01, 0.67],
    [-0.58, -0.38],
    [2.5, 1.67],
  ]);
});

test('an index on lower() is kept, with a warning', async () => {
  const { c, warnings } = await load(
    'postgres',
    `CREATE TABLE t (email varchar(99)); CREATE UNIQUE INDEX i ON t (lower((email)::text));`,
  );
  await expect(c.exec("INSERT INTO t VALUES ('a'), ('A')")).rejects.toThrow(/UNIQUE/);
  expect(messagesOf(warnings, 'OBJECT_CHANGED')).toEqual([
    expect.stringContaining('the index i of t was kept, but in SQLite it changes the case'),
  ]);
});

test('views keep to their tables and columns through later changes', async () => {
  const { c } = await load(
    'postgres',
    `CREATE TABLE t (a int, "A" int);
    INSERT INTO t VALUES (1, 2);
    CREATE VIEW v (a) AS SELECT * FROM t WHERE a = 1;
    CREATE VIEW w (sum) AS SELECT a + "A" FROM v;
    ALTER TABLE t RENAME a TO b;
    ALTER TABLE t ADD c int;
    ALTER TABLE t RENAME TO old;
    CREATE TABLE t (a int);`,
  );
  expect(await valuesOf(c, 'SELECT * FROM v, w')).toEqual([[1, 2, 3]]);
});

describe('a change that a foreign key would answer', () => {
  const schema = `CREATE TABLE p (id int PRIMARY KEY, n int);
    CREATE TABLE c (id int REFERENCES p ON DELETE CASCADE ON UPDATE SET NULL);
    INSERT INTO p VALUES (1, 1); INSERT INTO c VALUES (1);\n`;

  test.each(['DELETE FROM p WHERE n = 1', 'UPDATE p SET id = 2'])('%s is refused', async (sql) => {
    const loading = load('postgres', `${schema}${sql};`);
    await expect(loading).rejects.toMatchObject({ code: 'UNSUPPORTED', line: 4 });
  });

  test('is none if it leaves the key alone', async () => {
    const { c } = await load('postgres', `${schema}UPDATE p SET n = n + 1;`);
    expect(await valuesOf(c, 'SELECT * FROM p')).toEqual([[1, 2]]);
  });
});
