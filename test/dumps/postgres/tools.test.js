// What real programs and public scripts write.
const { load } = require('../support');
const { failureOf, rowsOf } = require('./reading');

test.each([
  ['varchar(20)', "N'Edinburgh '", 'Edinburgh'],
  ['char(3)', "N'a '", 'a  '],
  ['public.geometry[]', "'{0101:0102}'", '["0101","0102"]'],
  ['_inet', "'{10.0.0.1,::1}'", '["10.0.0.1","::1"]'],
  ['timestamptz', "'10000-01-01 05:29:59.999999+05:30'", '9999-12-31 23:59:59.999999+00:00'],
  ['timestamptz', "'0001-12-31 19:03:58-04:56:02 BC'", '0001-01-01 00:00:00+00:00'],
  ['timestamptz', "'10000-01-01 05:30:00+05:30'", '10000-01-01 05:30:00+05:30'],
  ['timestamptz', "'0001-12-31 23:00:00+00 BC'", '0001-12-31 23:00:00+00 BC'],
])('a column of %s takes %s', async (type, written, value) => {
  const script = `CREATE TABLE t (a ${type}); INSERT INTO t VALUES (${written});`;
  expect(await rowsOf(script)).toEqual([[value]]);
});

test("Adminer's sequences may lack their numbers", async () => {
  const script = `CREATE SEQUENCE s INCREMENT  MINVALUE  MAXVALUE  START 4 CACHE ;
    CREATE TABLE t (id int DEFAULT nextval('s'), a int, b bool); INSERT INTO t (a, b) VALUES (1,\t'0');`;
  expect(await rowsOf(script, 'SELECT * FROM t')).toEqual([[4, 1, 0]]);
});

test('a dump of one partition lacks its parent and its types', async () => {
  const { c, warnings } = await load(
    'postgres',
    `CREATE TABLE public.t (a public.amount);
    ALTER TABLE ONLY public.whole ATTACH PARTITION public.t FOR VALUES IN (1);
    INSERT INTO public.t VALUES (1);`,
  );
  expect(await c.rows('SELECT * FROM t')).toEqual([['1']]);
  expect(warnings.map(({ message }) => message)).toEqual([
    'the type amount was left out, because the script does not define it; its values are kept as text',
    'the partition t is a table of its own, because the script does not define whole',
  ]);
});

test.each([
  'CREATE EXTENSION citext',
  "COMMENT ON TABLE t IS 'x'",
  'GRANT ALL ON t TO me',
  'ALTER TABLE t OWNER TO me',
  "CREATE FUNCTION f() RETURNS int AS 'SELECT 1' LANGUAGE sql",
])('%s without its semicolon swallows no rows', async (statement) => {
  const script = `CREATE TABLE t (a int); ${statement}\nINSERT INTO t VALUES (1);`;
  expect(await failureOf(script)).toEqual(['MALFORMED', 2]);
});

test.each(['-- Postg', '-- PostgreSQL database du', '-- PostgreSQL database clu'])(
  'a dump that ends in %s is cut off',
  async (title) => {
    expect(await failureOf(`--\n${title}`)).toEqual(['TRUNCATED', 2]);
  },
);
