// A number becomes a REAL only if that REAL gives its digits back.
const { fc, impexp, open } = require('../../support');

const formats = {
  importCsv: (numbers) => `a\n${numbers.join('\n')}\n`,
  importJson: (numbers) => numbers.map((n) => `{"a":${n}}\n`).join(''),
  importXml: (numbers) => `<r>${numbers.map((n) => `<i><a TYPE="REAL">${n}</a></i>`).join('')}</r>`,
};

async function imported(call, numbers, setup) {
  const c = await open(setup);
  const { warnings } = await impexp[call](c.db, Buffer.from(formats[call](numbers)), {
    table: 't',
  });
  return [(await c.rows('SELECT a FROM t')).flat(), warnings];
}

describe.each(Object.keys(formats))('%s', (call) => {
  test.each([
    '99999999999999.99',
    '-999999999999999.99',
    '9007199254740993.0',
    '0.30000000000000001',
    '1.2345e-320',
    '1.0000000000000000000001',
  ])('%s stays text, or is rounded with a warning', async (number) => {
    expect(await imported(call, ['1.5', number])).toEqual([['1.5', number], []]);
    expect(await imported(call, [number], 'CREATE TABLE t(a REAL)')).toEqual([
      [Number(number)],
      [expect.objectContaining({ code: 'NUMBERS_ROUNDED' })],
    ]);
  });

  test('what programs print for a double is read as a REAL', async () => {
    const powers = Array.from({ length: 2098 }, (_, i) => 2 ** (i - 1074));
    const random = fc.sample(fc.double({ min: 1e-300, max: 1e300, noNaN: true }), 2000);
    const numbers = [...powers, ...random].flatMap((x) =>
      [undefined, 14, 15, 16, 18].map((digits) => x.toExponential(digits)),
    );
    expect(await imported(call, numbers)).toEqual([numbers.map(Number), []]);
  });
});

test('of numbers with 16 to 19 digits, just those that change are counted', async () => {
  const significands = fc.sample(fc.bigInt({ min: 10n ** 18n, max: 10n ** 19n - 1n }), 8000);
  const numbers = significands.map((n, i) => {
    const [first, ...rest] = `${String(n).slice(0, 15 + (i % 4))}${1 + (i % 9)}`;
    return `${first}.${rest.join('')}e+${20 + (i % 200)}`;
  });
  const changed = numbers.filter((n) => {
    const printed = [undefined, n.indexOf('e') - 2].map((digits) =>
      Number(n).toExponential(digits),
    );
    return !printed.includes(n);
  });
  const [, [warning]] = await imported('importCsv', numbers, 'CREATE TABLE t(a REAL)');
  expect(warning.message).toContain(`(${changed.length})`);
});
