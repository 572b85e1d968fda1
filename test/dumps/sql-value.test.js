// A value that is written as SQL comes back exactly.
const { sqlOfValue } = require('../../dist/dumps/sql-value');
const { fc, open } = require('../support');

test('every double comes back as the same real', async () => {
  const c = await open();
  const reals = fc.sample(fc.double({ noNaN: true }), 1000).concat(0.1, 5, 5e-324, -Infinity);
  const list = reals.map((real) => `(${sqlOfValue(real)})`).join();
  const found = await c.rows(`SELECT column1, typeof(column1) FROM (VALUES ${list})`);
  expect(found).toEqual(reals.map((real) => [real, 'real']));
});

test.each(["it's", '\0', 'a\\0\0\\b\\\0', '\0'.repeat(2000)])(
  'text %# comes back',
  async (text) => {
    const c = await open();
    const hex = Buffer.from(text).toString('hex').toUpperCase();
    expect(await c.rows(`SELECT hex(${sqlOfValue(text)})`)).toEqual([[hex]]);
  },
);

test('the other values are plain literals', () => {
  const values = [null, -(2n ** 63n), 19.99, Buffer.from([0, 255])];
  expect(values.map(sqlOfValue)).toEqual(['NULL', '-9223372036854775808', '19.99', "X'00FF'"]);
});
