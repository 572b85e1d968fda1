const { closeAll, failure, fc, impexp, open } = require('../../support');

// The column names, the rows, and the codes of the warnings.
async function imported(input, options = {}, setup = '') {
  const c = await open(setup);
  const { warnings } = await impexp.importJson(c.db, Buffer.from(input), {
    table: 't',
    ...options,
  });
  const names = await c.value("SELECT group_concat(name, ' ') FROM pragma_table_info('t')");
  return [names, ...(await c.rows('SELECT * FROM t')), ...warnings.map(({ code }) => code)];
}

const reads = (cases) =>
  test.each(
    cases.map(([input, options, expected, setup]) => [input, options, expected, setup ?? '']),
  )('reads %j with %j', async (input, options, expected, setup) =>
    expect(await imported(input, options, setup)).toEqual(expected),
  );

const refuses = (cases) =>
  test.each(cases)('refuses case %#', async (input, options, expected) => {
    const c = await open();
    await expect(
      impexp.importJson(c.db, Buffer.from(input), { table: 't', ...options }),
    ).rejects.toMatchObject(failure(...expected));
    expect(await c.rows('SELECT name FROM sqlite_schema')).toEqual([]);
  });

const skip = { onError: 'skip' };

describe('without the option item', () => {
  reads([
    ...['data', 'items', 'results', 'records', 'rows', 'value', 'features'].map((key) => [
      `{"n":2,"${key}":[{"a":1},{"a":2}],"tags":["x"]}`,
      {},
      ['a', [1], [2], 'ITEM_GUESSED'],
    ]),
    ['{"data":[{"a":[{"b":1}]}]}', {}, ['a', ['[{"b":1}]'], 'ITEM_GUESSED']],
    ['{"data":[{"a":1}]}', {}, ['a', [1], 'ITEM_GUESSED'], 'CREATE TABLE t(a)'],
    ['{"data":[{"a":1}]}', {}, ['Data', ['[{"a":1}]'], 'SINGLE_OBJECT'], 'CREATE TABLE t(Data)'],
    ['{"data":[{"a":1}]}', { item: '.' }, ['data', ['[{"a":1}]']]],
    ['{"lines":[{"a":1}]}', {}, ['lines', ['[{"a":1}]'], 'SINGLE_OBJECT']],
    ['{"data":[{"a":1},2]}', {}, ['data', ['[{"a":1},2]'], 'SINGLE_OBJECT']],
    ['{"data":[]}', {}, ['data', ['[]'], 'SINGLE_OBJECT']],
    ['{"data":[{}],"x":{"y":[{}]}}', {}, ['data x', ['[{}]', '{"y":[{}]}'], 'SINGLE_OBJECT']],
    ['{"data":[{}]}\n{"data":[{}]}', {}, ['data', ['[{}]'], ['[{}]'], 'NESTED_ROWS']],
    ['[{"data":[{"a":1}]}]', {}, ['data', ['[{"a":1}]']]],
    ['{"data":"[{}]"}', {}, ['data', ['[{}]']]],
    ['[{"a":1}][]\n[{"a":2}]', {}, ['a', [1], [2]]],
    ['{"data":[{"a":1},{"a":?},{"a":3}]}', skip, ['a', [1], [3], 'SKIPPED', 'ITEM_GUESSED']],
  ]);

  refuses([
    ['{"data":[{"a":1}],\n"next":', {}, ['TRUNCATED', /cut off/, 2]],
    ['<!DOCTYPE html><p>Sign in', {}, ['WRONG_FORMAT', /web page/]],
  ]);

  test.each([
    ['{"a":{"x":[{}],"y":[{}]}}', /item reads the rows under one of "a.x", "a.y"/],
    ['{"u1":{"a":1},"u2":{"a":2}}', /keyColumn makes a row of each member/],
    ['{"n":2,"users":{"u1":{},"u2":{}}}', /keyColumn and item .* "users"/],
  ])('the warning and the error for %j name the option', async (input, advice) => {
    const { db } = await open('CREATE TABLE old(z)');
    const { warnings } = await impexp.importJson(db, Buffer.from(input), { table: 't' });
    expect(warnings).toMatchObject([{ message: expect.stringMatching(advice) }]);
    await expect(impexp.importJson(db, Buffer.from(input), { table: 'old' })).rejects.toMatchObject(
      failure('NO_SUCH_COLUMN', advice),
    );
  });
});

