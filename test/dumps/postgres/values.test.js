// Each value is what PostgreSQL 17 stores for that input.
const { load } = require('../support');
const { rowsOf, failureOf } = require('./reading');

const QUOTED = 'SELECT quote(v) FROM t';

/** COPY, the loop for plain rows, and the tokenizer, which a comment calls in. */
function waysOf(type, text) {
  const start = `CREATE TABLE t(v ${type});\n`;
  const string = `'${text.replaceAll("'", "''")}'`;
  return [
    `${start}COPY t FROM stdin;\n${text.replaceAll('\\', '\\\\')}\n\\.\n`,
    `${start}\nINSERT INTO t VALUES (${string});`,
    `${start}\nINSERT INTO t VALUES (/**/${string});`,
  ];
}

test.each([
  ['boolean', 't', '1'],
  ['boolean', ' OFF ', '0'],
  ['smallint', '-32768', '-32768'],
  ['int', ' +007 ', '7'],
  ['bigint', '9223372036854775807', '9223372036854775807'],
  ['numeric', '20.00', '20'],
  ['numeric', 'NaN', "'NaN'"],
  ['numeric', '-inf', "'-Infinity'"],
  ['numeric', '1e25', "'10000000000000000000000000'"],
  ['numeric', '0.12345678901234567890', "'0.12345678901234567890'"],
  ['numeric(5,2)', '-1.235', '-1.24'],
  ['numeric(3,-2)', '150', '200'],
  ['float8', '3', '3.0'],
  ['float8', 'NaN', "'NaN'"],
  ['money', '($1,234.50)', '-1234.5'],
  ['money', '1.234,56 €', '1234.56'],
  ['money', '$92,233,720,368,547,758.07', "'92233720368547758.07'"],
  ['bytea', '\\x00ff', "X'00FF'"],
  ['bytea', '\\x', "X''"],
  ['bytea', 'a\\\\\\000\\377', "X'615C00FF'"],
  ['bit(4)', '0101', '5'],
  ['bit(64)', '1'.repeat(64), "'18446744073709551615'"],
  ['varbit', '0010', "'0010'"],
  ['char(3)', 'é👍', "'é👍 '"],
  ['varchar(3)', 'ééé  ', "'ééé'"],
  ['uuid', '{A0EEBC999C0B4EF8BB6D6BB9BD380A11}', "'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'"],
  ['json', '1.10', "'1.10'"],
  ['int4range', '[1,5)', "'[1,5)'"],
  ['date', '2009/1/1', "'2009-01-01'"],
  ['date', 'January 8, 1999', "'1999-01-08'"],
  ['date', '01/02/03', "'2003-01-02'"],
  ['date', '0044-03-15 BC', "'0044-03-15 BC'"],
  ['time', '4:05 PM', "'16:05:00'"],
  ['timetz', '04:05:06-08', "'04:05:06-08:00'"],
  ['timestamp', '2024-12-31T24:00:00Z', "'2025-01-01 00:00:00'"],
  ['timestamp', '-infinity', "'-infinity'"],
  ['timestamp(2)', '2024-06-01 10:00:00.995', "'2024-06-01 10:00:01'"],
  ['timestamptz', '2024-06-01 10:00:00.5+05', "'2024-06-01 10:00:00.5+05:00'"],
  ['timestamptz', '1900-01-01 00:00:00+05:53:28', "'1899-12-31 18:06:32+00:00'"],
  ['timestamptz', '2024-11-03 01:30 America/New_York', "'2024-11-03 01:30:00-05:00'"],
  ['int[]', '{{1, 2},{NULL,"4"}}', "'[[1,2],[null,4]]'"],
  ['text[]', '{a b ,"c\\"d","NULL",""}', `'["a b","c\\"d","NULL",""]'`],
  ['numeric[]', '{1.10,NaN,12345678901234567890.5}', `'[1.10,"NaN",12345678901234567890.5]'`],
  ['boolean[]', '{t,no}', "'[true,false]'"],
  ['json[]', '{"{\\"a\\": 1}",2}', `'[{"a": 1},2]'`],
  ['box[]', '{(1,1),(0,0);(2,2),(1,1)}', `'["(1,1),(0,0)","(2,2),(1,1)"]'`],
])('%s takes %j', async (type, text, stored) => {
  for (const script of waysOf(type, text)) expect(await rowsOf(script, QUOTED)).toEqual([[stored]]);
});

