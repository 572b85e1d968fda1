// Which of a server's numbers stay numbers.
const { exactNumber, isShortNumber } = require('../../dist/dumps/numbers');

test.each([
  ['0', 0n],
  ['-0.00', 0n],
  ['12.00', 12n],
  ['1.5e3', 1500n],
  ['9223372036854775807', 9223372036854775807n],
  ['-9223372036854775808', -9223372036854775808n],
  ['0.10', 0.1],
  ['-1234567890123.450000', -1234567890123.45],
  ['0.000000000000000000000000000001', 1e-30],
])('%s is a number', (text, value) => {
  expect(exactNumber(text)).toBe(value);
});

test.each(['9223372036854775808', '1234567890123.456', '1e-400', '1e999999999', 'NaN', '.', ''])(
  '"%s" stays text',
  (text) => {
    expect(exactNumber(text)).toBe(text);
  },
);

test('the quick test passes only plain numbers that cannot be rounded', () => {
  const short = ['-12', '0.25', '999999999999999999', '1234567890123.45'];
  const others = ['', '-', '.', '1.2.3', '1e3', '9999999999999999999', '1234567890123.456'];
  const passes = (text) => isShortNumber(Buffer.from(`(${text})`), 1, text.length + 1);
  expect([...short, ...others].filter(passes)).toEqual(short);
});
