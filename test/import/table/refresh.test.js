// The options ifExists and dryRun.
const { drivers, failure, impexp, open, picture } = require('../../support');

const shop = (action = 'CASCADE') => `PRAGMA foreign_keys = ON;
  CREATE TABLE t(id INTEGER PRIMARY KEY, name TEXT); INSERT INTO t VALUES (1, 'Ann'), (2, 'Bob');
  CREATE TABLE orders(user INT REFERENCES t ON DELETE ${action}); INSERT INTO orders VALUES (1);`;

const csv = (c, text, options) =>
  impexp.importCsv(c.db, Buffer.from(text), { table: 't', ifExists: 'truncate', ...options });

async function expectNoChange(c, work, error) {
  const before = await picture(c);
  await expect(work()).rejects.toMatchObject(error);
  expect(await picture(c)).toEqual(before);
}

describe.each(drivers)('on %s', (driver) => {
  test.each([
    ['truncate', 'CASCADE'],
    ['truncate', 'SET NULL'],
    ['truncate', 'RESTRICT'],
    ['recreate', 'CASCADE'],
  ])('%s leaves the children of ON DELETE %s alone', async (ifExists, action) => {
    const c = await open(shop(action), { driver });
    const options = { ifExists, ...(ifExists === 'recreate' && { primaryKey: 'id' }) };
    await csv(c, 'id,name\n3,Cy\n1,Anna\n', options);
    expect(
      await c.rows('SELECT name, user FROM t LEFT JOIN orders ON user = id ORDER BY id'),
    ).toEqual([
      ['Anna', 1],
      ['Cy', null],
    ]);
    const lost = failure('CONSTRAINT', /^FOREIGN KEY.*orders.*ifExists/);
    await expectNoChange(c, () => csv(c, 'id,name\n2,Bob\n', options), lost);
    await expectNoChange(
      c,
      () => csv(c, 'id,name\n2,Bob\n', { ...options, onError: 'skip' }),
      lost,
    );
    await expect(c.exec('INSERT INTO orders VALUES (9)')).rejects.toThrow(/FOREIGN KEY/);
  });

  test('a dry run reports all, and changes nothing inside a transaction either', async () => {
    const c = await open(`${shop()} BEGIN; INSERT INTO orders VALUES (2)`, { driver });
    const before = await picture(c);
    const options = { table: 'new', dryRun: true };
    expect(await csv(c, 'zip,n\n01067,9007199254740993\n1,\n', options)).toEqual({
      rows: 2,
      bytes: 32,
      warnings: [],
      created: true,
      columns: [
        { name: 'zip', type: 'TEXT' },
        { name: 'n', type: 'INTEGER' },
      ],
      preview: [
        { zip: '01067', n: 9007199254740993n },
        { zip: '1', n: null },
      ],
    });
    await csv(c, 'id,age\n1,3\n2,4\n', { dryRun: true, extraColumns: 'add' });
    expect(await picture(c)).toEqual(before);
    await c.exec('COMMIT');
  });
});

test('a dry run fails as the import would', async () => {
  const c = await open(shop());
  const work = () => csv(c, 'id\n7\n1\n', { ifExists: 'append', dryRun: true });
  await expectNoChange(c, work, failure('CONSTRAINT', /UNIQUE/, 3));
});

test.each([
  ['a bad row', 'id\n1\n1\n', {}, failure('CONSTRAINT', /UNIQUE/, 3)],
  ['an empty file', '', { table: 'orders' }, failure('MALFORMED', /empty/)],
  ["'fail'", 'id\n5\n', { ifExists: 'fail' }, failure('CONSTRAINT', /exists already/)],
  [
    'a new table without its key',
    'id\n1\n',
    { ifExists: 'recreate' },
    failure('CONSTRAINT', /primaryKey/),
  ],
  ['a view', 'id\n1\n', { table: 'v' }, failure('INVALID_ARGUMENT', /view/)],
])('%s keeps the old rows', async (_, text, options, error) => {
  const c = await open(`${shop()} CREATE VIEW v AS SELECT id FROM t`);
  await expectNoChange(c, () => csv(c, text, options), error);
});

