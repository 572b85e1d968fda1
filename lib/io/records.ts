// Writes typed records for the native side to import, as the format `records`.
// csrc/import/records/records_reader.h has the layout, and records_reader.c the same three lists.
import { ImpexpError } from '../errors';

const ENTRY = { end: 0, column: 1, record: 2, rejection: 3, badText: 4 } as const;
const TAG = { null: 0, integer: 1, real: 2, text: 3, untyped: 4, decimal: 5, blob: 6 } as const;
const REJECTION_CODES = ['MALFORMED', 'AMBIGUOUS', 'WRONG_FORMAT'] as const;

export type RejectionCode = (typeof REJECTION_CODES)[number];

const MAX_COLUMNS = 2000;
const INITIAL_BYTES = 64 * 1024;
/** An entry's kind and size. */
const HEAD_BYTES = 5;
/** A byte of a number holds this many values, and then says whether another byte follows. */
const NUMBER_BASE = 0x80;
const MAX_NUMBER_BYTES = 8;
const MAX_ASCII = 0x7f;
/** Up to this length, a loop copies ASCII faster than a call into Node does. */
const SHORT_TEXT = 48;
/** And up to this size, a loop copies a record faster. */
const SHORT_RECORD = 256;
const WORD_BYTES = 4;
const WORD_VALUES = 2 ** 32;
/** A field's tag, its column and a value of eight bytes. */
const FIELD_BYTES = 1 + 2 * MAX_NUMBER_BYTES;
/** A unit of UTF-16 takes at most this much in UTF-8. */
const MAX_UNIT_BYTES = 3;
/** A string of up to this length has a size that two bytes of a number can tell. */
const MEDIUM_TEXT = Math.floor((NUMBER_BASE ** 2 - 1) / MAX_UNIT_BYTES);
const LONE_SURROGATE = /\p{Surrogate}/u;

const viewOf = (data: Buffer): DataView => new DataView(data.buffer, data.byteOffset, data.length);

/** A growing run of bytes. */
class Bytes {
  data = Buffer.allocUnsafe(INITIAL_BYTES);
  view = viewOf(this.data);
  size = 0;
  /** The length of `data`, which is slower to ask for. */
  #capacity = INITIAL_BYTES;

  reserve(extra: number): void {
    if (this.size + extra > this.#capacity) this.#grow(extra);
  }

  #grow(extra: number): void {
    const grown = Buffer.allocUnsafe(Math.max(this.size + extra, 2 * this.data.length));
    this.data.copy(grown, 0, 0, this.size);
    this.data = grown;
    this.#capacity = grown.length;
    this.view = viewOf(grown);
  }

  /** Any safe integer that is not negative. */
  number(value: number): void {
    this.reserve(MAX_NUMBER_BYTES);
    for (; value >= NUMBER_BASE; value = Math.floor(value / NUMBER_BASE))
      this.data[this.size++] = NUMBER_BASE + (value % NUMBER_BASE);
    this.data[this.size++] = value;
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.data.set(bytes, this.size);
    this.size += bytes.length;
  }

  appendAll(other: Bytes): void {
    const { size, view: from } = other;
    if (size > SHORT_RECORD) return this.append(other.data.subarray(0, size));
    this.reserve(size + WORD_BYTES); // The last word may reach past the end.
    const { size: start, view: to } = this;
    for (let at = 0; at < size; at += WORD_BYTES)
      to.setInt32(start + at, from.getInt32(at, true), true);
    this.size += size;
  }

  /** Returns false if half a surrogate pair had to become U+FFFD. */
  string(text: string): boolean {
    if (text.length <= SHORT_TEXT && this.#tryAscii(text)) return true;
    const size = text.length <= MEDIUM_TEXT ? this.#mediumString(text) : this.#longString(text);
    return size === text.length || !LONE_SURROGATE.test(text);
  }

  /** Leaves two bytes for the size, which saves measuring the text first. */
  #mediumString(text: string): number {
    this.reserve(2 + MAX_UNIT_BYTES * text.length);
    const size = this.data.write(text, this.size + 2);
    this.data[this.size++] = NUMBER_BASE + (size % NUMBER_BASE);
    this.data[this.size++] = Math.floor(size / NUMBER_BASE);
    this.size += size;
    return size;
  }

