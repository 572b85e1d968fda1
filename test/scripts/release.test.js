const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { gypSettings } = require('../../scripts/gyp-settings');
const { prebuildAll } = require('../../scripts/prebuild-all');
const { root, run } = require('../../scripts/tools');
const { findZig, ZIG_VERSION } = require('../../scripts/zig');

let folder;
const at = (name) => path.join(folder, name);
beforeEach(() => (folder = fs.mkdtempSync(path.join(os.tmpdir(), 'impexp-release-'))));
afterEach(() => fs.rmSync(folder, { recursive: true }));

describe('the flags of binding.gyp', () => {
  test.each(['linux', 'mac', 'win'])('reach zig for %s', (system) => {
    const { cflags, defines, ldflags } = gypSettings(system);
    expect(cflags).toContain('-ffp-contract=off');
    expect(defines.some((name) => name.includes('weak'))).toBe(system !== 'win');
    expect(ldflags.some((flag) => flag.includes('nodelete'))).toBe(system === 'linux');
  });

  test('may not hide behind a condition that only gyp understands', () => {
    const text = JSON.stringify({ targets: [{ conditions: [["target_arch=='x64'", {}]] }] });
    expect(() => gypSettings('linux', text)).toThrow("got target_arch=='x64'");
  });
});

test('a script can install packages for a user who has set allow-scripts', () => {
  fs.writeFileSync(at('package.json'), '{}');
  const env = { ...process.env, npm_config_allow_scripts: 'sqlite-impexp' };
  const args = ['install', '--prefix', '.', '--offline', '--no-audit', '--package-lock'];
  run('npm', args, { cwd: folder, env, stdio: 'pipe' });
  expect(fs.existsSync(at('package-lock.json'))).toBe(true);
});

test('an unknown target is refused', async () => {
  await expect(prebuildAll(['linux-x86'])).rejects.toThrow(/win32-arm64, got linux-x86/);
});

(process.platform === 'win32' ? describe.skip : describe)('zig', () => {
  function zigOf(version) {
    fs.writeFileSync(at('zig'), `#!/bin/sh\necho ${version}\n`, { mode: 0o755 });
    return at('zig');
  }

  test('is taken from ZIG in the pinned version only', () => {
    expect(findZig({ ZIG: zigOf(ZIG_VERSION) }, folder)).toBe(at('zig'));
    expect(() => findZig({ ZIG: zigOf('0.11.0') }, folder)).toThrow('is zig 0.11.0');
    expect(() => findZig({ ZIG: at('none') }, folder)).toThrow('cannot run');
  });

  test('is asked for when micromamba is missing too', () => {
    expect(() => findZig({ PATH: folder }, folder)).toThrow(
      `ZIG to the path of zig ${ZIG_VERSION}`,
    );
  });
});

describe('publishing', () => {
  const BINARY = 'prebuilds/darwin-arm64/sqlite-impexp.node';
  const node = (...args) => spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
  const publish = () => node('scripts/prepublish.js');
  const build = (builder, name) =>
    node(
      '-e',
      `const { makePrebuild, TARGETS } = require('./scripts/prebuild');
       for (const target of ${name ? `[TARGETS['${name}']]` : 'Object.values(TARGETS)'})
         makePrebuild(target, '${builder}', (folder) => {
           fs.writeFileSync(folder + '/made', 'code');
           return folder + '/made';
         });`,
    );

  beforeEach(() => {
    for (const name of ['binding.gyp', 'scripts', 'deps'])
      fs.cpSync(path.join(root, name), at(name), { recursive: true });
    fs.symlinkSync(path.join(root, 'node_modules'), at('node_modules'), 'junction');
    fs.mkdirSync(at('csrc'));
    fs.writeFileSync(at('csrc/one.c'), 'int one;\n');
    build('zig');
  });

  test('goes ahead with eight fresh binaries', () => {
    expect(require('../../package.json').scripts.prepublishOnly).toContain('prepublish.js');
    expect(publish()).toMatchObject({ status: 0, stderr: '' });
  });

  const append = (name) => () => fs.appendFileSync(at(name), '\n');
  const STALE = 'was not built from these sources';
  test.each([
    ['a missing binary', () => fs.rmSync(at(BINARY)), 'is missing'],
    ['a missing stamp', () => fs.rmSync(at(`${BINARY}.sources`)), STALE],
    ['a changed source', append('csrc/one.c'), STALE],
    ['a changed header of SQLite', append('deps/sqlite/sqlite3.h'), STALE],
    ['a changed recipe', append('scripts/prebuild-all.js'), STALE],
    ['a changed binary', append(BINARY), 'has changed since it was built'],
    ['a local build', () => build('node-gyp', 'darwin-arm64'), 'was not built with zig'],
  ])('stops at %s', (_, spoil, fault) => {
    spoil();
    const { status, stderr } = publish();
    expect(stderr).toContain(`${BINARY} ${fault}`);
    expect(status).toBe(1);
  });
});
