// AUTO_INCREMENT: the ids that the server would give to the rows of one table.
import type { Column, Counter, Table, Value } from '../model';
import { placeholderOf } from '../names';
import { rangeOf, scaled } from './number-values';
import type { Server } from './server';

export class Ids {
  readonly column: Column;
  /** The hot loop notes the ids that it writes here, which is quicker than a bigint. */
  largest = 0;
  readonly #server: Server;
  readonly #table: Table;
  readonly #counter: Counter;
  readonly #most: bigint;
  /** Whether the counter is known to be past every id in the table. */
  #isCertain: boolean;
  /** The first that was given in this statement. */
  #first: bigint | undefined;

  constructor(server: Server, table: Table, column: Column, counter: Counter) {
    this.#server = server;
    this.#table = table;
    this.column = column;
    this.#counter = counter;
    this.#most = rangeOf({ ...column.type, isUnsigned: false }).most;
    const known = server.nextIds.get(table);
    this.#isCertain = !table.hasRows || (known !== undefined && known <= counter.next);
  }

  /** Whether `take` would give an id that surely fits the column. */
  get hasPlainNext(): boolean {
    return this.#isCertain && this.#counter.next <= this.#most;
  }

  /** Whether the server takes `value` to ask for the next id. */
  asksForNext(value: Value): boolean {
    return (
      value === null ||
      (Number(value) === 0 && !this.#server.settings.hasMode('NO_AUTO_VALUE_ON_ZERO'))
    );
  }

  /** Moves the counter past an id that the script gives. */
  pass(value: Value): void {
    const id = typeof value === 'bigint' ? value : (scaled(String(value), 0) ?? 0n);
    if (id >= this.#counter.next) this.#counter.next = id + 1n;
  }

  /** For an id that SQLite works out. */
  loseTrack(): void {
    this.#isCertain = false;
  }

  /** The next id, or SQL that finds it. */
  take(): bigint | string {
    if (this.largest > 0) this.pass(BigInt(this.largest));
    const id = this.#counter.next++;
    if (this.#isCertain) {
      this.#first ??= id;
      return id;
    }
    this.#server.variables.lastInsertId = undefined;
    const largest = `max(${placeholderOf(this.column)})`;
    return `(SELECT max(${id}, coalesce(${largest}, 0) + 1) FROM ${placeholderOf(this.#table)})`;
  }

  endStatement(rows: number): void {
    if (this.largest > 0) this.pass(BigInt(this.largest));
    if (this.#first !== undefined) {
      // InnoDB sets an id aside for every row, also for those that bring their own.
      this.pass(this.#first + BigInt(rows - 1));
      this.#server.variables.lastInsertId = this.#first;
      this.#first = undefined;
    }
    if (this.#isCertain) this.#server.nextIds.set(this.#table, this.#counter.next);
    else this.#server.nextIds.delete(this.#table);
  }
}
