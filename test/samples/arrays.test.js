const { SaxesParser } = require('saxes');
const { failure, fc, impexp, loaded } = require('../support');
const { hex } = require('../support/values');

const { bltVector, decodeSamples, downsample, encodeSamples, plotSvg, svgPath, tk3dPath, tkPath } =
  impexp;

const GETTERS = {
  short: 'Int16',
  ushort: 'Uint16',
  int: 'Int32',
  uint: 'Uint32',
  bigint: 'BigInt64',
  float: 'Float32',
  double: 'Float64',
};
const TYPES = [
  ['char', 'Int8'],
  ['uchar', 'Uint8'],
  ['float', 'Float32'],
  ['double', 'Float64'],
  ...Object.entries(GETTERS).flatMap(([name, getter]) => [
    [`${name}_le`, getter],
    [`${name}_be`, getter],
  ]),
];
const refusal = (message) => expect.objectContaining(failure('INVALID_ARGUMENT', message));

describe.each(TYPES)('%s', (type, getter) => {
  const size = Number(getter.match(/\d+/)) / 8;
  const blobs = fc.uint8Array({ maxLength: 200, size: 'max' });

  test('decodes as a DataView does, and encodes back', () => {
    fc.assert(
      fc.property(blobs, (bytes) => {
        const blob = bytes.subarray(1);
        const view = new DataView(blob.buffer, blob.byteOffset, blob.length);
        const expected = Array.from({ length: Math.floor(blob.length / size) }, (_, i) =>
          view[`get${getter}`](i * size, !type.endsWith('_be')),
        );
        const samples = decodeSamples(blob, type);
        expect([samples.constructor.name, ...samples]).toEqual([`${getter}Array`, ...expected]);
        expect(decodeSamples(encodeSamples(expected, type), type)).toEqual(samples);
      }),
    );
  });

  test("has the statistics of SQL's aggregates, and packs back", async () => {
    const c = await loaded();
    const answer = (sql) => c.value(sql).catch((error) => error.message);
    await fc.assert(
      fc.asyncProperty(blobs, async (bytes) => {
        const args = `${hex(bytes)}, '${type}'`;
        for (const name of ['count', 'min', 'max', 'sum', 'avg']) {
          const [ours, sql] = [
            await answer(`SELECT samples_${name}(${args})`),
            await answer(`SELECT ${name}(y) FROM samples(${args})`),
          ];
          // The order of additions may change the last bit.
          if (ours !== sql)
            expect(Math.abs(ours / sql - 1)).toBeLessThan(/sum|avg/.test(name) ? 1e-15 : 0);
        }
        const packed = await c.value(`SELECT samples_pack(y, '${type}') FROM samples(${args})`);
        expect(decodeSamples(packed ?? Buffer.of(), type)).toEqual(decodeSamples(bytes, type));
      }),
      { numRuns: 25 },
    );
  });
});

test.each([
  ["blt_vec_y(x'ffffffff', 'UINT_BE')", '4294967295'],
  ["blt_vec_y(x'0000000000000001', 'bigint_le', 1, 0, 1)", '72057594037927936'],
  ["tk_path_from_blob(x'0102', NULL, '', NULL, '2')", '0 2 1 4'],
  ["svg_path_from_blob(x'0000803f0000807f0000c07f00000040', 'float_le')", 'M 0 1 L 3 2'],
  ["blt_vec_y(NULL) || blt_vec_y(x'01')", '1'],
  ['blt_vec(3, 2) || blt_vec(3, 2, 10)', '616'],
  ["blt_vec('a')", ''],
  ["hex(subblob(x'0102030405060708', -3, 2))", '0607'],
  ["hex(subblob(x'0102030405060708', 1, 4, 2, 2))", '01020506'],
  ["hex(subblob(x'0102030405060708', 2, 9223372036854775807, 2, 4))", '020308'],
  [
    "group_concat(x || ':' || y) FROM samples(x'0a141e28', 'char') WHERE x > 0 AND x < 3",
    '1:20,2:30',
  ],
  [
    "group_concat(y) FROM (SELECT x'01' AS d UNION ALL SELECT x'0203' UNION ALL SELECT NULL), samples(d)",
    '1,2,3',
  ],
])('SELECT %s', async (sql, expected) =>
  expect(await (await loaded()).value(`SELECT ${sql}`)).toBe(expected),
);

test.each([
  [
    "svg_path_from_blob(x'01', 'shrot')",
    /bad type name 'shrot'; the types are char uchar short_le/,
  ],
  ["* FROM samples(x'01', 'shrot')", /the types are/],
  ['* FROM samples', /needs its arguments/],
  ['blt_vec_x()', /need at least 1 argument/],
  ["samples_pack(128, 'char')", /128 is out of range for char/],
  ["samples_pack(1.5, 'int_le')", /out of range/],
  ["samples_pack(NULL, 'int_le')", /NULL is out of range/],
  ["samples_pack(1e39, 'float')", /out of range/],
  ["samples_pack('a', 'float')", /not a number/],
  ["samples_sum(x'7fffffffffffffff0000000000000001', 'bigint_be')", /integer overflow/],
])('SELECT %s fails', async (sql, message) =>
  expect((await loaded()).value(`SELECT ${sql}`)).rejects.toThrow(message),
);

test.each([
  [[256], 'uchar'],
  [[0.5], 'char'],
  [['1'], 'double'],
  [[2n ** 63n], 'bigint_le'],
  [[NaN], 'bigint_be'],
])('encodeSamples refuses %p as %s', (values, type) => {
  expect(() => encodeSamples(values, type)).toThrow(refusal(/values\[0\] must be a number that/));
});