test.each([
  ['boolean', 'o'],
  ['smallint', '32768'],
  ['int', '1.5'],
  ['int', ''],
  ['bigint', '9223372036854775808'],
  ['numeric(5,2)', '999.995'],
  ['numeric', '1e999999999'],
  ['float8', '1e400'],
  ['money', '1.234 €'],
  ['bytea', '\\x0'],
  ['bit(4)', '1'],
  ['varchar(3)', 'abcd'],
  ['date', '2023-02-29'],
  ['timestamp', '2024-06-01 10:00:00 soon'],
  ['int[]', '{1,}'],
  ['int[]', '{'.repeat(9999)],
])('%s refuses the text of case %#', async (type, text) => {
  for (const script of waysOf(type, text))
    expect(await failureOf(script)).toEqual(['MALFORMED', 3]);
});

test.each([
  ['text', "E'a\\n\\x41\\101\\u00e9\\ud83d\\udc4d\\q\\''''", "'a\nAAé👍q'''''"],
  ['text', "'a' -- more\n 'b'", "'ab'"],
  ['text', "U&'d!0061t!+000061!!' UESCAPE '!'", "'data!'"],
  ['text', "$a$x$b$';$a$", "'x$b$'';'"],
  ['text', "N'x' /* a /* nested */ comment */", "'x'"],
  ['text', '1e3', "'1000'"],
  ['int', '-2.5', '-3'],
  ['int', '1_000', '1000'],
  ['int', '2*-3', '-6'],
  ['numeric', 'CAST(1.25 AS numeric(3,1))', '1.3'],
  ['bit(4)', "X'A'", '10'],
  ['bytea', "decode('00ff', 'hex')", "X'00FF'"],
  ['timestamp', "DATE '2020-01-02'", "'2020-01-02 00:00:00'"],
  ['int[]', 'ARRAY[[1,2.5],[NULL,-4]]', "'[[1,3],[null,-4]]'"],
  ['text[]', "ARRAY['a\"\\', 'NULL']::varchar[]", `'["a\\"\\\\","NULL"]'`],
])('%s takes the constant %s', async (type, sql, stored) => {
  const script = `CREATE TABLE t(v ${type}); INSERT INTO t VALUES (${sql});`;
  expect(await rowsOf(script, QUOTED)).toEqual([[stored]]);
});

test('floats keep their infinities and their last digit', async () => {
  const script = `CREATE TABLE t(v float8); INSERT INTO t VALUES ('-Infinity'), (0.30000000000000004), (5e-324);`;
  expect(await rowsOf(script)).toEqual([[-Infinity], [0.1 + 0.2], [5e-324]]);
});

test('the time zone and the order of dates follow the settings', async () => {
  const insert = "INSERT INTO t VALUES ('1/7/2024 12:00');";
  const script = `CREATE TABLE t(v timestamptz); ${insert}
    SET TIME ZONE 'Europe/Berlin'; SET datestyle = ISO, DMY; ${insert}
    BEGIN; SET LOCAL TIME ZONE -3; ${insert} COMMIT; ${insert}`;
  expect((await rowsOf(script)).flat()).toEqual([
    '2024-01-07 12:00:00+00:00',
    '2024-07-01 12:00:00+02:00',
    '2024-07-01 12:00:00-03:00',
    '2024-07-01 12:00:00+02:00',
  ]);
});

test('the loss of bounds of arrays is told once for the column', async () => {
  const script = `CREATE TABLE t(v int[]); INSERT INTO t VALUES ('[0:1]={1,2}'), ('[2:2]={3}');`;
  const { c, warnings } = await load('postgres', script);
  expect(await c.rows('SELECT v FROM t')).toEqual([['[1,2]'], ['[3]']]);
  expect(warnings.map(({ code }) => code)).toEqual(['VALUES_CHANGED']);
});