describe('item', () => {
  reads([
    ['{"x":{"y":[{"a":1}],"z":[{"a":2}]}}', { item: 'x.z' }, ['a', [2]]],
    ['{"x.y":{"\\u007a":[{"a":1}]}}', { item: 'x.y.z' }, ['a', [1]]],
    ['{"x":[{"y":[{"a":1}]},{"y":[{"a":2}]}]}', { item: 'x.y' }, ['a', [1], [2]]],
    ['{"x":[{"y":[{"a":1}]},{"y":[{"a":2}]}]}', { item: 'x.1.y' }, ['a', [2]]],
    ['[{"x":{"a":1}},{"x":{"a":2}}]', { item: 'x' }, ['a', [1], [2]]],
    ['{"x":[{"a":1}]}{"x":null}{"x":[]}{"x":[{"a":2}]}', { item: 'x' }, ['a', [1], [2]]],
    ['{"x":[{"a":1}]}\n{"error":429}', { item: 'x' }, ['a', [1], 'ITEM_MISSING']],
    ['{"x":[{"a":1}]}\n{?}\n{"x":[{"a":3}]}', { item: 'x', ...skip }, ['a', [1], [3], 'SKIPPED']],
  ]);

  refuses([
    ['{"x":{"y":[{}]}}', { item: 'y' }, ['MALFORMED', /nothing under "y".*"x.y"/]],
    ['{"x":\n1}', { item: 'x' }, ['MALFORMED', /where the option item points/, 2]],
    ['{"x":[{"a":1}],\n"y":[1 2]}', { item: 'x' }, ['MALFORMED', /',' or ']'/, 2]],
    ['{"x":[{"a":1}]', { item: 'x' }, ['TRUNCATED', /cut off/, 1]],
    [`{"y":${'['.repeat(1002)}`, { item: 'x' }, ['LIMIT', /nested/, 1]],
  ]);

  test.each([{}, { item: 'data' }])(
    'maxRecordBytes limits only the rows, with %j',
    async (options) => {
      const data = Array.from({ length: 50000 }, (_, a) => ({ a }));
      const input = JSON.stringify({
        before: 'x'.repeat(1e6),
        data,
        after: data.map(({ a }) => a),
      });
      expect(await imported(input, { maxRecordBytes: 100, ...options })).toEqual([
        'a',
        ...data.map(({ a }) => [a]),
        ...(options.item ? [] : ['ITEM_GUESSED']),
      ]);
    },
  );
});

describe('keyColumn', () => {
  const id = { keyColumn: 'id' };
  reads([
    ['{"007":{"a":1},"8":{"a":2},"9":null}', id, ['id a', ['007', 1], ['8', 2], ['9', null]]],
    ['{"x":1.5,"y":2.5}', id, ['id value', ['x', 1.5], ['y', 2.5]]],
    ['{"1":{"id":1,"a":2}}', id, ['id a', [1, 2]]],
    ['{"x":{"k":{"a":1}}}{"x":[]}', { ...id, item: 'x' }, ['id a', ['k', 1]]],
    [
      '{"x":{"a":1},"y":{"a":?},"z":{"a":3}}',
      { ...id, ...skip },
      ['id a', ['x', 1], ['z', 3], 'SKIPPED'],
    ],
  ]);

  refuses([
    ['{"x":{"id":"y"}}', id, ['MALFORMED', /differs from its key/, 1]],
    ['[{"a":1}]', id, ['MALFORMED', /keyColumn needs an object/, 1]],
  ]);
});

