// The bytes that have a meaning in MySQL's scripts.

/** What lies past the last byte of the script. */
export const END = -1;
export const NEWLINE = 0x0a;
export const SPACE = 0x20;
export const BANG = 0x21;
export const DOUBLE_QUOTE = 0x22;
export const HASH = 0x23;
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
export const SEMICOLON = 0x3b;
export const AT_SIGN = 0x40;
export const BACKSLASH = 0x5c;
export const BACKTICK = 0x60;
export const FIRST_NON_ASCII = 0x80;
/** Set in an ASCII letter, it gives the lower case. */
export const LOWER_CASE_BIT = 0x20;

export const codeOf = (character: string): number => character.charCodeAt(0);

/** For each byte, whether `pattern` matches it as a character of Latin-1. */
export function byteSet(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => +pattern.test(String.fromCharCode(byte)));
}

const WORD_BYTES = byteSet(/[\w$\x80-\xff]/);
const SPACES = byteSet(/[ \t-\r]/);

export const isWordByte = (byte: number): boolean => WORD_BYTES[byte] === 1;
export const isSpace = (byte: number): boolean => SPACES[byte] === 1;
export const isDigit = (byte: number): boolean => byte >= ZERO && byte <= NINE;
export const isQuote = (byte: number): boolean =>
  byte === QUOTE || byte === DOUBLE_QUOTE || byte === BACKTICK;

/** What each byte stands for after a backslash. */
export const ESCAPES = Uint8Array.from({ length: 256 }, (_, byte) => byte);
for (const [letter = '', meaning = ''] of ['0\0', 'b\b', 'n\n', 'r\r', 't\t', 'Z\x1a'])
  ESCAPES[codeOf(letter)] = codeOf(meaning);

/** \% and \_ are meant for LIKE, and so keep their backslash. */
export const KEEPS_BACKSLASH = byteSet(/[%_]/);

/** -1 for a byte that is no hexadecimal digit. */
export const HEX_DIGITS = Int8Array.from({ length: 256 }, (_, byte) => {
  const digit = parseInt(String.fromCharCode(byte), 16);
  return Number.isNaN(digit) ? -1 : digit;
});
