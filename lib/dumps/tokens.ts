// The tokens that the tokenizer of each dialect makes, and the parsers read.

/** How deep parentheses, expressions, arrays and comments may nest. */
export const MAX_NESTING = 100;
/** Of a statement other than rows, which becomes tokens in memory. */
export const MAX_STATEMENT_BYTES = 64 * 1024 * 1024;
/** Of one row, as the script writes it. SQLite stores no longer one. */
export const MAX_ROW_BYTES = 1_000_000_000;
/** How much of the script's own text a message quotes. */
export const SHOWN_CHARACTERS = 40;

export type TokenKind =
  /** A keyword or a bare name. */
  | 'word'
  /** A quoted name. */
  | 'name'
  | 'string'
  /** Without its sign. */
  | 'number'
  /** MySQL's 0x00, X'00' and _binary '…'. */
  | 'bytes'
  /** B'01', 0b01 and PostgreSQL's X'0'. */
  | 'bits'
  /** MySQL's @name and @@name. */
  | 'variable'
  /** Punctuation, or a whole operator such as `<=`, `::` or `->>`. */
  | 'symbol'
  | 'end';

export interface Token {
  kind: TokenKind;
  /**
   * Without quotes and escapes. PostgreSQL's words are in lower case, as its server folds them.
   * Bits are zeros and ones, a variable keeps its at signs, and bytes have no text.
   */
  text: string;
  /** What keywords and symbols are matched by: a word in upper case, a symbol, or else empty. */
  key: string;
  /** Of bytes, and of a MySQL string before it is decoded, since it may be meant for a BLOB. */
  bytes?: Buffer;
  line: number;
}

export function makeToken(kind: TokenKind, text: string, line: number, bytes?: Buffer): Token {
  if (kind === 'word') return { kind, text, key: text.toUpperCase(), bytes, line };
  return { kind, text, key: kind === 'symbol' ? text : '', bytes, line };
}

export const isComma = (token: Token): boolean => token.key === ',';
