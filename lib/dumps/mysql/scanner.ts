// A place in the bytes of a script, and the steps over spaces, comments and quotes.
import { ImpexpError } from '../../errors';
import {
  BACKSLASH,
  BACKTICK,
  BANG,
  codeOf,
  DOUBLE_QUOTE,
  END,
  HASH,
  isDigit,
  isSpace,
  MINUS,
  LINE_FEED,
  SLASH,
  SPACE,
  STAR,
} from '../bytes';
import { ESCAPES, KEEPS_BACKSLASH } from './characters';
import type { Settings } from './settings';

/** Thrown where the bytes at hand end. The reader goes back to its mark, and waits for more. */
export const NEEDS_MORE = new Error('more of the script is needed');

/** A comment for a version such as 99999 or 999999 is meant to be run by no server. */
const NO_SERVERS_VERSION = /^(99\d{3}|9\d{5})$/;
const SHORT_VERSION_DIGITS = 5;
const LONG_VERSION_DIGITS = 6;
const MARIADB_MARK = codeOf('M');

export function truncated(reason: string, line: number): ImpexpError {
  return new ImpexpError('TRUNCATED', `the script is cut off: ${reason}`, { line });
}

export class Scanner {
  bytes: Buffer = Buffer.alloc(0);
  isLast = false;
  at = 0;
  line = 1;
  /** Inside a comment whose content the server runs. */
  isConditional = false;
  /** Whether the script has had such a comment, as every dump has. */
  hasConditionals = false;
  delimiter: Buffer = Buffer.from(';');
  readonly settings: Settings;
  readonly #mark = { at: 0, line: 1, isConditional: false };

  constructor(settings: Settings) {
    this.settings = settings;
  }

  get markedAt(): number {
    return this.#mark.at;
  }

  open(bytes: Buffer, isLast: boolean): void {
    this.bytes = bytes;
    this.isLast = isLast;
    this.at = 0;
    this.mark();
  }

  /** Says that all before this place is dealt with. */
  mark(): void {
    this.#mark.at = this.at;
    this.#mark.line = this.line;
    this.#mark.isConditional = this.isConditional;
  }

