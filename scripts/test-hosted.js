// Loads the scripts for D1 and Turso into Miniflare and libsql, and compares every value.
// Usage: node scripts/test-hosted.js FOLDER, where FOLDER has wrangler, miniflare and libsql installed.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { createRequire } = require('node:module');
const os = require('node:os');
const path = require('node:path');
const Database = require('better-sqlite3');
const { exportSql } = require('..');

const COLUMNS = Array.from({ length: 100 }, (_, i) => `c${i}`);
const SETUP = `
  CREATE TABLE child(k TEXT NOT NULL REFERENCES parent(k), n AS (length(k)) STORED);
  CREATE TABLE parent(b BLOB PRIMARY KEY, k TEXT CHECK ( case when length(k) > 9 then 1 else 0 end)) STRICT, WITHOUT ROWID;
  CREATE UNIQUE INDEX parent_k ON parent(k);
  INSERT INTO parent VALUES (randomblob(120000), printf('%.*c', 60000, '€') || char(0, 13, 10));
  INSERT INTO child SELECT k FROM parent;
  CREATE TABLE a(id INTEGER PRIMARY KEY AUTOINCREMENT, b REFERENCES b, v);
  CREATE TABLE b(id INTEGER PRIMARY KEY, a REFERENCES a);
  INSERT INTO a(b, v) VALUES (1, 'BEGIN TRANSACTION; COMMIT;' || char(10, 10) || '-- \\n'''), (1, 0.1),
    (1, 9223372036854775807), (1, CAST(x'ff00' AS TEXT)), (1, randomblob(110000)), (1, 9e999), (1, 0);
  DELETE FROM a WHERE v = 0;
  INSERT INTO b VALUES (1, 1);
  CREATE TABLE wide(${COLUMNS});
  INSERT INTO wide(rowid, ${COLUMNS}) VALUES (7, ${COLUMNS.map(() => 'randomblob(1500)')});
  CREATE VIRTUAL TABLE search USING fts5(body);
  INSERT INTO search VALUES ('red fox');
  CREATE TRIGGER t AFTER INSERT ON b BEGIN SELECT (CASE WHEN 1 THEN 1 END ); DELETE FROM child; end;`;

/** @type {(table: string, column: string) => string} */
const exactly = (table, column) =>
  `SELECT typeof(${column}) || hex(substr(CAST(${column} AS BLOB), column1, 1000000)) AS v
   FROM ${table}, (VALUES (1), (1000001)) ORDER BY 1`;

const QUERIES = [
  ...['child.k', 'child.n', 'parent.b', 'parent.k', 'a.v', 'b.a', 'sqlite_sequence.seq'],
  ...['wide.rowid', ...COLUMNS.map((column) => `wide.${column}`)],
]
  .map((name) => exactly(name.split('.')[0], name))
  .concat("SELECT body AS v FROM search('fox')");

/**
 * @param {string} title
 * @param {Database.Database} source
 * @param {(query: string) => Promise<unknown[]>} ask
 */
async function compare(title, source, ask) {
  for (const query of QUERIES) {
    const isSame = JSON.stringify(await ask(query)) === JSON.stringify(source.prepare(query).all());
    assert.ok(isSame, `${title} differs in ${query}`);
  }
  console.log(`${title}: ${QUERIES.length} queries agree`);
}

/** @param {string} folder */
async function main(folder) {
  process.env.WRANGLER_SEND_METRICS = 'false';
  const load = createRequire(path.resolve(folder, 'index.js'));
  const temporary = fs.mkdtempSync(path.join(os.tmpdir(), 'hosted-'));
  const source = new Database(':memory:').exec(`PRAGMA foreign_keys=OFF; ${SETUP}`);
  /** @type {(options: import('..').ExportSqlOptions) => Promise<string>} */
  const script = async (options) => {
    const file = path.join(temporary, 'script.sql');
    await exportSql(source, file, options);
    return fs.readFileSync(file, 'utf8');
  };
  const miniflare = new (load('miniflare').Miniflare)({
    modules: true,
    script: 'export default {}',
    d1Databases: ['DB'],
    host: '127.0.0.1',
    cf: false,
    telemetry: { enabled: false },
  });
  try {
    const libsql = new (load('libsql'))(':memory:');
    const d1 = await miniflare.getD1Database('DB');
    for (const dropExisting of [false, true]) {
      libsql.exec(await script({ dialect: 'turso', dropExisting }));
      await compare('libsql', source, async (query) => libsql.prepare(query).all());
      // What `wrangler d1 execute --local --file` does.
      const whole = await script({ dialect: 'd1', dropExisting });
      /** @type {string[]} */
      const statements = load('wrangler').unstable_splitSqlQuery(whole);
      await d1.batch(statements.map((statement) => d1.prepare(statement)));
      await compare('D1', source, async (query) => (await d1.prepare(query).all()).results);
    }
  } finally {
    await miniflare.dispose();
    fs.rmSync(temporary, { recursive: true });
  }
}

if (process.argv[2]) void main(process.argv[2]);
else {
  console.error('usage: node scripts/test-hosted.js FOLDER');
  process.exitCode = 2;
}
