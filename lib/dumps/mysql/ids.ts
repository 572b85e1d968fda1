// AUTO_INCREMENT: the ids that the server would give to the rows of one table.
import { ImpexpError } from '../../errors';
import type { Column, Counter, Table, Value } from '../model';
import { placeholderOf } from '../names';
import { rangeOf, scaled } from './number-values';
import type { Server } from './server';

/** MyISAM counts anew for each value of the columns that come before it in its key. */
function isGrouped({ indexes }: Table, column: Column): boolean {
  const places = indexes.map(({ parts }) => parts.findIndex((part) => part.column === column));
  return !places.includes(0) && places.some((place) => place > 0);
}

export class Ids {
  readonly column: Column;
  /** The hot loop notes the ids that it writes here, which is quicker than a bigint. */
  largest = 0;
  readonly #server: Server;
  readonly #table: Table;
  readonly #counter: Counter;
  readonly #most: bigint;
  readonly #isGrouped: boolean;
  /** A row that IGNORE passes over leaves its id to the next row of the statement. */
  readonly #ignores: boolean;
  /** Whether the counter is known to be past every id in the table. */
  #isCertain: boolean;
  /** The first that was given in this statement. */
  #first: bigint | undefined;

  constructor(server: Server, table: Table, column: Column, counter: Counter, ignores: boolean) {
    this.#ignores = ignores;
    this.#isGrouped = isGrouped(table, column);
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
    if (this.#isGrouped || (this.#ignores && this.#first !== undefined)) return false;
    return this.#isCertain && this.#counter.next <= this.#most;
  }

  /** Whether the server takes `value` to ask for the next id. */
  asksForNext(value: Value): boolean {
    if (value === null) return true;
    if (Number(value) !== 0 || this.#server.settings.hasMode('NO_AUTO_VALUE_ON_ZERO')) return false;
    this.#counter.hasReplacedZero = true;
    return true;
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
  take(line: number): bigint | string {
    if (this.#isGrouped) {
      const message = `cannot number the rows of ${this.#table.name} within groups; give each its ${this.column.name}`;
      throw new ImpexpError('UNSUPPORTED', message, { line });
    }
    if (this.largest > 0) this.pass(BigInt(this.largest));
    const id = this.#counter.next++;
    this.#counter.hasGiven = true;
    if (this.#ignores && this.#first !== undefined) return this.#sqlOfFree(this.#first);
    if (this.#isCertain) {
      this.#first ??= id;
      return id;
    }
    this.#server.variables.lastInsertId = undefined;
    return this.#sqlOfFree(id);
  }

  /** `id`, or else the one after the table's largest. */
  #sqlOfFree(id: bigint): string {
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
