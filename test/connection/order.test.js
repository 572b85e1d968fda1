// What the application asks of node-sqlite3 right after one of our calls.
const sqlite3 = require('sqlite3');
const { impexp, open } = require('../support');

const ROUNDS = 150;

function keepBusy(milliseconds) {
  const end = Date.now() + milliseconds;
  while (Date.now() < end);
}

test('a query does not overtake the exec before it, however late the load was answered', async () => {
  const answers = new Set();
  for (let round = 0; round < ROUNDS; round++) {
    const db = new sqlite3.Database(':memory:');
    setTimeout(() => keepBusy(round % 7));
    await impexp.load(db);
    db.exec('CREATE TABLE t AS SELECT 7 AS a');
    const query = (resolve) =>
      db.get('SELECT a FROM t', (error, row) => resolve(error?.message ?? row.a));
    answers.add(await new Promise(query));
    await new Promise((resolve) => db.close(resolve));
  }
  expect([...answers]).toEqual([7]);
});

test('a job runs once, whatever its failure says', async () => {
  const c = await open(
    `CREATE TABLE t(a); CREATE TRIGGER g BEFORE INSERT ON t
     BEGIN SELECT tally(); SELECT RAISE(ABORT, 'did not run'); END`,
    { driver: 'better-sqlite3' },
  );
  let runs = 0;
  c.db.function('tally', () => ++runs);
  await expect(impexp.importCsv(c.db, Buffer.from('a\n1\n'), { table: 't' })).rejects.toThrow(
    'did not run',
  );
  expect(runs).toBe(1);
});
