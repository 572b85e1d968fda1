const { failure } = require('../../../support');
const {
  postgres,
  columnsOf,
  indexesOf,
  messagesOf,
  objectsOf,
  referencesOf,
} = require('./support');

test('a default ends where the next constraint starts', async () => {
  const { c } = await postgres(`CREATE UNLOGGED TABLE t (
      a int DEFAULT NULL NULL, b int DEFAULT -1 CONSTRAINT nn NOT NULL, c text DEFAULT 'x' COLLATE "C" UNIQUE,
      d int DEFAULT CASE WHEN 1 IS NOT NULL THEN 4 ELSE NULL END NOT NULL, exclude int,
      e int GENERATED ALWAYS AS (b * 2) STORED, f int GENERATED ALWAYS AS (b * 3), NOT NULL c
    ) WITH (oids = false) TABLESPACE fast;
    ALTER TABLE t DROP CONSTRAINT nn;
    INSERT INTO t DEFAULT VALUES;`);
  expect(await c.rows('SELECT * FROM t')).toEqual([[null, -1, 'x', 4, null, -2, -3]]);
  expect(await c.rows(`SELECT name FROM pragma_table_xinfo('t') WHERE "notnull"`)).toEqual([
    ['c'],
    ['d'],
  ]);
});

test('constraints and indexes are dropped by the names that the server makes up', async () => {
  const long = 'x'.repeat(60);
  const { c } =
    await postgres(`CREATE TABLE t (a int PRIMARY KEY CHECK (a > 5), b int UNIQUE REFERENCES t,
      ${long} int UNIQUE, CHECK (a > b), CHECK (a > b + 1), EXCLUDE (a WITH =));
    CREATE INDEX ON t (a, abs(b));
    ALTER TABLE t DROP CONSTRAINT t_a_check, DROP CONSTRAINT t_b_fkey, DROP CONSTRAINT t_b_key,
      DROP CONSTRAINT t_check1, DROP CONSTRAINT t_check, DROP CONSTRAINT t_pkey, DROP CONSTRAINT t_a_excl,
      DROP CONSTRAINT t_${long.slice(3)}_key;
    DROP INDEX t_a_abs_idx;
    INSERT INTO t VALUES (1, 2, 3), (1, 2, 3);`);
  expect(await indexesOf(c, 't')).toEqual([]);
  expect(await referencesOf(c, 't')).toEqual([]);
});

test('indexes keep their order and condition, and become keys', async () => {
  const { c, warnings } = await postgres(`CREATE TABLE t (a int, b text, c jsonb);
    CREATE UNIQUE INDEX CONCURRENTLY i ON ONLY t USING btree (a);
    CREATE INDEX IF NOT EXISTS i ON t (b);
    CREATE INDEX j ON t (((b)) COLLATE "C" text_pattern_ops DESC NULLS LAST, (a + 1)) WITH (fillfactor = 9) WHERE a > 0;
    CREATE INDEX k ON t USING gin (c jsonb_path_ops);
    CREATE INDEX gone ON t USING brin (a); DROP INDEX gone;
    ALTER TABLE t ADD CONSTRAINT pk PRIMARY KEY USING INDEX i;
    CREATE TABLE u (a int REFERENCES t ON UPDATE CASCADE ON DELETE SET NULL (a));`);
  expect(await indexesOf(c, 't')).toEqual(expect.arrayContaining(['b desc,()']));
  expect(await referencesOf(c, 'u')).toEqual([['a', 't', 'a', 'SET NULL', 'CASCADE']]);
  expect(messagesOf(warnings, 'OBJECT_LEFT_OUT')).toEqual([
    'the index k of t was left out, because SQLite has no gin indexes',
  ]);
});

