const { primaryBinary } = require('../../dist/binary');
const { collector, exported, failure, impexp, open } = require('../support');

const SETUP = 'CREATE TABLE t(a); INSERT INTO t VALUES (1), (2)';
const inherited = (fields) => Object.create(fields);

/** Each field is a getter of a class, and is wrong from its second reading on. */
function readOnce(fields) {
  class Options {}
  for (const [key, value] of Object.entries(fields)) {
    const values = [value];
    Object.defineProperty(Options.prototype, key, { get: () => values.pop() ?? Symbol('stale') });
  }
  return new Options();
}

describe.each([inherited, readOnce])('options that are %p', (make) => {
  test('count, nested ones too', async () => {
    const c = await open(SETUP);
    const rows = make({
      table: 't',
      where: 'a = :a',
      params: make({ a: 2, since: new Date(), save() {} }),
      header: false,
    });
    expect(await exported(impexp.exportCsv, c, rows)).toBe('2\r\n');
    const tables = [make({ name: 't', where: 'a = 1', label: 'x' })];
    expect((await impexp.exportSql(c.db, collector(), make({ tables }))).rows).toBe(1);
    await impexp.importCsv(
      c.db,
      Buffer.from('a\n1\n'),
      make({ table: 'u', types: make({ a: 'TEXT', save() {} }) }),
    );
    expect(await c.value('SELECT a FROM u')).toBe('1');
    expect(impexp.tkPath(Buffer.of(1, 2), make({ type: 'char', xScale: 10 }))).toBe('0 1 10 2');
  });

  test('are checked', () => {
    expect(() => impexp.svgPath(Buffer.alloc(8), make({ type: 'int16' }))).toThrow(
      /the option type must be/,
    );
  });

  test('may stand beside members that are no options', () => {
    const bytes = Buffer.of(1, 2);
    expect(impexp.tkPath(bytes, make({ xScale: 10, axis: 'z', label: 1 }))).toBe('0 1 10 2');
    expect(() => impexp.tkPath(bytes, { axis: 'z' })).toThrow(/unknown option 'axis'/);
  });
});

test('a method is called on its object, and a later change to the options has no effect', async () => {
  const [c, reports] = [await open(SETUP), []];
  const options = new (class {
    table = 't';
    #reports = reports;
    onProgress({ rows }) {
      this.#reports.push(rows);
    }
  })();
  const exporting = impexp.exportCsv(c.db, collector(), options);
  options.onProgress = 'spoilt';
  await exporting;
  expect(reports.at(-1)).toBe(2);
});

test("a message names an object's kind, never its contents", async () => {
  class Sequelize {
    password = 'secret';
  }
  const c = await open(SETUP);
  await expect(impexp.exportSql(new Sequelize(), collector())).rejects.toMatchObject(
    failure('INVALID_ARGUMENT', /but got an instance of Sequelize$/),
  );
  await expect(impexp.exportSql(c.db, { password: 'secret' })).rejects.toThrow(/got an object$/);
  await expect(impexp.exportSql(c.db, collector(), ['secret'])).rejects.toThrow(/got an array$/);
});

test('the addon refuses what it does not know', () => {
  const { addon } = primaryBinary();
  const [bytes, few] = [Buffer.alloc(8), new Float64Array(1)];
  for (const call of [
    () => addon.decode(bytes, 'int16', Buffer.alloc(8)),
    () => addon.decode(bytes, 'char', Buffer.alloc(7)),
    () => addon.decode('bytes', 'char', bytes),
    () => addon.encode(bytes, 'char', few),
    () => addon.path(bytes, 'char', 9, 1, 0, 1, 0, 0),
    () => addon.path(bytes, 'char', 0),
    () => addon.downsample(bytes, 'char', 0, 4, few, few),
    () => addon.downsample(bytes, 'char', 1, 1, few, few),
    () => new addon.Job(1),
    () => new addon.Job(1, [['name', {}]]),
  ])
    expect(call).toThrow(/bad arguments/);
});
