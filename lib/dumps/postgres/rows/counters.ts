// Draws numbers from sequences, as nextval, currval and lastval do.
import { ImpexpError } from '../../../errors';
import type { Counter } from '../../model';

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
    const message = `the sequence ${name} was set from a table's rows, so its value is not known`;
    throw new ImpexpError('UNSUPPORTED', message, { line });
  }

  next(counter: Counter): bigint {
    const value = counter.next;
    counter.next += counter.step;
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
