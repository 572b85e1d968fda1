// Queries on BLOBs of samples. Each returns its answer, which must be the original's.
const { original } = require('./peers');
const { after, once, ours } = require('./transfer-jobs');

/** @type {(sql: string) => import('./transfer-jobs').Contender} */
const query = (sql) =>
  after(
    (x) =>
      x.c.exec(
        'DROP TABLE IF EXISTS xy; CREATE VIRTUAL TABLE xy USING blobtoxy(recordings, id, data, short_le)',
      ),
    once(async (x) => ({ answer: String(await x.c.column(sql)) })),
  );

/** @type {(sql: string, theirSql?: string) => import('./transfer-jobs').Job} */
const job = (sql, theirSql = sql) => ({
  contenders: {
    ours: ours(query(sql)),
    original: after((x) => x.c.loadExtension(original('blobtoxy')), query(theirSql)),
  },
});

const sampleJobs = {
  svg_path_from_blob: job(
    "SELECT sum(length(CAST(svg_path_from_blob(data, 'short_le') AS BLOB))) FROM recordings",
  ),
  // Into a plot of 800 by 400, so that nearly every coordinate has decimals.
  'svg_path_from_blob, scaled': job(
    `SELECT sum(length(CAST(svg_path_from_blob(data, 'short_le', 0.016, 40, -0.0213, 200) AS BLOB)))
     FROM recordings`,
  ),
  'Window of 100 samples': job('SELECT sum(y) FROM xy WHERE x BETWEEN 20000 AND 20099'),
  samples_sum: job(
    "SELECT sum(samples_sum(data, 'short_le')) FROM recordings",
    'SELECT sum(y) FROM xy',
  ),
  'Full scan': job('SELECT sum(x + y) FROM xy'),
};

module.exports = { sampleJobs };
