// What the tests share: fresh connections and folders, and exact pictures of a database.
const { execFileSync, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { Writable } = require('node:stream');
const fc = require('fast-check');
const impexp = require('../..');
const { connect, drivers, sideDriver } = require('./drivers');

fc.configureGlobal({
  seed: Number(process.env.SEED ?? 20),
  numRuns: Number(process.env.RUNS ?? 100),
});

const root = path.join(__dirname, '..', '..');
const opened = new Set();

/** Closing fails while a statement is left over, so every test also checks for leaks. */
async function closeAll() {
  for (const c of opened) await c.close();
}
afterEach(closeAll);

async function open(setup = '', { driver = drivers[0], file, ...options } = {}) {
  const c = connect(driver, file, options);
  const { close } = c;
  c.close = () => (opened.delete(c), close());
  opened.add(c);
  if (setup) await c.exec(setup);
  return c;
}

async function loaded(setup = '', options = {}) {
  const c = await open('', options);
  await impexp.load(c.db);
  await c.exec(setup);
  return c;
}

/** A path in a folder of its own. */
function tempFile(name, content) {
  const file = path.join(fs.mkdtempSync(path.join(process.env.TMPDIR ?? os.tmpdir(), 't-')), name);
  if (content !== undefined) fs.writeFileSync(file, content);
  return file;
}

const read = (file) => fs.readFileSync(file, 'utf8');
const siblings = (file) => fs.readdirSync(path.dirname(file)).sort();
const quote = (name) => `"${name.replaceAll('"', '""')}"`;

function collector() {
  const chunks = [];
  const stream = new Writable({ write: (chunk, _, done) => (chunks.push(chunk), done()) });
  return Object.assign(stream, { bytes: () => Buffer.concat(chunks) });
}

async function exported(exporter, c, options) {
  const stream = collector();
  await exporter(c.db, stream, options);
  return stream.bytes().toString();
}

/** SQL for a table t(id, note) of `count` rows. */
const manyRows = (count) => `CREATE TABLE t(id INTEGER PRIMARY KEY, note TEXT);
  WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})
  INSERT INTO t SELECT i, printf('note %040d', i) FROM n;`;

/** A table's rows, with each value's storage class and exact content. */
async function content(c, table, { rowid = false } = {}) {
  const columns = await c.rows('SELECT name FROM pragma_table_xinfo(?) WHERE hidden <> 1', table);
  const names = [...(rowid ? ['_rowid_'] : []), ...columns.map(([name]) => quote(name))];
  const exact = names.map(
    (n, i) =>
      `CASE typeof(${n}) WHEN 'real' THEN ${n} ELSE typeof(${n}) || ':' || hex(${n}) END AS c${i}`,
  );
  const rows = await c.rows(`SELECT ${exact} FROM ${quote(table)}`);
  return rows
    .map((row) => row.map((value) => (Object.is(value, -0) ? '-0' : value)).join('|'))
    .sort();
}

/**
 * All that a restore must bring back. Shadow tables are judged through their virtual table, unless
 * that is named as `unreadable`. Any other table that cannot be read is an error.
 */
async function picture(c, { unreadable } = {}) {
  const tables = await c.rows("SELECT name, type, wr FROM pragma_table_list WHERE schema = 'main'");
  const shadows = tables.filter(([, type]) => type === 'shadow').map(([name]) => name);
  const objects = await c.rows(
    "SELECT tbl_name, name, trim(sql, char(10, 32)) FROM sqlite_schema WHERE name NOT GLOB 'sqlite_*' ORDER BY name, type",
  );
  const found = {
    schema: objects.filter(([table]) => !shadows.includes(table)),
    header: await c.rows(
      'SELECT * FROM pragma_user_version, pragma_application_id, pragma_encoding',
    ),
  };
  for (const [name, type, withoutRowid] of tables) {
    const isInternal = name.startsWith('sqlite_');
    const isJudgedElsewhere =
      type === 'shadow' ? !name.startsWith(`${unreadable}_`) : name === unreadable;
    if (type === 'view' || isJudgedElsewhere || (isInternal && !/sequence|stat1/.test(name)))
      continue;
    const rows = await content(c, name, { rowid: !withoutRowid && !isInternal });
    if (rows.length > 0) found[`table ${name}`] = rows;
  }
  return found;
}

const hasShell = spawnSync('sqlite3', ['-version']).status === 0;
const shell = (args, input) =>
  execFileSync('sqlite3', ['-bail', ...args], { input, maxBuffer: 1 << 28 });
const testIf = (condition) => (condition ? test : test.skip);
const isPosix = process.platform !== 'win32';

/** A script for a child process, with `impexp` and `connect` at hand. */
const childScript = (body) =>
  tempFile(
    'child.js',
    `const impexp = require(${JSON.stringify(root)});
    const { connect } = require(${JSON.stringify(require.resolve('./drivers'))});
    (async () => { ${body} })();`,
  );

const failure = (code, message, line) => ({
  name: 'ImpexpError',
  code,
  ...(message && { message: expect.stringMatching(message) }),
  ...(line && { line }),
});

module.exports = {
  childScript,
  closeAll,
  collector,
  content,
  drivers,
  exported,
  failure,
  fc,
  hasShell,
  impexp,
  isPosix,
  loaded,
  manyRows,
  open,
  picture,
  quote,
  read,
  root,
  shell,
  siblings,
  sideDriver,
  tempFile,
  testIf,
};
