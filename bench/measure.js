// Times one contender in a process of its own, so that the peak memory is its alone.
const fs = require('node:fs');
const { connect } = require('./connection');
const { folderJobs } = require('./folder-jobs');
const { indexJobs } = require('./index-jobs');
const { loadingJobs } = require('./loading-jobs');
const { packingJobs } = require('./packing-jobs');
const { sampleJobs } = require('./sample-jobs');
const { streamJobs } = require('./stream-jobs');
const { transferJobs } = require('./transfer-jobs');
const { unicodeJobs } = require('./unicode-jobs');
const { workbookJobs } = require('./workbook-jobs');

/** @returns {number} In MB. On Linux, maxRSS would start at the parent's. */
function peakMemory() {
  const status = process.platform === 'linux' ? fs.readFileSync('/proc/self/status', 'utf8') : '';
  return ((/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS) * 1024) / 1e6;
}

/** @returns {Promise<void>} */
async function main() {
  const { job, contender, context } = JSON.parse(fs.readFileSync(0, 'utf8'));
  const c = connect(context.database);
  await c.exec('SELECT * FROM sqlite_schema');
  const jobs = {
    ...transferJobs,
    ...loadingJobs,
    ...indexJobs,
    ...folderJobs,
    ...sampleJobs,
    ...unicodeJobs,
    ...streamJobs,
    ...workbookJobs,
    ...packingJobs,
  };
  const timed = await jobs[job].contenders[contender]({ ...context, c });
  const start = performance.now();
  const { answer, rowsElsewhere } = (await timed()) ?? {};
  const seconds = (performance.now() - start) / 1000;
  await c.close();
  console.log(JSON.stringify({ seconds, megabytes: peakMemory(), answer, rowsElsewhere }));
}

void main();
