const { spawnSync } = require('node:child_process');
const { root } = require('../support');

const COMPILE_MILLISECONDS = 120_000;

test(
  'the typings accept right uses and refuse wrong ones',
  () => {
    const flags = [
      '--noEmit',
      '--strict',
      '--skipLibCheck',
      '--module',
      'node16',
      '--lib',
      'es2022',
      '--types',
      'node',
    ];
    const files = ['test/package/typings.mts', 'test/options/specs.mts'];
    const compiler = require.resolve('typescript/bin/tsc');
    const { status, stdout } = spawnSync(process.execPath, [compiler, ...flags, ...files], {
      cwd: root,
      encoding: 'utf8',
    });
    expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
  },
  COMPILE_MILLISECONDS,
);
