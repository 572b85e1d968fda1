const { workspace } = require('../../support/cli');

test.each([
  ['--item x.y', '{"x":{"y":[{"a":1}]}}', 'a', [[1]]],
  ['--item .', '{"data":[{}]}', 'data', [['[{}]']]],
  ['--key-column id', '{"k":{"a":1}}', 'id, a', [['k', 1]]],
  ['--flatten', '{"a":{"b":1}}', '[a.b]', [[1]]],
  ['--header', '[["a",2.5],["x",1]]', 'a, [2.5]', [['x', 1]]],
  ['--no-header', '[["a"],["b"]]', 'column_1', [['a'], ['b']]],
])('%s', async (flags, json, columns, rows) => {
  const w = await workspace({ 't.json': json });
  expect(await w.run(`import a.db t.json --quiet ${flags}`)).toEqual({
    exit: 0,
    stdout: '',
    stderr: '',
  });
  expect(await w.rows('a.db', `SELECT ${columns} FROM t`)).toEqual(rows);
});

test('a warning names the flag', async () => {
  const w = await workspace({ 't.json': '{"x":{"a":1},"y":{"a":2}}' });
  expect((await w.run('import a.db t.json')).stderr).toMatch(/--key-column makes a row/);
});
