// Tests the drivers, runtimes and ORMs that `npm test` does not cover.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { extensionPath } = require('..');
const { cachedPackage, root, run, withoutAllowScripts } = require('./tools');

/** Installed below the root, so that the ORMs find the drivers that are already compiled there. */
const PACKAGES = {
  bun: '1.5.0',
  deno: '2.9.6',
  'drizzle-orm': '0.45.4',
  knex: '3.3.0',
  libsql: '0.5.29',
  sequelize: '6.37.8',
  sqlite: '5.1.1',
  typeorm: '1.1.4',
};
const prefix = path.join(root, '.cache', 'hosts');
const installed = path.join(prefix, 'node_modules');

Object.assign(process.env, {
  INSTALLED: installed,
  NODE_NO_WARNINGS: '1',
  // No crash report from Bun, no update check from Deno, and no cache outside the project.
  DO_NOT_TRACK: '1',
  BUN_RUNTIME_TRANSPILER_CACHE_PATH: '0',
  DENO_NO_UPDATE_CHECK: '1',
  DENO_DIR: path.join(prefix, 'deno-cache'),
});

/** @returns {Promise<boolean>} Whether it succeeded. */
async function installPackages() {
  fs.mkdirSync(prefix, { recursive: true });
  fs.writeFileSync(path.join(prefix, 'package.json'), JSON.stringify({ dependencies: PACKAGES }));
  const flags = '--ignore-scripts --legacy-peer-deps --no-audit --no-fund --no-update-notifier';
  const npm = spawn('npm', ['install', ...flags.split(' '), '--loglevel=error'], {
    cwd: prefix,
    env: withoutAllowScripts(process.env),
    stdio: 'inherit',
    shell: process.platform === 'win32',
  });
  const [status] = await once(npm, 'exit');
  return status === 0;
}

/** @type {(major: string) => string} */
const node = (major) =>
  path.join(cachedPackage(`node-${process.platform}-${process.arch}`, major), 'bin', 'node');

const jest = require.resolve('jest/bin/jest');

/** @returns {void} */
function testConformance() {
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
    const version = run(node, ['--version'], { stdio: 'pipe' }).trim();
    console.log(`Node ${version}: ${Object.values(env).join(' ')}`);
    run(node, [jest, 'test/conformance', 'test/cli/drivers'], { env: { ...process.env, ...env } });
  }
}

/**
 * Finds a runtime in its makers' package for this platform, since no install script has linked it.
 * @param {string} scope
 * @param {string} file
 * @returns {string}
 */
function runtime(scope, file) {
  const name = process.platform === 'win32' ? `${file}.exe` : file;
  const [forPlatform] = fs.readdirSync(path.join(installed, scope)).sort();
  return path.join(installed, scope, forPlatform, name);
}

/** @returns {void} */
function testOtherHosts() {
  const permissions = ['ffi', 'read', 'write', 'env', 'sys'].map((name) => `--allow-${name}`);
  const hosts = [
    { command: [process.execPath], drivers: ['libsql'] },
    {
      command: [runtime('@oven', 'bin/bun'), '--no-install'],
      drivers: ['bun:sqlite', 'node:sqlite', 'sqlite3'],
    },
    {
      command: [runtime('@deno', 'deno'), 'run', '--cached-only', '--no-lock', ...permissions],
      drivers: ['node:sqlite', 'sqlite3'],
    },
  ];
  for (const { command, drivers } of hosts) {
    const [program, ...flags] = command;
    for (const driver of drivers) {
      console.log(`\n${path.basename(program)}: ${driver}`);
      run(program, [...flags, 'test/package/smoke.js', driver, extensionPath()]);
      run(program, [...flags, 'test/connection/other-hosts.js', driver]);
    }
  }
}

/** @returns {void} */
function testOrms() {
  const files = ['test/connection/not-a-connection', 'test/docs/manual'];
  run(process.execPath, [jest, ...files, '--verbose=false', '--testNamePattern', 'the real ']);
}

/**
 * @param {string[]} only The parts to run; all if there is none.
 * @returns {Promise<void>}
 */
async function main(only) {
  const parts = ['conformance', 'hosts', 'orms'];
  if (only.some((part) => !parts.includes(part))) throw new Error(`The parts are ${parts}.`);
  /** @type {(part: string) => boolean} */
  const wants = (part) => only.length === 0 || only.includes(part);

  const installing = installPackages(); // Downloads while the conformance suite runs.
  if (wants('conformance')) testConformance();
  if (!(await installing)) throw new Error(`npm could not install the packages in ${prefix}.`);
  if (wants('hosts')) testOtherHosts();
  if (wants('orms')) testOrms();
}

main(process.argv.slice(2)).catch((/** @type {Error} */ error) => {
  console.error(error.message);
  process.exitCode = 1;
});
