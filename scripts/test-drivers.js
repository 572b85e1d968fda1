// Runs the conformance suite on the drivers and Node versions that `npm test` does not cover.
const path = require('node:path');
const { cachedPackage, run } = require('./tools');

/** @type {(major: string) => string} */
const node = (major) =>
  path.join(cachedPackage(`node-${process.platform}-${process.arch}`, major), 'bin', 'node');

const hosts = [
  {
    node: process.execPath,
    DRIVERS: 'sqlite3,better-sqlite3',
    SQLITE3_MODULE: cachedPackage('sqlite3', '5.1.7'),
  },
  { node: node('22'), DRIVERS: 'node:sqlite,sqlite3' },
  { node: node('24'), DRIVERS: 'node:sqlite,sqlite3' },
];

for (const { node, ...env } of hosts) {
  console.log(
    `Node ${run(node, ['--version'], { stdio: 'pipe' }).trim()}: ${Object.values(env).join(' ')}`,
  );
  run(node, [require.resolve('jest/bin/jest'), 'test/conformance', 'test/cli/drivers'], {
    env: { ...process.env, ...env, NODE_NO_WARNINGS: '1' },
  });
}
