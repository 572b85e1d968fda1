// The verify command.
const fs = require('node:fs');
const { drivers, impexp } = require('../support');
const { refused, said, workspace } = require('../support/cli');

describe.each(drivers)('%s', (driver) => {
  test.each([
    ['b.sql.gz', impexp.exportSql],
    ['b.db', impexp.saveDatabase],
  ])('%s is good, then stale, then damaged', async (name, save) => {
    const w = await workspace({ 'a.db': 'CREATE TABLE t AS SELECT 1 AS a' }, driver);
    const verify = () => w.run(`verify a.db ${name}`);
    await w.inside('a.db', (c) => save(c.db, w.at(name)));
    expect(await verify()).toEqual(
      said(`Verified ${name} against a.db: 1 table and 1 row are equal`),
    );

    await w.inside('a.db', (c) => c.exec('INSERT INTO t VALUES (2); CREATE TABLE u(a)'));
    const lines = 't: the number of rows is 2, but 1 in the backup\n  u: missing from the backup';
    expect(await verify()).toEqual(said(`error: ${name} differs from a.db:\n  ${lines}`, 1));

    fs.truncateSync(w.at(name), (fs.statSync(w.at(name)).size / 2) | 0);
    expect(await verify()).toEqual(refused(1, /./));
    expect([w.list(), w.temporaryFiles()]).toEqual([['a.db', name], []]);
  });
});

test('a file of rows is no backup', async () => {
  const w = await workspace({ 'a.db': 'CREATE TABLE t(a)', 't.csv': 'a\n1\n' });
  expect(await w.run('verify a.db t.csv')).toEqual(refused(1, /takes a SQL dump or a snapshot/));
});