  #longString(text: string): number {
    const size = Buffer.byteLength(text);
    this.number(size);
    this.reserve(size);
    this.size += this.data.write(text, this.size, size);
    return size;
  }

  #tryAscii(text: string): boolean {
    this.reserve(1 + text.length);
    const { view } = this;
    const { length } = text;
    const start = this.size + 1;
    view.setUint8(this.size, length);
    let i = 0;
    // Four at a time, since each store costs a check of its bounds.
    for (; i + WORD_BYTES <= length; i += WORD_BYTES) {
      const a = text.charCodeAt(i);
      const b = text.charCodeAt(i + 1);
      const c = text.charCodeAt(i + 2);
      const d = text.charCodeAt(i + 3);
      if ((a | b | c | d) > MAX_ASCII) return false;
      view.setInt32(start + i, a | (b << 8) | (c << 16) | (d << 24), true);
    }
    for (; i < length; i++) {
      const unit = text.charCodeAt(i);
      if (unit > MAX_ASCII) return false;
      view.setUint8(start + i, unit);
    }
    this.size = start + length;
    return true;
  }
}

/**
 * Add a record's fields by the names of their columns, then `endRecord` or `reject` it. Spool what
 * `take` returns from time to time, and last what `finish` returns.
 */
export class RecordWriter {
  /** Whole entries. */
  readonly #output = new Bytes();
  /** The fields of the current record. */
  readonly #fields = new Bytes();
  readonly #columns = new Map<string, number>();
  /** The columns that the current record is the first to have. Only a whole record adds them. */
  #newColumns: string[] = [];
  #hasBadText = false;
  /** The column that each field had last time. Most records repeat it, which saves a lookup. */
  #recent: { name: string; index: number }[] = [];
  #fieldCount = 0;

