// Checks on bytes for values in the form that the server itself writes. Each takes the value from
// `start` to `end`, may rewrite it in place, and returns its new end or UNUSUAL.
import { isShortNumber } from '../../numbers';
import * as is from '../../bytes';
import { MAX_OFFSET_HOURS } from '../values/moments';

// An imported name is looked up at each use, which the loops would feel.
const { BACKSLASH, codeOf, COLON, MINUS, NINE, PLUS, POINT, SPACE, ZERO } = is;
const isDigit = (byte: number): boolean => byte >= ZERO && byte <= NINE;

export const UNUSUAL = -1;
/** The most that a check adds to a value. */
export const GROWTH_BYTES = 3;

const DATE_BYTES = 10;
const TIME_BYTES = 8;
const UUID_BYTES = 36;
const UUID_HYPHENS = Uint8Array.from('xxxxxxxx-xxxx-xxxx-xxxx-', (each) => Number(each === '-'));
/** With no more than two digits of exponent, a real this short is within a double's range. */
const REAL_BYTES = 40;
/** The 29th of February takes the slow way. */
const MONTH_DAYS = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const NO_DIGIT = 0xff;
const HEX_DIGITS = '0123456789abcdef';
const HEX_VALUES = Uint8Array.from({ length: 256 }, (_, byte) => {
  const at = HEX_DIGITS.indexOf(String.fromCharCode(byte));
  return at < 0 ? NO_DIGIT : at;
});
const [LETTER_E, LETTER_F, LETTER_T, LETTER_X] = Buffer.from('eftx');
const ONE = codeOf('1');
const NO_PAIR = 100;

function skipDigits(bytes: Buffer, start: number, end: number): number {
  let at = start;
  while (at < end && isDigit(bytes[at] as number)) at++;
  return at;
}

function pairAt(bytes: Buffer, at: number): number {
  const tens = bytes[at] as number;
  const ones = bytes[at + 1] as number;
  return isDigit(tens) && isDigit(ones) ? (tens - ZERO) * 10 + ones - ZERO : NO_PAIR;
}

export function usualInteger(bytes: Buffer, start: number, end: number, largest: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let value = 0;
  for (let at = first; at < end; at++) {
    const byte = bytes[at] as number;
    if (!isDigit(byte)) return UNUSUAL;
    value = value * 10 + byte - ZERO;
  }
  return first < end && value <= largest ? end : UNUSUAL;
}

/** Zeros at the end of the fraction go, so that a whole number is an integer. */
export function usualDecimal(
  bytes: Buffer,
  start: number,
  end: number,
  wholeDigits: number,
  scale: number,
): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  const point = skipDigits(bytes, first, end);
  if (point === first || point - first > wholeDigits || end - point - 1 > scale) return UNUSUAL;
  if (point < end && bytes[point] !== POINT) return UNUSUAL;
  let last = end;
  while (last > point && bytes[last - 1] === ZERO) last--;
  if (last === point + 1) last = point;
  return isShortNumber(bytes, start, last) ? last : UNUSUAL;
}

export function usualReal(bytes: Buffer, start: number, end: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let at = skipDigits(bytes, first, end);
  if (at === first || end - start > REAL_BYTES) return UNUSUAL;
  // It may be -0, which gets a warning.
  if (first > start && bytes[first] === ZERO && bytes[end - 1] === ZERO) return UNUSUAL;
  if (at === end) {
    bytes[end] = POINT;
    bytes[end + 1] = ZERO;
    return end + 2;
  }
  if (bytes[at] === POINT) at = skipDigits(bytes, at + 1, end);
  if (at === end) return end;
  const hasSign = bytes[at + 1] === PLUS || bytes[at + 1] === MINUS;
  const isExponent = bytes[at] === LETTER_E && hasSign && end === at + 4;
  return isExponent && pairAt(bytes, at + 2) < NO_PAIR ? end : UNUSUAL;
}

export function usualBoolean(bytes: Buffer, start: number, end: number): number {
  const byte = bytes[start];
  if (end !== start + 1 || (byte !== LETTER_T && byte !== LETTER_F)) return UNUSUAL;
  bytes[start] = byte === LETTER_T ? ONE : ZERO;
  return end;
}

