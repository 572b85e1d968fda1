const { fc, impexp } = require('../support');

/** x * 10^decimals by exact arithmetic, with a tie going to even, as printf has it. */
function rounded(x, decimals) {
  let [numerator, denominator] = [x, 1n];
  while (!Number.isInteger(numerator)) [numerator, denominator] = [numerator * 2, denominator * 2n];
  const scaled = BigInt(numerator) * 10n ** BigInt(decimals);
  const [whole, twiceRest] = [scaled / denominator, (scaled % denominator) * 2n];
  if (twiceRest === denominator) return whole + (whole % 2n);
  return twiceRest > denominator ? whole + 1n : whole;
}

/** The slow formatter: %g below 1000 and %.3f from there, for sizes that get no exponent. */
function printed(x) {
  if (x < 0) return `-${printed(-x)}`;
  const decimals = Math.max(3, 5 - Number(x.toExponential().split('e')[1]));
  const digits = String(rounded(x, decimals)).padStart(decimals + 1, '0');
  return `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`.replace(/\.?0*$/, '');
}

const hasNoExponent = (x) => Math.abs(x) >= 1e-4 && (Math.abs(x) < 1e6 || !Number.isInteger(x));
const between = (min, max) => fc.integer({ min, max });

/** Moves x by so many units in its last place. */
function nudged([x, steps]) {
  const bits = new BigInt64Array(Float64Array.of(x).buffer);
  bits[0] += BigInt(steps);
  return new Float64Array(bits.buffer)[0];
}

test.each([
  ['any digits', fc.tuple(between(1, 2 ** 31 - 1), between(1, 13)).map(([n, e]) => n / 10 ** e)],
  ['halves', fc.tuple(between(1e5, 2e6), between(1, 10)).map(([n, e]) => (n + 0.5) / 10 ** e)],
  ['exact ties', fc.tuple(between(1, 2 ** 22), between(1, 14)).map(([n, e]) => n / 2 ** e)],
  [
    'edges',
    fc
      .tuple(fc.constantFrom(1, 1.1, 0.99999, 0.9999995, 0.99999995), between(-4, 8))
      .map(([n, e]) => n * 10 ** e),
  ],
])('coordinates are rounded as by printf: %s', (_, sizes) => {
  const numbers = fc.array(fc.tuple(sizes, between(-2, 2)).map(nudged), {
    maxLength: 30,
    size: 'max',
  });
  fc.assert(
    fc.property(numbers, (all) => {
      const values = [1, ...all.filter(hasNoExponent).flatMap((x) => [x, -x])];
      const blob = impexp.encodeSamples(values, 'double');
      expect(impexp.bltVector(blob, { type: 'double' }).split(' ')).toEqual(values.map(printed));
    }),
  );
});

test('a scaled path is made of such coordinates', () => {
  const samples = fc.int16Array({ minLength: 2, maxLength: 200 });
  fc.assert(
    fc.property(samples, between(1, 9999), between(-9999, 9999), (signal, xStep, yStep) => {
      const axes = { xScale: xStep / 1e4, xOffset: 40, yScale: yStep / 1e4, yOffset: 40000 };
      const path = impexp.svgPath(impexp.encodeSamples(signal, 'short_le'), {
        type: 'short_le',
        ...axes,
      });
      const points = [...signal].flatMap((y, x) => [
        x * axes.xScale + axes.xOffset,
        y * axes.yScale + axes.yOffset,
      ]);
      expect(path.match(/[\d.]+/g)).toEqual(points.map(printed));
    }),
  );
});
