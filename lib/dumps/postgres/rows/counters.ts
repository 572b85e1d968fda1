// Draws numbers from sequences, as nextval, currval and lastval do.
import { ImpexpError } from '../../../errors';
import type { Counter, Table } from '../../model';

/** For a row that SQLite is to number, since the greatest value so far is not known here. */
export function leaveToSqlite(counter: Counter, line: number): void {
  if (counter.mayDiffer) {
    const message = `cannot tell which numbers the sequence ${counter.name} gives here, since rows were deleted or had numbers of their own; give these rows their numbers`;
    throw new ImpexpError('UNSUPPORTED', message, { line });
  }
  counter.first ??= counter.next;
  counter.followsRows = true;
}

/** Only the counter of a table's one key column stays where it is when its last rows go. */
export function noteDeletion(table: Table): void {
  const key = table.indexes.find(({ kind }) => kind === 'primary')?.parts ?? [];
  for (const column of table.hasRows ? table.columns : []) {
    const { counter } = column;
    if (!counter) continue;
    counter.hasLostRows = true;
    if (key.length !== 1 || key[0]?.column !== column) counter.mayDiffer = true;
  }
}

export class Counters {
  readonly #drawn = new Map<Counter, bigint>();
  #last: Counter | undefined;
  readonly #find: (name: string) => Counter | undefined;

  constructor(find: (name: string) => Counter | undefined) {
    this.#find = find;
  }

  named(name: string, line: number): Counter {
    const counter = this.#find(name);
    if (!counter) throw new ImpexpError('SQL', `there is no sequence ${name}`, { line });
    if (!counter.followsRows) return counter;
    const message = `the sequence ${name} depends on a table's rows here, so its value is not known`;
    throw new ImpexpError('UNSUPPORTED', message, { line });
  }

  next(counter: Counter): bigint {
    const value = counter.next;
    counter.next += counter.step;
    counter.hasGiven = true;
    this.#drawn.set(counter, value);
    this.#last = counter;
    return value;
  }

  /** Without a counter, that of the last draw. */
  current(counter: Counter | undefined, line: number): bigint {
    const wanted = counter ?? this.#last;
    const value = wanted && this.#drawn.get(wanted);
    if (value !== undefined && !wanted?.followsRows) return value;
    const message = `the script has drawn no number from ${wanted?.name ?? 'a sequence'} yet`;
    throw new ImpexpError('SQL', message, { line });
  }
}
