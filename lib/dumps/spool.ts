// The Output of a translation: rows in one private file, and in another the steps that use them.
import type { Scratch } from '../connection/scratch';
import { ImpexpError, streamError } from '../errors';
import { COUNT_BYTES, EntryFile, Kind, SPOOLING } from './entry-file';
import type { Table, Value } from './model';
import { idsIn, placeholderOf } from './names';
import { Tag, VALUE_HEAD_BYTES, type Output, type RowTarget, type RowWriter } from './output';
import { wholeOf } from './schema/partitions';
import { MAX_ROW_BYTES } from './tokens';

/** The flags of a step, which are those of csrc/import/script/record.h. */
export const KEEPS_OLDER = 8;
export const UNCOUNTED = 16;
export const REPLACES = 32;

export const COLUMNS_BYTES = 2;
/** The bits of a double. Only `add` writes it. */
const REAL_TAG = 4;
const REAL_BYTES = 8;
const COLUMN_LIST = /^[\w\s]+\0\d+\0[\w\s]*\(([\0\d, ]+)\)/;
const ADDS_ROWS = /^\s*(INSERT|REPLACE)\b/i;

/** A step as in the plan, but with placeholders in its SQL, and the table that it changes. */
export interface Step {
  kind: Kind;
  tableId: number;
  flags: number;
  /** A statement's line, or else the number of rows. */
  number: number;
  columns: number;
  sql: string;
}

export function readStep(kind: Kind, body: Buffer): Step {
  const flagsAt = 2 * COUNT_BYTES + COLUMNS_BYTES;
  return {
    kind,
    tableId: body.readUIntLE(0, COUNT_BYTES),
    number: body.readUIntLE(COUNT_BYTES, COUNT_BYTES),
    columns: body.readUIntLE(2 * COUNT_BYTES, COLUMNS_BYTES),
    flags: body.readUInt8(flagsAt),
    sql: body.toString('utf8', flagsAt + 1),
  };
}

/** Notes in the model that the table has such rows, as has any that it is a partition of. */
function noteRows({ table, columns, onConflict }: RowTarget): void {
  const earlier = table.givenColumns;
  table.hasRows = true;
  table.givenColumns = new Set(earlier ? columns.filter((each) => earlier.has(each)) : columns);
  if (onConflict) table.reliesOnKeys = true;
  const whole = table.partitionOf;
  if (!whole) return;
  const names = new Set(columns.map(({ name }) => name));
  noteRows({
    table: whole,
    columns: whole.columns.filter(({ name }) => names.has(name)),
    onConflict,
  });
}

function newFile(scratch: Scratch): string {
  try {
    return scratch.file(scratch.newName());
  } catch (error) {
    throw streamError(SPOOLING, error);
  }
}

function noteChange(table: Table): void {
  table.changes = (table.changes ?? 0) + 1;
}

/** For an INSERT as SQL. Its columns are in the first parentheses, if those follow the table. */
function noteInsert(sql: string, table: Table): void {
  const listed = new Set(idsIn(COLUMN_LIST.exec(sql)?.[1] ?? ''));
  noteRows({ table, columns: table.columns.filter(({ id }) => listed.has(id)) });
  const { columns } = wholeOf(table);
  const given = [...table.columns, ...columns].filter(({ id }) => listed.has(id));
  for (const { name, counter } of columns) {
    if (!counter) continue;
    counter.first ??= counter.next;
    // Only SQLite knows how many numbers the statement takes.
    if (counter.isSequence && !given.some((column) => column.name === name))
      counter.followsRows = true;
  }
}

const isSameTarget = (one: RowTarget, other: RowTarget): boolean =>
  one.table === other.table &&
  one.onConflict === other.onConflict &&
  one.columns.length === other.columns.length &&
  one.columns.every((column, at) => column === other.columns[at]);

const verbOf = ({ onConflict }: RowTarget): string =>
  onConflict === 'replace' ? 'INSERT OR REPLACE INTO' : 'INSERT INTO';

/** DEFAULT VALUES takes no ON CONFLICT. */
function insertOfDefaults(target: RowTarget): string {
  const isIgnoring = target.onConflict === 'ignore';
  const rest = isIgnoring ? '(_rowid_) VALUES(NULL) ON CONFLICT DO NOTHING' : 'DEFAULT VALUES';
  return `${verbOf(target)} ${placeholderOf(target.table)} ${rest}`;
}

