// Imports of gzip files, beside the shell behind a pipe from gzip.
const fs = require('node:fs');
const path = require('node:path');
const { pipeline } = require('node:stream/promises');
const { createGzip } = require('node:zlib');
const impexp = require('..');
const { shell } = require('./peers');
const { intoTables, once, ours } = require('./transfer-jobs');

/** @typedef {import('./transfer-jobs').Context} Context */

/** @type {(x: Context) => string} */
const packed = (x) => path.join(x.files, 'input.gz');

/**
 * Packed at gzip's default level, so that the input does not change with our compressor.
 * @type {(write: (x: Context, file: string) => Promise<unknown>) => (x: Context) => Promise<void>}
 */
const packing = (write) => async (x) => {
  const plain = path.join(x.files, 'plain');
  await write(x, plain);
  await pipeline(fs.createReadStream(plain), createGzip(), fs.createWriteStream(packed(x)));
  fs.rmSync(plain);
};

const common = { imports: true, exact: true, onlyWorkload: 'orders' };
const ORDERS = { table: 'orders' };

/** @type {Record<string, import('./transfer-jobs').Job>} */
const unpackJobs = {
  'SQL restore, gzip': {
    ...common,
    format: 'Sql',
    writeInput: packing((x, file) => impexp.exportSql(x.c.db, file)),
    contenders: {
      ours: ours(once((x) => impexp.importSql(x.c.db, packed(x)))),
      shell: once((x) => shell(x.database, [`.read '|gzip -dc ${packed(x)}'`])),
    },
  },
  'CSV import, gzip': {
    ...common,
    format: 'Csv',
    writeInput: packing((x, file) => impexp.exportCsv(x.c.db, file, ORDERS)),
    contenders: {
      ours: intoTables(ours(once((x) => impexp.importCsv(x.c.db, packed(x), ORDERS)))),
      shell: intoTables(
        once((x) => shell(x.database, [`.import --csv --skip 1 '|gzip -dc ${packed(x)}' orders`])),
      ),
    },
  },
};

module.exports = { unpackJobs };
