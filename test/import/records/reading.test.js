// Typed records, from lib/io/records.ts through the native reader into a table.
const { Job } = require('../../../dist/connection/job');
const { RecordWriter } = require('../../../dist/io/records');
const { open } = require('../../support');

function written(write) {
  const writer = new RecordWriter();
  write(writer);
  return writer.finish();
}

const load = (c, bytes, ...settings) =>
  Job.run(c.db, {}, async (job) => {
    await job.takeTurn();
    const request = { kind: 'import', format: 'records', table: 't', bytes };
    await job.start([...Object.entries(request), ...settings]);
    return job.finish();
  });

const typesOf = async (c) => c.rows("SELECT name, type FROM pragma_table_info('t')");

const everyKind = written((w) => {
  w.null('nothing');
  w.integer('integer', -(2n ** 63n));
  w.real('real', 0.1 + 0.2);
  w.text('text', '007');
  w.text('long', 'é'.repeat(100));
  w.untyped('untyped', '12');
  w.decimal('decimal', '1.5');
  w.blob('blob', Uint8Array.of(0, 255));
  w.endRecord(1);
});

test('each kind of field keeps its value and gives its column a type', async () => {
  const c = await open();
  await load(c, everyKind);
  expect((await typesOf(c)).map(([, type]) => type).join()).toBe(
    'TEXT,INTEGER,REAL,TEXT,TEXT,INTEGER,REAL,BLOB',
  );
  expect(
    await c.rows(
      `SELECT "nothing", quote(integer), real, text, long, quote(untyped),
              quote(decimal), quote(blob) FROM t`,
    ),
  ).toEqual([
    [null, '-9223372036854775808', 0.1 + 0.2, '007', 'é'.repeat(100), '12', '1.5', "X'00FF'"],
  ]);
});

test('a double beside an integer that no double holds gets a column without a type', async () => {
  const c = await open();
  const bytes = written((w) => {
    w.real('a', 0.1 + 0.2);
    w.endRecord(1);
    w.integer('a', 2n ** 53n + 1n);
    w.endRecord(2);
  });
  await load(c, bytes);
  expect(await typesOf(c)).toEqual([['a', '']]);
  expect(await c.rows("SELECT iif(typeof(a) = 'real', a, quote(a)) FROM t")).toEqual([
    [0.1 + 0.2],
    ['9007199254740993'],
  ]);
});

test('a declared type holds unless the option types names the column', async () => {
  const c = await open();
  const bytes = written((w) => {
    w.declare('a', 'DECIMAL(9, 2)');
    w.declare('b', 'DATE');
    w.declare('c', '');
    w.untyped('d', '1');
    w.endRecord(1);
  });
  await load(c, bytes, ['typedColumn', 'b'], ['type', 'TEXT']);
  expect(await typesOf(c)).toEqual([
    ['a', 'DECIMAL(9, 2)'],
    ['b', 'TEXT'],
    ['c', ''],
    ['d', 'INTEGER'],
  ]);
});

test('a declared type that is more than a type is refused', async () => {
  const bytes = written((w) => w.declare('a', 'TEXT, b TEXT'));
  await expect(load(await open(), bytes)).rejects.toMatchObject({ code: 'MALFORMED' });
});

test('an absent field gets the default, and NULL does not', async () => {
  const c = await open("CREATE TABLE t(a DEFAULT 'none', b DEFAULT 'none')");
  const bytes = written((w) => {
    w.null('a');
    w.endRecord(1);
  });
  await load(c, bytes);
  expect(await c.rows('SELECT * FROM t')).toEqual([[null, 'none']]);
});

describe('a rejected record', () => {
  const bytes = written((w) => {
    w.text('dropped', 'x');
    w.reject(2 ** 40, 'AMBIGUOUS', 'no telling');
    w.text('a', 'kept');
    w.endRecord(2 ** 40 + 1);
  });

  test('fails the import with its code and line', async () => {
    await expect(load(await open(), bytes)).rejects.toMatchObject({
      code: 'AMBIGUOUS',
      line: 2 ** 40,
      message: expect.stringContaining('no telling'),
    });
  });

  test('adds no column when it is skipped', async () => {
    const c = await open();
    const { warnings } = await load(c, bytes, ['skips', 1n]);
    expect(warnings).toMatchObject([{ code: 'SKIPPED', line: 2 ** 40 }]);
    expect(await c.rows('SELECT * FROM t')).toEqual([['kept']]);
  });
});

test('half a surrogate pair becomes U+FFFD with a warning', async () => {
  const c = await open();
  const bytes = written((w) => {
    w.text('a', '👍\ud800');
    w.endRecord(3);
  });
  expect((await load(c, bytes)).warnings).toMatchObject([{ code: 'INVALID_TEXT', line: 3 }]);
  expect(await c.rows('SELECT * FROM t')).toEqual([['👍\ufffd']]);
});

test('a file that is cut off anywhere imports nothing', async () => {
  const c = await open();
  for (let size = 0; size < everyKind.length; size++)
    await expect(load(c, everyKind.subarray(0, size))).rejects.toMatchObject({ code: 'TRUNCATED' });
  expect(await typesOf(c)).toEqual([]);
});
