// Each check of a binary can fail. The files in prebuilds/ are tried too, where there are any.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { verifySignature } = require('../../scripts/binaries/signature');
const checks = require('../../scripts/check-binaries');
const { isFresh, prebuildPath, TARGETS, thisTarget } = require('../../scripts/prebuild');
const { impexp, root, tempFile, testIf } = require('../support');

const { checkBinary, describeBinary, EXPORTS, problemsOf, targetOf } = checks;
const GLIBC = { platform: 'linux', arch: 'x64', libc: 'glibc' };
const MUSL = { ...GLIBC, libc: 'musl' };
const MAC = { platform: 'darwin', arch: 'arm64' };
const INTEL_MAC = { ...MAC, arch: 'x64' };
const WINDOWS = { platform: 'win32', arch: 'arm64' };

const SOUND = {
  glibc: { minimum: '2.3.4', libraries: ['libc.so.6'] },
  musl: { libraries: ['libc.so'] },
  darwin: { minimum: '11.0', libraries: ['/usr/lib/libSystem.B.dylib'], signature: 'valid' },
  win32: { minimum: '6.0', libraries: ['kernel32.dll'] },
};
const importing = (name, isWeak, library) => ({ imports: [{ name, isWeak, library }] });

test.each([
  ...[GLIBC, MUSL, MAC, WINDOWS].map((target) => [[], target, {}]),
  [['it is for linux-arm64'], GLIBC, { arch: 'arm64' }],
  [['it is for win32-x64'], GLIBC, { platform: 'win32' }],
  [['it is not a library'], MAC, { isLibrary: false }],
  [['it is not stripped'], MUSL, { isStripped: false }],
  [[], GLIBC, { minimum: '2.28' }],
  [['it needs glibc 2.29'], GLIBC, { minimum: '2.29' }],
  [['it needs glibc ABI_DT_RELR'], GLIBC, { minimum: 'ABI_DT_RELR' }],
  [['it names no version of glibc', 'it needs libc.so'], GLIBC, { ...SOUND.musl, minimum: '' }],
  [['it needs glibc 2.3.4', 'it needs libc.so.6'], MUSL, SOUND.glibc],
  [['it needs darwin 11.1'], MAC, { minimum: '11.1' }],
  [['it needs win32 11.0'], WINDOWS, { minimum: '11.0' }],
  [['it does not export blobtoxy_init'], WINDOWS, { exports: EXPORTS.slice(1) }],
  [['it also exports fail'], MAC, { exports: [...EXPORTS, 'fail'] }],
  [['it needs libstdc++.so.6'], GLIBC, { libraries: ['libstdc++.so.6'] }],
  [['it needs /usr/lib/libc++.1.dylib'], MAC, { libraries: ['/usr/lib/libc++.1.dylib'] }],
  [['it needs node.exe'], WINDOWS, { libraries: ['node.exe'] }],
  [[], MAC, importing('napi_typeof', true)],
  [['it imports napi_typeof'], MAC, importing('napi_typeof', false)],
  [['it imports sqlite3_step'], GLIBC, importing('sqlite3_step', true)],
  [['it imports _Znwm'], MUSL, importing('_Znwm', false)],
  [['it imports misspelt'], MAC, importing('misspelt', false)],
  [['its signature is missing'], MAC, { signature: 'missing' }],
  [[], INTEL_MAC, { signature: 'missing' }],
  [['its signature is malformed'], INTEL_MAC, { signature: 'malformed' }],
])('finds %j for %j with %j', (problems, target, change) => {
  const common = { isLibrary: true, isStripped: true, exports: EXPORTS, imports: [] };
  const binary = { ...target, ...common, ...SOUND[target.libc ?? target.platform], ...change };
  expect(problemsOf(binary, target)).toEqual(problems);
});

