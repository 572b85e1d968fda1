// Turns JavaScript's objects into typed records. docs/import-rows.md says what each value becomes.
import { types } from 'node:util';
import { describeValue, ImpexpError } from '../errors';
import type { Warning } from '../types';
import { bytesOf, isoText, jsonForm, NestedJson, showsItsFields, Unstorable } from './nested-json';
import { RecordWriter } from './records';

const INTEGER_BITS = 64;

function fieldsOf(row: unknown): unknown {
  if (typeof row !== 'object' || row === null) return row;
  if (!(Symbol.iterator in row) || !types.isMap(row)) return jsonForm(row);
  const hasNames = [...row.keys()].every((key) => typeof key === 'string');
  return hasNames ? Object.fromEntries(row as Map<string, unknown>) : row;
}

export class RowEncoder {
  readonly writer = new RecordWriter();
  /** How many rows were added, and so the number of the current one. */
  rows = 0;
  /** Once a row is rejected, the import can only fail or skip it. */
  hasRejected = false;
  readonly #maxRecordBytes: number;
  readonly #nested = new NestedJson(() => this.#noteNaN());
  #nanCount = 0;
  #firstNanRow = 0;

  constructor(maxRecordBytes: number) {
    this.#maxRecordBytes = maxRecordBytes;
  }

  /** Copies the row's values at once, so its producer may reuse the object. */
  add(row: unknown): void {
    this.rows++;
    const fields = fieldsOf(row);
    if (!showsItsFields(fields)) {
      this.#reject(`a row must be an object with a field a column, but got ${describeValue(row)}`);
      return;
    }
    let column = '';
    try {
      // V8 runs this pair without a lookup by name, which it does not for Object.keys or hasOwn.
      for (const key in fields) {
        if (!Object.prototype.hasOwnProperty.call(fields, key)) continue;
        column = key;
        this.#addField(key, fields[key], true);
      }
    } catch (error) {
      if (!(error instanceof Unstorable)) throw error;
      this.#reject(`"${column}" cannot be stored: it holds ${error.message}`);
      return;
    }
    this.#checkSize(this.writer.recordSize);
    this.writer.endRecord(this.rows);
  }

  warnings(): Warning[] {
    if (this.#nanCount === 0) return [];
    const message = `NaN was stored as NULL (${this.#nanCount})`;
    return [{ code: 'NAN_AS_NULL', message, line: this.#firstNanRow }];
  }

  #addField(column: string, value: unknown, asksForForm: boolean): void {
    const { writer } = this;
    if (typeof value === 'string') writer.text(column, value);
    else if (typeof value === 'number') this.#addNumber(column, value);
    else if (value === null) writer.null(column);
    else if (typeof value === 'object') this.#addObject(column, value, asksForForm);
    else if (typeof value === 'boolean') writer.safeInteger(column, Number(value));
    else if (typeof value === 'bigint') this.#addBigInt(column, value);
    else if (value !== undefined) throw new Unstorable(describeValue(value));
  }

  #addNumber(column: string, value: number): void {
    if (Number.isSafeInteger(value)) this.writer.safeInteger(column, value);
    else if (!Number.isNaN(value)) this.writer.real(column, value);
    else {
      this.#noteNaN();
      this.writer.null(column);
    }
  }

  #addBigInt(column: string, value: bigint): void {
    if (BigInt.asIntN(INTEGER_BITS, value) !== value)
      throw new Unstorable(`a BigInt past ${INTEGER_BITS} bits; pass its digits as a string`);
    this.writer.integer(column, value);
  }

  #addObject(column: string, value: object, asksForForm: boolean): void {
    const bytes = bytesOf(value);
    if (bytes) {
      this.#checkSize(bytes.length); // Before it is copied.
      this.writer.blob(column, bytes);
    } else if (types.isDate(value)) this.writer.text(column, isoText(value));
    else if (asksForForm) this.#addField(column, jsonForm(value), false);
    else this.writer.text(column, this.#nested.container(value));
  }

  #checkSize(bytes: number): void {
    if (bytes <= this.#maxRecordBytes) return;
    const message = `a row takes more than ${this.#maxRecordBytes} bytes; the option maxRecordBytes raises this limit`;
    throw new ImpexpError('LIMIT', message, { line: this.rows });
  }

  #noteNaN(): void {
    this.#nanCount++;
    this.#firstNanRow ||= this.rows;
  }

  #reject(message: string): void {
    this.hasRejected = true;
    this.writer.reject(this.rows, 'MALFORMED', message);
  }
}
