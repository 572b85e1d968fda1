// Finding the binary. Each test lays out a copy of the package and loads it in a new process.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { impexp, root, tempFile, testIf } = require('../support');

const BUILT = 'build/Release/impexp.node';
const PREBUILDS = `prebuilds/${process.platform}-${process.arch}`;
const PREBUILT = `${PREBUILDS}/sqlite-impexp.node`;
const SOUND = fs.readFileSync(impexp.extensionPath());
const BROKEN = 'not a library';
const FOREIGN = require.resolve('better-sqlite3/build/Release/better_sqlite3.node');

function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
}

function layOut(files = {}, name = 'package') {
  const folder = tempFile(name);
  fs.cpSync(path.join(root, 'dist'), path.join(folder, 'dist'), { recursive: true });
  writeFiles(folder, files);
  return folder;
}

function loadIn(folder, env = {}) {
  const script = `const { extensionPath } = require('./dist');
    try { console.log(JSON.stringify({ path: extensionPath() })); }
    catch ({ code, message }) { console.log(JSON.stringify({ code, message })); }`;
  const inherited = { ...process.env, PREBUILDS_ONLY: '', SQLITE_IMPEXP_BINARY: '' };
  const { stdout, stderr } = spawnSync(process.execPath, ['-e', script], {
    cwd: folder,
    env: { ...inherited, NODE_PATH: path.join(root, 'node_modules'), ...env },
    encoding: 'utf8',
  });
  return { ...JSON.parse(stdout), stderr };
}

const quietly = (...parts) => ({ path: path.join(...parts), stderr: '' });

test.each(
  [
    ['a prebuild', [PREBUILT], PREBUILT],
    ['a source build', [BUILT], BUILT],
    ['a source build before a prebuild, which may be older', [PREBUILT, BUILT], BUILT],
    ['a source build beside another addon', [PREBUILT, 'build/Release/a.node', BUILT], BUILT],
    [
      'a prebuild when asked for nothing else',
      [PREBUILT, BUILT],
      PREBUILT,
      { PREBUILDS_ONLY: '1' },
    ],
  ].map(([name, files, chosen, env = {}]) => [name, files, chosen, env]),
)('takes %s', (_, files, chosen, env) => {
  const folder = layOut(Object.fromEntries(files.map((file) => [file, SOUND])));
  expect(loadIn(folder, env)).toEqual(quietly(folder, chosen));
});

describe.each([
  ['glibc', 'musl'],
  ['musl', 'glibc'],
])('where the libc seems to be %s', (LIBC, other) => {
  const tagged = (libc) => `${PREBUILDS}/sqlite-impexp.${libc}.node`;

  test('takes its prebuild', () => {
    const folder = layOut({ [tagged(LIBC)]: SOUND, [tagged(other)]: SOUND });
    expect(loadIn(folder, { LIBC })).toEqual(quietly(folder, tagged(LIBC)));
  });

  test('takes the other one if that alone loads', () => {
    const folder = layOut({ [tagged(LIBC)]: BROKEN, [tagged(other)]: SOUND });
    expect(loadIn(folder, { LIBC })).toEqual(quietly(folder, tagged(other)));
  });
});

testIf(process.platform === 'linux')('knows the libc of the process without being told', () => {
  const tagged = (libc) => `${PREBUILDS}/sqlite-impexp.${libc}.node`;
  const folder = layOut({ [tagged('glibc')]: SOUND, [tagged('musl')]: SOUND });
  const own = process.report.getReport().header.glibcVersionRuntime ? 'glibc' : 'musl';
  expect(loadIn(folder, { LIBC: '' })).toEqual(quietly(folder, tagged(own)));
});

testIf(process.platform === 'linux').each([
  ['Alpine or Debian', '/usr/lib/ld-musl-x86_64.so.1', 'musl'],
  ['Void', '/usr/lib/libc.so', 'musl'],
  ['RHEL 8', '/usr/lib64/libc-2.28.so', 'glibc'],
  ['Debian, during an upgrade', '/usr/lib/libc.so.6 (deleted)', 'glibc'],
])('knows the libc by its file on %s', (_, library, libc) => {
  const tagged = (tag) => `${PREBUILDS}/sqlite-impexp.${tag}.node`;
  const maps = `const fs = require('node:fs'), { readFileSync } = fs;
    fs.readFileSync = (file, ...rest) =>
      file === '/proc/self/maps' ? '7f00-7f01 r-xp ${library}' : readFileSync(file, ...rest);`;
  const folder = layOut({ [tagged('glibc')]: SOUND, [tagged('musl')]: SOUND, 'maps.js': maps });
  const found = loadIn(folder, { LIBC: '', NODE_OPTIONS: '--require ./maps.js' });
  expect(found).toEqual(quietly(folder, tagged(libc)));
});

