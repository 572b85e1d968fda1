// The package's install step: compiles the addon unless a binary that came with it loads.
const { spawn, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { isCheckout, root } = require('./tools');

/** Each driver of the tests, and its binary. */
const DRIVERS = { sqlite3: 'node_sqlite3.node', 'better-sqlite3': 'better_sqlite3.node' };

/** @returns {boolean} Tried in a process of its own, which a wrong binary may crash. */
function binaryLoads() {
  const args = ['-e', "require('./dist/binary').extensionPath()"];
  const env = { ...process.env, SQLITE_IMPEXP_BINARY: '' };
  return spawnSync(process.execPath, args, { cwd: root, env }).status === 0;
}

/**
 * Starts a build, beside any others. The install fails if it does.
 * @param {string} command
 * @param {string} cwd
 * @param {object} [variables]
 */
function start(command, cwd, variables) {
  const env = { JOBS: 'max', ...process.env, ...variables };
  spawn(command, { cwd, env, shell: true, stdio: 'inherit' }).on('exit', (status) => {
    if (status !== 0) process.exitCode = 1;
  });
}

/**
 * Runs the install scripts that `allowScripts` in package.json holds back, so that a temporary
 * clone is spared them. Versions of npm that do not know the field have run them already.
 */
function buildDrivers() {
  for (const [driver, binary] of Object.entries(DRIVERS)) {
    const folder = path.join(root, 'node_modules', driver);
    if (fs.existsSync(folder) && !fs.existsSync(path.join(folder, 'build', 'Release', binary)))
      start('npm run install --prefix .', folder);
  }
}

function buildAddon() {
  const isAskedFor = process.env.npm_config_build_from_source === 'true';
  // node-gyp-build finds node-gyp, but its own choice of a binary knows musl only on Alpine.
  if (isAskedFor || !binaryLoads())
    start('node-gyp-build', root, { npm_config_build_from_source: 'true' });
}

// To install from git, npm first installs a temporary clone, of which it keeps no binary.
const isTemporaryClone = isCheckout && Boolean(process.env._PACOTE_NO_PREPARE_);
if (!isTemporaryClone) {
  if (isCheckout) buildDrivers();
  buildAddon();
}
