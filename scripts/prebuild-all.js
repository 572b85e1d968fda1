// Builds the binaries of all platforms into prebuilds/ with zig. Two runs give the same bytes.
// Usage: npm run prebuild:all [-- TARGET...]
const { execFile } = require('node:child_process');
const os = require('node:os');
const path = require('node:path');
const { promisify } = require('node:util');
const { checkBinary } = require('./check-binaries');
const { gypSettings } = require('./gyp-settings');
const { makePrebuild, TARGETS } = require('./prebuild');
const { sources } = require('./sources');
const { includeDir } = require('./sqlite-headers');
const { root } = require('./tools');
const { findZig } = require('./zig');

/** @typedef {import('./prebuild').Target} Target */

const OLDEST_GLIBC = '2.17';
const OLDEST_MACOS = '11.0';
const CXX_RUNTIME = 'scripts/cxx-runtime.cc';

/** @type {Record<string, string>} */
const ZIG_ARCHES = { x64: 'x86_64', arm64: 'aarch64' };

/** @type {Record<string, { gyp: string, zig: string, link: string[] }>} */
const SYSTEMS = {
  // -z defs: a missing symbol fails the link, not the load.
  glibc: { gyp: 'linux', zig: `linux-gnu.${OLDEST_GLIBC}`, link: ['-Wl,-z,defs'] },
  musl: { gyp: 'linux', zig: 'linux-musl', link: ['-dynamic', '-Wl,-z,defs'] },
  darwin: {
    gyp: 'mac',
    zig: `macos.${OLDEST_MACOS}`,
    // The host supplies Node-API. The default install name would hold the checkout's path.
    link: ['-Wl,-undefined,dynamic_lookup,-dead_strip,-install_name,@rpath/sqlite-impexp.node'],
  },
  win32: { gyp: 'win', zig: 'windows-gnu', link: [] },
};

const COMPILE_FLAGS = [
  ...['-Wall', '-Wextra', '-Werror', '-fPIC', '-g0', '-fno-sanitize=undefined'],
  // zig turns every -O into -O2, unless it goes straight to clang.
  ...['-Xclang', '-O3'],
];
// As node-gyp compiles C++.
const CXX_FLAGS = ['-std=gnu++17', '-fno-exceptions', '-fno-rtti', '-fno-strict-aliasing'];
// macOS has no version script, and would offer the addon's `new` and `delete` to the whole process.
const MACOS_CXX_FLAGS = [...CXX_FLAGS, '-fvisibility-global-new-delete=force-hidden'];

/**
 * @param {string} program
 * @returns {(args: string[]) => Promise<unknown>} Runs zig, which keeps objects in .cache/.
 */
function zigRunner(program) {
  const cache = path.join(root, '.cache', 'zig');
  // Nothing else is passed on: CPATH, LIBRARY_PATH and the like would change the result.
  const env = { TMPDIR: os.tmpdir(), ZIG_GLOBAL_CACHE_DIR: cache, ZIG_LOCAL_CACHE_DIR: cache };
  return (args) =>
    promisify(execFile)(program, args, { cwd: root, env, maxBuffer: Infinity }).catch((error) => {
      throw new Error(error.stderr || error.message);
    });
}

/** @returns {string[]} */
function includeFlags() {
  const addonApi = path.dirname(require.resolve('node-addon-api'));
  // Not the headers of the running Node, which differ from one machine to the next.
  const nodeApi = path.join(path.dirname(require.resolve('node-api-headers')), 'include');
  return ['-I', includeDir, '-isystem', addonApi, '-isystem', nodeApi];
}

/**
 * @param {ReturnType<typeof zigRunner>} zig
 * @param {Target} target
 * @param {string} folder
 * @returns {Promise<string>} The file that it made there.
 */
async function compileAndLink(zig, target, folder) {
  const system = SYSTEMS[target.libc ?? target.platform];
  const gyp = gypSettings(system.gyp);
  const flags = [
    ...['-target', `${ZIG_ARCHES[target.arch]}-${system.zig}`, '-mcpu=baseline'],
    ...gyp.defines.map((name) => `-D${name}`),
    ...gyp.cflags,
    ...COMPILE_FLAGS,
    // zig would keep a register for the frame pointer everywhere. Only arm64 systems count on it.
    ...(target.arch === 'x64' ? ['-fomit-frame-pointer'] : []),
    ...includeFlags(),
  ];

  const cxxFlags = target.platform === 'darwin' ? MACOS_CXX_FLAGS : CXX_FLAGS;
  /** @type {(source: string) => Promise<string>} */
  const compileCxx = async (source) => {
    const object = path.join(folder, `${source.replaceAll('/', '-')}.o`);
    await zig(['c++', ...flags, ...cxxFlags, '-c', source, '-o', object]);
    return object;
  };
  const cxxSources = [...sources.filter((source) => source.endsWith('.cc')), CXX_RUNTIME];
  const objects = await Promise.all(cxxSources.map(compileCxx));

  const linkFlags = [
    // node-gyp links in build/, and with GCC's libraries.
    ...gyp.ldflags
      .filter((flag) => !flag.startsWith('-static-lib'))
      .map((flag) => flag.replace('=../', '=')),
    ...gyp.libraries.map((name) => name.replace(/^(.+)\.lib$/, '-l$1')),
    ...system.link,
  ];
  // Given all the C files at once, zig compiles them on every core.
  const inputs = [...sources.filter((source) => source.endsWith('.c')), ...objects];
  const binary = path.join(folder, 'sqlite-impexp.node');
  const output = ['-shared', '-s', '-o', binary];
  await zig(['cc', ...flags, ...gyp.cflags_c, ...output, ...inputs, ...linkFlags]);
  checkBinary(binary, { target });
  return binary;
}

/**
 * @param {string[]} [names] Keys of TARGETS.
 * @returns {Promise<string[]>} The binaries, relative to the root.
 */
async function prebuildAll(names = Object.keys(TARGETS)) {
  const unknown = names.find((name) => !Object.hasOwn(TARGETS, name));
  if (unknown !== undefined)
    throw new Error(`expected one of ${Object.keys(TARGETS).join(', ')}, got ${unknown}`);
  const zig = zigRunner(findZig());
  const binaries = [];
  for (const name of names) {
    console.error(`Building ${name}`);
    const target = TARGETS[name];
    binaries.push(
      await makePrebuild(target, 'zig', (folder) => compileAndLink(zig, target, folder)),
    );
  }
  return binaries;
}

module.exports = { prebuildAll };
if (require.main === module) {
  const names = process.argv.slice(2);
  prebuildAll(names.length > 0 ? names : undefined).then(
    (binaries) => console.log(binaries.join('\n')),
    (error) => {
      console.error(error.message);
      process.exitCode = 1;
    },
  );
}
