// Runs the test files of a folder in one process, with the few of jest's globals that they use.
// Under emulation jest itself is slow, and its resolver would fetch a binding for the platform.
// Usage: node plain-runner.js FOLDER [SHARD], where a SHARD of 1/2 is every second test.
const fs = require('node:fs');
const path = require('node:path');
const { format } = require('node:util');
const { expect } = require('expect');
const { testTimeout } = require('../../jest.config');
const setUp = require('./setup');
const tearDown = require('./teardown');

const [folder, shard = '1/1'] = process.argv.slice(2);
const [shardNumber, shardCount] = shard.split('/').map(Number);
const tests = [];
const cleanups = [];
const titles = [];

function titleOf(template, values, index) {
  const numbered = template.replaceAll('%#', index);
  return format(numbered, ...values.slice(0, numbered.match(/%[sdijp]/g)?.length ?? 0));
}

function withEach(declare) {
  const each = (rows) => (template, body) =>
    rows.forEach((row, index) => {
      const values = rows.every(Array.isArray) ? row : [row];
      declare(titleOf(template, values, index), () => body(...values));
    });
  return Object.assign(declare, { each });
}

function describe(title, body) {
  titles.push(title);
  body();
  titles.pop();
}

const add = (title, body) => tests.push({ title: [...titles, title].join(' > '), body });

Object.assign(globalThis, {
  expect,
  describe: withEach(describe),
  test: Object.assign(withEach(add), { skip: withEach((title) => add(title)) }),
  afterEach: (cleanup) => cleanups.push(cleanup),
});

/** Fails also by the clock, and by an error that nothing catches. */
function attempt(action) {
  const { promise, resolve, reject } = Promise.withResolvers();
  const timer = setTimeout(() => reject(new Error('timed out')), testTimeout);
  process.on('uncaughtException', reject);
  Promise.resolve().then(action).then(resolve, reject);
  return promise.finally(() => {
    clearTimeout(timer);
    process.off('uncaughtException', reject);
  });
}

async function passes({ title, body }) {
  const errors = [];
  for (const step of [body, ...cleanups]) await attempt(step).catch((error) => errors.push(error));
  for (const error of errors) console.log(`FAILED ${title}\n${error?.stack ?? error}\n`);
  return errors.length === 0;
}

async function main() {
  if (process.env.NODE_LAUNCHER) process.execPath = process.env.NODE_LAUNCHER;
  setUp();
  for (const file of fs.readdirSync(folder).filter((name) => name.endsWith('.test.js')))
    describe(file, () => require(path.resolve(folder, file)));

  const counts = { passed: 0, failed: 0, skipped: 0 };
  for (const test of tests.filter((_, index) => index % shardCount === shardNumber - 1)) {
    if (!test.body) counts.skipped++;
    else if (await passes(test)) counts.passed++;
    else counts.failed++;
  }
  console.log(`${counts.passed} passed, ${counts.failed} failed, ${counts.skipped} skipped`);
  process.on('exit', tearDown);
  process.exit(counts.failed === 0 && counts.passed > 0 ? 0 : 1);
}

main();
