// The quick ways through rows give what the slow ones give.
const { failure, impexp, open, tempFile } = require('../support');
const { load } = require('./support');

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const valuesOf = async ({ c }, what = 'v') => (await c.rows(`SELECT ${what} FROM t`)).flat();

test('a special byte is seen at each place of a word', async () => {
  const texts = [..."'\\\t\n\ré&]"].flatMap((special) =>
    times(81, (i) => `${'a'.repeat(i % 9)}${special}${'b'.repeat(Math.floor(i / 9))}`),
  );
  const quoted = (list) => list.map((text) => `('${text.replaceAll("'", "''")}')`);
  const escaped = texts.map((text) => JSON.stringify(text).slice(1, -1));
  for (const [dialect, rows] of [
    ['mysql', `INSERT INTO t VALUES ${quoted(escaped)};`],
    ['postgres', `INSERT INTO t VALUES ${quoted(texts)};`],
    ['postgres', `COPY t FROM stdin;\n${escaped.join('\n')}\n\\.\n`],
  ])
    expect(await valuesOf(await load(dialect, `CREATE TABLE t (v text); ${rows}`))).toEqual(texts);
});

test('a bytea whose digits turn unusual keeps those before', async () => {
  const script = "CREATE TABLE t (v bytea); INSERT INTO t VALUES ('\\x01a2ff3B'), ('\\xF0');";
  expect(await valuesOf(await load('postgres', script), 'hex(v)')).toEqual(['01A2FF3B', 'F0']);
});

test.each(['mysql', 'postgres'])('%s: the zeros that pad a decimal go', async (dialect) => {
  const numbers = ['100.', '-0.', '-1.25', '0.1234567890123456'].map((n) => n.padEnd(20, '0'));
  const script = `CREATE TABLE t (v decimal(30,18)); INSERT INTO t VALUES (${numbers.join('),(')});`;
  expect(await valuesOf(await load(dialect, script), 'quote(v)')).toEqual([
    '100',
    '0',
    '-1.25',
    "'0.123456789012345600'",
  ]);
});

describe('a long INSERT', () => {
  const START = `CREATE TABLE t (k int PRIMARY KEY, v int) ENGINE=InnoDB;
    INSERT INTO t VALUES ${times(3000, (i) => `(${i % 2},1)`)}`;
  const UPSERT = `${START} ON DUPLICATE KEY UPDATE v = v + 1;`;

  test.each(['fail', 'skip'])('may prove to be an upsert, with onError %s', async (onError) => {
    expect(await valuesOf(await load('mysql', UPSERT, { onError }))).toEqual([1500, 1500]);
  });

  test('may prove to be an upsert among several files', async () => {
    const c = await open();
    await impexp.importFile(c.db, [tempFile('dump.sql', UPSERT)]);
    expect(await valuesOf({ c })).toEqual([1500, 1500]);
  });

  test('keeps its own error', async () => {
    await expect(load('mysql', `${START},\n(1);`)).rejects.toMatchObject(
      failure('MALFORMED', /1 values for 2 columns/, 3),
    );
  });
});
