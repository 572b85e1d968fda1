// The bytes that mean something in the scripts of both dialects.

export const TAB = 0x09;
export const LINE_FEED = 0x0a;
export const RETURN = 0x0d;
export const SPACE = 0x20;
export const BANG = 0x21;
export const DOUBLE_QUOTE = 0x22;
export const HASH = 0x23;
export const DOLLAR = 0x24;
export const AMPERSAND = 0x26;
export const QUOTE = 0x27;
export const OPEN = 0x28;
export const CLOSE = 0x29;
export const STAR = 0x2a;
export const PLUS = 0x2b;
export const COMMA = 0x2c;
export const MINUS = 0x2d;
export const POINT = 0x2e;
export const SLASH = 0x2f;
export const ZERO = 0x30;
export const NINE = 0x39;
export const COLON = 0x3a;
export const SEMICOLON = 0x3b;
export const AT_SIGN = 0x40;
export const BACKSLASH = 0x5c;
export const BACKTICK = 0x60;
export const FIRST_NON_ASCII = 0x80;
/** Set in an ASCII letter, it gives the lower case. */
export const LOWER_CASE_BIT = 0x20;
/** In place of a byte, after the last of the script. */
export const END = -1;

export const codeOf = (character: string): number => character.charCodeAt(0);

/** A table with a 1 for each byte that `pattern` matches as a character. */
export const byteSet = (pattern: RegExp): Uint8Array =>
  Uint8Array.from({ length: 256 }, (_, byte) => Number(pattern.test(String.fromCharCode(byte))));

export const isDigit = (byte: number): boolean => byte >= ZERO && byte <= NINE;

export const isSpace = (byte: number): boolean => byte === SPACE || (byte >= TAB && byte <= RETURN);

export function countLines(bytes: Buffer, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) if (bytes[at] === LINE_FEED) count++;
  return count;
}

/** For short pieces, where a call of Buffer's own costs more than the loop. */
export function hasAt(bytes: Buffer, start: number, piece: Buffer): boolean {
  const { length } = piece;
  if (start + length > bytes.length) return false;
  for (let at = 0; at < length; at++) if (bytes[start + at] !== piece[at]) return false;
  return true;
}

/** -1 for a byte that is no hexadecimal digit. */
export const HEX_DIGITS = Int8Array.from({ length: 256 }, (_, byte) => {
  const digit = parseInt(String.fromCharCode(byte), 16);
  return Number.isNaN(digit) ? -1 : digit;
});
