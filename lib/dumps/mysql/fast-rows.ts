// The hot loop: a row of plain constants goes from the script's bytes straight to the output.
// It gives up at anything else, and the row is then read again through tokens.
import { isUtf8 } from 'node:buffer';
import { ImpexpError } from '../../errors';
import type { Literal } from '../model';
import { Tag, VALUE_HEAD_BYTES, type RowWriter } from '../output';
import { PlainBytes } from '../plain-bytes';
import * as byteNames from '../bytes';
import * as characters from './characters';
import { UTF8 } from './charsets';
import { Copies, copiesText, slotOf, type Slot } from './fast-plan';
import type { Insert } from './insert';
import type { Scanner } from './scanner';

// As constants of this file, they cost the loops no look-up.
const { BACKSLASH, CLOSE, COMMA, END, FIRST_NON_ASCII, HEX_DIGITS } = byteNames;
const { codeOf, LOWER_CASE_BIT, MINUS, LINE_FEED, NINE, OPEN, POINT, QUOTE, SPACE, ZERO, isSpace } =
  byteNames;
const { ESCAPES, KEEPS_BACKSLASH } = characters;

/** The tokens take longer rows, beside which their cost is small. */
const LONGEST_ROW_BYTES = 32 * 1024;
/** No number of this many digits is rounded. */
const EXACT_DIGITS = 15;
/** No double of this many digits is too large for a FLOAT. */
const REAL_DIGITS = 30;
const GIVES_UP = -1;
const NULL_WORD = Buffer.from('null');
const BINARY_WORD = Buffer.from("_binary '");
const QUOTED_HEX = Buffer.from("x'");
const HEX_LETTER = codeOf('x');

/** Without the zeros that the server pads it with, and without a point that nothing follows. */
function endOfFraction(bytes: Buffer, end: number): number {
  let at = end;
  while (bytes[at - 1] === ZERO) at--;
  return bytes[at - 1] === POINT ? at - 1 : at;
}

export class FastRows {
  readonly insert: Insert;
  readonly #writer: RowWriter;
  readonly #slots: Slot[];
  readonly #room: number;
  readonly #escape: number;
  readonly #isUtf8: boolean;
  readonly #isConverted: boolean;
  readonly #isUsable: boolean;
  readonly #idSlot: Slot | undefined;
  readonly #plain = new PlainBytes(QUOTE, true);
  #bytes: Buffer = Buffer.alloc(0);
  #stop = 0;
  #line = 0;
  /** The row's own id, which counts only once the row is whole. */
  #id = 0;

  constructor(insert: Insert) {
    const { settings, session } = insert.server;
    this.insert = insert;
    this.#writer = session.output.rows;
    this.#slots = insert.columns.map((column) => slotOf(column, settings));
    this.#idSlot = this.#slots.find(({ column }) => column === insert.ids?.column);
    this.#room = LONGEST_ROW_BYTES + this.#slots.length * VALUE_HEAD_BYTES;
    this.#escape = settings.hasEscapes ? BACKSLASH : END;
    this.#isUtf8 = settings.charset === UTF8;
    const impliesOnlyId = insert.implied.every((column) => column === insert.ids?.column);
    this.#isUsable = impliesOnlyId && insert.target.columns.length > 0 && !settings.charset.pairs;
    this.#isConverted = settings.convertedFrom !== undefined;
  }

