// onConflict 'update'.
const { drivers, failure, fc, impexp, open } = require('../../support');

const SHOP = `PRAGMA foreign_keys = ON;
  CREATE TABLE t(id INTEGER PRIMARY KEY, name TEXT NOT NULL, mail TEXT UNIQUE, level DEFAULT 1);
  INSERT INTO t VALUES (1, 'Ann', 'a@x', 5), (2, 'Bob', 'b@x', 6);
  CREATE TABLE orders(user INT REFERENCES t ON DELETE CASCADE); INSERT INTO orders VALUES (1);`;
const UPDATE = { table: 't', onConflict: 'update' };

const csv = (c, text, options) =>
  impexp.importCsv(c.db, Buffer.from(text), { ...UPDATE, header: true, ...options });
const json = (c, rows, options) =>
  impexp.importJson(c.db, Buffer.from(JSON.stringify(rows)), { ...UPDATE, ...options });

test.each(drivers)('changes only the given columns, by any given key, on %s', async (driver) => {
  const c = await open(SHOP, { driver });
  expect(await csv(c, 'id,name\n1,Anna\n3,Cy\n')).toMatchObject({ rows: 2, warnings: [] });
  await csv(c, 'mail,level\nb@x,9\n');
  expect(await c.rows('SELECT *, (SELECT count(*) FROM orders) FROM t')).toEqual([
    [1, 'Anna', 'a@x', 5, 1],
    [2, 'Bob', 'b@x', 9, 1],
    [3, 'Cy', null, 1, 1],
  ]);
});

test('a missing key of a JSON row leaves its column, and null empties it', async () => {
  const c = await open(SHOP);
  await json(c, [{ id: 1, level: null }, { mail: 'b@x', name: 'Bo' }, { name: 'Cy' }]);
  expect(await c.rows('SELECT * FROM t')).toEqual([
    [1, 'Ann', 'a@x', null],
    [2, 'Bo', 'b@x', 6],
    [3, 'Cy', null, 1],
  ]);
});

test('a new primary key does not take over the row that has its other key', async () => {
  const c = await open(SHOP);
  await expect(csv(c, 'id,name,mail\n7,Eve,a@x\n')).rejects.toMatchObject(
    failure('CONSTRAINT', /t\.mail/, 2),
  );
});

test('a key that SQLite invents is never one that a later row gives', async () => {
  const c = await open(SHOP);
  await csv(c, 'id,name,mail\n,Anna,a@x\n,Cy,c@x\n3,Di,d@x\n');
  expect(await c.rows('SELECT id, name FROM t')).toEqual([
    [1, 'Anna'],
    [2, 'Bob'],
    [3, 'Di'],
    [expect.any(Number), 'Cy'],
  ]);
});

test.each([
  ['(k, v, PRIMARY KEY(k COLLATE NOCASE)) WITHOUT ROWID', '', 'a'],
  [
    '(k, v, n NOT NULL DEFAULT 0, CHECK (v < 2 OR n > 0))',
    'UNIQUE INDEX i ON t(k COLLATE NOCASE)',
    'A',
  ],
  ['(k, v)', 'UNIQUE INDEX i ON t(lower(k))', 'A'],
  ['(k COLLATE NOCASE, v, gone)', 'UNIQUE INDEX i ON t(k) WHERE gone IS NULL -- live', 'A'],
  ['(k COLLATE NOCASE UNIQUE, v)', 'UNIQUE INDEX i ON t(k)', 'A'],
])('finds the row in t%s with %s', async (definition, index, key) => {
  const c = await open(`CREATE TABLE t${definition}; INSERT INTO t(k, v) VALUES ('a', 1);
    ${definition.includes('CHECK') ? 'UPDATE t SET n = 1;' : ''} ${index && `CREATE ${index}`}`);
  await csv(c, 'k,v\nA,2\n');
  expect(await c.rows('SELECT k, v FROM t')).toEqual([[key, 2]]);
  expect(await c.rows('PRAGMA integrity_check')).toEqual([['ok']]);
});

