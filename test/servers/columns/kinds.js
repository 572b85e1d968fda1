// How a value must arrive in SQLite. Each kind tells whether the value that better-sqlite3 read
// (a bigint, a number, a string or a Buffer) is right for the bytes that the server gave.
const { isDeepStrictEqual } = require('node:util');
const { digits } = require('../server');

const DIGITS_OF_A_DOUBLE = 15;
const INSTANT = /^(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d)(\.\d+)?([-+]\d\d:\d\d|Z)?$/;

const blob = (value, held) => Buffer.isBuffer(value) && value.equals(held);
const text = (value, held) => value === String(held);

function integer(value, held) {
  const exact = BigInt(String(held));
  return value === (BigInt.asIntN(64, exact) === exact ? exact : String(held));
}

// SQLite has no NaN, and a column of REALs drops the sign of zero.
const real = (value, held) => value === (String(held) === 'NaN' ? 'NaN' : Number(String(held)));

/** Every digit is there, and it is a number unless a double might not hold it. */
function decimal(value, held) {
  const exact = digits(String(held));
  if (Buffer.isBuffer(value) || digits(String(value)) !== exact) return false;
  const [significant] = /\d+/.exec(exact) ?? [];
  const mayBeText = significant === undefined || significant.length > DIGITS_OF_A_DOUBLE;
  const isPastIntegers = Math.abs(Number(exact)) >= 2 ** 63;
  return typeof value !== 'string' || mayBeText || isPastIntegers;
}

/** The same moment as the server's in UTC, with an offset that SQLite reads. */
function instant(value, held) {
  const read = (moment) => {
    const [, date, clock, fraction = 0, offset = 'Z'] = INSTANT.exec(moment) ?? [];
    return date ? [Date.parse(`${date}T${clock}${offset}`), Number(fraction)] : moment;
  };
  return isDeepStrictEqual(read(value), read(String(held)));
}

const json = (value, held) =>
  typeof value === 'string' && isDeepStrictEqual(JSON.parse(value), JSON.parse(held));

module.exports = { blob, decimal, instant, integer, json, real, text };
