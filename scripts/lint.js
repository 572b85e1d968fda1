// Every static check. With --fix, formats the code instead. Needs gcc, g++ and clang-format.
const path = require('node:path');
const { filesIn, run } = require('./tools');

const native = ['csrc', 'test/c', 'bench'].flatMap((folder) => filesIn(folder, /\.(c|cc|h)$/));
const formatted = native.filter((file) => !file.endsWith('powers_of_ten.h'));

if (process.argv.includes('--fix')) {
  run('clang-format', ['-i', ...formatted]);
  run('npx', ['prettier', '--write', '--log-level=warn', '.']);
} else {
  run('npx', ['tsc', '--noEmit']);
  run('npx', ['eslint', '--max-warnings=0', '.']);
  run('npx', ['prettier', '--check', '.']);
  run(process.execPath, ['scripts/check-includes.js']);
  run('clang-format', ['--dry-run', '--Werror', ...formatted]);

  const strict = ['-Wall', '-Wextra', '-Werror', '-fsyntax-only', '-isystem', 'deps/sqlite'];
  const node = path.join(path.dirname(process.execPath), '..', 'include', 'node');
  const napi = ['-isystem', node, '-isystem', require('node-addon-api').include_dir];
  const only = (/** @type {RegExp} */ pattern) => native.filter((file) => pattern.test(file));
  run('gcc', ['-std=gnu11', ...strict, ...only(/^(csrc|bench).*\.c$/)]);
  run('gcc', ['-std=gnu11', '-DSQLITE_CORE', ...strict, ...only(/^(csrc|test).*\.c$/)]);
  run('g++', [
    '-std=gnu++17',
    '-DNAPI_DISABLE_CPP_EXCEPTIONS',
    ...strict,
    ...napi,
    ...only(/\.cc$/),
  ]);
}
