const fs = require('node:fs');
const path = require('node:path');
const Database = require('better-sqlite3');
const { impexp, tempFile } = require('../support');

const { exportFile, importFile } = impexp;

test.each(['json', 'jsonl', 'xml'])('an empty table does not stop a zip of %s', async (format) => {
  const [from, to] = [new Database(':memory:'), new Database(':memory:')];
  from.exec('CREATE TABLE e(a); CREATE TABLE f(a); INSERT INTO f VALUES (1)');
  const zip = tempFile(`all.${format}.zip`);
  await exportFile(from, zip);
  const { rows, warnings } = await importFile(to, zip);
  expect(rows).toBe(1);
  expect(warnings).toMatchObject([{ code: 'FILE_IGNORED', file: `${zip}/e.${format}` }]);
  expect(to.prepare('SELECT a FROM f').pluck().all()).toEqual([1]);
});

test('a table named like a lock file comes back', async () => {
  const [from, to] = [new Database(':memory:'), new Database(':memory:')];
  from.exec('CREATE TABLE "~$t"(a); CREATE TABLE u(a); INSERT INTO "~$t" VALUES (1)');
  const zip = tempFile('all.zip');
  await exportFile(from, zip);
  await importFile(to, zip);
  expect(to.prepare('SELECT a FROM "~$t"').pluck().all()).toEqual([1]);
});

test("one file's fractions do not round another's integers", async () => {
  const folder = path.dirname(tempFile('1.csv', 'n\n1.5\n'));
  fs.writeFileSync(path.join(folder, '2.csv'), 'n\n9007199254740993\n');
  const db = new Database(':memory:');
  await importFile(db, folder, { table: 't' });
  expect(db.prepare('SELECT quote(n) FROM t').pluck().all()).toEqual(['1.5', '9007199254740993']);
});
