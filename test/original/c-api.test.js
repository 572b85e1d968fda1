// Builds test/c/api.c with the system's compiler, against SQLite's own source, and runs it.
const { execFileSync, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { sources } = require('../../scripts/sources');
const { isPosix, read, root, tempFile, testIf } = require('../support');

const carrier = require.resolve('better-sqlite3/package.json');
const sqlite = path.join(path.dirname(carrier), 'deps', 'sqlite3');
const compiler = process.env.CC ?? 'cc';
const canCompile = isPosix && spawnSync(compiler, ['--version']).status === 0;
const compile = (...args) => execFileSync(compiler, ['-O0', ...args], { cwd: root });

function sqliteObject() {
  const name = `sqlite3-${require(carrier).version}-${process.platform}-${process.arch}.o`;
  const object = path.join(root, '.cache', 'native', name);
  if (fs.existsSync(object)) return object;
  fs.mkdirSync(path.dirname(object), { recursive: true });
  // Renamed once whole, so that a run that is stopped leaves nothing half made in the cache.
  const partial = `${object}.${process.pid}`;
  compile('-w', '-c', path.join(sqlite, 'sqlite3.c'), '-o', partial);
  fs.renameSync(partial, object);
  return object;
}

test('the program calls every function of the public headers', () => {
  const headers = ['impexp.h', 'blobtoxy.h'].map((name) => read(path.join(root, 'csrc', name)));
  const names = Array.from(headers.join('').matchAll(/^IMPEXP_API \w+ (\w+\()/gm), (m) => m[1]);
  const program = read(path.join(root, 'test', 'c', 'api.c'));
  expect(names).toContain('impexp_init(');
  expect(names.filter((name) => !program.includes(name))).toEqual([]);
});

testIf(canCompile)(
  'a C program imports and exports through the C API',
  () => {
    const program = tempFile('api');
    const files = [...sources.filter((file) => file.endsWith('.c')), 'test/c/api.c'];
    const libraries = [sqliteObject(), '-pthread', '-lm', '-ldl'];
    compile('-std=gnu11', '-DSQLITE_CORE', '-I', sqlite, ...files, ...libraries, '-o', program);
    const { status, stdout, stderr } = spawnSync(program, {
      cwd: path.dirname(program),
      encoding: 'utf8',
    });
    expect({ status, stdout, stderr }).toEqual({ status: 0, stdout: 'ok C API\n', stderr: '' });
  },
  600_000,
);
