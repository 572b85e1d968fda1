// importRows: JavaScript's values into a table.
const { Readable } = require('node:stream');
const { failure, fc, impexp, open } = require('../../support');

const { importRows } = impexp;
const T = { table: 't' };
const codes = ({ warnings }) => warnings.map(({ code, line }) => [code, line]);
const column = (values) => values.map((a) => ({ a }));
const quoted = async (c) => (await c.rows('SELECT quote(a) FROM t ORDER BY rowid')).flat();

async function withTable(sql) {
  const c = await open();
  await c.exec(sql);
  return c;
}

class Hidden {
  #secret = 1;
  get secret() {
    return this.#secret;
  }
}
const cycle = { list: [] };
cycle.list.push(cycle);
const twice = [1];

test.each([
  [true, 'INTEGER', '1'],
  [-(2 ** 53) + 1, 'INTEGER', '-9007199254740991'],
  [-(2n ** 63n), 'INTEGER', '-9223372036854775808'],
  [1.5, 'REAL', '1.5'],
  ['12', 'TEXT', "'12'"],
  [new Date(1), 'TEXT', "'1970-01-01T00:00:00.001Z'"],
  [Buffer.of(0, 1, 2).subarray(1), 'BLOB', "X'0102'"],
  [new DataView(Uint8Array.of(1, 2).buffer, 1), 'BLOB', "X'02'"],
  [new ArrayBuffer(0), 'BLOB', "X''"],
  [new URL('file:///a'), 'TEXT', "'file:///a'"],
  [[2n ** 70n, Buffer.of(255), undefined], 'TEXT', `'[1180591620717411303424,"/w==",null]'`],
  [{ a: twice, b: twice, c: undefined, d: -Infinity }, 'TEXT', `'{"a":[1],"b":[1],"d":-9e999}'`],
  [new Map([['k', new Set(['\ud800'])]]), 'TEXT', `'{"k":["\\ud800"]}'`],
  [new Map([[1, false]]), 'TEXT', "'[[1,false]]'"],
])('value %# keeps its content and gives its column a type', async (a, type, expected) => {
  const c = await open();
  const result = await importRows(c.db, [{ a }], T);
  expect(result).toMatchObject({ rows: 1, warnings: [], columns: [{ name: 'a', type }] });
  expect(await quoted(c)).toEqual([expected]);
});

test.each([
  [{ a: 2n ** 63n }, /"a".*past 64 bits/],
  [{ a: new Date(NaN) }, /invalid Date/],
  [{ a: [new Date(NaN)] }, /invalid Date/],
  [{ a: cycle }, /contains itself/],
  [{ a: JSON.parse('['.repeat(1001) + ']'.repeat(1001)) }, /1000 levels/],
  [{ b: 1, c: { f() {} } }, /"c".*a function/],
  [{ a: Symbol('s') }, /Symbol/],
  [{ a: Promise.resolve() }, /Promise/],
  [{ a: new Hidden() }, /Hidden/],
  [new Hidden(), /a row must be an object/],
  [[1], /got an array/],
  [null, /got null/],
])('bad row %# fails the import, or is skipped without a trace', async (row, message) => {
  const c = await open();
  const rows = [{ a: 1 }, row, { a: 3, c: 4 }];
  await expect(importRows(c.db, rows, T)).rejects.toMatchObject(failure('MALFORMED', message, 2));
  const result = await importRows(c.db, rows, { ...T, onError: 'skip' });
  expect(result).toMatchObject({ created: true, warnings: [{ line: 2 }] });
  expect(await c.rows('SELECT * FROM t')).toEqual([
    [1, null],
    [3, 4],
  ]);
});

test('a column of mixed values gives each of them back', async () => {
  const text = fc.string({ unit: 'grapheme', maxLength: 200, size: 'max' });
  const value = fc.oneof(text, fc.maxSafeInteger(), fc.double({ noNaN: true }), fc.constant('1.0'));
  const values = [
    ...fc.sample(value, { seed: 1, numRuns: 500 }),
    '配'.repeat(5461),
    '配'.repeat(5462),
  ];
  const c = await open();
  await importRows(c.db, column(values), T);
  expect((await c.rows('SELECT a FROM t')).flat()).toEqual(values.map((a) => (a === 0 ? 0 : a)));
});

test('a double keeps its digits in a TEXT column', async () => {
  const c = await withTable('CREATE TABLE t(a TEXT)');
  await importRows(c.db, column(['x', 0.1 + 0.2, 5, 0.1, 2 ** 53 + 2]), T);
  const stored = (await c.rows('SELECT a FROM t WHERE rowid > 1')).flat();
  expect(stored.slice(0, 3)).toEqual(['0.30000000000000004', '5', '0.1']);
  expect(Number(stored[3])).toBe(2 ** 53 + 2);
});