test("a trigger may keep a full-text index in step, but not delete another table's rows", async () => {
  const c =
    await open(`CREATE TABLE t(id INTEGER PRIMARY KEY, name); INSERT INTO t VALUES (1, 'old');
    CREATE VIRTUAL TABLE words USING fts5(name); INSERT INTO words VALUES ('old');
    CREATE TRIGGER d AFTER DELETE ON t BEGIN DELETE FROM words WHERE rowid = old.id; END`);
  await csv(c, 'id,name\n1,new\n');
  expect(await c.rows('SELECT * FROM words')).toEqual([]);
  await c.exec(`CREATE TABLE notes(user); INSERT INTO notes VALUES (1);
    CREATE TRIGGER e AFTER DELETE ON t BEGIN DELETE FROM NOTES WHERE user = old.id; END`);
  await expectNoChange(c, () => csv(c, 'id,name\n1,x\n'), failure('CONSTRAINT', /trigger.*notes/));
});

test.each(['', ' WITHOUT ROWID'])('a refresh of a parent%s skips its own orphans', async (kind) => {
  const c = await open(`PRAGMA foreign_keys = ON;
    CREATE TABLE t(id INTEGER PRIMARY KEY, boss REFERENCES t)${kind}; INSERT INTO t VALUES (1, NULL);
    CREATE TABLE orders(user REFERENCES t); INSERT INTO orders VALUES (1)`);
  const { warnings } = await csv(c, 'id,boss\n1,3\n2,9\n3,\n', { onError: 'skip' });
  expect(warnings.filter(({ code }) => code === 'SKIPPED')).toMatchObject([{ line: 3 }]);
  expect(await c.rows('SELECT id FROM t')).toEqual([[1], [3]]);
});

test("the caller's pending violations are neither forgotten nor miscounted", async () => {
  const c = await open(
    `${shop()} BEGIN; PRAGMA defer_foreign_keys = ON; INSERT INTO orders VALUES (9)`,
  );
  await expect(csv(c, 'id\n1\n9\n')).rejects.toMatchObject(failure('CONSTRAINT', /pending/));
  await expect(c.exec('COMMIT')).rejects.toThrow(/FOREIGN KEY/);
  await csv(c, 'user\n2\n', { table: 'orders' });
  await c.exec('COMMIT');
});

test('recreate stays in the attached database, and names what it drops', async () => {
  const c = await open("ATTACH ':memory:' AS b; CREATE TABLE b.t(old); CREATE INDEX b.i ON t(old)");
  expect(await csv(c, 'a\n1\n', { ifExists: 'recreate' })).toMatchObject({
    created: true,
    warnings: [{ code: 'OBJECTS_DROPPED', message: expect.stringMatching(/index i/) }],
  });
  expect(await c.rows('SELECT a FROM b.t')).toEqual([[1]]);
});

describe.each(['ON', 'OFF'])('with foreign keys %s, no child changes its parent', (keys) => {
  const schema = `${shop()} PRAGMA foreign_keys = ${keys}`;
  test.each([
    ['name\nBob\nAnn\n', {}],
    ['id,name\n,Bob\n,Ann\n', {}],
    ['id,name\n,Bob\n2,Ann\n', { ifExists: 'recreate', primaryKey: 'id' }],
  ])('for %j', async (text, options) => {
    const c = await open(`${schema}; INSERT INTO orders VALUES (2)`);
    const work = csv(c, text, { header: true, ...options });
    await work.catch((error) => expect(error).toMatchObject(failure('CONSTRAINT', /orders/)));
    expect(
      await c.rows("SELECT user FROM orders JOIN t ON id = user WHERE user = 1 AND name <> 'Ann'"),
    ).toEqual([]);
  });

  test('and new rows may stand around the old ones', async () => {
    const c = await open(`${schema}; UPDATE orders SET user = 2`);
    await csv(c, 'id,name\n,Cy\n2,Bob\n,Di\n');
    expect(await c.rows('SELECT * FROM t')).toEqual([
      [2, 'Bob'],
      [3, 'Cy'],
      [4, 'Di'],
    ]);
  });
});

test.each(drivers)('a row that replaces another deletes no child, on %s', async (driver) => {
  const c = await open(shop(), { driver });
  const { warnings } = await csv(c, 'id,name\n1,A\n1,B\n', { onConflict: 'replace' });
  expect(warnings).toEqual([]);
  expect(await c.rows('SELECT name FROM orders JOIN t ON id = user')).toEqual([['B']]);
});

test('nor does one that had to wait for its own parent', async () => {
  const c = await open(`PRAGMA foreign_keys = ON;
    CREATE TABLE t(id INTEGER PRIMARY KEY, boss REFERENCES t) WITHOUT ROWID; INSERT INTO t VALUES (1, NULL);
    CREATE TABLE orders(user REFERENCES t ON DELETE CASCADE); INSERT INTO orders VALUES (1)`);
  await csv(c, 'id,boss\n1,\n2,9\n1,\n', { onConflict: 'replace', onError: 'skip' });
  expect(await c.rows('SELECT * FROM orders')).toEqual([[1]]);
});

