// Constants as MySQL stores them in columns of numbers. Undefined means that it would not.
import type { ColumnType, Literal, Value } from '../model';
import { exactNumber, parseDecimal } from '../numbers';
import { BINARY_STRINGS, bytesOfBits } from './tokenizer';

const INTEGER_BITS = new Map([
  ['tinyint', 8n],
  ['smallint', 16n],
  ['mediumint', 24n],
  ['int', 32n],
]);
const MOST_BITS = 64;
/** More than any DECIMAL has, before or after its point. */
const MOST_DIGITS = 100;
/** With so many decimals, a half is only the noise of a double. */
const DOUBLE_DECIMALS = 15;
const LARGEST_FLOAT = 3.4028235e38;
const YEARS = { first: 1901n, last: 2155n };
/** Years of two digits below this one are in the 2000s. */
export const PIVOT_YEAR = 70;

export function rangeOf({ name, isUnsigned }: ColumnType): { least: bigint; most: bigint } {
  if (name === 'year') return { least: YEARS.first, most: YEARS.last };
  const count = 1n << (INTEGER_BITS.get(name) ?? BigInt(MOST_BITS));
  return isUnsigned
    ? { least: 0n, most: count - 1n }
    : { least: -count / 2n, most: count / 2n - 1n };
}

function unsignedOf(bytes: Buffer): bigint | undefined {
  const first = bytes.findIndex((byte) => byte !== 0);
  if (first < 0) return 0n;
  return bytes.length - first > MOST_BITS / 8
    ? undefined
    : BigInt(`0x${bytes.toString('hex', first)}`);
}

function digitsOf(literal: Literal): string | undefined {
  if (literal.kind === 'null') return undefined;
  if (literal.kind === 'boolean') return literal.value ? '1' : '0';
  if (literal.kind === 'bytes' && BINARY_STRINGS.has(literal.bytes))
    return literal.bytes.toString('latin1', 0, 4 * MOST_DIGITS).trim();
  if (literal.kind === 'bytes') return unsignedOf(literal.bytes)?.toString();
  return literal.kind === 'bits'
    ? unsignedOf(bytesOfBits(literal.text))?.toString()
    : literal.text.trim();
}

/** The number times ten to the power of `scale`, rounded half away from zero. */
export function scaled(text: string, scale: number): bigint | undefined {
  const decimal = parseDecimal(text);
  if (!decimal) return undefined;
  const { digits, exponent, isNegative } = decimal;
  const kept = digits.length + exponent + scale;
  if (kept > 2 * MOST_DIGITS) return undefined;
  if (kept < 0) return 0n;
  const roundsUp = digits.charAt(kept) >= '5';
  const size = BigInt(digits.slice(0, kept).padEnd(kept, '0')) + (roundsUp ? 1n : 0n);
  return isNegative ? -size : size;
}

function withPoint(value: bigint, scale: number): string {
  const digits = (value < 0n ? -value : value).toString().padStart(scale + 1, '0');
  const point = digits.length - scale;
  return `${value < 0n ? '-' : ''}${digits.slice(0, point)}${scale > 0 ? '.' : ''}${digits.slice(point)}`;
}

function wholeOf(literal: Literal): bigint | undefined {
  const text = digitsOf(literal) ?? '';
  const whole = scaled(text, 0);
  if (whole === undefined || literal.kind !== 'number' || !/e/i.test(text)) return whole;
  // With an exponent it is a double, of which a half goes to the even side.
  const isHalf = Math.abs(Number(text) % 1) === 0.5;
  return isHalf ? whole - (whole % 2n) : whole;
}

function yearOf(literal: Literal, year: bigint): bigint {
  const isZero = year === 0n && (literal.kind !== 'string' || literal.text.length === 4);
  if (isZero || year < 0n || year >= 100n) return year;
  return year + (year < PIVOT_YEAR ? 2000n : 1900n);
}

export function integerValue(literal: Literal, type: ColumnType): Value | undefined {
  const written = wholeOf(literal);
  if (written === undefined) return undefined;
  const whole = type.name === 'year' ? yearOf(literal, written) : written;
  const { least, most } = rangeOf(type);
  return whole === 0n || (whole >= least && whole <= most) ? exactNumber(String(whole)) : undefined;
}

export function decimalValue(literal: Literal, type: ColumnType): Value | undefined {
  const text = digitsOf(literal) ?? '';
  if (type.size === undefined) return parseDecimal(text) && exactNumber(text);
  const scale = Math.min(type.scale ?? 0, MOST_DIGITS);
  const value = scaled(text, scale);
  if (value === undefined || (type.isUnsigned && value < 0n)) return undefined;
  const digits = value.toString().replace('-', '').length;
  return digits > type.size ? undefined : exactNumber(withPoint(value, scale));
}

/** The server scales only the fraction, and takes a half to the even side. */
function withDecimals(real: number, scale: number): number {
  const whole = Math.floor(real);
  const units = (real - whole) * 10 ** scale;
  if (units % 1 !== 0.5 || scale >= DOUBLE_DECIMALS) return Number(real.toFixed(scale));
  const even = 2 * Math.round(units / 2);
  return Number((whole + even / 10 ** scale).toFixed(scale));
}

export function realValue(literal: Literal, type: ColumnType): Value | undefined {
  const text = digitsOf(literal) ?? '';
  let real = parseDecimal(text) ? Number(text) : NaN;
  if (type.scale !== undefined) real = withDecimals(real, Math.min(type.scale, MOST_DIGITS));
  const fits = Math.abs(real) <= (type.name === 'float' ? LARGEST_FLOAT : Number.MAX_VALUE);
  return fits && !(type.isUnsigned && real < 0) ? real : undefined;
}

/** A string gives its bytes, not the number that it spells. */
export function bitValue(literal: Literal, type: ColumnType): Value | undefined {
  const bytes =
    literal.kind === 'string'
      ? (literal.bytes ?? Buffer.from(literal.text))
      : literal.kind === 'bytes' && literal.bytes;
  const value = bytes ? unsignedOf(bytes) : wholeOf(literal);
  if (value === undefined) return undefined;
  const unsigned = value < 0n ? BigInt.asUintN(MOST_BITS, value) : value;
  const bits = Math.min(type.size ?? MOST_BITS, MOST_BITS);
  return unsigned >> BigInt(bits) === 0n ? exactNumber(String(unsigned)) : undefined;
}

/** The exponents between which the server writes a double without one. */
const PLAIN_DOUBLES = { least: -15, most: 14 };

/** A number of the script as the server turns it into text. */
export function textOfNumber(text: string): string {
  if (!/e/i.test(text)) {
    const plain = text
      .replace(/^\+|\.$/g, '')
      .replace(/^(-?)0*(?=\d)/, '$1')
      .replace(/^(-?)\./, '$10.');
    return /[1-9]/.test(plain) ? plain : plain.replace('-', '');
  }
  const shortest = Number(text).toExponential();
  const decimal = parseDecimal(shortest);
  if (!decimal) return text;
  const power = decimal.exponent + decimal.digits.length - 1;
  if (power < PLAIN_DOUBLES.least || power > PLAIN_DOUBLES.most) return shortest.replace('+', '');
  const scale = Math.max(0, -decimal.exponent);
  return withPoint(scaled(shortest, scale) ?? 0n, scale);
}