test('what SQLite does otherwise is warned of', async () => {
  const { c, warnings } = await postgres(`CREATE TABLE p (a int, b int, r daterange,
      PRIMARY KEY (a, b) INCLUDE (r), UNIQUE NULLS NOT DISTINCT (b) DEFERRABLE, UNIQUE (a, r WITHOUT OVERLAPS));
    CREATE TABLE t (a int, b int, r daterange, FOREIGN KEY (a, b) REFERENCES p MATCH FULL ON DELETE SET NULL (b),
      FOREIGN KEY (a, PERIOD r) REFERENCES p (a, PERIOD r), EXCLUDE USING gist (r WITH &&) WHERE (a > 0));`);
  expect(warnings.map(({ message }) => message)).toEqual([
    'the index p_pkey of p does not INCLUDE r',
    'the index p_b_key of p lets NULLs repeat, since SQLite has no NULLS NOT DISTINCT, and is checked at once, since SQLite cannot defer it',
    'the index p_a_r_key of p refuses only equal periods, and not those that overlap',
    'the foreign key t_a_b_fkey of t lacks MATCH FULL and ON DELETE SET NULL for only some of its columns, which SQLite does not have',
    'the constraint t_a_r_fkey of t was left out, because SQLite has no PERIOD',
    expect.stringMatching(/^the constraint t_r.*_excl of t was left out/),
  ]);
  expect(await referencesOf(c, 't')).toEqual([
    ['a', 'p', 'a', 'NO ACTION', 'NO ACTION'],
    ['b', 'p', 'b', 'NO ACTION', 'NO ACTION'],
  ]);
});

test('tables take columns by LIKE, OF and INHERITS', async () => {
  const { c } = await postgres(`CREATE TYPE pair AS (x int, y text);
    CREATE TABLE typed OF pair (y WITH OPTIONS DEFAULT 'y');
    CREATE TABLE base (a int DEFAULT 1 UNIQUE, b int CHECK (b > 0) NO INHERIT);
    CREATE TABLE bare (z int, LIKE base);
    CREATE TABLE whole (LIKE base INCLUDING ALL EXCLUDING CONSTRAINTS);
    CREATE TABLE heir (own int, b int DEFAULT -2) INHERITS (base, typed);
    ALTER TABLE base ADD later int DEFAULT 9;
    ALTER TABLE base RENAME a TO aa;
    INSERT INTO bare DEFAULT VALUES; INSERT INTO whole (b) VALUES (-1); INSERT INTO heir DEFAULT VALUES;`);
  expect(await c.rows('SELECT * FROM bare')).toEqual([[null, null, null]]);
  expect(await c.rows('SELECT * FROM whole')).toEqual([[1, -1]]);
  expect(await indexesOf(c, 'whole')).toEqual(['unique a']);
  expect(await columnsOf(c, 'heir')).toEqual(['aa', 'b', 'x', 'y', 'own', 'later']);
  expect(await c.rows('SELECT * FROM heir')).toEqual([[1, -2, null, 'y', null, 9]]);
});

test('a table is altered, renamed and moved with its rows', async () => {
  const { c } = await postgres(`CREATE SCHEMA s AUTHORIZATION me;
    CREATE TABLE t (a int, b varchar(3), gone int);
    ALTER TABLE t DROP gone, DROP COLUMN IF EXISTS never, OWNER TO me, SET (fillfactor = 10), ALTER a SET STATISTICS 5;
    INSERT INTO t VALUES (1, 'x');
    ALTER TABLE t ALTER a TYPE bigint USING a::bigint, ALTER b SET DATA TYPE text, ADD IF NOT EXISTS a text,
      ADD c bool NOT NULL DEFAULT true;
    ALTER TABLE t RENAME TO u; ALTER TABLE u SET SCHEMA s; ALTER SCHEMA s RENAME TO z;
    ALTER TABLE IF EXISTS never ADD a int;
    INSERT INTO z.u VALUES (2, 'longer', false);`);
  expect(await c.rows('SELECT * FROM u')).toEqual([
    [1, 'x', 1],
    [2, 'longer', 0],
  ]);
});

test('a DROP takes along the views and keys that depend on its object', async () => {
  const { c } = await postgres(`CREATE SCHEMA s; CREATE TABLE s.inside (a serial);
    CREATE TABLE t (a int PRIMARY KEY); CREATE TABLE kept (t int REFERENCES t);
    CREATE VIEW direct AS SELECT 1 FROM (kept JOIN public.t ON true);
    CREATE VIEW indirect AS SELECT 1 FROM kept, direct;
    CREATE VIEW alike AS SELECT 1 AS one, t FROM kept ORDER BY one, t;
    DROP TABLE t CASCADE; DROP SCHEMA s CASCADE;`);
  expect(await objectsOf(c)).toEqual([
    ['view', 'alike'],
    ['table', 'kept'],
  ]);
  expect(await referencesOf(c, 'kept')).toEqual([]);
});