test('an update fires no INSERT trigger and uses up no number', async () => {
  const c = await open(`CREATE TABLE t(id INTEGER PRIMARY KEY AUTOINCREMENT, k UNIQUE, v);
    INSERT INTO t(k) VALUES ('a'); CREATE TABLE log(what);
    CREATE TRIGGER i BEFORE INSERT ON t BEGIN INSERT INTO log VALUES ('in ' || new.k); END;
    CREATE TRIGGER u AFTER UPDATE ON t BEGIN INSERT INTO log VALUES ('up ' || new.k); END`);
  await csv(c, 'k,v\na,1\nb,2\n');
  expect(await c.rows('SELECT id FROM t ORDER BY id')).toEqual([[1], [2]]);
  expect(await c.rows('SELECT * FROM log')).toEqual([['up a'], ['in b']]);
});

test('an update that makes an orphan fails at its line, or is skipped', async () => {
  const c = await open(`PRAGMA foreign_keys = ON;
    CREATE TABLE t(id INTEGER PRIMARY KEY, boss REFERENCES t); INSERT INTO t VALUES (1, NULL), (2, 1)`);
  const text = 'id,boss\n1,3\n2,9\n3,\n';
  await expect(csv(c, text)).rejects.toMatchObject(failure('CONSTRAINT', /FOREIGN KEY/, 3));
  await csv(c, text, { onError: 'skip' });
  expect(await c.rows('SELECT * FROM t')).toEqual([
    [1, 3],
    [2, 1],
    [3, null],
  ]);
});

test('says which key is missing, and recommends itself at a duplicate', async () => {
  const c = await open(`${SHOP} CREATE TABLE bare(a)`);
  await expect(csv(c, 'name\nAnn\n')).rejects.toMatchObject(
    failure('NO_SUCH_COLUMN', /\(id\) or \(mail\)/),
  );
  await expect(csv(c, 'a\n1\n', { table: 'bare' })).rejects.toThrow(/create a unique index/);
  await expect(csv(c, 'a\n1\n', { table: 'new' })).rejects.toThrow(/primaryKey/);
  await expect(csv(c, 'id,name\n1,A\n', { onConflict: 'fail' })).rejects.toThrow(/'update'/);
  expect((await json(c, [{ name: 'Cy' }])).warnings).toMatchObject([{ code: 'NO_KEY' }]);
});

test('any rows give what merging them one by one gives', async () => {
  const names = ['a', 'b', 'c', 'd', 'e', 'f', 'g'];
  const cell = fc.option(fc.integer({ min: 0, max: 9 }));
  const fields = Object.fromEntries(names.map((name) => [name, cell]));
  const row = (requiredKeys) =>
    fc.record({ id: fc.integer({ min: 1, max: 150 }), ...fields }, { requiredKeys });
  const rows = fc.oneof(
    ...[['id'], ['id', ...names]].map((keys) =>
      fc.array(row(keys), { minLength: 300, maxLength: 400 }),
    ),
  );
  const extra = fc.constantFrom('', ', CHECK (id > 0)');
  await fc.assert(
    fc.asyncProperty(rows, extra, async (input, check) => {
      const columns = names.map((name) => `${name} DEFAULT 77`);
      const c = await open(`CREATE TABLE t(id INTEGER PRIMARY KEY, ${columns}${check})`);
      const model = [];
      const fresh = Object.fromEntries(names.map((name) => [name, 77]));
      for (const given of input)
        model[given.id] = { id: 0, ...fresh, ...model[given.id], ...given };
      expect((await json(c, input)).rows).toBe(input.length);
      expect(await c.rows('SELECT * FROM t')).toEqual(model.flat().map(Object.values));
      await c.close();
    }),
    { numRuns: 12 },
  );
});

test.each(drivers)('deletes no third row under ON CONFLICT REPLACE, on %s', async (driver) => {
  const c = await open(
    `CREATE TABLE t(id INTEGER PRIMARY KEY, mail UNIQUE ON CONFLICT REPLACE);
    INSERT INTO t VALUES (1, 'a'), (2, 'b')`,
    { driver },
  );
  for (const id of ['1', '3', '']) await csv(c, `id,mail\n${id},b\n`, { onError: 'skip' });
  expect(await c.rows('SELECT * FROM t ORDER BY id')).toEqual([
    [1, 'a'],
    [2, 'b'],
  ]);
});

