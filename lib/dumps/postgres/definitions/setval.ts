// SELECT setval(…), with a number as pg_dump writes it, or with max(id) as people and Django do.
import type { Cursor } from '../../cursor';
import type { Table } from '../../model';
import { MAX_NESTING } from '../../tokens';
import { rootOf, type Scope, type Sequence } from './scope';
import { followRows, moveCounter, sequenceAt } from './sequences';
import { integerOf, pathInText, readInteger, readString, readTarget } from './syntax';
import { parseType } from './types';

/** The greater of two numbers. With neither, it is NULL. */
interface Amount {
  constant?: bigint;
  /** What is added to the greatest value among the rows, which only SQLite will know. */
  pastRows?: bigint;
}

const isNull = ({ constant, pastRows }: Amount): boolean => (constant ?? pastRows) === undefined;

const add = ({ constant, pastRows }: Amount, more: bigint): Amount => ({
  constant: constant === undefined ? undefined : constant + more,
  pastRows: pastRows === undefined ? undefined : pastRows + more,
});

function greatest(values: (bigint | undefined)[]): bigint | undefined {
  return values.reduce(
    (one, other) => (one === undefined || (other ?? one) > one ? other : one),
    undefined,
  );
}

class SetvalReader {
  readonly #scope: Scope;
  readonly #cursor: Cursor;
  /** The table after the FROM of the query that is being read. */
  #table?: Table;
  /** The columns whose max was taken. */
  readonly #measured: { table: Table; name: string }[] = [];
  #depth = 0;

  constructor(scope: Scope, cursor: Cursor) {
    this.#scope = scope;
    this.#cursor = cursor;
  }

  run(): void {
    this.#query(() => this.#cursor.list(() => this.#call()));
  }

