// Exports to Node streams. Their floor is our own export to a file.
const fs = require('node:fs');
const path = require('node:path');
const { pipeline } = require('node:stream/promises');
const impexp = require('..');
const { once, ours, transferJobs } = require('./transfer-jobs');

/** @type {(name: string, contender?: import('./transfer-jobs').Contender) => import('./transfer-jobs').Job} */
function besideFile(name, contender) {
  const { format, contenders } = transferJobs[name];
  return {
    format,
    onlyWorkload: 'orders',
    contenders: { ours: contender ?? contenders.stream, floor: contenders.ours },
  };
}

const readable = ours(
  once(async (x) => {
    const [{ name }] = x.tables;
    const csv = await impexp.exportStream(x.c.db, { format: 'csv', table: name });
    await pipeline(csv, fs.createWriteStream(path.join(x.files, name)));
  }),
);

const streamJobs = {
  'SQL dump to a stream': besideFile('SQL dump'),
  'CSV export to a stream': besideFile('CSV export'),
  'JSON export to a stream': besideFile('JSON export'),
  'CSV exportStream': besideFile('CSV export', readable),
};

module.exports = { streamJobs };
