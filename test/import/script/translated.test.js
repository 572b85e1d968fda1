// The native reader of a translated dump, given files that lib/dumps/ would never write.
const fs = require('node:fs');
const { Job } = require('../../../dist/connection/job');
const { EntryFile, Kind } = require('../../../dist/dumps/entry-file');
const { fc, failure, loaded, tempFile } = require('../../support');

/** Each entry is its kind, and then texts and pairs of a number and its size. */
function bytesOf(...entries) {
  const file = new EntryFile(tempFile('entries'));
  for (const [kind, ...fields] of entries) {
    file.begin(kind);
    for (const field of fields)
      if (typeof field === 'string') file.addText(field);
      else file.addNumber(...field);
    file.end();
  }
  file.finish();
  return fs.readFileSync(file.path);
}

const statement = (sql) => [Kind.Statement, [0, 1], [1, 6], sql];
const inserts = (count) => [Kind.Rows, [0, 1], [count, 6], [2, 2], 'INSERT INTO t'];
const row = (number) => [Kind.Row, [2, 6], [3, 1], [number.length, 4], number, [0, 1]];

const run = (c, plan, rows) =>
  Job.run(c.db, {}, (job) =>
    job.start([
      ['kind', 'import'],
      ['format', 'sql'],
      ['trusted', 1n],
      ['plan', tempFile('plan', plan)],
      ['bytes', rows],
    ]),
  );

test('a number is an integer where it fits, and else the nearest double', async () => {
  const c = await loaded('CREATE TABLE t(a, b)');
  const numbers = ['-12', '9223372036854775808', '1.0', '2.2250738585072011e-308', '8.41e21'];
  await run(c, bytesOf(inserts(numbers.length)), bytesOf(...numbers.map(row)));
  expect(await c.rows('SELECT a, typeof(a) FROM t')).toEqual(
    numbers.map((text, i) => [Number(text), i === 0 ? 'integer' : 'real']),
  );
});

test.each([
  ['too few rows', 3, '1'],
  ['too many rows', 1, '1'],
  ['a number that is none', 2, '1x'],
])('%s are an error, and nothing is stored', async (_, count, number) => {
  const c = await loaded('CREATE TABLE t(a, b)');
  await expect(
    run(c, bytesOf(inserts(count)), bytesOf(row('1'), row(number))),
  ).rejects.toMatchObject(failure('MALFORMED', /damaged/));
  expect(await c.rows('SELECT * FROM t')).toEqual([]);
});

test('any damaged byte gives all the rows or none', async () => {
  const c = await loaded('CREATE TABLE t(a, b)');
  const whole = [
    bytesOf([Kind.Skip, [0, 1], [1, 6]], inserts(2)),
    bytesOf(...['1', '2', '3'].map(row)),
  ];
  await fc.assert(
    fc.asyncProperty(fc.nat(1), fc.nat(), fc.nat(255), async (which, at, byte) => {
      const files = whole.map((bytes) => Buffer.from(bytes));
      files[which][at % files[which].length] = byte;
      await c.exec('DELETE FROM t');
      const error = await run(c, ...files).then(
        () => undefined,
        (thrown) => thrown,
      );
      expect(error?.name ?? 'ImpexpError').toBe('ImpexpError');
      expect(await c.rows('SELECT count(*) FROM t')).toEqual([[error ? 0 : 2]]);
    }),
  );
});

test('no statement reaches a file, though the call is trusted', async () => {
  const c = await loaded();
  const target = tempFile('written');
  for (const sql of [`SELECT writefile('${target}', 'x')`, `ATTACH '${target}' AS other`])
    await expect(run(c, bytesOf(statement(sql)), bytesOf())).rejects.toMatchObject(
      failure('FORBIDDEN'),
    );
  expect(fs.existsSync(target)).toBe(false);
});