  backToMark(): void {
    Object.assign(this, this.#mark);
  }

  byteAt(at: number): number {
    if (at < this.bytes.length) return this.bytes[at] as number;
    if (this.isLast) return END;
    throw NEEDS_MORE;
  }

  sees(wanted: Uint8Array, at = this.at): boolean {
    for (let index = 0; index < wanted.length; index++)
      if (this.byteAt(at + index) !== wanted[index]) return false;
    return true;
  }

  /** Moves on, and counts the lines on the way. */
  moveTo(end: number): void {
    const { bytes } = this;
    for (let at = this.at; at < end; at++) if (bytes[at] === LINE_FEED) this.line++;
    this.at = end;
  }

  endOfLine(from: number): number {
    const end = this.bytes.indexOf(LINE_FEED, from);
    if (end < 0 && !this.isLast) throw NEEDS_MORE;
    return end < 0 ? this.bytes.length : end;
  }

  /** Two for a character whose second byte could be mistaken for ASCII, and else one. */
  widthAt(at: number): number {
    const { pairs } = this.settings.charset;
    return pairs?.leads[this.byteAt(at)] && pairs.trails[this.byteAt(at + 1)] ? 2 : 1;
  }

  startsLineComment(at: number): boolean {
    const byte = this.byteAt(at);
    if (byte !== MINUS) return byte === HASH;
    return this.byteAt(at + 1) === MINUS && this.byteAt(at + 2) <= SPACE;
  }

  startsBlockComment(at: number): boolean {
    return this.byteAt(at) === SLASH && this.byteAt(at + 1) === STAR;
  }

  /** Where the content of the comment at `start` begins, if a server would run it. */
  startOfConditional(start: number): number | undefined {
    const bang = this.byteAt(start + 2) === MARIADB_MARK ? start + 3 : start + 2;
    if (this.byteAt(bang) !== BANG) return undefined;
    const first = bang + 1;
    let digits = 0;
    while (digits < LONG_VERSION_DIGITS && isDigit(this.byteAt(first + digits))) digits++;
    if (digits < SHORT_VERSION_DIGITS) return first;
    const version = this.bytes.toString('latin1', first, first + digits);
    return NO_SERVERS_VERSION.test(version) ? undefined : first + digits;
  }

  endOfBlockComment(start: number): number {
    // One with a version may hold plain ones.
    const mayNest = this.byteAt(start + 2) === BANG;
    let isNested = false;
    for (let at = start + 2; this.byteAt(at) !== END; at++) {
      if (this.#endsBlockComment(at)) {
        if (!isNested) return at + 2;
        isNested = false;
        at++;
      } else if (mayNest && this.startsBlockComment(at)) {
        isNested = true;
        at++;
      }
    }
    throw truncated('a comment is not closed', this.line);
  }

  /** Passes one space, one comment or one end of a conditional comment, if that is next. */
  skipBlank(): boolean {
    const { at } = this;
    if (isSpace(this.byteAt(at))) this.moveTo(at + 1);
    else if (this.startsLineComment(at)) this.at = this.endOfLine(at);
    else if (this.startsBlockComment(at)) {
      const content = this.startOfConditional(at);
      this.moveTo(content ?? this.endOfBlockComment(at));
      this.isConditional ||= content !== undefined;
      this.hasConditionals ||= this.isConditional;
    } else if (this.isConditional && this.#endsBlockComment(at)) {
      this.at += 2;
      this.isConditional = false;
    }
    return this.at > at;
  }

  skipBlanks(): void {
    while (this.skipBlank());
  }

  quotesName(quote: number): boolean {
    return quote === BACKTICK || (quote === DOUBLE_QUOTE && this.settings.hasAnsiQuotes);
  }

  /** The place after the quote that closes the one at `start`. */
  endOfQuoted(start: number): number {
    const { bytes } = this;
    const quote = bytes[start] as number;
    const escape = this.#escapeWithin(quote);
    const hasPairs = this.settings.charset.pairs !== undefined;
    for (let at = start + 1; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === quote) {
        if (this.byteAt(at + 1) !== quote) return at + 1;
        at++;
      } else if (byte === escape) at++;
      else if (hasPairs) at += this.widthAt(at) - 1;
    }
    throw this.isLast ? truncated('a quote is not closed', this.line) : NEEDS_MORE;
  }

  /** Passes a string or a quoted name, and returns a copy of its bytes without the escapes. */
  takeQuoted(): Buffer {
    const { bytes, at: start } = this;
    const quote = bytes[start] as number;
    const escape = this.#escapeWithin(quote);
    const hasPairs = this.settings.charset.pairs !== undefined;
    const end = this.endOfQuoted(start);
    const content = Buffer.allocUnsafe(end - start);
    let size = 0;
    for (let at = start + 1; at < end - 1; at++) {
      let byte = bytes[at] as number;
      if (byte === quote) at++;
      else if (byte === escape) {
        const letter = bytes[++at] as number;
        if (KEEPS_BACKSLASH[letter]) content[size++] = BACKSLASH;
        byte = ESCAPES[letter] as number;
      } else if (hasPairs && this.widthAt(at) === 2) {
        content[size++] = byte;
        byte = bytes[++at] as number;
      }
      content[size++] = byte;
    }
    this.moveTo(end);
    return content.subarray(0, size);
  }

  #escapeWithin(quote: number): number {
    return this.settings.hasEscapes && !this.quotesName(quote) ? BACKSLASH : END;
  }

  #endsBlockComment(at: number): boolean {
    return this.byteAt(at) === STAR && this.byteAt(at + 1) === SLASH;
  }
}