/** Undoes what `usualBytes` has decoded, since the slow way needs the digits whole. */
function restoreDigits(bytes: Buffer, start: number, end: number): number {
  for (let at = end - 1; at >= start; at--) {
    const byte = bytes[at] as number;
    const place = start + 2 * (at - start + 1);
    bytes[place] = HEX_DIGITS.charCodeAt(byte >> 4);
    bytes[place + 1] = HEX_DIGITS.charCodeAt(byte & 0xf);
  }
  bytes.write('\\x', start);
  return UNUSUAL;
}

export function usualBytes(bytes: Buffer, start: number, end: number): number {
  const isHex = end > start && bytes[start] === BACKSLASH && bytes[start + 1] === LETTER_X;
  if (!isHex || (end - start) % 2 === 1) return UNUSUAL;
  let size = start;
  for (let at = start + 2; at < end; at += 2) {
    const high = HEX_VALUES[bytes[at] as number] as number;
    const low = HEX_VALUES[bytes[at + 1] as number] as number;
    if ((high | low) === NO_DIGIT) return restoreDigits(bytes, start, size);
    bytes[size++] = high * 16 + low;
  }
  return size;
}

export function usualUuid(bytes: Buffer, start: number, end: number): number {
  if (end - start !== UUID_BYTES) return UNUSUAL;
  for (let at = 0; at < UUID_BYTES; at++) {
    const byte = bytes[start + at] as number;
    const wantsHyphen = at < UUID_HYPHENS.length && UUID_HYPHENS[at] === 1;
    if (wantsHyphen ? byte !== MINUS : HEX_VALUES[byte] === NO_DIGIT) return UNUSUAL;
  }
  return end;
}

export function countCharacters(bytes: Buffer, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) if (((bytes[at] as number) & 0xc0) !== 0x80) count++;
  return count;
}

export function usualDate(bytes: Buffer, start: number, end: number): number {
  if (end - start !== DATE_BYTES) return UNUSUAL;
  if (bytes[start + 4] !== MINUS || bytes[start + 7] !== MINUS) return UNUSUAL;
  const century = pairAt(bytes, start);
  if (century === 0 || century === NO_PAIR || pairAt(bytes, start + 2) === NO_PAIR) return UNUSUAL;
  const day = pairAt(bytes, start + 8);
  return day > 0 && day <= (MONTH_DAYS[pairAt(bytes, start + 5)] ?? 0) ? end : UNUSUAL;
}

/** SQLite wants the minutes too. */
function usualOffset(bytes: Buffer, start: number, end: number): number {
  const hours = pairAt(bytes, start + 1);
  const hasSign = bytes[start] === PLUS || (bytes[start] === MINUS && hours > 0);
  if (!hasSign || hours > MAX_OFFSET_HOURS) return UNUSUAL;
  if (end === start + 6 && bytes[start + 3] === COLON && pairAt(bytes, start + 4) < 60) return end;
  if (end !== start + 3) return UNUSUAL;
  bytes[end] = COLON;
  bytes[end + 1] = ZERO;
  bytes[end + 2] = ZERO;
  return end + GROWTH_BYTES;
}

export function usualTime(
  bytes: Buffer,
  start: number,
  end: number,
  decimals: number,
  hasZone: boolean,
): number {
  let at = start + TIME_BYTES;
  if (at > end || bytes[start + 2] !== COLON || bytes[start + 5] !== COLON) return UNUSUAL;
  if (pairAt(bytes, start) > 23 || pairAt(bytes, start + 3) > 59) return UNUSUAL;
  if (pairAt(bytes, start + 6) > 59) return UNUSUAL;
  if (at < end && bytes[at] === POINT) {
    const first = at + 1;
    at = skipDigits(bytes, first, end);
    if (at === first || at - first > decimals || bytes[at - 1] === ZERO) return UNUSUAL;
  }
  if (hasZone) return usualOffset(bytes, at, end);
  return at === end ? end : UNUSUAL;
}

export function usualTimestamp(
  bytes: Buffer,
  start: number,
  end: number,
  decimals: number,
  hasZone: boolean,
): number {
  const gap = start + DATE_BYTES;
  if (gap >= end || bytes[gap] !== SPACE || usualDate(bytes, start, gap) < 0) return UNUSUAL;
  return usualTime(bytes, gap + 1, end, decimals, hasZone);
}