test.each([
  ['blank lines', '\n\n', {}, failure('MALFORMED', /empty/)],
  ['a byte order mark', '\ufeff', {}, failure('MALFORMED', /empty/)],
  [
    'rows that are all skipped',
    'a,b\n1,\n',
    { onError: 'skip' },
    failure('CONSTRAINT', /every row/),
  ],
  [
    'rows that are all ignored',
    'a,b\n1,\n',
    { onConflict: 'ignore' },
    failure('CONSTRAINT', /every row/),
  ],
  [
    'a virtual table',
    'a\nx\n',
    { table: 'words', ifExists: 'recreate' },
    failure('INVALID_ARGUMENT', /virtual/),
  ],
])('%s: the old rows stay', async (_, text, options, error) => {
  const c = await open(`CREATE TABLE t(a, b NOT NULL); INSERT INTO t VALUES (1, 2);
    CREATE VIRTUAL TABLE words USING fts5(a)`);
  await expectNoChange(c, () => csv(c, text, options), error);
});

test('a TEMP trigger may not delete rows in another database', async () => {
  const c = await open(`CREATE TABLE t(a); INSERT INTO t VALUES (1); ATTACH ':memory:' AS b;
    CREATE TABLE b.notes(a); INSERT INTO notes VALUES (1);
    CREATE TEMP TRIGGER d AFTER DELETE ON t BEGIN DELETE FROM notes; END`);
  await expect(csv(c, 'a\n2\n')).rejects.toMatchObject(failure('CONSTRAINT', /trigger.*notes/));
  expect(await c.rows('SELECT * FROM notes')).toEqual([[1]]);
});

test.each([
  ['importJson', '[]'],
  ['importXml', '<rows/>'],
])('%s tells a blank input from %s', async (call, none) => {
  const c = await open('CREATE TABLE t(a); INSERT INTO t VALUES (1)');
  const refresh = (text) =>
    impexp[call](c.db, Buffer.from(text), { table: 't', ifExists: 'truncate' });
  await expectNoChange(c, () => refresh('\ufeff \r\n'), failure('MALFORMED', /empty/));
  await refresh(none);
  expect(await c.rows('SELECT * FROM t')).toEqual([]);
});

test('XML with a message in place of rows keeps the old rows', async () => {
  const c = await open('CREATE TABLE t AS SELECT 1 AS a');
  const xml = (text) =>
    impexp.importXml(c.db, Buffer.from(text), { table: 't', ifExists: 'truncate' });
  await expectNoChange(c, () => xml('<error>denied</error>'), failure('MALFORMED', /no rows/));
  await xml('<rows>\n</rows>');
  expect(await c.rows('SELECT * FROM t')).toEqual([]);
});

describe('an answer that holds no rows', () => {
  const OLD = 'CREATE TABLE t(a, b); INSERT INTO t VALUES (1, 2)';
  const refreshWith = (c, format, text, options) =>
    impexp[`import${format}`](c.db, Buffer.from(text), {
      table: 't',
      ifExists: 'truncate',
      ...options,
    });

  test.each([
    ['Xml', '<error code="5"/>', {}],
    ['Xml', '<Error/>', {}],
    ['Xml', '<reply status="denied"/>', {}],
    ['Xml', '<reply><problem code="5"/></reply>', { item: 'row' }],
    ['Xml', '<reply status="denied"><items/></reply>', {}],
    ['Json', '{}', {}],
    ['Csv', 'Service Unavailable\n', { ifExists: 'recreate' }],
    ['Csv', 'Service Unavailable\n', { extraColumns: 'add' }],
  ])('%s %j with %j leaves the table', async (format, text, options) => {
    const c = await open(OLD);
    await expect(refreshWith(c, format, text, options)).rejects.toMatchObject(
      failure('MALFORMED', /keeps its rows/),
    );
    expect(await c.value('SELECT group_concat(a || b) FROM t')).toBe('12');
  });

  test.each([
    ['Xml', '<items xmlns="urn:x"/>', {}],
    ['Xml', '<items page="1" count="0"/>', { item: 'row' }],
    ['Json', '[]', {}],
    ['Csv', 'A,c\n', { ifExists: 'recreate' }],
  ])('%s %j with %j empties it', async (format, text, options) => {
    const c = await open(OLD);
    await refreshWith(c, format, text, options);
    expect(await c.value("SELECT 'rows: ' || count(*) FROM t")).toBe('rows: 0');
  });
});
