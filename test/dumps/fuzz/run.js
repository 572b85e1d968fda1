// Imports damaged dumps, and prints as JSON those whose outcome is wrong. It is a process of its own,
// so that a hang or a crash is a finding too: `file` then holds the input.
//   node run.js file dialect mutations firstSeed count
//   node run.js file dialect extremes depth
//   node run.js file dialect oversized
const assert = require('node:assert');
const fs = require('node:fs');
const path = require('node:path');
const impexp = require('../../..');
const { connect, drivers } = require('../../support/drivers');
const { extremes, oversized } = require('./extremes');
const { mutate } = require('./mutate');

const [file, dialect, mode, ...numbers] = process.argv.slice(2);
const KEPT = "CREATE TABLE kept (a); INSERT INTO kept VALUES ('as it was')";
// What JavaScript says of our own mistakes, should an ImpexpError wrap one.
const BUG =
  /call stack|Cannot read prop|is not (a function|iterable)|Invalid \w+ length|Cannot convert/;

const stateOf = async (c) => [
  await c.rows('SELECT * FROM sqlite_schema'),
  await c.rows('SELECT * FROM temp.sqlite_schema'),
  await c.rows('SELECT * FROM kept'),
  await c.rows('PRAGMA foreign_keys'),
];

async function checkSound(c) {
  assert.deepStrictEqual(await c.rows('PRAGMA integrity_check'), [['ok']]);
  await c.rows('PRAGMA foreign_key_check'); // Fails if a key refers to no unique one.
  const names = await c.rows("SELECT name FROM sqlite_schema WHERE type IN ('table', 'view')");
  for (const [name] of names) await c.rows(`SELECT * FROM "${name.replaceAll('"', '""')}"`);
}

/** Resolves to whether the script loaded. Rejects if the outcome is wrong. */
async function check(c) {
  await c.exec(KEPT);
  const before = await stateOf(c);
  try {
    await impexp.importSql(c.db, file, { dialect });
  } catch (error) {
    if (!(error instanceof impexp.ImpexpError) || BUG.test(error.message)) throw error;
    assert.deepStrictEqual(await stateOf(c), before);
    await c.exec('BEGIN; COMMIT'); // Fails if a transaction was left open.
    return false;
  }
  await checkSound(c);
  return true;
}

function* inputs() {
  const [first, count] = numbers.map(Number);
  if (mode === 'extremes') return yield* extremes(first).entries();
  if (mode === 'oversized') return yield* oversized().entries();
  const dump = fs.readFileSync(path.join(__dirname, `${dialect}.sql`));
  for (let seed = first; seed < first + count; seed++) yield [seed, mutate(dump, seed)];
}

async function main() {
  const outcome = { loaded: 0, findings: [] };
  for (const [number, input] of inputs()) {
    fs.writeFileSync(file, input);
    const c = connect(drivers[0], undefined, {});
    try {
      if (await check(c)) outcome.loaded++;
    } catch (error) {
      fs.copyFileSync(file, `${file}.${number}`);
      outcome.findings.push(`${file}.${number}: ${error.stack.slice(0, 400)}`);
    }
    await c.close();
  }
  console.log(JSON.stringify(outcome));
}

void main();