  /** Adds a column before any record has it, with its declared type in a new table. */
  declare(column: string, type?: string): void {
    if (this.#columns.has(column) || this.#fields.size > 0)
      throw new Error(`the column ${column} is declared too late`);
    this.#columns.set(column, this.#columns.size);
    this.#checkColumnCount();
    this.#writeColumn(column, type);
  }

  null(column: string): void {
    this.#beginField(TAG.null, column);
  }

  /** Throws a RangeError unless it fits 64 bits. */
  integer(column: string, value: bigint): void {
    const fields = this.#beginField(TAG.integer, column);
    fields.size = fields.data.writeBigInt64LE(value, fields.size);
  }

  safeInteger(column: string, value: number): void {
    const fields = this.#beginField(TAG.integer, column);
    fields.view.setInt32(fields.size, value, true); // It takes the low 32 bits.
    fields.view.setInt32(fields.size + WORD_BYTES, Math.floor(value / WORD_VALUES), true);
    fields.size += BigInt64Array.BYTES_PER_ELEMENT;
  }

  real(column: string, value: number): void {
    const fields = this.#beginField(TAG.real, column);
    fields.view.setFloat64(fields.size, value, true);
    fields.size += Float64Array.BYTES_PER_ELEMENT;
  }

  /** Text that is never taken for an encoded BLOB. Bytes are stored as they are, valid or not. */
  text(column: string, value: string | Uint8Array): void {
    if (typeof value === 'string') this.#addString(TAG.text, column, value);
    else this.#addBytes(TAG.text, column, value);
  }

  /** Text that may mean a number, as a field of CSV does. */
  untyped(column: string, value: string): void {
    this.#addString(TAG.untyped, column, value);
  }

  /** A number in JSON's notation. A column of text keeps all of its digits. */
  decimal(column: string, value: string): void {
    this.#addString(TAG.decimal, column, value);
  }

  blob(column: string, value: Uint8Array): void {
    this.#addBytes(TAG.blob, column, value);
  }

  /** `line` counts from 1, and is what an error about this record reports. */
  endRecord(line: number): void {
    if (this.#newColumns.length > 0) {
      if (this.#newColumns.some((name) => name.includes('\0'))) {
        this.reject(line, 'WRONG_FORMAT', "a column's name holds a NUL; is this a text file?");
        return;
      }
      this.#checkColumnCount(line);
      for (const name of this.#newColumns) this.#writeColumn(name);
      this.#newColumns = [];
    }
    const start = this.#beginEntry(ENTRY.record);
    this.#output.number(line);
    this.#output.appendAll(this.#fields);
    this.#endEntry(start);
    if (this.#hasBadText) this.#writeBadText(line);
    this.#clearRecord();
  }

  /** Drops the current record. The import fails there or skips it, as onError says. */
  reject(line: number, code: RejectionCode, message: string): void {
    for (const name of this.#newColumns) this.#columns.delete(name);
    this.#recent = [];
    this.#newColumns = [];
    this.#clearRecord();
    const start = this.#beginEntry(ENTRY.rejection);
    this.#output.number(line);
    this.#output.number(REJECTION_CODES.indexOf(code));
    this.#output.string(message);
    this.#endEntry(start);
  }

  /** How many bytes the current record has so far. */
  get recordSize(): number {
    return this.#fields.size;
  }

  /** How many bytes `take` would return. */
  get size(): number {
    return this.#output.size;
  }

  /** The bytes of the records that have ended since the last call. */
  take(): Buffer {
    return Buffer.from(this.lend());
  }

  /** As `take`, without a copy: the bytes last only until the next record ends. */
  lend(): Buffer {
    const bytes = this.#output.data.subarray(0, this.#output.size);
    this.#output.size = 0;
    return bytes;
  }

  /** The last bytes of the file. */
  finish(): Buffer {
    this.#endEntry(this.#beginEntry(ENTRY.end));
    return this.take();
  }

  /** Leaves room for a value of eight bytes. */
  #beginField(tag: number, column: string): Bytes {
    const place = this.#fieldCount++;
    const recent = this.#recent[place];
    const index = recent?.name === column ? recent.index : this.#findColumn(column, place);
    const fields = this.#fields;
    fields.reserve(FIELD_BYTES);
    fields.view.setUint8(fields.size++, tag);
    if (index < NUMBER_BASE) fields.view.setUint8(fields.size++, index);
    else fields.number(index);
    return fields;
  }

  #findColumn(column: string, place: number): number {
    let index = this.#columns.get(column);
    if (index === undefined) {
      index = this.#columns.size;
      this.#columns.set(column, index);
      this.#newColumns.push(column);
    }
    this.#recent[place] = { name: column, index };
    return index;
  }

  #addString(tag: number, column: string, value: string): void {
    if (!this.#beginField(tag, column).string(value)) this.#hasBadText = true;
  }

  #addBytes(tag: number, column: string, value: Uint8Array): void {
    const fields = this.#beginField(tag, column);
    fields.number(value.length);
    fields.append(value);
  }

  #clearRecord(): void {
    this.#fields.size = 0;
    this.#fieldCount = 0;
    this.#hasBadText = false;
  }

  /** The native side would refuse them too, but only after they had all been held in memory. */
  #checkColumnCount(line?: number): void {
    if (this.#columns.size > MAX_COLUMNS)
      throw new ImpexpError('LIMIT', `the input has more than ${MAX_COLUMNS} columns`, { line });
  }

  #writeColumn(name: string, type?: string): void {
    const start = this.#beginEntry(ENTRY.column);
    if (!this.#output.string(name)) this.#hasBadText = true;
    if (type !== undefined) this.#output.string(type);
    this.#endEntry(start);
  }

  #writeBadText(line: number): void {
    const start = this.#beginEntry(ENTRY.badText);
    this.#output.number(line);
    this.#endEntry(start);
  }

  /** Returns where the entry starts, for #endEntry to fill in its size. */
  #beginEntry(kind: number): number {
    const output = this.#output;
    const start = output.size;
    output.reserve(HEAD_BYTES);
    output.data[start] = kind;
    output.size += HEAD_BYTES;
    return start;
  }

  #endEntry(start: number): void {
    this.#output.view.setUint32(start + 1, this.#output.size - start - HEAD_BYTES, true);
  }
}
