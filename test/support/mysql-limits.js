// Schemas on either side of InnoDB's limits.

/** A table with a primary key, 62 indexes and `more`. */
function keyed(more, indexes = '') {
  const columns = Array.from({ length: 62 }, (_, i) => `c${i} INT UNIQUE`);
  return `CREATE TABLE p (a INTEGER PRIMARY KEY, b INT, UNIQUE (a, b));
    CREATE TABLE t (id INTEGER PRIMARY KEY, f INT REFERENCES p, g INT, ${columns}${more}); ${indexes}`;
}

const accepted = [
  'CREATE TABLE t (FTS_DOC_ID INTEGER NOT NULL, gen_clust_index INT, db_row)',
  'CREATE TABLE t (FTS_DOC_ID INTEGER PRIMARY KEY)',
  keyed(''),
  keyed(', FOREIGN KEY (f) REFERENCES p'),
  keyed(', FOREIGN KEY (f, g) REFERENCES p (a, b)'),
  keyed('', 'CREATE INDEX i ON t (f DESC, g)'),
];

const refused = [
  ['CREATE TABLE t (db_row_id)', /column "db_row_id" in t: InnoDB/],
  ['CREATE TABLE t (DB_TRX_ID)', /column "DB_TRX_ID"/],
  ['CREATE TABLE t (Db_Roll_Ptr)', /column "Db_Roll_Ptr"/],
  ['CREATE TABLE t (fts_doc_id INTEGER NOT NULL)', /column "fts_doc_id"/],
  ['CREATE TABLE t (FTS_DOC_ID INTEGER)', /column "FTS_DOC_ID"/],
  ['CREATE TABLE t (FTS_DOC_ID TEXT NOT NULL)', /column "FTS_DOC_ID"/],
  ['CREATE TABLE t (a INT); CREATE INDEX gen_clust_index ON t (a)', /hidden index/],
  ['CREATE TABLE t (gen_clust_index INT UNIQUE)', /hidden index/],
  [keyed(', UNIQUE (g)'), /at most 64 keys, and t has 65/],
  [keyed(', FOREIGN KEY (g) REFERENCES p'), /at most 64 keys, and t has 65/],
];

module.exports = { accepted, refused };
