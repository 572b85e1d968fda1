// Imports into a table that has an index. The floor is our own import into the same table without
// the index, and then CREATE INDEX.
const path = require('node:path');
const impexp = require('..');

/**
 * @typedef {import('./transfer-jobs').Context} Context
 * @typedef {import('./transfer-jobs').Contender} Contender
 * @typedef {import('./transfer-jobs').Job} Job
 */

const PLAIN = 'CREATE INDEX by_sku ON orders(sku)';
const UNIQUE = 'CREATE UNIQUE INDEX by_sku ON orders(sku, id)';

/**
 * @param {number} oldShare Of the rows, which are in the table before; the input has the others.
 * @param {string} before SQL that is not timed.
 * @param {string} after SQL that is.
 * @returns {Contender}
 */
const importing = (oldShare, before, after) => async (x) => {
  await x.c.exec(
    `${x.tables[0].sql}; ATTACH '${x.source}' AS source;
     INSERT INTO main.orders SELECT * FROM source.orders WHERE id <= ${x.rows * oldShare};
     DETACH source; ${before}`,
  );
  await impexp.load(x.c.db);
  return async () => {
    await impexp.importCsv(x.c.db, path.join(x.files, 'orders'), { table: 'orders' });
    if (after) await x.c.exec(after);
  };
};

/** @type {(index: string, oldShare: number) => Job} */
const indexJob = (index, oldShare) => ({
  format: 'Csv',
  imports: true,
  exact: true,
  onlyWorkload: 'orders',
  async writeInput(x) {
    const query = `SELECT * FROM orders WHERE id > ${x.rows * oldShare}`;
    await impexp.exportCsv(x.c.db, path.join(x.files, 'orders'), { query });
  },
  contenders: { ours: importing(oldShare, index, ''), floor: importing(oldShare, '', index) },
});

/** @type {Record<string, Job>} */
const indexJobs = {
  'CSV import, index': indexJob(PLAIN, 0),
  'CSV import, unique index': indexJob(UNIQUE, 0),
  'CSV import, index, half full': indexJob(PLAIN, 0.5),
  'CSV import, index, 80% full': indexJob(PLAIN, 0.8),
};

module.exports = { indexJobs };
