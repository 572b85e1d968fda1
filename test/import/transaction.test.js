const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { childScript, drivers, impexp, loaded, open, tempFile } = require('../support');

// better-sqlite3 is built not to count its memory, and so has no limit.
test('an import that runs SQLite out of memory is rolled back', () => {
  const script = childScript(`
    const c = connect('sqlite3');
    await c.exec('CREATE TABLE t(a); PRAGMA hard_heap_limit = 5000000');
    const sql = 'INSERT INTO t VALUES(1); SELECT length(randomblob(9000000));';
    const { code } = await impexp.importSql(c.db, Buffer.from(sql)).catch((error) => error);
    await c.exec('BEGIN');
    console.log(code, await c.value('SELECT count(*) FROM t'));`);
  const { stdout, stderr } = spawnSync(process.execPath, [script], { encoding: 'utf8' });
  expect({ stdout, stderr }).toEqual({ stdout: 'NO_MEMORY 0\n', stderr: '' });
});

describe.each(drivers)('%s: the statement that guards an import', (driver) => {
  test('lets a script inside the script drop a table', async () => {
    const c = await loaded('CREATE TABLE t(a)', { driver });
    const sql = `CREATE TABLE u(a); SELECT import_sql('${tempFile('in', 'DROP TABLE t')}');`;
    await impexp.importSql(c.db, Buffer.from(sql), { trusted: true });
    expect(await c.rows('SELECT name FROM sqlite_schema')).toEqual([['u']]);
  });

  test('does not hold up the checkpoint after the commit', async () => {
    const setup = 'PRAGMA journal_mode = WAL; PRAGMA wal_autocheckpoint = 1';
    const c = await open(setup, { driver, file: tempFile('a.db') });
    await impexp.importSql(c.db, Buffer.from('CREATE TABLE t AS SELECT zeroblob(100000)'));
    expect(fs.statSync(c.file).size).toBeGreaterThan(100000);
  });
});

describe.each(drivers)('%s: skipping a row amid many', (driver) => {
  // SQLite keeps what such a statement wrote before it failed.
  test.each([
    ['(id INTEGER, n INTEGER) STRICT', 'fail'],
    ['(id INTEGER PRIMARY KEY, n)', 'ignore'],
    ['(id INTEGER PRIMARY KEY, n)', 'replace'],
  ])('stores the others once in a table %s, on conflict %s', async (columns, onConflict) => {
    const c = await open(`CREATE TABLE t${columns}`, { driver });
    const csv = Buffer.from(`id,n\n${',1\n'.repeat(300)}bad,1\n,1\n`);
    const { rows } = await impexp.importCsv(c.db, csv, { table: 't', onConflict, onError: 'skip' });
    expect([rows, await c.value('SELECT count(*) FROM t')]).toEqual([301, 301]);
  });
});