describe('rows that are arrays', () => {
  reads([
    ['[["a","b"],[1,"x"]]', {}, ['a b', [1, 'x'], 'HEADER_GUESSED']],
    ['["a","b"]\n[1,"x"]\n', {}, ['a b', [1, 'x'], 'HEADER_GUESSED']],
    ['[[1,"x"],[2,"y"]]', {}, ['column_1 column_2', [1, 'x'], [2, 'y'], 'HEADER_GUESSED']],
    ['[["a"],["b"]]', { header: false }, ['column_1', ['a'], ['b']]],
    ['[["a",2.5],["x",1]][["a",2.5]]', { header: true }, ['a 2.5', ['x', 1]]],
    ['[[1,"x"]]', { header: false }, ['p q', [1, 'x']], 'CREATE TABLE t(p, q)'],
    ['[["a"],["x"],["a"]][["a"],["y"]]', { header: true }, ['a', ['x'], ['a'], ['y']]],
    ['[["a","b"],[1]]', { header: true }, ['a b', [1, null], 'ROWS_PADDED']],
    ['[["a","a"],[1,2]]', { header: true }, ['a a_2', [1, 2], 'COLUMN_RENAMED']],
    ['{"values":[["a"],[1]]}', { item: 'values', header: true }, ['a', [1]]],
  ]);

  refuses([
    ['[["a"],\n[1,2]]', {}, ['MALFORMED', /2 values, but the header has 1/, 2]],
    ['[["a"],[1],\n{"a":2}]', {}, ['MALFORMED', /an array for each row/, 2]],
  ]);
});

describe('flatten', () => {
  const flatten = { flatten: true };
  reads([
    ['[{"a":{"b":{"c":1},"d":[{"e":2}]},"f":3}]', flatten, ['a.b.c a.d f', [1, '[{"e":2}]', 3]]],
    ['{"a":{}}{"a":{"b":1}}', flatten, ['a a.b', ['{}', null], [null, 1]]],
    ['{"a":null}{"a":{"b":1}}', flatten, ['a.b', [null], [1]], 'CREATE TABLE t("a.b")'],
    ['{"k":{"a":{"b":1}}}', { ...flatten, keyColumn: 'id' }, ['id a.b', ['k', 1]]],
  ]);

  refuses([
    ['{"a.b":1,"a":{"b":2}}', flatten, ['MALFORMED', /two values for "a.b"/, 1]],
    [`{"${'a'.repeat(4097)}":{"b":1}}`, flatten, ['LIMIT', /dotted name/, 1]],
  ]);
});

describe('beyond the standard', () => {
  reads([
    [
      '{"a":Infinity}{"a":-Infinity}{"a":NaN}',
      {},
      ['a', [Infinity], [-Infinity], [null], 'NAN_AS_NULL'],
    ],
    ['{"a":[NaN,-Infinity,/**/"NaN",]}', {}, ['a', ['[null,-9e999,"NaN"]'], 'NAN_AS_NULL']],
    ['// x\n[{"a"/* : */:"/*y*/",},// z\n]// end', {}, ['a', ['/*y*/']]],
  ]);

  refuses([
    ['[,]', {}, ['MALFORMED', /found ,/, 1]],
    ['[{"a":1,,}]', {}, ['MALFORMED', /found ,/, 1]],
    ['{"a":1}\n/* {"a":2}', {}, ['TRUNCATED', /end of a comment/, 2]],
  ]);

  test("the edge of the reader's window may fall anywhere", async () => {
    const WINDOW_BYTES = 256 * 1024;
    const tail =
      '","n":-12.5e3,/* c */"data":[// d\r\n{"a":-Infinity,},{"a":1.25},],"z":"\\ud83d\\udc4d"}';
    for (let inside = 0; inside <= tail.length; inside++) {
      const input = '{"pad":"'.padEnd(WINDOW_BYTES - inside, 'x') + tail;
      expect(await imported(input)).toEqual(['a', [-Infinity], [1.25], 'ITEM_GUESSED']);
      await closeAll();
    }
  });
});

test('rows under a path are read the same whatever surrounds them', () =>
  fc.assert(
    fc.asyncProperty(
      fc.jsonValue(),
      fc.jsonValue(),
      fc.array(fc.string(), { minLength: 1 }),
      fc.nat(2),
      async (before, after, texts, indent) => {
        const rows = texts.map((a) => ({ a }));
        const input = JSON.stringify({ before, x: { before, rows, after }, after }, null, indent);
        expect(await imported(input, { item: 'x.rows' })).toEqual(['a', ...texts.map((a) => [a])]);
        await closeAll();
      },
    ),
  ));
