// Finds or fetches the one version of zig that makes the released binaries.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('./tools');

const ZIG_VERSION = '0.15.2';
// The compiler itself. conda-forge's `zig` adds only wrappers and a link to it.
const CONDA_PACKAGE = `zig_impl_linux-64=${ZIG_VERSION}=h79395d0_15`;
const CONDA_PROGRAM = 'bin/x86_64-conda-linux-gnu-zig';
const ADVICE = `set ZIG to the path of zig ${ZIG_VERSION}, as its makers offer it for download`;

/**
 * @param {NodeJS.ProcessEnv} env
 * @param {string} cache
 * @returns {string} The program, which is fetched once.
 */
function fetchZig(env, cache) {
  const prefix = path.join(cache, CONDA_PACKAGE.replaceAll('=', '-'));
  const program = path.join(prefix, CONDA_PROGRAM);
  const done = path.join(prefix, 'installed');
  if (fs.existsSync(done)) return program;
  if (process.platform !== 'linux' || process.arch !== 'x64')
    throw new Error(`zig is fetched only on x64 Linux: ${ADVICE}`);

  fs.rmSync(prefix, { recursive: true, force: true });
  const args = ['create', '-y', '-q', '-p', prefix, '--override-channels', '-c', 'conda-forge'];
  const { error, status } = spawnSync('micromamba', [...args, CONDA_PACKAGE], {
    env,
    stdio: ['ignore', 2, 2],
  });
  if (error) throw new Error(`zig is needed: install micromamba, which fetches it, or ${ADVICE}`);
  if (status !== 0) throw new Error(`micromamba could not fetch ${CONDA_PACKAGE}: ${ADVICE}`);
  fs.writeFileSync(done, '');
  return program;
}

/**
 * @param {NodeJS.ProcessEnv} [env]
 * @param {string} [cache] Where a fetched zig is kept.
 * @returns {string} The program. Throws unless it is of the pinned version.
 */
function findZig(env = process.env, cache = path.join(root, '.cache')) {
  const program = env.ZIG ? path.resolve(env.ZIG) : fetchZig(env, cache);
  const { error, status, stdout } = spawnSync(program, ['version'], { env, encoding: 'utf8' });
  if (error || status !== 0) throw new Error(`cannot run ${program}: ${ADVICE}`);
  const version = stdout.trim();
  if (version !== ZIG_VERSION) throw new Error(`${program} is zig ${version}: ${ADVICE}`);
  return program;
}

module.exports = { findZig, ZIG_VERSION };
