// Whether a contender did the whole job. Each returns what is wrong, or nothing.
const fs = require('node:fs');
const path = require('node:path');
const zlib = require('node:zlib');
const { importXlsx } = require('..');
const { connect } = require('./connection');

const MARK = Buffer.from('SKU-');

/** @type {(found: number, workload: import('./workloads').Workload) => string | undefined} */
const checkCount = (found, { rows }) => (found === rows ? undefined : `${found} of ${rows} rows`);

/** @type {(workload: import('./workloads').Workload, file: string) => Promise<string | undefined>} */
async function checkWorkbook(workload, file) {
  const c = connect(':memory:');
  const { rows } = await importXlsx(c.db, file, { table: 'rows', columns: ['sku'] });
  await c.close();
  return checkCount(rows, workload);
}

/** @type {(file: string) => AsyncIterable<Buffer>} */
function plainBytes(file) {
  const stream = fs.createReadStream(file, { highWaterMark: 1 << 22 });
  if (file.endsWith('.gz')) return stream.pipe(zlib.createGunzip());
  return file.endsWith('.zst') ? stream.pipe(zlib.createZstdDecompress()) : stream;
}

/**
 * Our exports are also checked value by value, by the imports that read them.
 * @param {import('./workloads').Workload} workload
 * @param {string} folder
 * @returns {Promise<string | undefined>}
 */
async function checkExport(workload, folder) {
  const workbook = fs.readdirSync(folder).find((name) => name.endsWith('.xlsx'));
  if (workbook) return checkWorkbook(workload, path.join(folder, workbook));
  let [found, size] = [0, 0];
  for (const name of fs.readdirSync(folder)) {
    let tail = Buffer.alloc(0);
    for await (const chunk of plainBytes(path.join(folder, name))) {
      size += chunk.length;
      const bytes = Buffer.concat([tail, chunk]);
      for (let at = 0; (at = bytes.indexOf(MARK, at) + 1);) found++;
      tail = bytes.subarray(1 - MARK.length);
    }
  }
  if (size < workload.bytes) return `${size} bytes for values of ${workload.bytes}`;
  // Random bytes, written raw, may hold the mark too.
  return checkCount(Math.min(found, workload.rows), workload);
}

/**
 * @param {import('./workloads').Workload} workload
 * @param {string} database
 * @param {boolean} exact Compares every value, and not only the number of rows.
 * @returns {Promise<string | undefined>}
 */
async function checkImport(workload, database, exact) {
  const c = connect(database);
  await c.exec(`ATTACH '${workload.source}' AS source`);
  let found = 0;
  for (const { name, columns } of workload.tables) {
    const same = columns.map((column) => `a.${column} IS b.${column}`).join(' AND ');
    const join = exact ? `JOIN source.${name} b ON a.id = b.id AND ${same}` : '';
    found += (await c.column(`SELECT count(*) FROM main.${name} a ${join}`))[0];
  }
  await c.close();
  return checkCount(found, workload);
}

module.exports = { checkCount, checkExport, checkImport };
