// Awkward random values, as the text that a server reads. None of our code makes them.
const { fc } = require('../../support');

const TRAPS = [
  ...'\\\'"`\n\r\t\b\x1a\x7f;,(){}$%_ 0é€ÿ表ソ😀\u00a0\u2028\ufeff\ufffd',
  ...['\\.', '\n\\.\n', '\\N', 'NULL', '\r\n', '-- ', '/*', '*/', '/*!', '$$', "');\n", '\\x41'],
];
const LOOKALIKES = ['', '007', '1e3', '1.50', ' 1', '-0', '0x41', 'NULL', 't', '2020-01-01'];

/** Text of at most `maxLength` characters, of those that `allowed` matches. */
function text(maxLength, allowed = /[^\0]/u) {
  const unit = fc.oneof(
    { arbitrary: fc.constantFrom('\0', ...TRAPS), weight: 4 },
    fc.string({ unit: 'binary', maxLength: 1 }),
    fc.string({ maxLength: 3 }),
  );
  const mixed = fc.array(unit, { maxLength: 12 }).map((units) => units.join(''));
  const fit = (whole) =>
    [...whole]
      .filter((c) => allowed.test(c))
      .slice(0, maxLength)
      .join('');
  return fc.oneof({ arbitrary: mixed, weight: 4 }, fc.constantFrom(...LOOKALIKES)).map(fit);
}

const hexOf = (value) => Buffer.from(value).toString('hex');

function hexBytes(maxLength) {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('\0\\\'"\n\r\x1a1é')));
  return fc.oneof(fc.array(byte, { maxLength }), text(Math.floor(maxLength / 4))).map(hexOf);
}

function integer(bits, isSigned = true) {
  const min = isSigned ? -(2n ** BigInt(bits - 1)) : 0n;
  const max = min + 2n ** BigInt(bits) - 1n;
  return fc.oneof(fc.bigInt({ min, max }), fc.constantFrom(min, max, 0n, 1n)).map(String);
}

const digitRun = (maxLength) =>
  fc.string({ unit: fc.constantFrom(...'0001234567899'), maxLength, size: 'max' });

const decimal = (precision, scale) =>
  fc
    .tuple(fc.constantFrom('', '-'), digitRun(precision - scale), digitRun(scale))
    .map(([sign, whole, fraction]) => `${sign}0${whole}.${fraction}0`);

const finite = { noNaN: true, noDefaultInfinity: true };
const everyday = fc.integer().map((n) => n / 100);
const double = fc.oneof(fc.double(finite), everyday, fc.integer()).map((x) => x.toExponential());
const float = fc
  .oneof(fc.float({ ...finite, min: -(2 ** 127), max: 2 ** 127 }), everyday)
  .map(String);

const fraction = digitRun(6).map((digits) => (digits ? `.${digits}` : ''));
const second = (from, to) =>
  fc
    .integer({ min: Date.parse(from) / 1000, max: Date.parse(to) / 1000 })
    .map((seconds) => new Date(seconds * 1000).toISOString().slice(0, 19).replace('T', ' '));
const timestamp = (from, to) => fc.tuple(second(from, to), fraction).map((parts) => parts.join(''));
const date = (from, to) => second(from, to).map((moment) => moment.slice(0, 10));
const time = timestamp('2000-01-01', '2000-01-02').map((moment) => moment.slice(11));

const json = fc
  .oneof(text(20), fc.integer(), fc.dictionary(text(5), fc.array(fc.oneof(text(9), everyday))))
  .map((value) => JSON.stringify(value));

/** Mostly the usual values, and now and then one of the `special` ones. */
const sometimes = (usual, ...special) =>
  fc.oneof({ arbitrary: usual, weight: 5 }, fc.constantFrom(...special));

module.exports = {
  date,
  decimal,
  double,
  float,
  hexBytes,
  hexOf,
  integer,
  json,
  sometimes,
  text,
  time,
  timestamp,
};
