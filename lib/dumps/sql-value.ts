// Writes a value as SQL that every SQLite version reads back exactly.
import { blobLiteral } from '../values/binary-string';
import type { Value } from './model';

/** SQLite 3.40 misreads numbers below about 1e-291, so smaller ones are written as a product. */
const SMALLEST_REAL = 1e-280;
const SCALE = 2 ** 200;
/** Digits after the first, enough to lie nowhere near halfway between two doubles. */
const SAFE_DECIMALS = 17;
const PADDED_DIGITS = 22;
/** A number shifted by this is at least 1/32 of the gap between doubles: more than SQLite strays. */
const STRAY_SHIFT = 57n;

/** Whether the shortest digits of `size` still mean it to a parser that is slightly off. */
function hasSafeDigits(size: number): boolean {
  const [mantissa = '', exponent] = size.toExponential().split('e');
  const digits = BigInt(mantissa.replace('.', '').padEnd(PADDED_DIGITS, '0'));
  const stray = digits >> STRAY_SHIFT;
  const power = Number(exponent) - (PADDED_DIGITS - 1);
  return [digits - stray, digits + stray].every((near) => Number(`${near}e${power}`) === size);
}

function sqlOfReal(value: number): string {
  if (Number.isNaN(value)) return "'NaN'";
  if (value < 0 || Object.is(value, -0)) return `-${sqlOfReal(-value)}`;
  if (value === Infinity) return '9e999';
  if (value > 0 && value < SMALLEST_REAL)
    return `(${sqlOfReal(value * SCALE)} * ${sqlOfReal(1 / SCALE)})`;
  const text = hasSafeDigits(value) ? String(value) : value.toExponential(SAFE_DECIMALS);
  return /[.e]/.test(text) ? text : `${text}.0`;
}

function sqlOfText(text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  if (!text.includes('\0')) return quoted;
  // A cast from bytes would depend on the database's encoding, and a chain of || has a limit.
  const escaped = quoted.replaceAll('\\', '\\b').replaceAll('\0', '\\0');
  return `replace(replace(${escaped}, '\\0', char(0)), '\\b', '\\')`;
}

/** A number is written as a real, and NaN as text. The SQL may start with a minus. */
export function sqlOfValue(value: Value): string {
  if (value === null) return 'NULL';
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number') return sqlOfReal(value);
  if (typeof value === 'string') return sqlOfText(value);
  return blobLiteral(value);
}
