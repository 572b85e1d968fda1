// Large objects lie outside any table on the server. Here each is a row of pg_largeobject.
import type { Column, ColumnType } from '../model';
import type { RowTarget } from '../output';
import type { Session } from '../session';
import { malformed, unsupported } from './failures';
import { checkSize } from './text/limits';

const TABLE = 'pg_largeobject';
export const OID: ColumnType = { kind: 'integer', name: 'bigint' };
export const BYTEA: ColumnType = { kind: 'binary', name: 'bytea' };

export class LargeObjects {
  readonly #session: Session;
  #target: RowTarget | undefined;
  /** pg_dump creates all objects first, and fills them later. */
  readonly #empty = new Map<bigint, number>();
  #open: { oid: bigint; pieces: Buffer[]; size: number; line: number } | undefined;

  constructor(session: Session) {
    this.#session = session;
  }

  get isUnused(): boolean {
    return !this.#target && this.#empty.size === 0;
  }

  create(oid: bigint, line: number): void {
    if (oid === 0n) throw unsupported('a large object needs its number', line);
    this.#empty.set(oid, line);
  }

  open(oid: bigint, line: number): void {
    if (this.#open) throw unsupported('only one large object can be open at a time', line);
    this.#open = { oid, pieces: [], size: 0, line };
  }

  write(bytes: Buffer, line: number): void {
    const open = this.#open;
    if (!open) throw malformed('no large object is open', line);
    open.pieces.push(bytes);
    open.size += bytes.length;
    checkSize(open.size, true, open.line);
  }

  close(): void {
    const open = this.#open;
    if (!open) return;
    this.#open = undefined;
    this.#empty.delete(open.oid);
    this.#add(open.oid, Buffer.concat(open.pieces), open.line);
  }

  /** When the script leaves the database. */
  finish(): void {
    this.close();
    for (const [oid, line] of this.#empty) this.#add(oid, Buffer.alloc(0), line);
    this.#empty.clear();
    this.#target = undefined;
  }

  #add(oid: bigint, data: Buffer, line: number): void {
    const { rows } = this.#session.output;
    this.#target ??= this.#define(line);
    rows.beginRow(this.#target, line);
    rows.add(oid);
    rows.add(data);
    rows.endRow();
  }

  #define(line: number): RowTarget {
    const { catalog } = this.#session;
    const path = ['public', TABLE];
    const message = `large objects are kept in the table ${TABLE}, with the columns loid and data`;
    this.#session.warn('OBJECT_CHANGED', line, message);
    const table = catalog.has(path) ? catalog.table(path, line) : catalog.addTable(path, line);
    if (table.columns.length === 0) {
      table.columns.push(
        catalog.newColumn('loid', OID, line),
        catalog.newColumn('data', BYTEA, line),
      );
      table.indexes.push({ kind: 'primary', parts: [{ column: table.columns[0] }], line });
    }
    const columns: Column[] = ['loid', 'data'].map((name) => catalog.column(table, name, line));
    return { table, columns };
  }
}