  /** Writes the row at the scanner's place and passes it, or returns false and does neither. */
  take(scanner: Scanner): boolean {
    if (!this.#isUsable) return false;
    const { bytes } = scanner;
    this.#bytes = bytes;
    this.#stop = Math.min(bytes.length, scanner.at + LONGEST_ROW_BYTES);
    this.#line = scanner.line;
    let at = this.#skipSpaces(scanner.at);
    if (at >= this.#stop || bytes[at] !== OPEN) return false;
    this.#writer.beginRow(this.insert.target, this.#line);
    this.#writer.reserve(this.#room);
    const slots = this.#slots;
    for (let index = 0; index < slots.length; index++) {
      at = this.#value(this.#skipSpaces(at + 1), slots[index] as Slot);
      if (at === GIVES_UP) return false;
      at = this.#skipSpaces(at);
      if (at >= this.#stop || bytes[at] !== (index === slots.length - 1 ? CLOSE : COMMA))
        return false;
    }
    if (!this.#count()) return false;
    this.#writer.endRow();
    this.insert.rows++;
    scanner.at = at + 1;
    scanner.line = this.#line;
    return true;
  }

  #count(): boolean {
    const { ids } = this.insert;
    if (!ids) return true;
    if (this.#idSlot) ids.largest = Math.max(ids.largest, this.#id);
    else if (ids.hasPlainNext) this.#writer.add(ids.take(this.#line));
    else return false;
    return true;
  }

  #skipSpaces(start: number): number {
    const bytes = this.#bytes;
    let at = start;
    for (; at < this.#stop && (bytes[at] as number) <= SPACE; at++) {
      if (bytes[at] === LINE_FEED) this.#line++;
      else if (!isSpace(bytes[at] as number)) break;
    }
    return at;
  }

  /** These return the place after the value. */
  #value(at: number, slot: Slot): number {
    if (at + 1 >= this.#stop) return GIVES_UP;
    const byte = this.#bytes[at] as number;
    const isHex = byte === ZERO && this.#bytes[at + 1] === HEX_LETTER;
    if (!isHex && (byte === MINUS || (byte >= ZERO && byte <= NINE))) return this.#number(at, slot);
    if (slot === this.#idSlot) return GIVES_UP;
    if (byte === QUOTE) return this.#string(at, slot, false);
    if (isHex) return this.#hex(at + 2, slot);
    if (this.#sees(QUOTED_HEX, at, LOWER_CASE_BIT))
      return this.#quotedHex(at + QUOTED_HEX.length, slot);
    if (this.#sees(BINARY_WORD, at, 0))
      return this.#string(at + BINARY_WORD.length - 1, slot, true);
    if (!this.#sees(NULL_WORD, at, LOWER_CASE_BIT)) return GIVES_UP;
    if (!slot.column.generated) this.#writer.bytes[this.#writer.size++] = Tag.Null;
    return at + NULL_WORD.length;
  }

  #sees(word: Buffer, at: number, caseBit: number): boolean {
    if (at + word.length > this.#stop) return false;
    for (let index = 0; index < word.length; index++)
      if (((this.#bytes[at + index] as number) | caseBit) !== word[index]) return false;
    return true;
  }

  /** Makes a value of the `size` bytes that lie after the room for its head. */
  #keep(tag: Tag, size: number): void {
    const { bytes, size: head } = this.#writer;
    bytes[head] = tag;
    bytes[head + 1] = size;
    bytes[head + 2] = size >> 8;
    bytes[head + 3] = 0;
    bytes[head + 4] = 0;
    this.#writer.size = head + VALUE_HEAD_BYTES + size;
  }

  /** A copy of what `#keep` would have kept. */
  #copied(size: number): Buffer {
    const start = this.#writer.size + VALUE_HEAD_BYTES;
    return Buffer.from(this.#writer.bytes.subarray(start, start + size));
  }

  /** For a value that cannot be copied as it is. A bad one is reported when the tokens meet it. */
  #convert(literal: Literal, { column }: Slot, end: number): number {
    if (column.generated) return end;
    try {
      this.#writer.add(this.insert.valueOf(literal, column, this.#line));
    } catch (error) {
      if (error instanceof ImpexpError) return GIVES_UP;
      throw error;
    }
    this.#writer.reserve(this.#room);
    return end;
  }

  #number(start: number, slot: Slot): number {
    const bytes = this.#bytes;
    const out = this.#writer.bytes;
    const stop = this.#stop;
    const shift = this.#writer.size + VALUE_HEAD_BYTES - start;
    const isNegative = bytes[start] === MINUS;
    const first = isNegative ? start + 1 : start;
    out[start + shift] = MINUS;
    let whole = 0;
    let point = -1;
    let at = first;
    for (; at < stop; at++) {
      const byte = bytes[at] as number;
      if (byte === POINT && point < 0) point = at;
      else if (byte < ZERO || byte > NINE) break;
      else if (point < 0) whole = whole * 10 + (byte - ZERO);
      out[at + shift] = byte;
    }
    if (at === first || point === at - 1 || point === first) return GIVES_UP;
    const isPadded = slot.copies === Copies.Decimals && point >= 0 && at - first - 1 > EXACT_DIGITS;
    const end = isPadded ? endOfFraction(bytes, at) : at;
    const decimals = point < 0 || end === point ? 0 : end - point - 1;
    const digits = (point < 0 ? at : point) - first + decimals;
    const fitsScale = decimals <= slot.scale;
    const fitsSign = !isNegative || !slot.column.type.isUnsigned;
    const signed = isNegative ? -whole : whole;
    let isCopied = fitsScale && fitsSign && digits <= EXACT_DIGITS;
    if (slot.copies === Copies.Integers) isCopied &&= signed >= slot.least && signed <= slot.most;
    else if (slot.copies === Copies.Decimals) isCopied &&= whole <= slot.most;
    else if (slot.copies !== Copies.Reals) isCopied = false;
    else isCopied ||= fitsScale && fitsSign && point >= 0 && digits <= REAL_DIGITS;
    if (slot === this.#idSlot) {
      if (!isCopied || whole === 0) return GIVES_UP;
      this.#id = signed;
    }
    if (!isCopied)
      return this.#convert({ kind: 'number', text: bytes.toString('latin1', start, at) }, slot, at);
    this.#keep(Tag.Number, end - start);
    return at;
  }

  #hex(start: number, slot: Slot): number {
    const bytes = this.#bytes;
    const out = this.#writer.bytes;
    const first = this.#writer.size + VALUE_HEAD_BYTES;
    let size = 0;
    let at = start;
    for (; at + 1 < this.#stop; at += 2) {
      const high = HEX_DIGITS[bytes[at] as number] as number;
      const low = HEX_DIGITS[bytes[at + 1] as number] as number;
      if (high < 0 || low < 0) break;
      out[first + size++] = high * 16 + low;
    }
    return size === 0 ? GIVES_UP : this.#keepBytes(size, slot, at);
  }

  #quotedHex(start: number, slot: Slot): number {
    const end = this.#hex(start, slot);
    // With the case bit set, a control character has passed for the first quote too.
    const isQuoted = this.#bytes[start - 1] === QUOTE && this.#bytes[end] === QUOTE;
    return end !== GIVES_UP && isQuoted ? end + 1 : GIVES_UP;
  }

  #keepBytes(size: number, slot: Slot, end: number): number {
    if (slot.copies !== Copies.Blobs || size < slot.least || size > slot.most)
      return this.#convert({ kind: 'bytes', bytes: this.#copied(size) }, slot, end);
    this.#keep(Tag.Blob, size);
    return end;
  }

  #string(start: number, slot: Slot, isBinary: boolean): number {
    const bytes = this.#bytes;
    const out = this.#writer.bytes;
    const escape = this.#escape;
    // So that there is always a byte after a quote or a backslash.
    const stop = this.#stop - 1;
    const first = this.#writer.size + VALUE_HEAD_BYTES;
    let to = first;
    let allBits = 0;
    let at = start + 1;
    for (; ; at++) {
      if (allBits < FIRST_NON_ASCII) {
        const count = this.#plain.copy(bytes, at, stop, out, to);
        at += count;
        to += count;
      }
      if (at >= stop) return GIVES_UP;
      let byte = bytes[at] as number;
      if (byte === QUOTE) {
        if (bytes[++at] !== QUOTE) break;
      } else if (byte === escape) {
        const letter = bytes[++at] as number;
        if (letter === LINE_FEED) this.#line++;
        if (KEEPS_BACKSLASH[letter] === 1) out[to++] = BACKSLASH;
        byte = ESCAPES[letter] as number;
      } else if (byte === LINE_FEED) this.#line++;
      allBits |= byte;
      out[to++] = byte;
    }
    const size = to - first;
    const isAscii = allBits < FIRST_NON_ASCII;
    if (!isAscii && this.#isConverted && (isBinary || slot.copies !== Copies.Text)) return GIVES_UP;
    if (isBinary && slot.copies !== Copies.Blobs && slot.column.type.kind !== 'bit')
      return GIVES_UP;
    if (isBinary || slot.copies === Copies.Blobs) return this.#keepBytes(size, slot, at);
    const isValid = isAscii || (this.#isUtf8 && isUtf8(out.subarray(first, to)));
    if (isValid && size >= slot.least && size <= slot.most && copiesText(slot, out, first, size)) {
      this.#keep(Tag.Text, size);
      return at;
    }
    const content = this.#copied(size);
    const text = this.insert.server.settings.charset.decode(content);
    return text === undefined
      ? GIVES_UP
      : this.#convert({ kind: 'string', text, bytes: content }, slot, at);
  }
}