class RowFile extends EntryFile implements RowWriter {
  #target?: RowTarget;
  #line = 0;

  /** `keeps` hears of each whole row, and says whether this file is to hold it. */
  constructor(
    path: string,
    readonly keeps: (target: RowTarget, line: number) => boolean,
  ) {
    super(path);
  }

  beginRow(target: RowTarget, line: number): void {
    this.#target = target;
    this.#line = line;
    this.begin(Kind.Row);
    this.addNumber(line, COUNT_BYTES);
  }

  add(value: Value): void {
    if (value === null) return this.addNumber(Tag.Null, 1);
    if (typeof value === 'string') return this.#addText(Tag.Text, value);
    if (typeof value === 'bigint') return this.#addText(Tag.Number, String(value));
    if (typeof value === 'number') {
      this.#addHead(REAL_TAG, REAL_BYTES);
      this.size = this.bytes.writeDoubleLE(value, this.size);
      return;
    }
    this.#addHead(Tag.Blob, value.length);
    this.size += value.copy(this.bytes, this.size);
  }

  endRow(): void {
    if (this.bodySize > MAX_ROW_BYTES)
      throw new ImpexpError('LIMIT', `a row is longer than ${MAX_ROW_BYTES} bytes`, {
        line: this.#line,
      });
    if (this.keeps(this.#target as RowTarget, this.#line)) this.end();
  }

  /** Also makes room for the value. */
  #addHead(tag: number, size: number): void {
    this.reserve(VALUE_HEAD_BYTES + size);
    this.bytes[this.size] = tag;
    this.size = this.bytes.writeUInt32LE(size, this.size + 1);
  }

  #addText(tag: Tag, text: string): void {
    this.#addHead(tag, Buffer.byteLength(text));
    this.size += this.bytes.write(text, this.size);
  }
}

export class Spool implements Output {
  readonly rows: RowFile;
  readonly steps: EntryFile;
  /** Of all rows so far. */
  rowCount = 0;
  /** What statements name besides the table that they change. */
  readonly readIds = new Set<number>();
  /** The rows since the last step. `target` is a copy, since a table's columns may change. */
  #run?: { given: RowTarget; target: RowTarget; step: Step };

  constructor(scratch: Scratch) {
    this.rows = new RowFile(newFile(scratch), (target, line) => this.#noteRow(target, line));
    this.steps = new EntryFile(newFile(scratch));
  }

  statement(sql: string, table: Table, line: number): void {
    this.#endRun();
    noteChange(table);
    const addsRows = ADDS_ROWS.test(sql);
    if (addsRows) noteInsert(sql, table);
    for (const id of idsIn(sql)) if (id !== table.id) this.readIds.add(id);
    const flags = addsRows ? 0 : UNCOUNTED;
    this.#write({ kind: Kind.Statement, tableId: table.id, flags, number: line, columns: 0, sql });
  }

  finish(): void {
    this.#endRun();
    this.rows.finish();
    this.steps.finish();
  }

  close(): void {
    this.rows.close();
    this.steps.close();
  }

  #noteRow(given: RowTarget, line: number): boolean {
    this.rowCount++;
    noteChange(given.table);
    const run = this.#run;
    if (run && (run.given === given || isSameTarget(run.target, given))) {
      run.given = given;
      run.step.number++;
      return true;
    }
    this.#endRun();
    noteRows(given);
    if (given.columns.length === 0) {
      this.statement(insertOfDefaults(given), given.table, line);
      return false;
    }
    const names = given.columns.map(placeholderOf).join(',');
    const step = {
      kind: Kind.Rows,
      tableId: given.table.id,
      flags: given.onConflict === 'ignore' ? KEEPS_OLDER : 0,
      number: 1,
      columns: given.columns.length,
      sql: `${verbOf(given)} ${placeholderOf(given.table)}(${names})`,
    };
    this.#run = { given, target: { ...given, columns: [...given.columns] }, step };
    return true;
  }

  #endRun(): void {
    if (this.#run) this.#write(this.#run.step);
    this.#run = undefined;
  }

  #write(step: Step): void {
    const { steps } = this;
    steps.begin(step.kind);
    steps.addNumber(step.tableId, COUNT_BYTES);
    steps.addNumber(step.number, COUNT_BYTES);
    steps.addNumber(step.columns, COLUMNS_BYTES);
    steps.addNumber(step.flags, 1);
    steps.addText(step.sql);
    steps.end();
  }
}