describe('a signature', () => {
  const PAGE = 4096;
  const CODE = 2 * PAGE + 16;
  const DIRECTORY = CODE + 20;

  function signed() {
    const code = Buffer.alloc(CODE, 'three pages');
    const fields = [0xfade0cc0, 160, 1, 0, 20, 0xfade0c02, 140, 0x20001, 2, 44, 0, 0, 3, CODE];
    const header = Buffer.alloc(64);
    [...fields, 0x2002000c].forEach((field, i) => header.writeUInt32BE(field, 4 * i));
    const pages = [0, 1, 2].map((i) => code.subarray(i * PAGE, (i + 1) * PAGE));
    const hashes = pages.map((page) => createHash('sha256').update(page).digest());
    return Buffer.concat([code, header, ...hashes]);
  }

  test('is valid as it was made', () => expect(verifySignature(signed(), CODE)).toBe('valid'));

  test.each([
    ['wrong for page 0', 0],
    ['wrong for page 1', PAGE],
    ['wrong for page 2', CODE - 1],
    ['wrong for page 0', DIRECTORY + 44],
    ['malformed', CODE],
    ['malformed', DIRECTORY],
    ['not ad hoc', DIRECTORY + 15],
    ['for a part of the file', DIRECTORY + 31],
    ['for a part of the file', DIRECTORY + 35],
    ['not SHA-256', DIRECTORY + 37],
  ])('is %s once byte %i has changed', (verdict, at) => {
    const bytes = signed();
    bytes[at] ^= 2;
    expect(verifySignature(bytes, CODE)).toBe(verdict);
  });
});

test('a path names its target', () => {
  for (const target of Object.values(TARGETS))
    expect(targetOf(prebuildPath(target))).toEqual(target);
  expect(() => targetOf('prebuilds/linux-x64/sqlite-impexp.node')).toThrow('names no target');
});

test('a file that is no binary is refused', () => {
  const file = tempFile('empty.node');
  fs.writeFileSync(file, '');
  expect(() => checkBinary(file, { target: MAC })).toThrow(/cannot ship: it is not a 64-bit/);
});

describe.each([
  ['the binary in use', impexp.extensionPath(), thisTarget()],
  ...Object.entries(TARGETS).map(([name, to]) => [name, path.join(root, prebuildPath(to)), to]),
])('%s', (_, file, target) => {
  // A binary from older sources may rightly lack an entry point.
  const check = testIf(file === impexp.extensionPath() || isFresh(prebuildPath(target)));
  const problems = (bytes, to = target) => problemsOf(describeBinary(bytes), to).join('; ');
  const edited = (from, to) =>
    Buffer.from(fs.readFileSync(file, 'latin1').replace(from, to), 'latin1');

  check('fits no other architecture', () => {
    const other = { ...target, arch: target.arch === 'x64' ? 'arm64' : 'x64' };
    const found = problems(fs.readFileSync(file), other);
    expect(found).toBe(`it is for ${target.platform}-${target.arch}`);
  });

  check('is refused with an entry point renamed', () => {
    expect(problems(fs.readFileSync(file))).not.toMatch('does not export');
    const found = problems(edited(/blobtoxy_init/g, 'blobtoxy_exit'));
    expect(found).toMatch(/does not export blobtoxy_init; it also exports .*blobtoxy_exit/);
    if (target.platform === 'darwin' && target.arch === 'arm64')
      expect(found).toMatch('its signature is wrong for page');
  });

  check('is refused with another library', () => {
    const bytes = edited(/libc\.(so|musl)|libSystem|kernel32/gi, (name) => `x${name.slice(1)}`);
    expect(problems(bytes)).toMatch(/it needs .*x(ibc|ibSystem|ernel32)/);
  });

  check('is refused with an import that only some hosts have', () => {
    expect(problems(edited(/strtod\0/g, 'uv_run\0'))).toMatch(/it imports .*uv_run/);
  });

  check('is refused when cut short', () => {
    const bytes = fs.readFileSync(file);
    expect(() => describeBinary(bytes.subarray(0, bytes.length / 2))).toThrow();
  });
});
