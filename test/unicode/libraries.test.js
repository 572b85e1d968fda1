// Each ICU in a process of its own, since a process searches once.
const { execFileSync, spawnSync } = require('node:child_process');
const path = require('node:path');
const { hasShell, impexp, open, root, tempFile, testIf } = require('../support');

function ask(library, queries = []) {
  const env = { ...process.env, SQLITE_IMPEXP_ICU: library };
  const options = { env, input: JSON.stringify(queries), encoding: 'utf8' };
  return JSON.parse(execFileSync(process.execPath, [require.resolve('./answers')], options));
}

const hasSystemIcu = ask('system').version !== null;
const words = 'zebra Äpfel apple Öl oz chata hora ñu nz Zoë 漢 я straße ΟΔΟΣ Iıİi ŉ ΐ ﬃ 𐐨 ǅ'.split(
  ' ',
);
const json = JSON.stringify(words);

describe.each([
  ["Node's ICU", '', true],
  ["the system's ICU", 'system', hasSystemIcu],
])('%s', (_name, library, isThere) => {
  testIf(isThere)('sorts as Intl.Collator does', () => {
    const locales = ['de', 'sv', 'cs', 'es', 'tr', 'de-u-co-phonebk'];
    const queries = locales.flatMap((locale) => [
      ['SELECT icu_load_collation(?, ?)', locale, locale],
      [`SELECT value FROM json_each(?) ORDER BY value COLLATE "${locale}"`, json],
    ]);
    const sorted = locales.flatMap((l) => [[null], words.toSorted(new Intl.Collator(l).compare)]);
    expect(ask(library, queries).answers).toEqual(sorted);
  });

  testIf(isThere)('changes case as JavaScript does', () => {
    const locales = ['en', 'tr', 'tr-TR', 'lt', 'el'];
    const queries = locales.flatMap((locale) => [
      ['SELECT upper(value, ?) FROM json_each(?)', locale, json],
      ['SELECT lower(value, ?) FROM json_each(?)', locale, json],
    ]);
    const mapped = locales.flatMap((locale) => [
      words.map((word) => word.toLocaleUpperCase(locale)),
      words.map((word) => word.toLocaleLowerCase(locale)),
    ]);
    expect(ask(library, queries).answers).toEqual(mapped);
  });

  testIf(hasSystemIcu)('REGEXP matches the whole text, and gives up on a runaway pattern', () => {
    const match = (text, pattern) => ['SELECT ? REGEXP ?', text, pattern];
    const queries = [match('Ärger', '(?i)ä\\w+'), match('ab', 'a'), match('', ''), match(null, '')];
    expect(ask(library, queries).answers).toEqual([[1], [0], [1], [null]]);
    expect(ask(library, [match('a', '(')]).message).toMatch(/not valid: U_REGEX_MISMATCHED/);
    expect(ask(library, [match('a'.repeat(60), '(a+)+b')]).message).toMatch(/more than 1000 ms/);
  });
});

testIf(hasSystemIcu)('REGEXP reads a BLOB as the text that it holds', () => {
  const sql = 'SELECT CAST(value AS BLOB) REGEXP value AND value REGEXP CAST(value AS BLOB)';
  expect(ask('', [[`${sql} FROM json_each(?)`, '["abc", "漢漢漢漢"]']]).answers).toEqual([[1, 1]]);
});

testIf(hasSystemIcu)("an index built with another program's REGEXP is refused", async () => {
  const file = tempFile('.db');
  const owner = await open('', { driver: 'better-sqlite3', file });
  owner.db.function('regexp', { deterministic: true }, (p, text) => Number(RegExp(p).test(text)));
  await owner.exec(`CREATE TABLE t(a); INSERT INTO t VALUES ('ab');
    CREATE INDEX i ON t(a REGEXP 'a')`);
  const c = await open('', { file });
  await expect(impexp.load(c.db, { unicode: true })).rejects.toMatchObject({ code: 'CONSTRAINT' });
  await expect(c.rows("SELECT * FROM t WHERE a REGEXP 'a'")).rejects.toThrow(/needs Unicode/);
});

test("Node's own ICU comes first", () => {
  expect(ask('').version).toBe(process.versions.icu);
});

test('with no ICU, the load says where it looked', () => {
  const library = tempFile('.so');
  const message = expect.stringContaining(library);
  expect(ask(library)).toEqual({ version: null, code: 'UNSUPPORTED', message });
});

testIf(hasShell && hasSystemIcu)('the shell turns it on with an entry point', () => {
  const load = `.load '${impexp.extensionPath()}' sqlite3_unicode_init`;
  const printed = execFileSync('sqlite3', [':memory:', load, 'SELECT hex(upper(char(228)))']);
  expect(String(printed).trim()).toBe('C384');
});

test('--unicode reaches the database, and the copy that verify makes', async () => {
  const [file, dump] = [tempFile('.db'), tempFile('.sql')];
  const c = await open('', { file });
  await impexp.load(c.db, { unicode: true });
  await c.exec(`CREATE TABLE t(a COLLATE UNICODE UNIQUE, b AS (upper(a, 'tr')));
    INSERT INTO t VALUES ('ä'), ('i')`);
  const program = path.join(root, require('../../package.json').bin['sqlite-impexp']);
  const run = (...args) => spawnSync(process.execPath, [program, ...args]).status;
  expect(run('export', file, dump, '--unicode')).toBe(0);
  expect(run('verify', file, dump, '--unicode')).toBe(0);
  expect(run('--unicode', 'import', tempFile('.db'), dump)).toBe(0);
  expect(run('import', tempFile('.db'), dump)).toBe(1);
});
