// Builds for linux-arm64 and win32-x64 on an x64 Linux machine, with warnings as errors.
const { execFile } = require('node:child_process');
const os = require('node:os');
const path = require('node:path');
const { promisify } = require('node:util');
const { makePrebuild, prebuildify } = require('./prebuild');
const { sources } = require('./sources');
const { includeDir } = require('./sqlite-headers');
const { cachedPackage, root, run } = require('./tools');

const STRICT = ['-Wall', '-Wextra', '-Werror'];
const MINGW = 'x86_64-w64-mingw32';
// The default g++ of MinGW lacks std::mutex, which node-addon-api names.
const MINGW_CXX = 'g++-posix';

/** @returns {Promise<string>} */
const buildLinuxArm64 = () =>
  prebuildify(
    { platform: 'linux', arch: 'arm64', libc: 'glibc' },
    {
      CC: 'aarch64-linux-gnu-gcc',
      CXX: 'aarch64-linux-gnu-g++',
      CFLAGS: STRICT.join(' '),
      CXXFLAGS: STRICT.join(' '),
      PREBUILD_STRIP_BIN: 'aarch64-linux-gnu-strip',
    },
  );

/**
 * node-gyp knows only Visual Studio on Windows, so this follows binding.gyp by hand.
 * @param {string} folder
 * @returns {Promise<string>}
 */
async function compileWithMingw(folder) {
  const headers = cachedPackage('node-api-headers', '1');
  const flags = [
    ...STRICT,
    ...['-O3', '-ffp-contract=off', '-DNDEBUG', '-D__USE_MINGW_ANSI_STDIO=1', '-DNAPI_VERSION=8'],
    ...['-DNAPI_DISABLE_CPP_EXCEPTIONS', '-DNODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS'],
    ...['-I', includeDir, '-isystem', path.relative(root, path.join(headers, 'include'))],
    ...['-isystem', path.dirname(require.resolve('node-addon-api'))],
  ];
  /** @type {(source: string) => string} */
  const objectOf = (source) => path.join(folder, `${source.replaceAll('/', '-')}.o`);
  const queue = sources.values();
  const compileQueued = async () => {
    for (const source of queue) {
      const [compiler, ...language] = source.endsWith('.cc')
        ? [MINGW_CXX, '-std=gnu++17', '-fno-exceptions', '-fno-rtti']
        : ['gcc', '-std=gnu11'];
      const args = [...language, ...flags, '-c', source, '-o', objectOf(source)];
      await promisify(execFile)(`${MINGW}-${compiler}`, args, { cwd: root });
    }
  };
  await Promise.all(Array.from({ length: os.availableParallelism() }, compileQueued));

  const imports = path.join(folder, 'node.a');
  const binary = path.join(folder, 'impexp.node');
  const definitions = path.join(headers, 'def', 'node_api.def');
  run(`${MINGW}-dlltool`, ['-d', definitions, '-D', 'node.exe', '-l', imports], { cwd: folder });
  const inputs = [...sources.map(objectOf), imports, '-ladvapi32'];
  run(`${MINGW}-${MINGW_CXX}`, ['-shared', '-static', '-s', '-o', binary, ...inputs]);
  return binary;
}

/** @returns {Promise<string>} */
const buildWindowsX64 = () => makePrebuild({ platform: 'win32', arch: 'x64' }, compileWithMingw);

module.exports = { buildLinuxArm64, buildWindowsX64 };
