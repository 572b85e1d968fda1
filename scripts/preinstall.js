// Makes dist/ and SQLite's headers where an install from git with scripts off has left them out.
// It runs before npm links the command line, which it does only if the file is there.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const manifest = require('../package.json');
const { isCheckout, root, run } = require('./tools');

/** The compiler, the typings, and the package that carries the headers. */
const NEEDED = /^(typescript|@types\/.*|better-sqlite3)$/;
const SOURCES = ['lib', 'scripts', 'tsconfig.json'];
const MADE = ['deps', 'dist'];

/** @param {string} folder An empty one, in which to do what `prepare` does in a clone. */
function prepareIn(folder) {
  const tools = Object.entries(manifest.devDependencies).filter(([name]) => NEEDED.test(name));
  const dependencies = { ...manifest.dependencies, ...Object.fromEntries(tools) };
  const scripts = { prepare: manifest.scripts.prepare };
  fs.writeFileSync(path.join(folder, 'package.json'), JSON.stringify({ dependencies, scripts }));
  for (const name of SOURCES)
    fs.cpSync(path.join(root, name), path.join(folder, name), { recursive: true });
  // npm hands its own settings down, and those of a global install would lead elsewhere.
  const here = ['--prefix', '.', '--global=false', '--location=project'];
  run('npm', ['install', ...here, '--ignore-scripts', '--no-audit', '--no-fund'], { cwd: folder });
  run('npm', ['run', 'prepare', ...here], { cwd: folder });
  for (const name of MADE)
    fs.cpSync(path.join(folder, name), path.join(root, name), { recursive: true });
}

if (!isCheckout && !fs.existsSync(path.join(root, manifest.main))) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'impexp-prepare-'));
  try {
    prepareIn(folder);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