test("views replace pg_dump's stand-ins", async () => {
  const { c } = await postgres(`CREATE TABLE t (a int); INSERT INTO t VALUES (5);
    CREATE TABLE old (n integer); ALTER TABLE ONLY old REPLICA IDENTITY NOTHING;
    CREATE VIEW new AS SELECT NULL::integer AS n;
    CREATE RULE "_RETURN" AS ON SELECT TO old DO INSTEAD SELECT a FROM t;
    CREATE OR REPLACE VIEW new WITH (security_barrier) AS SELECT a AS n FROM t WITH LOCAL CHECK OPTION;
    CREATE MATERIALIZED VIEW stored (n) AS SELECT a FROM t WITH NO DATA;
    REFRESH MATERIALIZED VIEW stored;
    CREATE RECURSIVE VIEW counted (n) AS SELECT 4 UNION ALL SELECT n + 1 FROM counted WHERE n < 5;`);
  const query = 'SELECT * FROM old JOIN new USING (n) JOIN stored USING (n) JOIN counted USING (n)';
  expect(await c.rows(query)).toEqual([[5]]);
});

test('what --clean drops beforehand need not be there', async () => {
  const { warnings } = await postgres(`ALTER TABLE ONLY public.t DROP CONSTRAINT t_pkey;
    ALTER TABLE public.t ALTER COLUMN id DROP DEFAULT;
    DROP TRIGGER x ON public.t; DROP INDEX public.i; DROP SEQUENCE public.s; DROP VIEW public.v;
    DROP TABLE public.t; DROP FUNCTION public.f(a integer); DROP CAST (a AS b); DROP OPERATOR public.=== (int, int);
    DROP TYPE public.e; DROP EXTENSION citext; DROP SCHEMA public; DROP DATABASE d; DROP ROLE r;
    CREATE TABLE public.t (id int);`);
  expect(warnings).toEqual([]);
});

test.each([
  ['CREATE TABLE u AS SELECT * FROM t', 'UNSUPPORTED', /fills the table u/],
  ['CREATE TEMP TABLE u (a) ON COMMIT DROP AS VALUES (1)', 'UNSUPPORTED', /fills the table u/],
  ['CREATE SCHEMA s CREATE TABLE u (a int)', 'UNSUPPORTED', /within CREATE SCHEMA/],
  ['ALTER TABLE t ALTER a TYPE bigint USING a * 2', 'UNSUPPORTED', /new values for a/],
  ['ALTER TABLE t ADD b serial', 'UNSUPPORTED', /numbered column b/],
  ['ALTER TABLE t EXPLODE', 'MALFORMED', /a change of a table/],
  ['ALTER TABLE t ADD UNIQUE (z)', 'NO_SUCH_COLUMN', /no column z/],
  ['ALTER TABLE t INHERIT t', 'SQL', /itself/],
  ['CREATE TABLE u (a int KEY)', 'MALFORMED', /constraint of the column a/],
  ['CREATE TABLE u (a int PRIMARY KEY, PRIMARY KEY (a))', 'SQL', /two primary keys/],
])('%s is refused with its line', async (statement, code, message) => {
  const script = `CREATE TABLE t (a int); INSERT INTO t VALUES (1);\n${statement};`;
  await expect(postgres(script)).rejects.toMatchObject(failure(code, message, 2));
});

test('a view reads the table that the search path gave where it was defined', async () => {
  const { c } = await postgres(`CREATE TABLE t (a int); INSERT INTO t VALUES (1);
    SET search_path = other, pg_catalog;
    CREATE TABLE t (a int); INSERT INTO t VALUES (2); CREATE VIEW second AS SELECT a FROM t;
    SET search_path = public, pg_catalog;
    CREATE VIEW other.first AS SELECT a FROM t;`);
  expect(await c.rows('SELECT first.a, second.a AS b FROM first, second')).toEqual([[1, 2]]);
});

test('a foreign key that is never validated is kept, with a warning', async () => {
  const { c, warnings } = await postgres(`CREATE TABLE t (a int PRIMARY KEY, b int, c int);
    INSERT INTO t VALUES (1, 9, 1);
    ALTER TABLE t ADD FOREIGN KEY (b) REFERENCES t NOT VALID, ADD FOREIGN KEY (c) REFERENCES t NOT VALID;
    ALTER TABLE t VALIDATE CONSTRAINT t_c_fkey;`);
  expect((await referencesOf(c, 't')).map(([column]) => column)).toEqual(['b', 'c']);
  expect(messagesOf(warnings, 'OBJECT_CHANGED')).toEqual([
    expect.stringMatching(/t_b_fkey of t was NOT VALID/),
  ]);
});
