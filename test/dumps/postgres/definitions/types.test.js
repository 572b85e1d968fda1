const { failure } = require('../../../support');
const { postgres, columnsOf, messagesOf } = require('./support');

test.each([
  ['bool; boolean; "bool"; pg_catalog.bool', "'t'", 1],
  ['int; integer; int2; int8; "int4"; smallint; bigint; oid; serial; bigserial', "'7'", 7],
  ['numeric(4,1); decimal(4, 1); dec(4,1); "numeric"(4,1)', '1.25', 1.3],
  ['real; float; float(3); float(40); double precision; float8', "'0.5'", 0.5],
  [
    'text; varchar; character varying(5); char varying; national character varying(2); bpchar; nchar(2); name',
    '12',
    '12',
  ],
  ['bit(3); "bit"(3)', "B'101'", 5],
  ['bit varying; bit varying(4); varbit', "B'101'", '101'],
  [
    'timestamp; timestamp(3) without time zone; "timestamp"(0)',
    "'2024-02-29 01:02:03'",
    '2024-02-29 01:02:03',
  ],
  ['interval; interval day to second(2); interval(3); interval day', "'1 day'", '1 day'],
  ['int[]; int[3][]; integer ARRAY; int ARRAY[2]; _int4', "'{1,2}'", '[1,2]'],
  ['public.geometry(Point, 4326); "extensions"."vector"(3); other.bool; hstore', "'t'", 't'],
])('the types %s take %s', async (list, literal, value) => {
  const types = list.split('; ');
  const { c } = await postgres(`CREATE TABLE t (${types.map((type, at) => `c${at} ${type}`)});
    INSERT INTO t VALUES (${types.map(() => literal)});`);
  expect(await c.rows('SELECT * FROM t')).toEqual([types.map(() => value)]);
});

test('citext and a collation that ignores case are warned of', async () => {
  const { warnings } = await postgres(`
    CREATE COLLATION ci (provider = icu, deterministic = false, locale = 'und-u-ks-level2');
    CREATE COLLATION de (provider = icu, locale = 'de');
    CREATE TABLE t (mail public.citext, nick text COLLATE ci, word text COLLATE de);`);
  expect(messagesOf(warnings, 'CASE_SENSITIVE')).toEqual([expect.stringMatching(/mail, nick$/)]);
});

test('an enum has the labels that it ends with', async () => {
  const { c } = await postgres(`CREATE TYPE mood AS ENUM ('sad', 'ok');
    CREATE TABLE t (m mood DEFAULT 'ok'::mood);
    ALTER TYPE mood RENAME VALUE 'ok' TO 'fine';
    INSERT INTO t DEFAULT VALUES;
    ALTER TYPE mood ADD VALUE IF NOT EXISTS 'glad' AFTER 'sad';
    ALTER TYPE mood RENAME TO feeling;
    INSERT INTO t VALUES ('glad');`);
  expect(await c.rows('SELECT * FROM t')).toEqual([['fine'], ['glad']]);
  await expect(async () => c.exec("INSERT INTO t VALUES ('ok')")).rejects.toThrow(/CHECK/);
});

test("an enum is replaced as Prisma's migrations do it", async () => {
  const { c } = await postgres(`CREATE TYPE "Role" AS ENUM ('A', 'B');
    CREATE TABLE "User" ("role" "Role" NOT NULL DEFAULT 'A');
    CREATE TYPE "Role_new" AS ENUM ('B', 'C');
    ALTER TABLE "User" ALTER COLUMN "role" DROP DEFAULT;
    ALTER TABLE "User" ALTER COLUMN "role" TYPE "Role_new" USING ("role"::text::"Role_new");
    ALTER TYPE "Role" RENAME TO "Role_old";
    ALTER TYPE "Role_new" RENAME TO "Role";
    DROP TYPE "Role_old";
    ALTER TABLE "User" ALTER COLUMN "role" SET DEFAULT 'C';
    INSERT INTO "User" DEFAULT VALUES;`);
  expect(await c.rows('SELECT * FROM User')).toEqual([['C']]);
});

test('a column has the rules of its domain and of those under it', async () => {
  const { c } = await postgres(`CREATE DOMAIN pos AS int DEFAULT 3 NOT NULL CHECK (VALUE > 0);
    CREATE DOMAIN small pos CONSTRAINT tiny CHECK (VALUE < 5);
    CREATE DOMAIN flags AS bool[];
    CREATE TABLE t (a small, b flags, c small[]);
    ALTER DOMAIN small DROP CONSTRAINT tiny;
    ALTER DOMAIN small ADD CHECK (VALUE < 10);
    INSERT INTO t (b, c) VALUES ('{t}', '{4}');`);
  await c.exec('INSERT INTO t (a) VALUES (9)');
  expect(await c.rows('SELECT * FROM t')).toEqual([
    [3, '[true]', '[4]'],
    [9, null, null],
  ]);
  for (const value of [0, 10, 'NULL'])
    await expect(async () => c.exec(`UPDATE t SET a = ${value}`)).rejects.toThrow(/constraint/);
});

test('a type takes its columns along when it is dropped', async () => {
  const { c } = await postgres(`CREATE TYPE e AS ENUM (); CREATE TABLE t (a int, b e, c e[]);
    DROP TYPE e CASCADE;`);
  expect(await columnsOf(c, 't')).toEqual(['a']);
});

test.each([
  ["ALTER TYPE e RENAME VALUE 'a' TO 'b'", /rename the value a/],
  ['ALTER DOMAIN d SET DEFAULT 2', /default of the domain d/],
])('%s is refused after rows', async (change, message) => {
  const script = `CREATE TYPE e AS ENUM ('a'); CREATE DOMAIN d int DEFAULT 1 + 1;
    CREATE TABLE t (e e, d d); INSERT INTO t (e) VALUES ('a');
    ${change};`;
  await expect(postgres(script)).rejects.toMatchObject(failure('UNSUPPORTED', message, 3));
});
