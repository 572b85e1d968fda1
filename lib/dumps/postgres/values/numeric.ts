// Reads integers, decimals, money and floats. Each gives undefined for what the server would refuse.
import type { ColumnType } from '../../model';
import { parseDecimal } from '../../numbers';
import { plainNumber } from '../text/lexer';

/** The server's limits for a numeric, before and after the point. */
const MAX_WHOLE_DIGITS = 131_072;
const MAX_SCALE = 16_383;
const MONEY_SCALE = 2;
const INTEGER_BITS = new Map([
  ['smallint', 16],
  ['int', 32],
]);

/** Amounts without their sign and symbol, as lc_monetary may write them. */
const POINT_AMOUNT = /^(?=.*\d)[\d,]*(?:\.\d*)?$/;
const COMMA_AMOUNT = /^\d{1,3}(?:\.?\d{3})*,\d\d$/;
const CLEAR_POINT_AMOUNT = /^[\d,]*\d(?:\.\d\d)?$/;
const MAX_MONEY_CHARACTERS = 100;

/** NaN and the infinities, in the server's own spelling. */
function specialOf(text: string): string | undefined {
  if (/^[+-]?nan$/i.test(text)) return 'NaN';
  if (!/^[+-]?inf(?:inity)?$/i.test(text)) return undefined;
  return text.startsWith('-') ? '-Infinity' : 'Infinity';
}

function signedNumber(text: string): string | undefined {
  const digits = plainNumber(text.replace(/^[+-]/, ''));
  return digits && text.startsWith('-') ? `-${digits}` : digits;
}

/** Writes a number without an exponent, rounded half away from zero if there is a `scale`. */
export function fixed(text: string, scale?: number): string | undefined {
  const decimal = parseDecimal(text);
  if (!decimal) return undefined;
  const { isNegative, digits, exponent } = decimal;
  const [, fraction = '', power = '0'] = /^[^.e]*(?:\.(\d*))?(?:e(.*))?$/i.exec(text) ?? [];
  const places = scale ?? Math.max(0, fraction.length - Number(power));
  if (digits.length + exponent > MAX_WHOLE_DIGITS || places > MAX_SCALE) return undefined;
  const length = digits.length + exponent + places;
  let kept = digits === '' || length <= 0 ? '' : digits.slice(0, length).padEnd(length, '0');
  if ((digits[length] ?? '0') >= '5') kept = String(BigInt(kept) + 1n);
  const sign = isNegative && kept !== '' ? '-' : '';
  if (places <= 0) return kept === '' ? '0' : sign + kept + '0'.repeat(-places);
  const padded = kept.padStart(places + 1, '0');
  return `${sign}${padded.slice(0, -places)}.${padded.slice(-places)}`;
}

/** A number is rounded into an integer column, but a string must be whole. */
export function integerOf(text: string, type: ColumnType, rounds: boolean): bigint | undefined {
  const number = signedNumber(text.trim());
  if (number === undefined || (!rounds && /[.e]/i.test(number))) return undefined;
  const whole = fixed(number, 0);
  if (whole === undefined) return undefined;
  const value = BigInt(whole);
  return BigInt.asIntN(INTEGER_BITS.get(type.name) ?? 64, value) === value ? value : undefined;
}

function moneyOf(text: string): string | undefined {
  if (text.length > MAX_MONEY_CHARACTERS) return undefined;
  const match = /^(\D*?)(\.?\d(?:[\d.,\s'’]*\d)?)(\D*)$/.exec(text);
  if (!match) return undefined;
  const around = `${match[1]}${match[3]}`;
  const symbol = around.replace(/[-+−().\s]/g, '');
  if (!/^(?:\p{L}{0,3}\p{Sc}?|\p{L}{1,4})$/u.test(symbol)) return undefined;
  const sign = /[-−(]/.test(around) ? '-' : '';
  const amount = (match[2] as string).replace(/[\s'’]/g, '');
  if (symbol !== '' && COMMA_AMOUNT.test(amount))
    return fixed(sign + amount.replaceAll('.', '').replace(',', '.'), MONEY_SCALE);
  // In another currency, 1.234 may be a thousand times more.
  const pattern = symbol === '' || symbol === '$' ? POINT_AMOUNT : CLEAR_POINT_AMOUNT;
  return pattern.test(amount) ? fixed(sign + amount.replaceAll(',', ''), MONEY_SCALE) : undefined;
}

/** The digits that the server would print. */
export function decimalOf(written: string, type: ColumnType): string | undefined {
  const text = written.trim();
  const number = signedNumber(text);
  if (type.name === 'money') return number ? fixed(number, MONEY_SCALE) : moneyOf(text);
  if (number === undefined) return specialOf(text);
  if (type.size === undefined) return fixed(number);
  const scale = type.scale ?? 0;
  const rounded = fixed(number, scale);
  const decimal = parseDecimal(rounded ?? '');
  if (!decimal?.digits) return rounded;
  return decimal.digits.length + decimal.exponent <= type.size - scale ? rounded : undefined;
}

/** SQLite would turn NaN into NULL, so it stays text. */
export function realOf(written: string): number | string | undefined {
  const text = written.trim();
  const special = specialOf(text);
  if (special) return special === 'NaN' ? special : Number(special);
  const decimal = parseDecimal(text);
  const value = Number(text);
  if (!decimal || !Number.isFinite(value)) return undefined;
  return value === 0 && decimal.digits !== '' ? undefined : value;
}
