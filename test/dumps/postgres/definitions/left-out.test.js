const { postgres, messagesOf } = require('./support');

test.each([
  [
    'CREATE FUNCTION public.f(int) RETURNS int AS $$ DELETE FROM t; $$; CREATE FUNCTION f() RETURNS int RETURN 1',
    'function f',
  ],
  ["CREATE OR REPLACE PROCEDURE s.p() AS 'x'; ALTER PROCEDURE s.p() OWNER TO me", 'procedure s.p'],
  [
    'CREATE EXTENSION IF NOT EXISTS plpgsql; CREATE EXTENSION IF NOT EXISTS "uuid-ossp"',
    'extension uuid-ossp',
  ],
  ["CREATE ROLE me; ALTER ROLE me WITH PASSWORD 'secret'", 'role me'],
  [
    "CREATE USER MAPPING FOR me SERVER s OPTIONS (password 'secret')",
    'user mapping for me server s',
  ],
  ['CREATE FOREIGN TABLE f (a int) SERVER s; ALTER TABLE f ADD b int', 'foreign table f'],
  ['CREATE CAST (text AS int) WITH INOUT', 'cast of text as int'],
  ['CREATE POLICY "own rows" ON t FOR SELECT TO me USING (true)', 'policy own rows of t'],
  [
    'CREATE CONSTRAINT TRIGGER x AFTER INSERT OR UPDATE OF a ON t EXECUTE FUNCTION f()',
    'trigger x of t',
  ],
  ['ALTER TABLE t ENABLE ROW LEVEL SECURITY, DISABLE TRIGGER ALL', 'row security of t'],
  [
    'GRANT SELECT (a) ON TABLE public.t TO me; REVOKE ALL ON public.t FROM you',
    'grant of rights on public.t',
  ],
])('%s gets one warning', async (statements, object) => {
  const { warnings } = await postgres(
    `CREATE TABLE t (a int); INSERT INTO t VALUES (1); ${statements};`,
  );
  expect(warnings.map(({ code, message }) => [code, message])).toEqual([
    ['OBJECT_LEFT_OUT', expect.stringContaining(`the ${object} was left out, because `)],
  ]);
});

test('the warning of a trigger or rule says if it would have acted on later rows', async () => {
  const { c, warnings } = await postgres(`CREATE TABLE t (a int); INSERT INTO t VALUES (1);
    CREATE RULE r AS ON INSERT TO t DO INSTEAD NOTHING;
    CREATE TRIGGER gone BEFORE INSERT ON t EXECUTE FUNCTION f(); DROP TRIGGER gone ON t;
    CREATE TRIGGER idle BEFORE DELETE ON t EXECUTE FUNCTION f();
    INSERT INTO t VALUES (2);`);
  expect(messagesOf(warnings, 'OBJECT_LEFT_OUT')).toEqual([
    "the rule r of t was left out, because SQLite cannot run a server's programs; on the server it would have acted on the rows that the script inserts after it",
    "the trigger idle of t was left out, because SQLite cannot run a server's programs",
  ]);
  expect(await c.rows('SELECT * FROM t')).toEqual([[1], [2]]);
});