test('warns when it passes over a source build that does not load', () => {
  const folder = layOut({ [BUILT]: BROKEN, [PREBUILT]: SOUND });
  expect(loadIn(folder)).toEqual({
    path: path.join(folder, PREBUILT),
    stderr: expect.stringContaining(`since ${path.join(folder, BUILT)} does not load`),
  });
});

test.each([
  ['app.asar/node_modules/sqlite-impexp', 'app.asar.unpacked/node_modules/sqlite-impexp'],
  ['app.asar', 'app.asar.unpacked'],
  ['a.asar/b.asar/p', 'a.asar/b.asar.unpacked/p'],
  ['app.asar.unpacked/p', 'app.asar.unpacked/p'],
  ['app.asarum/p', 'app.asarum/p'],
])('from %s, looks in %s', (inside, outside) => {
  const folder = layOut({ [PREBUILT]: SOUND }, inside);
  const unpacked = path.join(folder.slice(0, -inside.length), outside);
  writeFiles(unpacked, { [PREBUILT]: SOUND });
  expect(loadIn(folder)).toEqual(quietly(unpacked, PREBUILT));
});

describe('SQLITE_IMPEXP_BINARY', () => {
  test('comes first, and may be relative and have any name', () => {
    const folder = layOut({ [BUILT]: SOUND, 'données/x.bin': SOUND });
    const found = loadIn(folder, { SQLITE_IMPEXP_BINARY: 'données/x.bin' });
    expect(found).toEqual(quietly(folder, 'données/x.bin'));
  });

  test.each([
    ['is missing', path.join(root, 'none.node'), 'no such file'],
    ['is another addon', FOREIGN, 'it is not the sqlite-impexp addon'],
  ])('has no fallback if the file %s', (_, file, cause) => {
    const { code, message } = loadIn(layOut({ [BUILT]: SOUND }), { SQLITE_IMPEXP_BINARY: file });
    expect([code, ...message.split('\n').slice(1)]).toEqual([
      'LOAD_FAILED',
      'Tried:',
      `  - ${file}: ${cause}`,
      'To fix it:',
      '  - correct or unset SQLITE_IMPEXP_BINARY',
    ]);
  });
});

describe('when nothing loads', () => {
  test('the error lists the platform, what was tried and the fixes', () => {
    const folder = layOut({
      'prebuilds/plan9-mips/sqlite-impexp.node': SOUND,
      [`${PREBUILDS}/another-addon.node`]: SOUND,
    });
    const { code, message } = loadIn(folder);
    const libc = process.platform === 'linux' ? ' with (glibc 2\\.\\d+|musl)' : '';
    const platform = `${process.platform}-${process.arch}${libc}, Node ${process.versions.node}`;
    expect([code, ...message.split('\n')]).toEqual([
      'LOAD_FAILED',
      expect.stringMatching(`^cannot load the sqlite-impexp binary on ${platform}$`),
      'Tried:',
      `  - ${path.join(folder, PREBUILDS)}: no prebuilt binary`,
      `  - ${path.join(folder, BUILT)}: no such file`,
      'To fix it:',
      expect.stringContaining('npm rebuild sqlite-impexp'),
      expect.stringContaining('mark sqlite-impexp as external'),
      expect.stringContaining('set SQLITE_IMPEXP_BINARY'),
    ]);
  });

  testIf(process.platform === 'linux')("the error gives the system's reason", () => {
    const folder = layOut({ [PREBUILT]: BROKEN });
    const { message } = loadIn(folder);
    const attempt = message.split('\n').find((line) => line.includes(PREBUILT));
    expect(attempt).toMatch(/\.node: (file too short|.*Exec format error)$/);
  });
});