test.each([
  ['REAL', NaN, 'NAN_AS_NULL'],
  ['TEXT', [NaN], 'NAN_AS_NULL'],
  ['TEXT', 'a\ud800', 'INVALID_TEXT'],
  ['REAL', 2n ** 53n + 1n, 'NUMBERS_ROUNDED'],
  ['INTEGER', '007', 'TYPE_IS_NUMERIC'],
  ['INTEGER', '123456789012345678901', 'NUMBERS_ROUNDED'],
])('a value that changes in a %s column is reported (%#)', async (type, a, code) => {
  const c = await withTable(`CREATE TABLE t(a ${type})`);
  expect(codes(await importRows(c.db, column([1, a]), T))).toEqual([[code, 2]]);
});

test('undefined is an absent field, and null is a value', async () => {
  const c = await withTable("CREATE TABLE t(id INTEGER PRIMARY KEY, a DEFAULT 'd')");
  await importRows(c.db, [{ id: 1, a: undefined }, { id: 2, a: 'x' }, { id: 3 }], T);
  const changes = [
    { id: 2, a: undefined },
    { a: null, id: 3 },
  ];
  await importRows(c.db, changes, { ...T, onConflict: 'update' });
  expect(await quoted(c)).toEqual(["'d'", "'x'", 'NULL']);
});

test('a row may be a Map or a model, and inherited fields do not count', async () => {
  const c = await open();
  const heir = Object.assign(Object.create({ b: 0 }), { a: 3 });
  await importRows(c.db, [new Map([['a', 1]]), { inner: 0, toJSON: () => ({ a: 2 }) }, heir], T);
  expect(await c.rows('SELECT * FROM t')).toEqual([[1], [2], [3]]);
});

test('the options of a target apply', async () => {
  const c = await withTable('CREATE TABLE t(a UNIQUE); INSERT INTO t VALUES (1)');
  const options = { table: 'u', columns: ['x'], rename: { x: 'a' }, dryRun: true };
  const result = await importRows(c.db, [{ x: 2, y: 3 }], options);
  expect(result).toMatchObject({ created: true, preview: [{ a: 2 }] });
  await expect(importRows(c.db, column([2, 1]), T)).rejects.toMatchObject(
    failure('CONSTRAINT', /update/, 2),
  );
  await expect(
    importRows(c.db, column(['x'.repeat(99)]), { ...T, maxRecordBytes: 50 }),
  ).rejects.toMatchObject(failure('LIMIT', /maxRecordBytes/, 1));
  expect(await quoted(c)).toEqual(['1']);
  await importRows(c.db, [], { ...T, ifExists: 'truncate' });
  expect(await quoted(c)).toEqual([]);
});

test.each(['ab', { a: 1 }, Buffer.of(1), null])('%p is no source of rows', async (rows) => {
  const c = await open();
  await expect(importRows(c.db, rows, T)).rejects.toMatchObject(failure('INVALID_ARGUMENT'));
});

test('a generator may reuse its object and use the connection', async () => {
  const c = await withTable('CREATE TABLE t(a); INSERT INTO t VALUES (0)');
  async function* rows() {
    const row = { a: Buffer.alloc(1) };
    for (let i = 0; i < 2; i++) {
      await importRows(c.db, [{ i }], { table: 'log' });
      row.a[0] = (await c.rows('SELECT count(*) FROM log, t'))[0][0];
      yield row;
    }
  }
  await importRows(c.db, rows(), { ...T, ifExists: 'truncate' });
  expect(await quoted(c)).toEqual(["X'01'", "X'02'"]);
});

test.each([1, 30000])('a generator that throws after %d rows stores none', async (count) => {
  const c = await withTable('CREATE TABLE t(a); INSERT INTO t VALUES (0)');
  const cause = new Error('gone');
  function* rows(fails) {
    for (let i = 0; i < count; i++) yield { a: 'x'.repeat(100) };
    if (fails) throw cause;
  }
  const options = { ...T, ifExists: 'truncate' };
  await expect(importRows(c.db, rows(true), options)).rejects.toMatchObject({ code: 'IO', cause });
  expect(await quoted(c)).toEqual(['0']);
  expect(await importRows(c.db, rows(false), options)).toMatchObject({ rows: count });
});

test('a timer can stop rows without end, and a stream that stalls', async () => {
  const c = await open();
  function* endless() {
    for (;;) yield { a: 1 };
  }
  const stalled = new Readable({ objectMode: true, read() {} });
  for (const rows of [endless(), stalled]) {
    const importing = importRows(c.db, rows, { ...T, signal: AbortSignal.timeout(20) });
    await expect(importing).rejects.toMatchObject({ name: 'AbortError' });
  }
  await expect(importRows(c.db, stalled, T)).rejects.toMatchObject(failure('IO'));
});
