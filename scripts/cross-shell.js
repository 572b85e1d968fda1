// Loads a binary into a sqlite3 shell, which has no Node, and checks what its SQL functions do.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { runIn } = require('./cross-hosts');
const { root } = require('./tools');

const ROWS = 30_000; // Enough for the helper thread.
// A file opened as text on Windows would change CR and LF, and end at Ctrl-Z.
const SETUP = `CREATE TABLE t(id INTEGER PRIMARY KEY, words TEXT, big INTEGER, r REAL, b BLOB);
  INSERT INTO t SELECT value, char(34, 39, 44, 13, 10, 26, 233, 128512) || value,
    (value - 15000) * 614891469123651, value / 7.0, CAST(char(0, 10, 13, 26, value) AS BLOB)
    FROM generate_series(1, ${ROWS});
  CREATE TEMP TABLE original AS SELECT * FROM t;`;

/** @type {(columns: string, table: string) => string} Counts the rows that equal the original's. */
const countSame = (columns, table) =>
  `SELECT count(*) FROM (SELECT ${columns} FROM ${table} INTERSECT SELECT ${columns} FROM original)`;

/** @type {[sql: string, printed?: string | number][]} */
const STEPS = [
  ["SELECT export_sql('ü表.sql')", ROWS + 3],
  ['DROP TABLE t'],
  ["SELECT import_sql('ü表.sql')", ROWS],
  [countSame('*', 't'), ROWS],
  ["SELECT export_csv('ü表.csv', 1, NULL, 't', NULL)", ROWS + 1],
  ["CREATE VIRTUAL TABLE temp.c USING csv(filename='ü表.csv', header=yes)"],
  [countSame('words', 'c'), ROWS],
  ["SELECT export_xml('t.xml', 0, 0, 'rows', 'row', 't')", ROWS],
  ["SELECT export_json('t.json', 'SELECT id, words FROM t')", 0],
  [
    `CREATE TEMP TABLE j AS SELECT value ->> 0 AS id, value ->> 1 AS words
     FROM json_each(CAST(readfile('t.json') AS TEXT), '$.results[0].rows')`,
  ],
  [countSame('id, words', 'j'), ROWS],
  ["SELECT export_sql('ü表.sql', 0, 'missing'), impexp_error()", '-1|no such table: main.missing'],
  ["SELECT export_sql('app.db')", -1],
  ["CREATE TABLE w AS SELECT 7 AS id, x'0305' AS data"],
  ['CREATE VIRTUAL TABLE xy USING blobtoxy(w, id, data)'],
  ['SELECT key, x, y FROM xy', '7|0|3\n7|1|5'],
  ['PRAGMA integrity_check', 'ok'],
];

/**
 * @param {import('./cross-hosts').Host} shell
 * @param {string} binary Relative to the root.
 * @returns {Promise<string>} A summary. Throws if anything differs.
 */
async function testInShell(shell, binary) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'impexp-shell-'));
  try {
    const name = path.basename(binary);
    fs.copyFileSync(path.join(root, binary), path.join(folder, name));
    const script = [`.load ./${name}`, SETUP, ...STEPS.map(([sql]) => `${sql};`), ''];
    fs.writeFileSync(path.join(folder, 'script'), script.join('\n'));
    const printed = await runIn(shell, ['-batch', '-bail', 'app.db', '.read script'], folder);

    const answers = STEPS.flatMap(([, answer]) => answer ?? []);
    assert.equal(printed, `${answers.join('\n')}\n`);
    const files = [name, 'script', 'app.db', 't.json', 't.xml', 'ü表.csv', 'ü表.sql'];
    assert.deepEqual(fs.readdirSync(folder).sort(), files.sort());
    return `${answers.length} answers as expected\n`;
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

module.exports = { testInShell };
