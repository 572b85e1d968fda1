// The flag --collation.
const { refused, workspace } = require('../support/cli');

const DUMP = `CREATE TABLE t(a COLLATE mine UNIQUE CHECK (a = 'X'), b COLLATE other UNIQUE);
  INSERT INTO t VALUES ('x', 1);`;

test('import and verify take stand-ins', async () => {
  const { run } = await workspace({ 'a.sql': DUMP });
  expect(await run('import a.db a.sql')).toEqual(refused(1, /table t needs it.*--collation\b/));
  expect(await run('import a.db a.sql --collation mine')).toEqual(refused(2, /unicase=NOCASE/));
  const imported = await run('import a.db a.sql --collation mine=NOCASE --collation other=BINARY');
  expect([imported.exit, imported.stderr.match(/REINDEX/g).length]).toEqual([0, 2]);
  expect(await run('verify a.db a.sql')).toEqual(refused(1, /CHECK/));
  expect((await run('verify a.db a.sql --collation mine=NOCASE')).exit).toBe(0);
});
