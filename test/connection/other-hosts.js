// What depends on how a driver runs SQL and reports errors, for hosts that jest does not run on.
// Usage: RUNTIME other-hosts.js DRIVER. test/package/smoke.js checks the formats there.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { Readable, Writable } = require('node:stream');
const impexp = require('../..');
const { connect } = require('../support/drivers');

const driver = process.argv[2];
const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'impexp-hosts-'));
const TABLE =
  "CREATE TABLE t(id INTEGER PRIMARY KEY, a NOT NULL, b); INSERT INTO t VALUES (1, 'x', 'y');";
const FIRST = [1, 'x', 'y'];

async function open(setup = TABLE, file = undefined) {
  const c = connect(driver, file);
  await c.exec(setup);
  return c;
}

const text = (content) => Readable.from([content]);
const csv = (c, content, options) =>
  impexp.importCsv(c.db, text(content), { table: 't', ...options });
const rows = (c) => c.rows('SELECT * FROM t');

const checks = {
  async 'a failed import names its line and leaves nothing'() {
    const c = await open();
    await assert.rejects(csv(c, 'id,a\n2,new\n1,twice\n'), { code: 'CONSTRAINT', line: 3 });
    await assert.rejects(impexp.importSql(c.db, text('DELETE FROM t;\nNONSENSE;')), { line: 2 });
    assert.deepEqual(await rows(c), [FIRST]);
    await c.exec('BEGIN; COMMIT'); // Fails if a transaction was left open.
  },

  async "an import joins the caller's transaction"() {
    const c = await open(`${TABLE} BEGIN;`);
    await csv(c, 'id,a\n1,new\n', { onConflict: 'update' });
    await assert.rejects(csv(c, 'id,a\n2,more\n1,twice\n'), { code: 'CONSTRAINT' });
    assert.deepEqual(await rows(c), [[1, 'new', 'y']]);
    await c.exec('ROLLBACK');
    assert.deepEqual(await rows(c), [FIRST]);
  },

  async 'foreign keys hold, in any order of rows'() {
    const c = await open(
      'PRAGMA foreign_keys = ON; CREATE TABLE t(id INTEGER PRIMARY KEY, up REFERENCES t)',
    );
    await csv(c, 'id,up\n1,2\n2,\n');
    await assert.rejects(csv(c, 'id,up\n3,9\n'), /foreign key/i);
    assert.deepEqual((await rows(c)).flat(), [1, 2, 2, null]);
  },

  async 'a commit that a reader blocks is an error'() {
    const file = path.join(folder, 'locked.db');
    const c = await open(`${TABLE} PRAGMA busy_timeout = 0;`, file);
    const reader = await open('BEGIN', file);
    await rows(reader);
    await assert.rejects(csv(c, 'id,a\n2,new\n'), { code: 'BUSY' });
    await reader.exec('COMMIT');
    await csv(c, 'id,a\n3,later\n');
    assert.deepEqual(await rows(reader), [FIRST, [3, 'later', null]]);
    await Promise.all([c.close(), reader.close()]);
  },

  async 'a long export reaches a slow stream whole'() {
    const count = 200_000;
    const query = `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count}) SELECT i FROM n`;
    const chunks = [];
    const write = (chunk, _, done) => (chunks.push(chunk), setTimeout(done, 1));
    await impexp.exportCsv((await open()).db, new Writable({ write }), { query, header: false });
    const expected = Array.from({ length: count }, (_, i) => `${i + 1}\r\n`).join('');
    assert.ok(Buffer.concat(chunks).toString() === expected);
  },

  async 'a query from onProgress does not crash a long import'() {
    const c = await open();
    const slow = `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3000)
      INSERT INTO t(a) SELECT max(i) FROM n;`;
    const answers = [];
    const onProgress = () => answers.push(c.value('SELECT 7'));
    const result = await impexp.importSql(c.db, text(slow.repeat(600)), { onProgress });
    assert.equal(result.rows, 600);
    assert.deepEqual(new Set(await Promise.all(answers)), new Set([7]));
  },

  async 'rows from JavaScript come back from an export stream'() {
    const c = await open();
    await impexp.importRows(c.db, [{ id: 2n ** 62n + 1n, a: 'é' }], { table: 't' });
    const stream = await impexp.exportStream(c.db, { format: 'jsonl', table: 't' });
    assert.equal(
      Buffer.concat(await stream.toArray()).toString(),
      '{"id":1,"a":"x","b":"y"}\n{"id":4611686018427387905,"a":"é","b":null}\n',
    );
  },

  async 'a backup is checked and restored'() {
    const [c, file] = [await open(), path.join(folder, 'backup.sql')];
    const differing = async () =>
      (await impexp.verifyBackup(c.db, file)).differences.map(({ table }) => table);
    await impexp.exportFile(c.db, file);
    await c.exec("UPDATE t SET a = 'changed'");
    assert.deepEqual(await differing(), ['t']);
    await impexp.importSql(c.db, file, { dropExisting: true });
    assert.deepEqual(await differing(), []);
  },

  async 'a full-text table is restored'() {
    const c = await open("CREATE VIRTUAL TABLE f USING fts5(b); INSERT INTO f VALUES ('an owl')");
    const [copy, file] = [await open(), path.join(folder, 'dump.sql.gz')];
    await impexp.exportSql(c.db, file);
    await impexp.importSql(copy.db, file);
    assert.deepEqual(await copy.rows("SELECT b FROM f('owl')"), [['an owl']]);
  },

  async 'text in a legacy encoding is read'() {
    const c = await open();
    await csv(c, Buffer.from('id,a\n2,caf\xe9 \x80\n', 'latin1'), { encoding: 'windows-1252' });
    assert.equal(await c.value('SELECT a FROM t WHERE id = 2'), 'café €');
  },

  async 'a closed connection is an error, whether or not it was used'() {
    const [fresh, used] = [await open(), await open()];
    await impexp.load(used.db);
    for (const c of [fresh, used]) {
      await c.close();
      await assert.rejects(csv(c, 'id,a\n2,new\n'), { code: 'CLOSED' });
    }
  },
};

async function main() {
  const c = await open();
  console.log(`${driver}, SQLite ${await c.value('SELECT sqlite_version()')}`);
  let failed = 0;
  for (const [name, check] of Object.entries(checks)) {
    try {
      await check();
      console.log(`  ok ${name}`);
    } catch (error) {
      failed++;
      console.log(`  FAILED ${name}\n`, error.stack);
    }
  }
  fs.rmSync(folder, { recursive: true });
  process.exitCode = failed ? 1 : 0;
}

process.exitCode = 1; // In case a promise never settles.
main();
