// Times one contender in a process of its own, so that the peak memory is its alone.
const fs = require('node:fs');
const { connect } = require('./connection');
const { jobs } = require('./jobs');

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
  const timed = await jobs[job].contenders[contender]({ ...context, c });
  const start = performance.now();
  const { answer, rowsElsewhere } = (await timed()) ?? {};
  const seconds = (performance.now() - start) / 1000;
  await c.close();
  console.log(JSON.stringify({ seconds, megabytes: peakMemory(), answer, rowsElsewhere }));
}

void main();
