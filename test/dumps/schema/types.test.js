// Declared types convert nothing that must stay, and tell a later dump how to read its rows.
const { buffer } = require('node:stream/consumers');
const { content, failure, impexp, open } = require('../../support');
const { loadSchema } = require('./support');

const importPostgres = (c, text) =>
  impexp.importSql(c.db, Buffer.from(text), { dialect: 'postgres' });

const TABLE = `CREATE TABLE t (a json, b uuid, c interval, d point, e varchar(40), f numeric(10,2),
  g boolean, h timestamp, i double precision, j bytea, k bit(4), l int[], m text[], n bigint,
  o timestamptz, p boolean[], q varbit, r date, s time);`;
const ROW = `INSERT INTO t VALUES ('1.10', '12345678-1234-1234-1234-123456789012', '1 day', '(1,2)',
  '007', 1.239, 't', '2024-02-29 01:02:03.456789', 2, '\\x00ff', '0101', '{1,2}', '{1,2}', '5',
  '2024-02-29 01:02:03+05', '{t,f}', '01', '2024-02-29', '01:02:03.5');`;

test("types stay close to the server's", async () => {
  const { c } = await loadSchema('postgres', TABLE + ROW);
  expect((await c.rows("SELECT type FROM pragma_table_info('t')")).flat()).toEqual([
    ...['JSON TEXT', 'UUID TEXT', 'TEXT', 'TEXT', 'VARCHAR(40)', 'DECIMAL(10,2)', 'BOOLEAN'],
    ...['DATETIME', 'DOUBLE', 'BLOB', 'BIT(4)', 'NUMBER ARRAY TEXT', 'ARRAY TEXT', 'BIGINT'],
    ...['TIMESTAMP', 'BOOLEAN ARRAY TEXT', 'VARBIT TEXT', 'DATE', 'TIME'],
  ]);
  expect(await c.rows('SELECT a, e, typeof(i) FROM t')).toEqual([['1.10', '007', 'real']]);
});

test('rows that come in a dump of their own get the same values', async () => {
  const [together, apart] = [await open(), await open()];
  await importPostgres(together, TABLE + ROW);
  await importPostgres(apart, TABLE);
  await importPostgres(apart, ROW);
  expect(await content(apart, 't')).toEqual(await content(together, 't'));
});

test('wide numbers are text beside exact ones, also as a default', async () => {
  const { c, said } = await loadSchema(
    'mysql',
    `CREATE TABLE t (a bigint unsigned, b decimal(30,5), c bigint unsigned DEFAULT 18446744073709551615);
    INSERT INTO t (a, b) VALUES (7, 1.5), (18446744073709551614, 1234567890123456789012345.12345);`,
  );
  expect(await c.rows('SELECT * FROM t')).toEqual([
    [7, 1.5, '18446744073709551615'],
    ['18446744073709551614', '1234567890123456789012345.12345', '18446744073709551615'],
  ]);
  expect(said).toEqual(
    ['a', 'b', 'c'].map(
      (name) =>
        `NUMBERS_AS_TEXT the column ${name} of t has the numbers that SQLite cannot hold exactly as text`,
    ),
  );
});

test('a column that SQLite has already is not left to round a number', async () => {
  const c = await open('CREATE TABLE t(n DECIMAL(30,5)); CREATE TABLE u(n DECIMAL BLOB)');
  const into = (table) => `INSERT INTO ${table} VALUES (1234567890123456789012345.12345);`;
  await expect(importPostgres(c, into('t'))).rejects.toMatchObject(
    failure('UNSUPPORTED', /would round/),
  );
  await importPostgres(c, into('u'));
  expect(await c.rows('SELECT n FROM u')).toEqual([['1234567890123456789012345.12345']]);
});

describe('wide numbers are not taken for bytes', () => {
  const WIDE = `CREATE TABLE t (a numeric(20), b numeric, c money);
    INSERT INTO t VALUES (18446744073709551615, 1.5, 2.5), (7, 123456789012345678901234, 92233720368547758.07);`;

  test.each(['Csv', 'Json', 'Xml', 'Xlsx'])('on their way back from %s', async (format) => {
    const c = await open();
    await importPostgres(c, WIDE);
    const before = await content(c, 't');
    const file = await impexp.exportStream(c.db, { format: format.toLowerCase(), table: 't' });
    await impexp[`import${format}`](c.db, await buffer(file), { table: 't', ifExists: 'truncate' });
    expect(await content(c, 't')).toEqual(before);
  });

  test('in a script for a server', async () => {
    const c = await open();
    await importPostgres(c, WIDE);
    const script = await impexp.exportStream(c.db, { format: 'sql', dialect: 'postgres' });
    const text = String(await buffer(script));
    expect(text).toContain('18446744073709551615\t1.5\t2.5\n');
    expect(text).not.toContain('bytea');
  });
});
