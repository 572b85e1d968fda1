// What the scripts share: running commands, and packages too large or too odd to be dependencies.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..');
/** False in an installed package, since npm never packs the lockfile. */
const isCheckout = fs.existsSync(path.join(root, 'package-lock.json'));

/**
 * npm hands its `allow-scripts` setting down to scripts in a variable, which a second npm takes
 * for a flag, and refuses to install with. Without the variable, that npm reads .npmrc itself.
 * @param {NodeJS.ProcessEnv} env
 * @returns {NodeJS.ProcessEnv}
 */
const withoutAllowScripts = (env) =>
  Object.fromEntries(
    Object.entries(env).filter(([name]) => !/^npm_config_allow[-_]scripts$/i.test(name)),
  );

/**
 * Runs a command in the project's root and throws if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').ExecFileSyncOptions} [options]
 * @returns {string} Its output, if `stdio` pipes that.
 */
function run(command, args, options = {}) {
  const shell = process.platform === 'win32' && /^np[mx]$/.test(command);
  const env = withoutAllowScripts(options.env ?? process.env);
  return String(
    execFileSync(command, args, { cwd: root, stdio: 'inherit', shell, ...options, env }) ?? '',
  );
}

/**
 * Installs a package under .cache/, once.
 * @param {string} name
 * @param {string} version
 * @returns {string} Its folder.
 */
function cachedPackage(name, version) {
  const prefix = path.join(root, '.cache', `${name.replace(/\W+/g, '-')}-${version}`);
  const done = path.join(prefix, 'installed');
  if (!fs.existsSync(done)) {
    fs.mkdirSync(prefix, { recursive: true });
    // --force lets npm install a package that is meant for another platform.
    run('npm', [
      'install',
      '--prefix',
      prefix,
      '--force',
      '--no-audit',
      '--no-fund',
      '--loglevel=error',
      `${name}@${version}`,
    ]);
    fs.writeFileSync(done, '');
  }
  return path.join(prefix, 'node_modules', name);
}

/**
 * @param {string} folder Relative to the root.
 * @param {RegExp} pattern
 * @returns {string[]} Sorted, relative to the root, with forward slashes.
 */
function filesIn(folder, pattern) {
  return fs
    .readdirSync(path.join(root, folder), { recursive: true, encoding: 'utf8' })
    .map((name) => `${folder}/${name.replaceAll('\\', '/')}`)
    .filter((name) => pattern.test(name))
    .sort();
}

module.exports = { root, isCheckout, run, cachedPackage, filesIn, withoutAllowScripts };
