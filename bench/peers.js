// Where the peers are. One that is missing is named and skipped.
const { execFileSync, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { buildShell } = require('../scripts/cross-hosts');
const { cachedPackage, root, run } = require('../scripts/tools');

/** @type {(name: string) => string | undefined} */
const original = (name) =>
  ['x86_64-linux-gnu', 'aarch64-linux-gnu']
    .map((folder) => `/usr/lib/${folder}/libsqlite3_mod_${name}.so`)
    .find((file) => fs.existsSync(file));

const floorPath = path.join(root, '.cache', 'floor.so');

/** @returns {string} */
const duckdbPath = () => cachedPackage('@duckdb/node-api', '1.5.6-r.1');

/** @type {Record<string, [name: string, version: string, entry: string]>} */
const WORKBOOK_PEERS = {
  exceljs: ['exceljs', '4.4.0', 'exceljs'],
  SheetJS: ['xlsx', '0.18.5', 'xlsx'],
  'read-excel-file': ['read-excel-file', '9.3.17', 'read-excel-file/node'],
};

/** @type {(contender: string) => string} What to require. It is installed on first use. */
function workbookPeer(contender) {
  const [name, version, entry] = WORKBOOK_PEERS[contender];
  return require.resolve(entry, { paths: [cachedPackage(name, version)] });
}

/** @type {(action: () => unknown) => boolean} */
function succeeds(action) {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

/** @returns {Record<string, string | false>} What each contender lacks here, if anything. */
function missingPeers() {
  fs.mkdirSync(path.dirname(floorPath), { recursive: true });
  const compile = ['-O2', '-shared', '-fPIC', '-Ideps/sqlite', 'bench/floor.c', '-o', floorPath];
  return {
    original:
      !(original('impexp') && original('blobtoxy')) &&
      'libsqlite3-mod-impexp and libsqlite3-mod-blobtoxy',
    shell: spawnSync('sqlite3', ['-version']).status !== 0 && 'the sqlite3 shell',
    [NEW_SHELL]: spawnSync('cc', ['--version']).status !== 0 && 'a C compiler',
    DuckDB: !succeeds(duckdbPath) && '@duckdb/node-api',
    floor: !succeeds(() => run('cc', compile)) && 'a C compiler',
  };
}

/** Runs each job of the contender `shell`, with the newer sqlite3 first on the PATH. */
const NEW_SHELL = 'new shell';

/** @returns {Promise<string>} The PATH for that. The shell is built on first use. */
async function newShellPath() {
  const program = await buildShell('cc', 'sqlite3', ['-O2', '-lm', '-lpthread', '-ldl']);
  return [path.dirname(program), process.env.PATH].join(path.delimiter);
}

/** @type {(database: string, commands: string[]) => void} */
const shell = (database, commands) =>
  void execFileSync('sqlite3', ['-bail', database], { input: commands.join('\n') });

/**
 * @param {string} file
 * @returns {Promise<{ run(sql: string): Promise<{ getRows(): Promise<unknown[][]> }> }>}
 */
async function duckdb(file) {
  const { DuckDBInstance } = require(duckdbPath());
  return (await DuckDBInstance.create(file)).connect();
}

module.exports = {
  duckdb,
  floorPath,
  missingPeers,
  NEW_SHELL,
  newShellPath,
  original,
  shell,
  workbookPeer,
  WORKBOOK_PEERS,
};