test('a row whose update a trigger ignores is not tried as a new one', async () => {
  const c = await open(`${SHOP} CREATE TABLE log(what);
    CREATE TRIGGER i BEFORE INSERT ON t BEGIN INSERT INTO log VALUES ('in'); END;
    CREATE TRIGGER u BEFORE UPDATE ON t WHEN new.level < old.level
    BEGIN INSERT INTO log VALUES ('stale'); SELECT RAISE(IGNORE); END`);
  expect(await csv(c, 'id,level\n1,2\n2,9\n')).toMatchObject({
    rows: 1,
    warnings: [{ code: 'ROWS_IGNORED' }],
  });
  expect(await c.rows('SELECT level FROM t')).toEqual([[5], [9]]);
  expect(await c.rows('SELECT * FROM log')).toEqual([['stale']]);
});

test('the key that found the row is not assigned again', async () => {
  const c = await open(`${SHOP}
    CREATE TRIGGER u AFTER UPDATE OF mail ON t BEGIN UPDATE t SET name = 'unverified'; END`);
  await csv(c, 'mail,level\nb@x,9\n');
  expect(await c.rows('SELECT name, level FROM t')).toEqual([
    ['Ann', 5],
    ['Bob', 9],
  ]);
});

test('warns where primaryKey is not the key that rows are known by', async () => {
  const c = await open(SHOP);
  const warnings = async (text, options) => (await csv(c, text, options)).warnings;
  expect(await warnings('id,mail\n1,z\n', { primaryKey: 'mail' })).toMatchObject([
    { code: 'OPTION_IGNORED' },
  ]);
  expect(await warnings('mail,level\nz,1\n', { primaryKey: 'mail' })).toEqual([]);
  expect(await warnings('no,mail\n1,y\n', { primaryKey: 'no', rename: { no: 'id' } })).toEqual([]);
});

test('recommends no index for a virtual table', async () => {
  const c = await open('CREATE VIRTUAL TABLE t USING fts5(a)');
  await expect(csv(c, 'a\nx\n')).rejects.toThrow(/is a virtual table/);
});

test('adds columns to a STRICT table, typed by either name', async () => {
  const c = await open('CREATE TABLE t(id INTEGER PRIMARY KEY) STRICT, WITHOUT ROWID');
  await json(
    c,
    [
      { id: 1, mixed: 1, Zip: 5 },
      { id: 2, mixed: '2' },
    ],
    { extraColumns: 'add', rename: { Zip: 'code' }, types: { Zip: 'TEXT' } },
  );
  expect(await c.rows('SELECT * FROM t')).toEqual([
    [1, 1, '5'],
    [2, '2', null],
  ]);
});

test('a row that two partial keys find in two rows changes neither', async () => {
  const c =
    await open(`CREATE TABLE t(a, b, v, kind); INSERT INTO t VALUES (1, 0, 'x', 1), (0, 2, 'y', 2);
    CREATE UNIQUE INDEX i ON t(a) WHERE kind = 1; CREATE UNIQUE INDEX j ON t(b) WHERE kind = 2`);
  const { rows, warnings } = await csv(c, 'a,b,v\n1,2,z\n', { onError: 'skip' });
  expect([rows, warnings[0].message]).toEqual([0, expect.stringMatching(/different rows/)]);
  expect(await c.rows('SELECT v FROM t')).toEqual([['x'], ['y']]);
});

test('a partial key finds its row even if a new row would lie outside it', async () => {
  const c = await open(`CREATE TABLE t(k, is_active DEFAULT 0, v);
    CREATE UNIQUE INDEX i ON t(k) WHERE is_active; INSERT INTO t VALUES (1, 1, 2)`);
  await impexp.importCsv(c.db, Buffer.from('k,v\n1,9\n'), { table: 't', onConflict: 'update' });
  expect(await c.value('SELECT group_concat(k || is_active || v) FROM t')).toBe('119');
});