describe('paths', () => {
  const format = (x) => bltVector(encodeSamples([x], 'double'), { type: 'double' });

  test.each([
    [1234567, '1234567'],
    [1e6, '1e+06'],
    [1500000, '1.5e+06'],
    [1234567.8912, '1234567.891'],
    [999.9996, '1000'],
    [0.1234565, '0.123456'],
    [1e-5, '1e-05'],
    [1e300, '1e+300'],
    [-0, '0'],
    [-0.25, '-0.25'],
  ])('write %p as %s', (x, text) => expect(format(x)).toBe(text));

  test('round to six digits, or to three decimals from 1000 on', () => {
    const numbers = fc
      .tuple(fc.integer(), fc.integer({ min: -14, max: 8 }))
      .map(([n, power]) => n * 1.0000001 * 10 ** power);
    fc.assert(
      fc.property(numbers, (x) =>
        expect(Number(format(x))).toBe(
          Number(Math.abs(x) < 1000 ? x.toPrecision(6) : x.toFixed(3)),
        ),
      ),
      { numRuns: 5000 },
    );
  });

  test('take scales, and need two points', () => {
    const blob = Buffer.of(1, 2, 3);
    expect(svgPath(blob, { type: 'char', xScale: 2, xOffset: 1, yScale: -1, yOffset: 5 })).toBe(
      'M 1 4 L 3 3 5 2',
    );
    expect([
      tkPath(blob),
      tk3dPath(blob.subarray(1), { z: 2, zScale: 3, zOffset: 1 }),
      bltVector(blob, { axis: 'x' }),
    ]).toEqual(['0 1 1 2 2 3', '0 2 7 1 3 7', '0 1 2']);
    expect([svgPath(Buffer.of(1)), bltVector(Buffer.of())]).toEqual([null, '']);
    expect(() => svgPath(blob, { type: 'short' })).toThrow(refusal(/one of char, uchar, short_le/));
  });
});

describe('downsample', () => {
  test('gives at most so many of the samples, in order, with the extremes or the ends', () => {
    fc.assert(
      fc.property(
        fc.int8Array({ minLength: 1, maxLength: 300, size: 'max' }),
        fc.integer({ min: 2, max: 40 }),
        fc.constantFrom('minmax', 'lttb'),
        (signal, points, method) => {
          const { x, y } = downsample(encodeSamples(signal, 'char'), {
            type: 'char',
            points,
            method,
          });
          expect(x.length).toBeLessThanOrEqual(points);
          expect([...x]).toEqual([...new Set(x)].sort((a, b) => a - b));
          expect([...y]).toEqual([...x].map((i) => signal[i]));
          if (method === 'lttb') expect([x[0], x.at(-1)]).toEqual([0, signal.length - 1]);
          else
            expect([Math.min(...y), Math.max(...y)]).toEqual([
              Math.min(...signal),
              Math.max(...signal),
            ]);
        },
      ),
    );
  });

  test.each(['minmax', 'lttb'])('%s keeps a spike and a gap', (method) => {
    const signal = new Float32Array(10000).fill(NaN, 2000, 4000).fill(9, 7777, 7778);
    const { x, y } = downsample(encodeSamples(signal, 'float'), {
      type: 'float',
      points: 50,
      method,
      xScale: 2,
    });
    expect([x[y.indexOf(9)], y.includes(NaN)]).toEqual([2 * 7777, true]);
  });
});

describe('plotSvg', () => {
  function parse(svg) {
    const found = { texts: [], lines: [] };
    const parser = new SaxesParser();
    parser.on('text', (text) => text.trim() && found.texts.push(text));
    parser.on(
      'opentag',
      ({ attributes }) => attributes.class === 'series' && found.lines.push(attributes.d),
    );
    parser.write(svg).close();
    expect(svg).not.toMatch(/NaN|Infinity|undefined/);
    return found;
  }

  test('has round ticks, a legend, and text that stays text', () => {
    const series = [
      { x: [0, 0.97], y: [-3, 47], label: '<a> & "b"' },
      { x: [0], y: [1n] },
    ];
    expect(parse(plotSvg(series, { title: '</svg>\0', width: 500, height: 200 })).texts).toEqual([
      '</svg>\ufffd',
      '<a> & "b"',
      'Series 2',
      '0.0',
      '0.2',
      '0.4',
      '0.6',
      '0.8',
      '-20',
      '0',
      '20',
      '40',
      '60',
    ]);
  });

  test('leaves gaps', () => {
    expect(
      parse(plotSvg({ x: [0, 1, 2, 3, 4, 5], y: [1, 2, NaN, 1, null, 2] })).lines[0].match(/M/g),
    ).toHaveLength(3);
  });

  test('thins a long series and keeps its peak', () => {
    const x = Float64Array.from({ length: 200000 }, (_, i) => i);
    const [line] = parse(plotSvg({ x, y: x.map((i) => (i === 123457 ? 100 : i % 7)) })).lines;
    const heights = line
      .replace('h0', '')
      .match(/[\d.]+/g)
      .filter((_, i) => i % 2)
      .map(Number);
    expect([heights.length <= 4 * 800, Math.min(...heights)]).toEqual([true, 14]);
  });

  test('draws any numbers inside the picture', () => {
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.double(), fc.double()), { maxLength: 4 }), (points) => {
        const [line] = parse(
          plotSvg({ x: points.map(([x]) => x), y: points.map(([, y]) => y) }),
        ).lines;
        expect((line.match(/-?[\d.]+/g) ?? []).filter((n) => n < 0 || n > 800)).toEqual([]);
        expect(line !== '').toBe(points.some((point) => point.every(Number.isFinite)));
      }),
      { numRuns: 1000 },
    );
  });

  test('names a series that is not one', () => {
    expect(() => plotSvg([{ x: [1], y: [] }])).toThrow(refusal(/series 1 must be/));
  });
});
