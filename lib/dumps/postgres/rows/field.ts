// Writes the values of one column.
import type { Column, ColumnType, Literal, Table, Value } from '../../model';
import { Tag, VALUE_HEAD_BYTES, type RowWriter } from '../../output';
import type { Context } from '../context';
import { toValue } from '../values';
import { hasOwnBounds } from '../values/arrays';
import { MOST_DECIMALS } from '../values/moments';
import { hasLength } from '../values/simple';
import * as usual from './usual-forms';

/** What a value needs in the output beyond its own bytes. */
export const FIELD_ROOM = VALUE_HEAD_BYTES + usual.GROWTH_BYTES;

const enum Form {
  Text,
  Varchar,
  Char,
  Uuid,
  Integer,
  Decimal,
  Real,
  Boolean,
  Bytes,
  Date,
  Time,
  Timestamp,
  Other,
}

const FORMS = new Map<string, [Form, Tag]>([
  ['text', [Form.Text, Tag.Text]],
  ['json', [Form.Text, Tag.Text]],
  ['integer', [Form.Integer, Tag.Number]],
  ['decimal', [Form.Decimal, Tag.Number]],
  ['real', [Form.Real, Tag.Number]],
  ['boolean', [Form.Boolean, Tag.Number]],
  ['binary', [Form.Bytes, Tag.Blob]],
  ['date', [Form.Date, Tag.Text]],
  ['time', [Form.Time, Tag.Text]],
  ['timestamp', [Form.Timestamp, Tag.Text]],
]);
const LARGEST = new Map([
  ['smallint', 2 ** 15 - 1],
  ['int', 2 ** 31 - 1],
]);
/** Safely below 2⁶³, also where a double rounds. */
const LARGEST_BIGINT = 9e18;
const NO_LIMIT = 2 ** 30 - 1;
const EXACT_KINDS = new Set(['integer', 'decimal', 'bit']);

const warnedOfBounds = new WeakSet<Column>();

function formOf(type: ColumnType): [Form, Tag] {
  if (type.name === 'uuid') return [Form.Uuid, Tag.Text];
  if (hasLength(type)) return [type.name === 'char' ? Form.Char : Form.Varchar, Tag.Text];
  return (type.name === 'money' ? undefined : FORMS.get(type.kind)) ?? [Form.Other, Tag.Text];
}

export class Field {
  readonly column: Column;
  /** It is computed, so a row can only say DEFAULT for it. */
  readonly isGenerated: boolean;
  /** Whether 12 means the same to it as '12'. */
  readonly takesNumbers: boolean;
  readonly isBoolean: boolean;
  readonly #context: Context;
  readonly #rows: RowWriter;
  readonly #table: Table;
  readonly #form: Form;
  readonly #tag: Tag;
  readonly #size: number;
  readonly #scale: number;
  readonly #largest: number;
  readonly #hasZone: boolean;

  constructor(context: Context, table: Table, column: Column) {
    const { type } = column;
    this.column = column;
    this.isGenerated = column.generated !== undefined;
    this.#context = context;
    this.#rows = context.session.output.rows;
    this.#table = table;
    [this.#form, this.#tag] = formOf(type);
    this.takesNumbers = this.#tag === Tag.Number;
    this.isBoolean = this.#form === Form.Boolean;
    this.#size = type.size ?? NO_LIMIT;
    this.#scale = type.size === undefined ? NO_LIMIT : (type.scale ?? 0);
    this.#largest = LARGEST.get(type.name) ?? LARGEST_BIGINT;
    this.#hasZone = type.hasZone === true;
  }

  /**
   * The caller has reserved FIELD_ROOM more than the value, and copied it as valid UTF-8 to the
   * output, from VALUE_HEAD_BYTES after its size up to `end`.
   */
  finish(end: number, line: number): void {
    if (this.finishUsual(end)) return;
    const { bytes, size } = this.#rows;
    this.add({ kind: 'string', text: bytes.toString('utf8', size + VALUE_HEAD_BYTES, end) }, line);
  }

  /** The same, but it writes nothing unless the value is in its usual form. */
  finishUsual(end: number): boolean {
    const rows = this.#rows;
    const { bytes, size: head } = rows;
    const start = head + VALUE_HEAD_BYTES;
    const last = this.#form === Form.Text ? end : this.#check(bytes, start, end);
    if (last === usual.UNUSUAL) return false;
    const size = last - start;
    bytes[head] = this.#tag;
    bytes[head + 1] = size;
    bytes[head + 2] = size >>> 8;
    bytes[head + 3] = size >>> 16;
    bytes[head + 4] = size >>> 24;
    rows.size = last;
    return true;
  }

  add(literal: Literal, line: number): void {
    this.#rows.add(this.valueOf(literal, line));
  }

  valueOf(literal: Literal, line: number): Value {
    const { column } = this;
    const value = toValue(literal, column.type, this.#context.settings, line);
    if (typeof value === 'string' && EXACT_KINDS.has(column.type.kind)) column.hasWideValues = true;
    if (Object.is(value, -0) && column.type.kind === 'real') column.hasNegativeZero = true;
    if (column.type.kind === 'array' && literal.kind === 'string' && hasOwnBounds(literal.text))
      this.#warnOfBounds(line);
    return value;
  }

  #warnOfBounds(line: number): void {
    if (warnedOfBounds.has(this.column)) return;
    warnedOfBounds.add(this.column);
    const message = `the column ${this.#table.name}.${this.column.name} has arrays whose subscripts do not start at 1, and JSON keeps only their elements`;
    this.#context.session.warn('VALUES_CHANGED', line, message);
  }

  #check(bytes: Buffer, start: number, end: number): number {
    const size = this.#size;
    switch (this.#form) {
      case Form.Integer:
        return usual.usualInteger(bytes, start, end, this.#largest);
      case Form.Varchar:
        return end - start <= size ? end : usual.UNUSUAL;
      case Form.Decimal: {
        const wholeDigits = size === NO_LIMIT ? size : size - this.#scale;
        return usual.usualDecimal(bytes, start, end, wholeDigits, this.#scale);
      }
      case Form.Real:
        return usual.usualReal(bytes, start, end);
      case Form.Boolean:
        return usual.usualBoolean(bytes, start, end);
      case Form.Timestamp:
        return usual.usualTimestamp(
          bytes,
          start,
          end,
          Math.min(size, MOST_DECIMALS),
          this.#hasZone,
        );
      case Form.Date:
        return usual.usualDate(bytes, start, end);
      case Form.Time:
        return usual.usualTime(bytes, start, end, Math.min(size, MOST_DECIMALS), this.#hasZone);
      case Form.Bytes:
        return usual.usualBytes(bytes, start, end);
      case Form.Uuid:
        return usual.usualUuid(bytes, start, end);
      case Form.Char:
        return usual.countCharacters(bytes, start, end) === size ? end : usual.UNUSUAL;
      default:
        return usual.UNUSUAL;
    }
  }
}
