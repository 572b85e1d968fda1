// An authorizer's IGNORE hides data and skips statements without an error. Of the drivers, only
// node:sqlite can set one, from Node 24.10.
const { collector, drivers, exported, failure, impexp, open, testIf } = require('../support');

const sqlite = drivers.includes('node:sqlite') ? process.getBuiltinModule('node:sqlite') : null;
const run = testIf(sqlite?.DatabaseSync.prototype.setAuthorizer !== undefined);
const FORBIDDEN = failure('FORBIDDEN', /authorizer/);
const CSV = Buffer.from(`a,secret\n${'1,x\n'.repeat(300)}`);

async function ignoring(action, ...names) {
  const c = await open(
    "CREATE TABLE t(a, secret); INSERT INTO t VALUES (1, 's'); CREATE VIEW v AS SELECT a, secret || '' AS b FROM t",
    { driver: 'node:sqlite' },
  );
  const { SQLITE_IGNORE, SQLITE_OK, [`SQLITE_${action}`]: ignored } = sqlite.constants;
  c.db.setAuthorizer((code, ...given) =>
    code === ignored && names.every((name, i) => given[i] === name) ? SQLITE_IGNORE : SQLITE_OK,
  );
  return c;
}

run.each([
  ['exportCsv', { table: 't' }],
  ['exportJson', { table: 'v' }],
  ['exportXml', { query: 'SELECT a FROM (SELECT 1), main.t WHERE SECRET NOT NULL' }],
  ['exportSql', {}],
  ['exportSql', { dialect: 'postgres' }],
])('%s %j does not write NULL for a hidden column', async (call, options) => {
  const c = await ignoring('READ', 't', 'secret');
  await expect(impexp[call](c.db, collector(), options)).rejects.toMatchObject(
    failure('FORBIDDEN', /hides t.secret/),
  );
});

run('a query that leaves the hidden column out is exported', async () => {
  const c = await ignoring('READ', 't', 'secret');
  expect(
    await exported(impexp.exportCsv, c, { query: 'SELECT a, count(*) FROM t', header: false }),
  ).toBe('1,1\r\n');
});

run.each(
  [['READ'], ['PRAGMA'], ['SELECT'], ['FUNCTION'], ['PRAGMA', 'table_xinfo']].map((each) => [each]),
)('a dump fails if %j is ignored', async (what) => {
  const c = await ignoring(...what);
  await expect(impexp.exportSql(c.db, collector())).rejects.toMatchObject(FORBIDDEN);
});

run.each(
  [
    ['INSERT'],
    ['INSERT', 't'],
    ['TRANSACTION'],
    ['TRANSACTION', 'COMMIT'],
    ['TRANSACTION', 'ROLLBACK'],
    ['SAVEPOINT'],
    ['READ', 'impexp_rows'],
    ['PRAGMA'],
  ].map((each) => [each]),
)('an import fails if %j is ignored', async (what) => {
  const c = await ignoring(...what);
  await expect(impexp.importCsv(c.db, CSV, { table: 't' })).rejects.toMatchObject(FORBIDDEN);
  expect([await c.value('SELECT count(*) FROM t'), c.db.isTransaction]).toEqual([1, false]);
});

run('an import into a new table fails if its rows are ignored', async () => {
  const c = await ignoring('INSERT', 'u');
  await expect(impexp.importCsv(c.db, CSV, { table: 'u' })).rejects.toMatchObject(FORBIDDEN);
});

run.each(['INSERT INTO t VALUES (2, 3);', 'INSERT INTO t SELECT 2, 3;'])(
  'a script fails if %s is ignored',
  async (sql) => {
    const c = await ignoring('INSERT', 't');
    await expect(impexp.importSql(c.db, Buffer.from(sql))).rejects.toMatchObject(FORBIDDEN);
  },
);
