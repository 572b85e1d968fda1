// Which numbers of an integer or a decimal column SQLite holds without rounding them.

/** A double gives back any decimal of this many digits, and SQLite prints no more. */
const REAL_DIGITS = 15;
/** An integer of this many digits always fits 64 bits. */
const INTEGER_DIGITS = 18;
/** Below this, a double has fewer digits. */
const SMALLEST_NORMAL = 2.2250738585072014e-308;
const LARGEST_INTEGER = 2n ** 63n - 1n;

const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const NINE = 0x39;

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

export const fitsInteger = (value: bigint): boolean =>
  value <= LARGEST_INTEGER && value >= -LARGEST_INTEGER - 1n;

/** A number is `digits` times ten to the power of `exponent`. */
export interface Decimal {
  isNegative: boolean;
  /** With no zero at either end, and so empty for zero. */
  digits: string;
  exponent: number;
}

export function parseDecimal(text: string): Decimal | undefined {
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign, whole = '', fraction = '', power = '0'] = match;
  const all = whole + fraction;
  let end = all.length;
  while (end > 0 && all.charCodeAt(end - 1) === ZERO) end--;
  const digits = all.slice(0, end).replace(/^0+/, '');
  if (digits === '') return { isNegative: false, digits, exponent: 0 };
  return { isNegative: sign === '-', digits, exponent: Number(power) + whole.length - end };
}

/**
 * A whole number that fits 64 bits is a bigint, and a fraction that a double gives back is a
 * number. Anything else, such as a longer number or NaN, is `text` itself.
 */
export function exactNumber(text: string): bigint | number | string {
  const decimal = parseDecimal(text);
  if (!decimal) return text;
  const { isNegative, digits, exponent } = decimal;
  if (exponent >= 0) {
    if (digits.length + exponent > INTEGER_DIGITS + 1) return text;
    const size = BigInt(digits + '0'.repeat(exponent));
    const whole = isNegative ? -size : size;
    return fitsInteger(whole) ? whole : text;
  }
  const real = Number(text);
  return digits.length <= REAL_DIGITS && Math.abs(real) >= SMALLEST_NORMAL ? real : text;
}

/**
 * The quick test for hot loops: whether these bytes are a plain number, such as -12 or 0.25, that
 * is too short to be rounded. If not, ask `exactNumber`.
 */
export function isShortNumber(bytes: Uint8Array, start: number, end: number): boolean {
  let digits = 0;
  let hasPoint = false;
  for (let at = bytes[start] === MINUS ? start + 1 : start; at < end; at++) {
    const byte = bytes[at] as number;
    if (byte >= ZERO && byte <= NINE) digits++;
    else if (byte === POINT && !hasPoint) hasPoint = true;
    else return false;
  }
  return digits > 0 && digits <= (hasPoint ? REAL_DIGITS : INTEGER_DIGITS);
}
