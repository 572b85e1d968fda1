// The options columns, rename and extraColumns.
const { failure, impexp, open } = require('../../support');

const USERS = "CREATE TABLE t(id INTEGER PRIMARY KEY, name TEXT DEFAULT 'none')";
const INPUTS = {
  importCsv: 'Full name,age,zip\nBob,40,01067\n',
  importJson: '[{"Full name": "Bob", "age": 40, "zip": "01067"}]',
};
const rename = { 'full name': 'name' };

async function run(call, text, setup, options) {
  const c = await open(setup);
  const result = await impexp[call](c.db, Buffer.from(text), { table: 't', ...options });
  const columns = result.columns.map(({ name, type }) => `${name} ${type}`).join(', ');
  return { columns, rows: await c.rows('SELECT * FROM t'), warnings: result.warnings };
}

describe.each(Object.entries(INPUTS))('%s', (call, text) => {
  test.each([
    ['', { columns: ['zip', 'AGE'] }, 'zip TEXT, age INTEGER', ['01067', 40]],
    ['', { columns: ['name'], rename, primaryKey: 'Full name' }, 'name TEXT', ['Bob']],
    [
      '',
      { rename: { age: 'zip', zip: 'age' } },
      'Full name TEXT, zip INTEGER, age TEXT',
      ['Bob', 40, '01067'],
    ],
    [USERS, { rename, extraColumns: 'ignore' }, 'id INTEGER, name TEXT', [1, 'Bob']],
    [USERS, { rename: { age: 'id' }, columns: ['age'] }, 'id INTEGER, name TEXT', [40, 'none']],
    [
      USERS,
      { rename, extraColumns: 'add', types: { age: 'REAL' } },
      'id INTEGER, name TEXT, age REAL, zip TEXT',
      [1, 'Bob', 40, '01067'],
    ],
  ])('into "%s" with %j', async (setup, options, columns, row) => {
    expect(await run(call, text, setup, options)).toEqual({ columns, rows: [row], warnings: [] });
  });

  test.each([
    [USERS, { rename }, /no column "age".*extraColumns/],
    [USERS, { extraColumns: 'ignore' }, /Full name/],
    ['', { columns: ['agee'] }, /columns names "agee".*Full name, age, zip/],
    ['', { rename: { nme: 'x' } }, /rename names "nme"/],
  ])('into "%s" refuses %j', async (setup, options, message) => {
    await expect(run(call, text, setup, options)).rejects.toMatchObject(
      failure('NO_SUCH_COLUMN', message),
    );
  });
});

test('a name that no JSON row has is a warning in a table that exists', async () => {
  const { warnings } = await run('importJson', '[{"id": 1}]', USERS, { rename });
  expect(warnings).toMatchObject([{ code: 'OPTION_IGNORED' }]);
});

test('columns without a header go by their place among the chosen ones', async () => {
  const options = { header: false, columns: ['column_3', 'column_1'] };
  expect((await run('importCsv', 'Bob,x,7\n', USERS, options)).rows).toEqual([[7, 'Bob']]);
});

test('columns without a header are added after a generated one', async () => {
  const setup = 'CREATE TABLE t(a, twice AS (a * 2))';
  const { rows } = await run('importCsv', '1,5,6\n', setup, { header: false, extraColumns: 'add' });
  expect(rows).toEqual([[1, 2, 5, 6]]);
});
