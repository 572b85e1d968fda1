// The hot loops for rows of VALUES that hold only plain constants, as the dump programs write them.
// At anything else, and at the end of the bytes, they give up and leave the row to the tokenizer.
import { Tag, VALUE_HEAD_BYTES, type RowWriter } from '../../output';
import { PlainBytes } from '../../plain-bytes';
import type { Context } from '../context';
import * as is from '../../bytes';
import type { Source } from '../text/source';
import type { Destination } from './destination';
import { FIELD_ROOM, type Field } from './field';
import { UNUSUAL } from './usual-forms';

// An imported name is looked up at each use, which the loops would feel.
const { CLOSE, COMMA, hasAt, LINE_FEED, MINUS, QUOTE, SPACE, TAB } = is;

/** A string is copied in pieces, since its length is not known beforehand. */
const PIECE_BYTES = 4096;
const NUMBER_BYTES = 64;
const NUMBER_PART = is.byteSet(/[-+\d.e]/);
const NUMBER = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/;
const NULL = Buffer.from('NULL');
const DEFAULT = Buffer.from('DEFAULT');
const TRUE = Buffer.from('true');
const FALSE = Buffer.from('false');
/** Where a string needs more than copying, by whether its escapes and its encoding do. */
const STOPS = [/['\n\0]/, /['\n\0\\]/, /['\n\0\x80-\xff]/, /['\n\0\\\x80-\xff]/].map(is.byteSet);
/** What may change the meaning of a later quote or parenthesis, or ends the row. */
const STRUCTURE = is.byteSet(/['"$();\\/\-\n\x80-\xff]/);

export class PlainRows {
  readonly #context: Context;
  readonly #source: Source;
  readonly #rows: RowWriter;
  readonly #plainText = new PlainBytes(QUOTE, false);
  readonly #plainAscii = new PlainBytes(QUOTE, true);
  #plain = this.#plainText;
  #stops = STOPS[0] as Uint8Array;
  /** The line feeds inside the row at hand. */
  #lines = 0;

  constructor(context: Context) {
    this.#context = context;
    this.#source = context.source;
    this.#rows = context.session.output.rows;
  }

  /** Begins and fills the row whose parenthesis is at hand, and moves past it if it could. */
  write(destination: Destination): boolean {
    const source = this.#source;
    const { bytes, line } = source;
    const { fields } = destination;
    this.#prepare();
    destination.beginRow(line);
    let at = source.at;
    for (let index = 0; index < fields.length; index++) {
      at++;
      while (bytes[at] === SPACE || bytes[at] === TAB) at++;
      const field = fields[index] as Field;
      const after = index === fields.length - 1 ? CLOSE : COMMA;
      if (field.isGenerated) at = hasAt(bytes, at, DEFAULT) ? at + DEFAULT.length : UNUSUAL;
      else if (bytes[at] === QUOTE) at = this.#string(field, at, after, line);
      else at = this.#bare(field, at, after, line);
      if (at === UNUSUAL || bytes[at] !== after) return false;
    }
    source.at = at + 1;
    source.line += this.#lines;
    return true;
  }

  /** Only moves past the row, if it can. */
  skip(): boolean {
    const source = this.#source;
    const { bytes } = source;
    const { length } = bytes;
    this.#prepare();
    const stops = this.#stops;
    let at = source.at + 1;
    for (; at < length; at++) {
      const byte = bytes[at] as number;
      if (STRUCTURE[byte] === 0 || (byte === MINUS && bytes[at + 1] !== MINUS)) continue;
      if (byte !== QUOTE) break;
      // A letter before it may give the string escapes.
      if ((bytes[at - 1] as number) > COMMA) return false;
      for (at++; at < length; at++) {
        if (stops[bytes[at] as number] === 0) continue;
        if (bytes[at] !== LINE_FEED) break;
        this.#lines++;
      }
      if (bytes[at] !== QUOTE) return false;
    }
    if (bytes[at] !== CLOSE) return false;
    source.at = at + 1;
    source.line += this.#lines;
    return true;
  }

  #prepare(): void {
    const { charset, hasStandardStrings } = this.#context.settings;
    const isValid = charset.isUtf8 && this.#source.isUtf8;
    this.#stops = STOPS[(hasStandardStrings ? 0 : 1) + (isValid ? 0 : 2)] as Uint8Array;
    this.#plain = isValid ? this.#plainText : this.#plainAscii;
    this.#lines = 0;
  }

  #string(field: Field, start: number, after: number, line: number): number {
    const rows = this.#rows;
    const stops = this.#stops;
    const { bytes } = this.#source;
    let at = start + 1;
    let used = VALUE_HEAD_BYTES;
    while (at < bytes.length) {
      // Room is made for what counts as written, so the part so far counts for a moment.
      rows.size += used;
      rows.reserve(PIECE_BYTES + FIELD_ROOM);
      rows.size -= used;
      const out = rows.bytes;
      const limit = Math.min(at + PIECE_BYTES, bytes.length);
      let size = rows.size + used;
      for (; at < limit; at++) {
        const count = this.#plain.copy(bytes, at, limit - 1, out, size);
        at += count;
        size += count;
        const byte = bytes[at] as number;
        if (stops[byte] === 1) {
          if (byte === LINE_FEED) this.#lines++;
          else if (byte !== QUOTE) return UNUSUAL;
          else if (bytes[++at] !== QUOTE) {
            if (bytes[at] !== after) return UNUSUAL;
            field.finish(size, line);
            return at;
          }
        }
        out[size++] = byte;
      }
      used = size - rows.size;
    }
    return UNUSUAL;
  }

  /** A number or a keyword. */
  #bare(field: Field, start: number, after: number, line: number): number {
    const rows = this.#rows;
    const { bytes } = this.#source;
    rows.reserve(NUMBER_BYTES + FIELD_ROOM);
    const out = rows.bytes;
    const limit = Math.min(start + NUMBER_BYTES, bytes.length);
    let size = rows.size + VALUE_HEAD_BYTES;
    let at = start;
    for (; at < limit && NUMBER_PART[bytes[at] as number] === 1; at++)
      out[size++] = bytes[at] as number;
    if (at > start) {
      if (bytes[at] !== after) return UNUSUAL;
      if (field.takesNumbers && field.finishUsual(size)) return at;
      const text = bytes.toString('latin1', start, at);
      if (!NUMBER.test(text)) return UNUSUAL;
      field.add({ kind: 'number', text }, line);
      return at;
    }
    if (hasAt(bytes, at, NULL)) {
      out[rows.size++] = Tag.Null;
      return at + NULL.length;
    }
    const isTrue = hasAt(bytes, at, TRUE);
    if (!field.isBoolean || !(isTrue || hasAt(bytes, at, FALSE))) return UNUSUAL;
    out[size] = bytes[at] as number;
    field.finishUsual(size + 1);
    return at + (isTrue ? TRUE : FALSE).length;
  }
}
