// Makes this platform's stripped binary in prebuilds/, with the machine's own compiler.
const fs = require('node:fs');
const path = require('node:path');
const { includeDir } = require('./sqlite-headers');
const { fingerprint, isFresh, writeStamp } = require('./stamps');
const { root, run } = require('./tools');

/** @typedef {{ platform: string, arch: string, libc?: string }} Target */

/** @type {Record<string, Target>} What a release holds. */
const TARGETS = {
  'linux-x64': { platform: 'linux', arch: 'x64', libc: 'glibc' },
  'linux-arm64': { platform: 'linux', arch: 'arm64', libc: 'glibc' },
  'linux-x64-musl': { platform: 'linux', arch: 'x64', libc: 'musl' },
  'linux-arm64-musl': { platform: 'linux', arch: 'arm64', libc: 'musl' },
  'darwin-x64': { platform: 'darwin', arch: 'x64' },
  'darwin-arm64': { platform: 'darwin', arch: 'arm64' },
  'win32-x64': { platform: 'win32', arch: 'x64' },
  'win32-arm64': { platform: 'win32', arch: 'arm64' },
};

/** @returns {Target} */
function thisTarget() {
  const { platform, arch } = process;
  if (platform !== 'linux') return { platform, arch };
  const { header } = /** @type {{ header: object }} */ (process.report.getReport());
  return { platform, arch, libc: 'glibcVersionRuntime' in header ? 'glibc' : 'musl' };
}

/** @type {(target: Target) => string} Relative to the root, as prebuildify names it. */
const prebuildPath = ({ platform, arch, libc }) =>
  `prebuilds/${platform}-${arch}/sqlite-impexp${libc ? `.${libc}` : ''}.node`;

/**
 * Builds in a folder of its own, which leaves build/Release as it is.
 * @param {Target} target
 * @param {import('./stamps').Builder} builder
 * @param {(folder: string) => Promise<string> | string} build Returns the file that it made.
 * @returns {Promise<string>} The binary, relative to the root.
 */
async function makePrebuild(target, builder, build) {
  const binary = prebuildPath(target);
  const sources = fingerprint();
  const folder = path.join(root, 'build', Object.values(target).join('-'));
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  const made = await build(folder);
  fs.mkdirSync(path.dirname(path.join(root, binary)), { recursive: true });
  fs.renameSync(made, path.join(root, binary));
  writeStamp(binary, { sources, builder });
  fs.rmSync(folder, { recursive: true });
  return binary;
}

/**
 * prebuildify puts Node's folder first in PATH, where /usr/bin would hide ccache or a newer GCC.
 * @param {NodeJS.ProcessEnv} env
 * @returns {Record<string, string>} The compilers by their full paths.
 */
function compilers({ CC = 'cc', CXX = process.platform === 'linux' ? 'g++' : 'c++', PATH = '' }) {
  /** @type {(name: string) => string} */
  const find = (name) =>
    PATH.split(path.delimiter)
      .map((folder) => path.resolve(folder, name))
      .find(fs.existsSync) ?? name;
  return process.platform === 'win32' ? {} : { CC: find(CC), CXX: find(CXX) };
}

/**
 * @param {Target} target
 * @returns {Promise<string>} The binary, relative to the root.
 */
const prebuildify = (target) =>
  makePrebuild(target, 'node-gyp', (folder) => {
    for (const name of ['binding.gyp', 'package.json', 'csrc', 'scripts', includeDir])
      fs.cpSync(path.join(root, name), path.join(folder, name), { recursive: true });
    const args = ['--napi', '--strip', '--target', process.versions.node, '--arch', target.arch];
    if (target.libc) args.push('--tag-libc', target.libc);
    // Most installations of Node carry their headers, which saves node-gyp a download.
    const prefix = path.join(path.dirname(process.execPath), '..');
    const hasHeaders = fs.existsSync(path.join(prefix, 'include', 'node', 'node_api.h'));
    run(process.execPath, [require.resolve('prebuildify/bin.js'), ...args], {
      cwd: folder,
      env: {
        JOBS: 'max',
        ...(hasHeaders && { npm_config_nodedir: prefix }),
        ...process.env,
        npm_config_loglevel: 'warn',
        ...compilers(process.env),
      },
      // The output of `npm pack` is read by programs.
      stdio: ['ignore', 2, 2],
    });
    return path.join(folder, prebuildPath(target));
  });

module.exports = { isFresh, makePrebuild, prebuildify, prebuildPath, TARGETS, thisTarget };
if (require.main === module) prebuildify(thisTarget()).then(console.log);
