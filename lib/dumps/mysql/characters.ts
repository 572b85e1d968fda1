// What MySQL takes for a word, a quote and an escape.
import { BACKTICK, byteSet, codeOf, DOUBLE_QUOTE, QUOTE } from '../bytes';

const WORD_BYTES = byteSet(/[\w$\x80-\xff]/);

export const isWordByte = (byte: number): boolean => WORD_BYTES[byte] === 1;
export const isQuote = (byte: number): boolean =>
  byte === QUOTE || byte === DOUBLE_QUOTE || byte === BACKTICK;

/** What each byte stands for after a backslash. */
export const ESCAPES = Uint8Array.from({ length: 256 }, (_, byte) => byte);
for (const [letter = '', meaning = ''] of ['0\0', 'b\b', 'n\n', 'r\r', 't\t', 'Z\x1a'])
  ESCAPES[codeOf(letter)] = codeOf(meaning);

/** \% and \_ are meant for LIKE, and so keep their backslash. */
export const KEEPS_BACKSLASH = byteSet(/[%_]/);
