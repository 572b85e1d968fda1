// Awkward rows, where a near translation would store, remove or reject the wrong thing.
const { load } = require('../support');

const valuesOf = async (c, sql) => (await c.all(sql)).map((row) => Object.values(row));
const script = (columns, rows, rest) =>
  `CREATE TABLE r (${columns}, x int); INSERT INTO r (a) VALUES (${rows.join('), (')}); ${rest}`;

describe('a change stores what the server stored', () => {
  test.each([
    ['a numeric(5,2), b int', ['0.3', '-0.3'], 'floor(a / 0.1)', [3, -3]],
    ['a numeric(20,0), b text', ['1234567890123456789'], 'a::text', ['1234567890123456789']],
    [
      'a numeric(30,18), b text',
      ['9.95', '-7', '0.000123456789012345', 'NULL'],
      'a::text',
      ['9.950000000000000000', '-7.000000000000000000', '0.000123456789012345', null],
    ],
    [
      'a numeric(30,10), b numeric(12,2)',
      ['123456789.125', '-1.005', '0.0049999999', '3', 'NULL'],
      'a',
      [123456789.13, -1.01, 0, 3, null],
    ],
    ['a date, b date', ["'infinity'", "'2020-01-31'"], 'a + 1', ['infinity', '2020-02-01']],
    ['a text, b float8', ["'NaN'", "'-Infinity'", "' 1.5'"], 'a::float8', ['NaN', -Infinity, 1.5]],
  ])('%s: %j as %s', async (columns, rows, value, expected) => {
    const { c } = await load('postgres', script(columns, rows, `UPDATE r SET b = ${value};`));
    expect((await valuesOf(c, 'SELECT b FROM r')).flat()).toEqual(expected);
  });
});

test("MySQL's IS NULL finds the zero dates of a NOT NULL column, in a WHERE alone", async () => {
  const rows = ["'0000-00-00'", "'2020-01-01'"];
  const rest = 'UPDATE r SET x = a IS NULL; UPDATE r SET x = x + 5 WHERE a IS NULL AND x = 0;';
  const { c } = await load('mysql', script('a date NOT NULL', rows, rest));
  expect(await valuesOf(c, 'SELECT x FROM r')).toEqual([[5], [0]]);
});

test('a binary collation wins over that of a key which ignores case', async () => {
  const rest = `CREATE TABLE k (a varchar(9), FOREIGN KEY (a) REFERENCES r (a));
    DELETE FROM r WHERE a = 'a' COLLATE utf8mb4_bin;`;
  const columns = 'a varchar(9) COLLATE utf8mb4_general_ci PRIMARY KEY';
  const { c } = await load('mysql', script(columns, ["'A'"], rest));
  expect(await valuesOf(c, 'SELECT a FROM r')).toEqual([['A']]);
});

test('a change reads staging tables that are dropped later', async () => {
  const { c } = await load(
    'postgres',
    `CREATE TABLE s (a int); INSERT INTO s VALUES (1), (2);
    CREATE TABLE r (a int); INSERT INTO r SELECT * FROM s; DROP TABLE s;
    CREATE TABLE s (a int); INSERT INTO s VALUES (2);
    DELETE FROM r WHERE a IN (SELECT a FROM s); DROP TABLE s;`,
  );
  expect(await valuesOf(c, 'SELECT a FROM r')).toEqual([[1]]);
  expect(await valuesOf(c, 'SELECT name FROM sqlite_master')).toEqual([['r']]);
});

describe('a change that would come out otherwise is refused', () => {
  test.each([
    ['postgres', 'a numeric', '0.1', 'DELETE FROM r WHERE a + 0.2 <> 0.3', /rounds otherwise/],
    ['mysql', 'a float', '0.1', 'DELETE FROM r WHERE a = 0.1', /rounds otherwise/],
    ['mysql', "a set('p','q')", "'q'", "UPDATE r SET a = concat(a, ',p')", /text as a set/],
    ['mysql', 'a bigint unsigned', '9223372036854775807', 'UPDATE r SET a = a + 2', /overflow/],
    [
      'postgres',
      'a text, g text GENERATED ALWAYS AS (md5(a)) STORED',
      "'v'",
      'UPDATE r SET a = g',
      /generated column g/,
    ],
    ['postgres', 'a int', '1', 'UPDATE r SET x = a; ALTER TABLE r DROP a', /drop the column a/],
  ])('%s %s: %s, %s', async (dialect, columns, row, change, reason) => {
    await expect(load(dialect, script(columns, [row], `${change};`))).rejects.toThrow(reason);
  });
});

describe('rows that the server held are not rejected', () => {
  test.each([
    ['postgres', 'a numeric(20,8) CHECK (a - 123456789.11 = 0.01)', ['123456789.12']],
    ['mysql', 'a text CHECK (json_valid(a))', ["'1.'", "'[1.e3]'", "'[1e+]'", "'[-\\n]'"]],
    ['mysql', "a text, g text AS (json_unquote(json_extract(a, '$.k')))", ["''", "'{'"]],
  ])('%s %s', async (dialect, columns, rows) => {
    const { c } = await load(dialect, script(columns, rows, ''));
    expect(await valuesOf(c, 'SELECT * FROM r')).toHaveLength(rows.length);
  });
});

describe('what is only close is named in a warning', () => {
  const DIGITS = 'computes with doubles, so last digits may differ';
  const UTC = 'takes the time zone to be UTC';
  const view = (item) => `CREATE VIEW v AS SELECT ${item} AS y FROM r;`;
  test.each([
    ['postgres', 'a numeric', view('a + 0.2'), 'the view v', DIGITS],
    ['postgres', 'a numeric(5,2)', view('a / 3 > 1'), 'the view v', DIGITS],
    ['postgres', 'a int', view('current_date'), 'the view v', UTC],
    ['mysql', 'a int', view('now()'), 'the view v', UTC],
    ['mysql', 'a timestamp NULL, g date AS (date(a))', '', 'the generated column g of r', UTC],
    [
      'postgres',
      'a jsonb',
      view("a ->> 'k'"),
      'the view v',
      'writes a JSON object or array that it takes as text without spaces',
    ],
    [
      'postgres',
      'a text CONSTRAINT small CHECK (a = lower(a))',
      '',
      'the check small of r',
      'lets text beyond ASCII pass',
    ],
  ])('%s %s %s', async (dialect, columns, rest, title, how) => {
    const { warnings } = await load(dialect, script(columns, ['NULL'], rest));
    expect(warnings.map(({ message }) => message)).toEqual([
      `${title} was kept, but in SQLite it ${how}`,
    ]);
  });
});
