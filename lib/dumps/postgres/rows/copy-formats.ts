// The rows of COPY's text and CSV formats. The loops copy each value straight to the output.
import { Tag, VALUE_HEAD_BYTES, type RowWriter } from '../../output';
import { PlainBytes } from '../../plain-bytes';
import { cutOff, malformed } from '../failures';
import { BACKSLASH, END, hasAt, LINE_FEED } from '../../bytes';
import { SHORT_ESCAPES, unescape } from '../text/escapes';
import type { Source } from '../text/source';
import type { CopyOptions } from './copy-options';
import { FIELD_ROOM, type Field } from './field';

const NUL_MESSAGE = 'PostgreSQL has no NUL character in text';

export interface CopyFormat {
  /** The line feed that ends the row at hand, whose first line ends at `end`. */
  endOfRow(source: Source, end: number, leads: Uint8Array): number;
  /** Writes the value at `start` of a row in UTF-8, and returns the place after it. */
  write(field: Field, bytes: Buffer, start: number, end: number, line: number): number;
  /** Passes over it instead. */
  skip(bytes: Buffer, start: number, end: number): number;
}

function addNull(rows: RowWriter): void {
  rows.bytes[rows.size++] = Tag.Null;
}

export class TextFormat implements CopyFormat {
  readonly #rows: RowWriter;
  readonly #delimiter: number;
  readonly #nullText: Buffer;
  readonly #plain: PlainBytes;

  constructor(rows: RowWriter, { delimiter, nullText }: CopyOptions) {
    this.#rows = rows;
    this.#delimiter = delimiter;
    this.#nullText = nullText;
    this.#plain = new PlainBytes(delimiter, false);
  }

  /** A backslash makes a line feed part of a value. */
  endOfRow(source: Source, firstEnd: number, leads: Uint8Array): number {
    const { bytes } = source;
    let end = firstEnd;
    let at = source.at;
    while (bytes[end - 1] === BACKSLASH && end < bytes.length) {
      while (at < end) {
        if (bytes[at] === BACKSLASH) at++;
        at += at + 1 < end && leads[bytes[at] as number] ? 2 : 1;
      }
      if (at === end) break;
      end = source.endOfLine(at);
      source.line++;
    }
    return end;
  }

  write(field: Field, bytes: Buffer, start: number, end: number, line: number): number {
    const rows = this.#rows;
    const delimiter = this.#delimiter;
    rows.reserve(end - start + FIELD_ROOM);
    const afterNull = start + this.#nullText.length;
    const mayBeNull = afterNull === end || (afterNull < end && bytes[afterNull] === delimiter);
    if (mayBeNull && hasAt(bytes, start, this.#nullText)) {
      addNull(rows);
      return afterNull;
    }
    const out = rows.bytes;
    let size = rows.size + VALUE_HEAD_BYTES;
    let at = start;
    for (; at < end; at++) {
      const count = this.#plain.copy(bytes, at, end, out, size);
      at += count;
      size += count;
      let byte = bytes[at] as number;
      if (at === end || byte === delimiter) break;
      if (byte === BACKSLASH)
        byte = ++at < end ? (SHORT_ESCAPES[bytes[at] as number] as number) : 0;
      if (byte === 0) return this.#writeSlowly(field, bytes, start, end, line);
      out[size++] = byte;
    }
    field.finish(size, line);
    return at;
  }

  skip(bytes: Buffer, start: number, end: number): number {
    let at = start;
    while (at < end && bytes[at] !== this.#delimiter) at += bytes[at] === BACKSLASH ? 2 : 1;
    return Math.min(at, end);
  }

  #writeSlowly(field: Field, bytes: Buffer, start: number, end: number, line: number): number {
    const last = this.skip(bytes, start, end);
    field.add({ kind: 'string', text: unescape(bytes.subarray(start, last), 'copy', line) }, line);
    return last;
  }
}

export class CsvFormat implements CopyFormat {
  readonly #rows: RowWriter;
  readonly #options: CopyOptions;

  constructor(rows: RowWriter, options: CopyOptions) {
    this.#rows = rows;
    this.#options = options;
  }

  endOfRow(source: Source, _: number, leads: Uint8Array): number {
    const { quote, escape } = this.#options;
    const { line } = source;
    let isQuoted = false;
    for (let at = source.at; ; at++) {
      const byte = source.byte(at);
      if (byte === END) throw cutOff('this row does not end', line);
      if (byte === LINE_FEED && !isQuoted) return at;
      if (byte === LINE_FEED) source.line++;
      else if (isQuoted && byte === escape && this.#isEscapable(source.byte(at + 1))) at++;
      else if (byte === quote) isQuoted = !isQuoted;
      else if (leads[byte] && source.byte(at + 1) !== LINE_FEED) at++;
    }
  }

  write(field: Field, bytes: Buffer, start: number, end: number, line: number): number {
    const rows = this.#rows;
    const { delimiter, quote, escape, nullText } = this.#options;
    rows.reserve(end - start + FIELD_ROOM);
    const out = rows.bytes;
    const first = rows.size + VALUE_HEAD_BYTES;
    let size = first;
    let isQuoted = false;
    let at = start;
    for (; at < end && (isQuoted || bytes[at] !== delimiter); at++) {
      const byte = bytes[at] as number;
      if (byte === 0) throw malformed(NUL_MESSAGE, line);
      if (isQuoted && byte === escape && this.#isEscapable(bytes[at + 1]))
        out[size++] = bytes[++at] as number;
      else if (byte === quote) isQuoted = !isQuoted;
      else out[size++] = byte;
    }
    const looksNull = size - first === nullText.length && hasAt(out, first, nullText);
    if (looksNull && this.#meansNull(field, at - start > size - first)) addNull(rows);
    else field.finish(size, line);
    return at;
  }

  skip(bytes: Buffer, start: number, end: number): number {
    const { delimiter, quote, escape } = this.#options;
    let isQuoted = false;
    let at = start;
    for (; at < end && (isQuoted || bytes[at] !== delimiter); at++)
      if (isQuoted && bytes[at] === escape && this.#isEscapable(bytes[at + 1])) at++;
      else if (bytes[at] === quote) isQuoted = !isQuoted;
    return at;
  }

  #isEscapable(byte: number | undefined): boolean {
    return byte === this.#options.quote || byte === this.#options.escape;
  }

  #meansNull({ column }: Field, wasQuoted: boolean): boolean {
    const options = this.#options;
    return wasQuoted ? options.forcesNull(column.name) : !options.forcesNotNull(column.name);
  }
}
