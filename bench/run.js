// npm run bench -- [workload… | memory] [--job PATTERN] [--by PATTERN] [--rounds N]
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { checkCount, checkExport, checkImport } = require('./checks');
const { connect } = require('./connection');
const { jobs, ownJobs, tableJobs } = require('./jobs');
const { missingPeers, NEW_SHELL, newShellPath, workbookPeer, WORKBOOK_PEERS } = require('./peers');
const { memoryTable, speedTable, time } = require('./report');
const { build } = require('./workloads');

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    job: { type: 'string', default: '' },
    by: { type: 'string', default: '' },
    rounds: { type: 'string', default: '3' },
  },
});

const WORKLOADS = ['orders', 'text', 'blobs', 'tables', 'recordings', 'names'];
const LARGE_ORDERS = 'orders-10m';
const SLOW_SECONDS = 5; // What takes longer runs once.
const missing = missingPeers();
const base = fs.mkdtempSync(
  path.join(fs.existsSync('/dev/shm') ? '/dev/shm' : os.tmpdir(), 'bench-'),
);
process.on('exit', () => fs.rmSync(base, { recursive: true }));
process.on('SIGINT', () => process.exit(130));

/** @type {(name: string) => string} */
function emptyFolder(name) {
  const folder = path.join(base, name);
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder);
  return folder;
}

/** @type {(job: string, contender: string, context: object) => Promise<import('./report').Measurement & { rowsElsewhere?: number }>} */
async function measure(job, contender, context) {
  // Installed here, or npm's output would mix with the child's answer.
  if (WORKBOOK_PEERS[contender]) workbookPeer(contender);
  const isNewShell = contender === NEW_SHELL;
  const output = execFileSync(process.execPath, [require.resolve('./measure')], {
    input: JSON.stringify({ job, contender: isNewShell ? 'shell' : contender, context }),
    encoding: 'utf8',
    env: isNewShell ? { ...process.env, PATH: await newShellPath() } : process.env,
  });
  return JSON.parse(output);
}

/**
 * @param {import('./workloads').Workload} workload
 * @param {string} name
 * @param {string} contender
 * @param {boolean} checks
 * @returns {Promise<import('./report').Measurement>}
 */
async function runOnce(workload, name, contender, checks) {
  const { format, imports, exact } = jobs[name];
  const output = emptyFolder('output');
  const database = imports ? path.join(output, 'target.db') : workload.source;
  const files = imports ? path.join(base, 'input') : output;
  const measured = await measure(name, contender, { ...workload, database, files });
  if (!checks || !format || (contender.endsWith('floor') && !imports)) return measured;
  const isOurs = ['ours', 'stream', 'function'].includes(contender);
  if (measured.rowsElsewhere !== undefined)
    measured.fault = checkCount(measured.rowsElsewhere, workload);
  else if (imports) measured.fault = await checkImport(workload, database, isOurs && exact);
  else measured.fault = await checkExport(workload, output);
  if (isOurs && measured.fault) throw new Error(`${name} is wrong: ${measured.fault}`);
  return measured;
}

/**
 * Contenders take turns, so that a busy moment of the machine costs each the same.
 * @param {import('./workloads').Workload} workload
 * @param {string} name
 * @param {string[]} contenders
 * @param {number} rounds
 * @returns {Promise<import('./report').Row['by']>}
 */
async function runJob(workload, name, contenders, rounds) {
  const { format, imports, writeInput } = jobs[name];
  const files = emptyFolder('input');
  if (writeInput) {
    const c = connect(workload.source);
    await writeInput({ ...workload, c, database: workload.source, files });
    await c.close();
  } else if (imports) {
    const exporter = Object.keys(jobs).find(
      (job) => jobs[job].format === format && !jobs[job].imports,
    );
    await measure(exporter, 'ours', { ...workload, database: workload.source, files });
  }
  const by = {};
  for (let round = 0; round < rounds; round++)
    for (const contender of contenders) {
      const best = by[contender];
      if (best && (best.fault || best.seconds > SLOW_SECONDS)) continue;
      const measured = await runOnce(workload, name, contender, !best).catch((error) => {
        // A library that holds a whole workbook may run out of memory.
        if (!WORKBOOK_PEERS[contender]) throw error;
        return { seconds: Infinity, megabytes: 0, fault: 'crashes' };
      });
      if (!best || measured.seconds < best.seconds) by[contender] = measured;
    }
  if (by.original && by.original.answer !== by.ours.answer)
    throw new Error(`${name} gives ${by.ours.answer}, and the original ${by.original.answer}`);
  return by;
}

/** @type {(job: import('./transfer-jobs').Job, workload: string) => boolean} */
function runsOn({ onlyWorkload, isSmallOnly }, workload) {
  if (workload === LARGE_ORDERS) return !isSmallOnly && (onlyWorkload ?? 'orders') === 'orders';
  return (onlyWorkload ?? workload) === workload;
}

/**
 * @param {string} name
 * @param {(contender: string) => boolean} takesPart Asked of all but ours.
 * @param {number} rounds
 * @returns {Promise<import('./report').Row[]>}
 */
async function runWorkload(name, takesPart, rounds) {
  const workload = await build(name, emptyFolder('workload'));
  const rows = [];
  for (const job of Object.keys(ownJobs[name] ?? tableJobs)) {
    if (!runsOn(jobs[job], name)) continue;
    if (!new RegExp(flags.job, 'i').test(job)) continue;
    const known = Object.keys(jobs[job].contenders);
    if (known.includes('shell')) known.push(NEW_SHELL);
    const contenders = known.filter(
      (contender) => contender === 'ours' || (takesPart(contender) && !missing[contender]),
    );
    const by = await runJob(workload, job, contenders, rounds);
    const results = Object.entries(by).map(
      ([contender, m]) =>
        `${contender} ${m.fault ?? time(m.seconds)}${contender.endsWith('shell') ? '' : ` (${m.megabytes.toFixed(0)} MB)`}`,
    );
    console.error(`${name}, ${job}: ${results.join(', ')}`);
    rows.push({ workload: name, job, by });
  }
  return rows;
}

/** @returns {Promise<void>} */
async function main() {
  const unknown = positionals.find((name) => name !== 'memory' && !WORKLOADS.includes(name));
  if (unknown) throw new Error(`${unknown} is none of: ${WORKLOADS.join(', ')}, memory`);
  for (const [peer, lack] of Object.entries(missing))
    if (lack) console.error(`Skipping ${peer}, which needs ${lack}.`);
  const cpus = os.cpus();
  console.error(
    `${cpus.length} × ${cpus[0]?.model}, Node ${process.version}, files in ${path.dirname(base)}`,
  );

  const rows = [];
  /** @type {(contender: string) => boolean} */
  const isAsked = (contender) =>
    contender !== 'stream' && new RegExp(flags.by, 'i').test(contender);
  for (const name of WORKLOADS)
    if (positionals.length === 0 || positionals.includes(name))
      rows.push(...(await runWorkload(name, isAsked, Number(flags.rounds))));
  if (rows.length > 0) console.log(`\n${speedTable(rows)}`);

  if (!positionals.includes('memory')) return;
  /** @type {(name: string) => Promise<import('./report').Row[]>} */
  const withStreams = (name) => runWorkload(name, (contender) => contender === 'stream', 1);
  console.log(`\n${memoryTable(await withStreams('orders'), await withStreams(LARGE_ORDERS))}`);
}

main().catch((/** @type {Error} */ error) => {
  console.error(error.message);
  process.exitCode = 1;
});
