// What a script does to rows, in its order. It is spooled, and runs once the schema is known.
import type { Column, Table, Value } from './model';

/** The byte before each value of a row. csrc/import/script/translated.h has the layout. */
export enum Tag {
  /** Nothing follows. */
  Null = 0,
  /** These three are followed by a size in four bytes, least first, and that many bytes. */
  Text = 1,
  Blob = 2,
  /** Its bytes are a number as SQL writes it: an integer if it is one that fits, else a real. */
  Number = 3,
}

/** The tag and the size. */
export const VALUE_HEAD_BYTES = 5;

/** Where rows go. */
export interface RowTarget {
  table: Table;
  /** One for each value of a row. None is generated. */
  columns: readonly Column[];
  /** `ignore` passes over a row that repeats a unique key, and `replace` deletes the older one. */
  onConflict?: 'ignore' | 'replace';
}

/**
 * A row is `beginRow`, its values and `endRow`. A row that is begun and not ended leaves nothing.
 * A reader's hot loop may `reserve` and then write values into `bytes` itself, moving `size` on.
 */
export interface RowWriter {
  /** Replaced by `beginRow`, `reserve` and `add`. */
  readonly bytes: Buffer;
  size: number;
  reserve(extra: number): void;
  /** It is fastest when given the same `target` object as for the row before. */
  beginRow(target: RowTarget, line: number): void;
  add(value: Value): void;
  endRow(): void;
}

export interface Output {
  readonly rows: RowWriter;
  /**
   * Adds a statement for SQLite, with the placeholders of names.ts. It is passed over if `table`,
   * which it changes, is dropped later.
   */
  statement(sql: string, table: Table, line: number): void;
}