  #refuse(): Error {
    const message =
      'cannot work out this setval; give it a number, or the max of the column that the sequence numbers';
    return this.#cursor.error('UNSUPPORTED', message);
  }

  #expect(...keys: string[]): void {
    if (!this.#cursor.accept(...keys)) throw this.#refuse();
  }

  /** The cursor is past SELECT. The table is read first, since the items depend on it. */
  #query<Result>(readItems: () => Result): Result {
    const cursor = this.#cursor;
    const outer = this.#table;
    const start = cursor.position;
    cursor.takeUntil(({ key }) => key === 'FROM');
    const itemsEnd = cursor.position;
    if (cursor.accept('FROM')) {
      this.#table = this.#scope.catalog.table(readTarget(cursor).path, cursor.line);
      this.#skipAlias();
    }
    const end = cursor.position;
    if (!cursor.isAtEnd && !cursor.sees(')')) throw this.#refuse();
    cursor.position = start;
    const result = readItems();
    this.#skipAlias();
    if (cursor.position !== itemsEnd) throw this.#refuse();
    cursor.position = end;
    this.#table = outer;
    return result;
  }

  #skipAlias(): void {
    const cursor = this.#cursor;
    if (cursor.accept('AS') || (cursor.seesName && !cursor.sees('FROM'))) cursor.name();
  }

  #skipCasts(): void {
    while (this.#cursor.accept('::')) parseType(this.#scope, this.#cursor);
  }

  #text(): string {
    if (this.#cursor.peek().kind !== 'string') throw this.#refuse();
    const text = readString(this.#cursor);
    this.#skipCasts();
    return text;
  }

  /** Undefined for a column without a sequence, on which the server does nothing. */
  #sequence(): Sequence | undefined {
    const { line } = this.#cursor;
    const { catalog, ownSequences } = this.#scope;
    const isWrapped = this.#cursor.accept('(', 'SELECT');
    let sequence: Sequence | undefined;
    if (acceptCall(this.#cursor, 'pg_get_serial_sequence')) {
      const table = catalog.table(pathInText(this.#text()), line);
      this.#expect(',');
      const column = catalog.column(table, this.#text(), line);
      this.#expect(')');
      const counter = table.isExisting ? column.counter : undefined;
      sequence = counter
        ? { schema: '', name: counter.name, counter, start: 1n, line }
        : ownSequences.get(column);
    } else sequence = sequenceAt(this.#scope, pathInText(this.#text()), line);
    if (isWrapped) this.#expect(')');
    this.#skipCasts();
    return sequence;
  }

  #max(): Amount {
    const name = this.#cursor.path().at(-1) as string;
    const table = this.#table;
    this.#expect(')');
    if (!table) throw this.#refuse();
    this.#measured.push({ table, name });
    return (rootOf(table).hasRows ?? table.isExisting) ? { pastRows: 0n } : {};
  }

  #arguments(): Amount[] {
    const amounts = this.#cursor.list(() => this.#amount());
    this.#expect(')');
    return amounts;
  }

  #operand(): Amount {
    const cursor = this.#cursor;
    if (acceptCall(this.#cursor, 'max')) return this.#max();
    if (acceptCall(this.#cursor, 'coalesce'))
      return this.#arguments().find((each) => !isNull(each)) ?? {};
    if (acceptCall(this.#cursor, 'greatest')) {
      const amounts = this.#arguments();
      const constant = greatest(amounts.map((each) => each.constant));
      return { constant, pastRows: greatest(amounts.map((each) => each.pastRows)) };
    }
    if (cursor.accept('(')) {
      const amount = cursor.accept('SELECT') ? this.#query(() => this.#amount()) : this.#amount();
      this.#expect(')');
      return amount;
    }
    if (cursor.accept('NULL')) return {};
    if (cursor.peek().kind === 'number' || cursor.sees('-'))
      return { constant: readInteger(cursor) };
    const constant = integerOf(this.#text());
    if (constant === undefined) throw this.#refuse();
    return { constant };
  }

  #amount(): Amount {
    const cursor = this.#cursor;
    if (++this.#depth > MAX_NESTING)
      throw cursor.error('LIMIT', `an expression is nested more than ${MAX_NESTING} deep`);
    let amount = this.#operand();
    this.#skipCasts();
    while (cursor.sees('+') || cursor.sees('-')) {
      if (cursor.peek(1).kind !== 'number') throw this.#refuse();
      amount = add(amount, readInteger(cursor));
    }
    this.#depth--;
    return amount;
  }

  #isCalled(): boolean {
    const cursor = this.#cursor;
    const word = cursor.peek().text.toLowerCase();
    if (['true', 't', 'false', 'f'].includes(word)) {
      cursor.next();
      return word.startsWith('t');
    }
    const amount = this.#amount();
    this.#expect('IS', 'NOT', 'NULL');
    return !isNull(amount);
  }

  #call(): void {
    const cursor = this.#cursor;
    const { line } = cursor;
    if (!acceptCall(this.#cursor, 'setval')) throw this.#refuse();
    const sequence = this.#sequence();
    this.#expect(',');
    const amount = this.#amount();
    const isCalled = cursor.accept(',') ? this.#isCalled() : true;
    this.#expect(')');
    const measured = this.#measured.splice(0);
    if (!sequence || isNull(amount)) return;

    const { counter } = sequence;
    const { constant, pastRows } = add(amount, isCalled ? counter.step : 0n);
    if (pastRows === undefined) return moveCounter(this.#scope, counter, constant as bigint, line);
    const isOwn = measured.every(
      ({ table, name }) =>
        table.isExisting ?? this.#scope.catalog.column(table, name, line).counter === counter,
    );
    followRows(this.#scope, counter, constant, line);
    if (!isOwn || pastRows !== counter.step) this.#scope.inexactCounters.set(counter, line);
  }
}

/** Takes the name of one of the server's functions, and the parenthesis after it. */
function acceptCall(cursor: Cursor, name: string): boolean {
  const at = cursor.peek().text === 'pg_catalog' && cursor.peek(1).key === '.' ? 2 : 0;
  const { kind, text } = cursor.peek(at);
  const isCall = kind !== 'string' && text === name && cursor.peek(at + 1).key === '(';
  if (isCall) cursor.position += at + 2;
  return isCall;
}

/** The cursor is past SELECT. Returns whether setval comes next. */
export function runSetval(scope: Scope, cursor: Cursor): boolean {
  const start = cursor.position;
  if (!acceptCall(cursor, 'setval')) return false;
  cursor.position = start;
  new SetvalReader(scope, cursor).run();
  return true;
}
