// Compressed exports. The shell pipes into gzip or zstd, each at its default level.
const path = require('node:path');
const impexp = require('..');
const { hasZstd } = require('../dist/io/zstd');
const { shell } = require('./peers');
const { once, ours } = require('./transfer-jobs');

/**
 * @param {string} name The file's.
 * @param {(file: string) => string[]} commands The shell's.
 * @param {object} [options] Ours.
 * @returns {import('./transfer-jobs').Job}
 */
const packingJob = (name, commands, options) => ({
  format: name,
  contenders: {
    ours: ours(once((x) => impexp.exportFile(x.c.db, path.join(x.files, name), options))),
    shell: once((x) => shell(x.database, commands(path.join(x.files, name)))),
  },
});

/** @type {(program: string) => (file: string) => string[]} */
const dumpInto = (program) => (file) => [`.once '|${program} > ${file}'`, '.dump'];

/** @type {(file: string) => string[]} */
function backUpAndGzip(file) {
  const plain = file.replace(/\.gz$/, '');
  return [`.backup ${plain}`, `.shell gzip ${plain}`];
}

const packingJobs = {
  'SQL export, gzip': packingJob('dump.sql.gz', dumpInto('gzip')),
  'SQL export, gzip level 1': {
    ...packingJob('dump.sql.gz', dumpInto('gzip -1'), { level: 1 }),
    onlyWorkload: 'orders',
  },
  ...(hasZstd() && { 'SQL export, zstd': packingJob('dump.sql.zst', dumpInto('zstd')) }),
  'Snapshot, gzip': { ...packingJob('copy.db.gz', backUpAndGzip), onlyWorkload: 'orders' },
};

module.exports = { packingJobs };
