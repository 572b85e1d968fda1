// Packs the package, installs it in several ways and uses it from outside the checkout.
// For Linux, with git, the sqlite3 shell and the system's Python.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { buildSync } = require('esbuild');
const manifest = require('../package.json');
const { checkBinary } = require('./check-binaries');
const { commitWorkingTree, folderOf, install, userEnvironment } = require('./package-installs');
const { prebuildPath, thisTarget } = require('./prebuild');
const { filesIn, root, run } = require('./tools');

const PREBUILT = prebuildPath(thisTarget());
const BUILT = 'build/Release/impexp.node';
const POINTS = '{"key":7,"x":0,"y":3}\n{"key":7,"x":1,"y":5}\n';

const { header } = /** @type {{ header: { glibcVersionRuntime?: string } }} */ (
  process.report.getReport()
);
const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'impexp-package-')));
process.on('exit', () => fs.rmSync(scratch, { recursive: true }));
const env = userEnvironment(scratch);
const noCompiler = { ...env, CC: 'false', CXX: 'false' };
const tarball = path.join(scratch, `${manifest.name}-${manifest.version}.tgz`);
const app = path.join(scratch, 'prebuilt');

/** @type {(name: string) => string} */
const fixture = (name) => path.join(root, 'test', 'package', name);
/** @type {(file: string, folder?: string) => string} */
const installed = (file, folder = app) => path.join(folder, 'node_modules', manifest.name, file);
/** @type {(command: string, args: string[], options?: object) => string} */
const output = (command, args, options) =>
  run(command, args, { cwd: app, env, stdio: 'pipe', ...options });

/** @type {(folder: string, binary: string) => void} */
function smoke(folder, binary) {
  const args = [fixture('smoke.js'), 'sqlite3', installed(binary, folder)];
  run(process.execPath, args, { cwd: folder, env });
}

