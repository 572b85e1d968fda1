// Every job of the benchmark, by its name.
const { folderJobs } = require('./folder-jobs');
const { indexJobs } = require('./index-jobs');
const { loadingJobs } = require('./loading-jobs');
const { packingJobs } = require('./packing-jobs');
const { sampleJobs } = require('./sample-jobs');
const { streamJobs } = require('./stream-jobs');
const { transferJobs } = require('./transfer-jobs');
const { unicodeJobs } = require('./unicode-jobs');
const { unpackJobs } = require('./unpack-jobs');
const { workbookJobs } = require('./workbook-jobs');

const tableJobs = {
  ...transferJobs,
  ...loadingJobs,
  ...indexJobs,
  ...folderJobs,
  ...streamJobs,
  ...unpackJobs,
  ...workbookJobs,
  ...packingJobs,
};
const jobs = { ...tableJobs, ...sampleJobs, ...unicodeJobs };
/** The workloads that have jobs of their own. */
const ownJobs = { recordings: sampleJobs, names: unicodeJobs };

module.exports = { jobs, ownJobs, tableJobs };
