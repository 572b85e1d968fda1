// Checks that binaries fit their targets, on any machine. Usage: node check-binaries.js [FILE...]
// A file's target is read from its path, as in prebuilds/, all of which is checked by default.
const fs = require('node:fs');
const path = require('node:path');
const { byVersion } = require('./binaries/bytes');
const { describeElf } = require('./binaries/elf');
const { describeMachO } = require('./binaries/mach-o');
const { describePe } = require('./binaries/pe');
const { filesIn, root } = require('./tools');

/** @typedef {import('./binaries/bytes').Description} Description */
/** @typedef {{ platform: string, arch: string, libc?: string }} Target */

const EXPORTS = [
  'blobtoxy_init',
  'impexp_export_csv',
  'impexp_export_json',
  'impexp_export_sql',
  'impexp_export_xml',
  'impexp_import_sql',
  'impexp_init',
  'napi_register_module_v1',
  'node_api_module_get_api_version_v1',
  'sqlite3_extension_init',
  'sqlite3_unicode_init',
];
const NODE_API = /^(napi|node_api)_/;
/** Node, libuv, SQLite and the C++ runtime, which only some hosts have. */
const HOSTS_OWN = /^(napi_|node_|uv_|sqlite3|_Z|_Unwind_|__gxx_|__cxa_(?!atexit|finalize))/;

/**
 * What every installation of a system has, and the oldest version that the package promises.
 * @type {Record<string, { libraries: RegExp, oldest?: string }>}
 */
const SYSTEMS = {
  glibc: { libraries: /^(lib(c|m|dl|pthread|rt)|ld-linux-[\w-]+)\.so\.\d$/, oldest: '2.28' },
  musl: { libraries: /^libc\.(so|musl-\w+\.so\.1)$/ },
  darwin: { libraries: /^\/usr\/lib\/libSystem\.B\.dylib$/, oldest: '11.0' },
  win32: { libraries: /^(kernel32|advapi32|msvcrt|api-ms-win-crt-[\w-]+)\.dll$/, oldest: '10.0' },
};

/** By the first bytes, in hex. */
const READERS = { '7f454c460201': describeElf, cffaedfe: describeMachO, '4d5a': describePe };

/** @type {(bytes: Buffer) => Description} */
function describeBinary(bytes) {
  const start = bytes.toString('hex', 0, 8);
  const found = Object.entries(READERS).find(([magic]) => start.startsWith(magic));
  if (!found) throw new Error('it is not a 64-bit ELF, Mach-O or PE file');
  return found[1](bytes);
}

/** @type {(needed: import('./binaries/bytes').Import, system: string) => boolean} */
function isExpected({ name, library, isWeak }, system) {
  if (HOSTS_OWN.test(name)) return isWeak && NODE_API.test(name);
  // musl's names have no versions, so nothing ties them to a library.
  return isWeak || library !== undefined || system === 'musl';
}

/**
 * @param {Description} binary
 * @param {Target} target
 * @param {string} [oldest] The version of the system that must load it, if not the promised one.
 * @returns {string[]} All that is wrong.
 */
function problemsOf(binary, { platform, arch, libc }, oldest) {
  if (binary.platform !== platform || binary.arch !== arch)
    return [`it is for ${binary.platform}-${binary.arch ?? 'unknown'}`];
  const system = libc ?? platform;
  const { libraries } = SYSTEMS[system];
  oldest ??= SYSTEMS[system].oldest;
  const { minimum, exports, imports, signature } = binary;
  const problems = [];
  /** @type {(what: string, names: string[]) => void} */
  const report = (what, names) => {
    if (names.length > 0) problems.push(`${what} ${names.join(', ')}`);
  };

  if (!binary.isLibrary) problems.push('it is not a library');
  if (!binary.isStripped) problems.push('it is not stripped');
  if (oldest && !minimum) problems.push(`it names no version of ${system}`);
  if (minimum && (!oldest || byVersion(minimum, oldest) > 0))
    problems.push(`it needs ${libc ? 'glibc' : platform} ${minimum}`);
  report(
    'it does not export',
    EXPORTS.filter((name) => !exports.includes(name)),
  );
  report(
    'it also exports',
    exports.filter((name) => !EXPORTS.includes(name)),
  );
  report(
    'it needs',
    binary.libraries.filter((name) => !libraries.test(name)),
  );
  report(
    'it imports',
    imports.filter((each) => !isExpected(each, system)).map(({ name }) => name),
  );
  // Intel Macs load a file with no signature, but none with a wrong one.
  const mayBeUnsigned = arch === 'x64' && signature === 'missing';
  if (platform === 'darwin' && signature !== 'valid' && !mayBeUnsigned)
    problems.push(`its signature is ${signature}`);
  return problems;
}

/** @type {(file: string) => Target} */
function targetOf(file) {
  const named = /(linux|darwin|win32)-(\w+)[\\/][\w-]+(?:\.(glibc|musl))?\.node$/.exec(file);
  if (!named || (named[1] === 'linux') !== Boolean(named[3]))
    throw new Error('its path names no target');
  return { platform: named[1], arch: named[2], libc: named[3] };
}

/**
 * Throws an error that lists all that is wrong with a file.
 * @param {string} file Absolute, or relative to the root.
 * @param {{ target?: Target, oldest?: string }} [options] By default, the path names the target.
 * @returns {Description}
 */
function checkBinary(file, { target, oldest } = {}) {
  try {
    const binary = describeBinary(fs.readFileSync(path.resolve(root, file)));
    const problems = problemsOf(binary, target ?? targetOf(file), oldest);
    if (problems.length > 0) throw new Error(problems.join('; '));
    return binary;
  } catch (cause) {
    throw new Error(`${file} cannot ship: ${/** @type {Error} */ (cause).message}`, { cause });
  }
}

/** @param {string[]} files */
function main(files) {
  if (files.length === 0) {
    console.error('There is no binary to check.');
    process.exitCode = 1;
  }
  for (const file of files) {
    try {
      const { minimum = 'any version', libraries } = checkBinary(file);
      console.log(`ok ${file}: from ${minimum}, with ${libraries.join(' ')}`);
    } catch (error) {
      console.error(/** @type {Error} */ (error).message);
      process.exitCode = 1;
    }
  }
}

module.exports = { checkBinary, describeBinary, EXPORTS, problemsOf, targetOf };
if (require.main === module) {
  const named = process.argv.slice(2).map((file) => path.resolve(file));
  main(named.length > 0 ? named : filesIn('prebuilds', /\.node$/));
}