/** @type {Record<string, () => void>} In order: later steps use what earlier ones made. */
const steps = {
  'packs only what users need'() {
    run('npm', ['pack', '--loglevel=error', '--pack-destination', scratch]);
    const listed = run('tar', ['-tzf', tarball], { stdio: 'pipe' }).trim().split('\n');
    const compiled = filesIn('lib', /(?<!\.d)\.ts$/).flatMap((file) =>
      ['js', 'd.ts'].map((ending) => file.replace(/^lib(.*)ts$/, `dist$1${ending}`)),
    );
    const expected = new Set([
      ...['LICENSE', 'package.json', 'binding.gyp', PREBUILT, ...compiled],
      ...fs.readdirSync(root).filter((name) => name === 'README.md'),
      ...['deps/sqlite/sqlite3.h', 'deps/sqlite/sqlite3ext.h'],
      ...['scripts/sources.js', 'scripts/sqlite-headers.js', 'scripts/tools.js'],
      ...['scripts/install.js', 'scripts/preinstall.js', 'tsconfig.json'],
      ...filesIn('lib', /\.ts$/),
      ...filesIn('csrc', /\.(c|cc|h|map)$/),
      ...filesIn('docs', /\.(md|svg)$/),
      ...filesIn('examples', /\.(js|sql)$/),
      ...filesIn('prebuilds', /\.node$/),
    ]);
    assert.deepEqual(listed.sort(), [...expected].map((file) => `package/${file}`).sort());
  },

  'passes publint and attw'() {
    run('npx', ['publint', 'run', '--strict', tarball]);
    run('npx', ['attw', '--no-definitely-typed', '--format=ascii', tarball]);
  },

  'installs from the tarball with no scripts and no compiler'() {
    install(app, ['--ignore-scripts', tarball], noCompiler);
    smoke(app, PREBUILT);
  },

  'needs no compiler with scripts on either, and then has a command line'() {
    run('npm', ['rebuild', '--ignore-scripts=false'], { cwd: app, env: noCompiler });
    assert.equal(fs.existsSync(installed('build')), false);
    const command = path.join(app, 'node_modules', '.bin', manifest.name);
    assert.equal(output(command, ['--version']).trim(), manifest.version);
    fs.writeFileSync(path.join(app, 'prices.csv'), 'item,price\ntea,2.5\n');
    output(command, ['import', 'shop.db', 'prices.csv']);
    output(command, ['export', 'shop.db', 'out.json', '--table', 'prices']);
    const rows = JSON.parse(fs.readFileSync(path.join(app, 'out.json'), 'utf8'));
    assert.deepEqual(rows, [{ item: 'tea', price: 2.5 }]);
  },

  'has a binary that exports its API and needs only libc': () =>
    // One that this machine's compiler made may need this machine's glibc.
    void checkBinary(installed(PREBUILT), { oldest: header.glibcVersionRuntime }),

  "loads in the sqlite3 shell and the system's Python"() {
    const binary = output(process.execPath, [
      '-p',
      "require('sqlite-impexp').extensionPath()",
    ]).trim();
    const script = `CREATE TABLE w AS SELECT 7 AS id, x'0305' AS data; SELECT export_sql('w.sql');`;
    assert.equal(output('sqlite3', ['-bail', ':memory:', `.load ${binary}`, script]), '4\n');
    const python = `import sqlite3, sys
db = sqlite3.connect(':memory:')
db.enable_load_extension(True)
db.load_extension(sys.argv[1])
db.execute("SELECT import_sql('w.sql')").fetchall()
db.execute('CREATE VIRTUAL TABLE xy USING blobtoxy(w, id, data)')
print(db.execute('SELECT key, x, y FROM xy').fetchall())`;
    assert.equal(output('/usr/bin/python3', ['-c', python, binary]), '[(7, 0, 3), (7, 1, 5)]\n');
  },

  'gives require and import the same names'() {
    const script = `const required = require('sqlite-impexp');
      import('sqlite-impexp').then((imported) => console.log(JSON.stringify(
        Object.keys(required).filter((name) => imported[name] === required[name]))));`;
    assert.deepEqual(
      JSON.parse(output(process.execPath, ['-e', script])),
      Object.keys(require('..')),
    );
    fs.copyFileSync(fixture('app.mjs'), path.join(app, 'app.mjs'));
    assert.equal(output(process.execPath, ['app.mjs']), `${installed(PREBUILT)}\n${POINTS}`);
  },

  'works from an esbuild bundle'() {
    /** @type {(options: import('esbuild').BuildOptions, variables?: object) => string} */
    const runBundle = (options, variables) => {
      const outfile = path.join(app, 'out', options.format === 'esm' ? 'app.mjs' : 'app.cjs');
      const entryPoints = [path.join(app, 'app.mjs')];
      buildSync({ entryPoints, outfile, bundle: true, platform: 'node', ...options });
      return output(process.execPath, [outfile], { env: { ...env, ...variables } });
    };
    const js = "const require = (await import('node:module')).createRequire(import.meta.url);";
    const binary = installed(PREBUILT);
    for (const options of /** @type {const} */ ([{}, { format: 'esm', banner: { js } }])) {
      assert.equal(runBundle({ ...options, external: [manifest.name] }), `${binary}\n${POINTS}`);
      assert.equal(runBundle(options, { SQLITE_IMPEXP_BINARY: binary }), `${binary}\n${POINTS}`);
      assert.throws(() => runBundle(options), /mark sqlite-impexp as external/);
    }
  },

  'installs from the tarball, built from source'() {
    const folder = path.join(scratch, 'source');
    install(folder, ['--omit=optional', tarball], { ...env, npm_config_build_from_source: 'true' });
    smoke(folder, BUILT);
  },

  'has typings that need no driver'() {
    const cwd = path.join(scratch, 'source');
    assert.equal(fs.existsSync(path.join(cwd, 'node_modules', 'sqlite3')), false);
    const files = ['typings.mts', 'typings.cts'];
    for (const file of files) fs.copyFileSync(fixture('typings.mts'), path.join(cwd, file));
    fs.mkdirSync(path.join(cwd, 'node_modules', '@types'));
    fs.symlinkSync(folderOf('@types/node'), path.join(cwd, 'node_modules', '@types', 'node'));
    const options = ['--noEmit', '--strict', '--module', 'node16', '--lib', 'es2022'];
    run(process.execPath, [require.resolve('typescript/bin/tsc'), ...options, ...files], { cwd });
  },

  'installs from a git URL'() {
    const folder = path.join(scratch, 'git');
    install(folder, [commitWorkingTree(path.join(scratch, 'repository'))], env);
    smoke(folder, BUILT);
  },

  'is mended by npm rebuild after an install from git with scripts off'() {
    const cwd = path.join(scratch, 'git-no-scripts');
    const url = commitWorkingTree(path.join(scratch, 'repository-no-scripts'));
    install(cwd, ['--omit=optional', url], { ...noCompiler, npm_config_ignore_scripts: 'true' });
    assert.equal(fs.existsSync(installed(BUILT, cwd)), false);
    run('npm', ['rebuild', manifest.name, '--ignore-scripts=false'], { cwd, env });
    smoke(cwd, BUILT);
    const command = path.join(cwd, 'node_modules', '.bin', manifest.name);
    assert.equal(output(command, ['--version'], { cwd }).trim(), manifest.version);
    const typings = fs.readFileSync(installed('dist/index.d.ts', cwd), 'utf8');
    assert.equal(typings, fs.readFileSync(path.join(root, 'dist', 'index.d.ts'), 'utf8'));
  },
};

// An argument picks the steps whose names hold it.
const chosen = Object.entries(steps).filter(([name]) => name.includes(process.argv[2] ?? ''));
assert.ok(chosen.length > 0, 'no step has that name');
let failed = 0;
for (const [name, step] of chosen) {
  const start = performance.now();
  try {
    step();
    console.log(`ok ${name} (${((performance.now() - start) / 1000).toFixed(1)} s)`);
  } catch (error) {
    failed++;
    console.log(`FAILED ${name}\n${error instanceof Error ? error.message : error}`);
  }
}
console.log(`package: ${chosen.length - failed} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;
