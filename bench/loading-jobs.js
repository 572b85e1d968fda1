// An upsert and rows from JavaScript, beside prepared statements in a transaction. Both sides run on
// better-sqlite3. The peer gets its rows ready in memory, even where we have to parse a file.
const path = require('node:path');
const impexp = require('..');

/**
 * @typedef {import('./transfer-jobs').Context} Context
 * @typedef {import('./transfer-jobs').Contender} Contender
 * @typedef {import('better-sqlite3').Database} Database
 */

/** @type {(file: string) => Database} Loaded late, to stay out of the other jobs' peak memory. */
const connect = (file) => require('better-sqlite3')(file);

/** @type {(x: Context) => Database} */
const emptyTable = (x) => connect(x.database).exec(x.tables[0].sql);

/** @type {(x: Context) => Database} Every second key is there, with values that are out of date. */
const halfFilledTable = (x) =>
  emptyTable(x).exec(
    `ATTACH '${x.source}' AS source;
     INSERT INTO main.orders SELECT id, customer + 1, sku, note, price + 1, weight, placed, token
     FROM source.orders WHERE id % 2;
     DETACH source`,
  );

/** @type {(x: Context) => object[]} */
function readRows(x) {
  const source = connect(x.source);
  const rows = source.prepare('SELECT * FROM orders').all();
  source.close();
  return rows;
}

/** @type {(open: (x: Context) => Database, tail: (x: Context) => string) => Contender} */
const preparedStatements = (open, tail) => async (x) => {
  const db = open(x);
  const rows = readRows(x);
  // Arguments by position are the fastest way to bind.
  const insert = db.prepare(`INSERT INTO orders VALUES (?, ?, ?, ?, ?, ?, ?, ?) ${tail(x)}`);
  return db.transaction(() => {
    for (const r of rows)
      insert.run(r.id, r.customer, r.sku, r.note, r.price, r.weight, r.placed, r.token);
  });
};

/** @type {(x: Context) => string} */
function upsertClause(x) {
  const others = x.tables[0].columns.filter((name) => name !== 'id');
  return `ON CONFLICT(id) DO UPDATE SET ${others.map((name) => `${name} = excluded.${name}`)}`;
}

const common = {
  format: 'Csv',
  imports: true,
  exact: true,
  onlyWorkload: 'orders',
  isSmallOnly: true,
};

/** @type {Record<string, import('./transfer-jobs').Job>} */
const loadingJobs = {
  'CSV upsert': {
    ...common,
    contenders: {
      async ours(x) {
        const db = halfFilledTable(x);
        await impexp.load(db);
        const options = { table: 'orders', onConflict: 'update' };
        return () => impexp.importCsv(db, path.join(x.files, 'orders'), options);
      },
      JavaScript: preparedStatements(halfFilledTable, upsertClause),
    },
  },
  'Rows import': {
    ...common,
    contenders: {
      async ours(x) {
        const db = emptyTable(x);
        const rows = readRows(x);
        await impexp.load(db);
        return () => impexp.importRows(db, rows, { table: 'orders' });
      },
      JavaScript: preparedStatements(emptyTable, () => ''),
    },
  },
};

module.exports = { loadingJobs };
