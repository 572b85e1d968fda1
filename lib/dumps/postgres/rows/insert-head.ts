// What comes before and after the rows of INSERT … VALUES.
import { Cursor } from '../../cursor';
import type { Column, Table } from '../../model';
import { wholeOf } from '../../schema/partitions';
import type { Token } from '../../tokens';
import type { Context } from '../context';
import { Destination } from './destination';

/** What is to happen with the rows. `other` needs the statement as a whole. */
export type Tail = 'plain' | 'ignore' | 'other';

export class InsertHead {
  readonly table: Table;
  readonly #context: Context;
  readonly #named: Column[] | undefined;
  readonly #line: number;
  readonly #destinations = new Map<number, Destination>();
  /** For full rows and no tail, which most statements have. */
  readonly usual: Destination;

  /** `tokens` go from INSERT to VALUES. Gives undefined if something else gives the rows. */
  static read(context: Context, tokens: readonly Token[]): InsertHead | undefined {
    const cursor = new Cursor(tokens);
    const { line } = cursor;
    cursor.expect('INSERT', 'INTO');
    const path = cursor.path();
    if (cursor.accept('AS')) cursor.name();
    const names = cursor.sees('(') ? cursor.names() : undefined;
    cursor.accept('OVERRIDING', 'SYSTEM', 'VALUE');
    cursor.accept('DEFAULT');
    if (!cursor.accept('VALUES')) return undefined;
    const { catalog } = context.session;
    const table = catalog.table(path, line);
    return new InsertHead(
      context,
      table,
      names?.map((name) => catalog.column(table, name, line)),
      line,
    );
  }

  private constructor(context: Context, table: Table, named: Column[] | undefined, line: number) {
    this.table = table;
    this.#context = context;
    this.#named = named;
    this.#line = line;
    this.usual = this.destination(false);
  }

  /** Without a list of columns, rows of a lesser `count` of values fill the first columns. */
  destination(ignores: boolean, count = Infinity): Destination {
    const columns = count === 0 ? [] : (this.#named ?? this.table.columns.slice(0, count));
    const key = columns.length * 2 + Number(ignores);
    const destination =
      this.#destinations.get(key) ??
      new Destination(this.#context, this.table, columns, ignores, this.#line);
    this.#destinations.set(key, destination);
    return destination;
  }

  tailOf(tokens: readonly Token[]): Tail {
    const cursor = new Cursor(tokens);
    const ignores = cursor.accept('ON', 'CONFLICT');
    if (ignores && !this.#coversAllKeys(cursor)) return 'other';
    if (ignores && !cursor.accept('DO', 'NOTHING')) return 'other';
    if (!cursor.isAtEnd && !cursor.sees('RETURNING')) return 'other';
    // Without its semicolon, RETURNING would swallow the next statement.
    if (cursor.rest().some(({ key }) => key === 'INTO')) return 'other';
    return ignores ? 'ignore' : 'plain';
  }

  /** A row that repeats a key other than the named one is still an error. */
  #coversAllKeys(cursor: Cursor): boolean {
    if (cursor.accept('ON', 'CONSTRAINT')) cursor.name();
    else if (cursor.sees('(')) cursor.group();
    else return true;
    const whole = wholeOf(this.table);
    return !whole.isExisting && whole.indexes.filter(({ kind }) => kind !== 'plain').length === 1;
  }
}
