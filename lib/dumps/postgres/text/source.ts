// The piece of the script at hand, and the place in it.
import { isUtf8 } from 'node:buffer';
import { MAX_NESTING } from '../../tokens';
import { cutOff, FatalError, NEEDS_MORE } from '../failures';
import { END, FIRST_NON_ASCII, isSpace, LINE_FEED, MINUS, RETURN, SLASH, STAR } from '../../bytes';

export class Source {
  bytes: Buffer = Buffer.alloc(0);
  isLast = false;
  at = 0;
  line = 1;
  /** Where the reader starts again, if the bytes end too early. */
  kept = 0;
  keptLine = 1;
  #isUtf8: boolean | undefined;

  take(bytes: Buffer, isLast: boolean): this {
    this.bytes = bytes;
    this.isLast = isLast;
    this.#isUtf8 = undefined;
    this.kept = 0;
    this.rewind();
    return this;
  }

  /** What lies before this place is done with. */
  keep(): void {
    this.kept = this.at;
    this.keptLine = this.line;
  }

  rewind(): void {
    this.at = this.kept;
    this.line = this.keptLine;
  }

  /** Whether the piece is valid up to its last ASCII byte, so that no value needs its own check. */
  get isUtf8(): boolean {
    if (this.#isUtf8 === undefined) {
      const last = this.bytes.findLastIndex((byte) => byte < FIRST_NON_ASCII);
      this.#isUtf8 = isUtf8(this.bytes.subarray(0, last + 1));
    }
    return this.#isUtf8;
  }

  /** END only after the last byte of the whole script. */
  byte(at: number): number {
    if (at < this.bytes.length) return this.bytes[at] as number;
    if (this.isLast) return END;
    throw NEEDS_MORE;
  }

  /** The place of the next line feed, or the end of the script. */
  endOfLine(from: number): number {
    const end = this.bytes.indexOf(LINE_FEED, from);
    if (end >= 0) return end;
    if (this.isLast) return this.bytes.length;
    throw NEEDS_MORE;
  }

  /** Moves past the line feed at `end`, if there is one. */
  passLine(end: number): void {
    this.at = Math.min(end + 1, this.bytes.length);
    if (this.at > end) this.line++;
  }

  seesLineComment(): boolean {
    return this.byte(this.at) === MINUS && this.byte(this.at + 1) === MINUS;
  }

  skipLineComment(): void {
    let byte = this.byte(this.at);
    while (byte !== LINE_FEED && byte !== RETURN && byte !== END) byte = this.byte(++this.at);
  }

  /** Returns the next byte, as the other skips do. */
  skipSpace(): number {
    for (; ; this.at++) {
      const byte = this.byte(this.at);
      if (!isSpace(byte)) return byte;
      if (byte === LINE_FEED) this.line++;
    }
  }

  /** Passes over one comment, if one starts here. */
  skipComment(): boolean {
    if (this.seesLineComment()) this.skipLineComment();
    else if (this.#sees(SLASH, STAR)) this.#skipBlockComment();
    else return false;
    return true;
  }

  /** Space and comments. */
  skipBlanks(): number {
    for (;;) {
      const byte = this.skipSpace();
      if (!this.skipComment()) return byte;
    }
  }

  #sees(first: number, second: number): boolean {
    return this.byte(this.at) === first && this.byte(this.at + 1) === second;
  }

  #skipBlockComment(): void {
    const { line } = this;
    let depth = 0;
    do {
      const byte = this.byte(this.at);
      if (byte === END) throw cutOff('a comment does not end', line);
      if (byte === LINE_FEED) this.line++;
      const change = Number(this.#sees(SLASH, STAR)) - Number(this.#sees(STAR, SLASH));
      depth += change;
      this.at += change === 0 ? 1 : 2;
      if (depth > MAX_NESTING)
        throw new FatalError('LIMIT', `comments nest more than ${MAX_NESTING} deep`, { line });
    } while (depth > 0);
  }
}
