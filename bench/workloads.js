// The databases that the benchmark works on.
const fs = require('node:fs');
const path = require('node:path');
const { connect } = require('./connection');

/** @type {(name: string) => string} */
const script = (name) => fs.readFileSync(path.join(__dirname, `${name}.sql`), 'utf8');

/** @type {(rows: number) => string} */
const orders = (rows) => script('orders').replace('i < 1000000', `i < ${rows}`);

/** @returns {string} 200 BLOBs of 50,000 short_le samples. */
function recordings() {
  const rows = Array.from({ length: 200 }, (_, key) => {
    const wave = Int16Array.from(
      { length: 50000 },
      (_, i) => 9000 * Math.sin((i + key) / 40) + (i % 97),
    );
    return `INSERT INTO recordings VALUES (${key}, X'${Buffer.from(wave.buffer).toString('hex')}');`;
  });
  return `CREATE TABLE recordings(id INTEGER PRIMARY KEY, data BLOB); ${rows.join('')}`;
}

/** In every row but those of the recordings and names, `SKU-` occurs once. @type {Record<string, () => string>} */
const workloads = {
  orders: () => orders(1e6),
  'orders-10m': () => orders(1e7),
  text: () => script('text'),
  blobs: () => script('blobs'),
  tables: () =>
    Array.from({ length: 1000 }, (_, i) => orders(50).replaceAll('orders', `orders_${i}`)).join(''),
  recordings,
  names: () => script('names'),
};

/**
 * @typedef {object} Workload
 * @property {string} folder For its files.
 * @property {string} source The database.
 * @property {{ name: string, sql: string, columns: string[] }[]} tables
 * @property {number} rows In all tables.
 * @property {number} bytes Of their text and BLOBs.
 */

/**
 * @param {string} name
 * @param {string} folder
 * @returns {Promise<Workload>}
 */
async function build(name, folder) {
  const source = path.join(folder, 'source.db');
  const c = connect(source);
  await c.exec(`BEGIN; ${workloads[name]()}; COMMIT`);
  const workload = { folder, source, tables: [], rows: 0, bytes: 0 };
  for (const table of await c.column('SELECT name FROM sqlite_schema')) {
    const [sql] = await c.column('SELECT sql FROM sqlite_schema WHERE name = ?', table);
    const columns = await c.column('SELECT name FROM pragma_table_info(?)', table);
    workload.tables.push({ name: table, sql, columns });
    workload.rows += (await c.column(`SELECT count(*) FROM ${table}`))[0];
    const sizes = columns.map(
      (column) => `total(iif(${column} >= '', octet_length(${column}), 0))`,
    );
    workload.bytes += (await c.column(`SELECT ${sizes.join(' + ')} FROM ${table}`))[0];
  }
  await c.close();
  return workload;
}

module.exports = { build };
