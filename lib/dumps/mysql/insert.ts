// The rows of an INSERT, from their tokens. fast-rows.ts takes the usual ones from their bytes.
import { ImpexpError } from '../../errors';
import { Cursor } from '../cursor';
import { translateExpression, Untranslatable } from '../expressions';
import type { Column, Counter, Literal, Table, Value } from '../model';
import { placeholderOf } from '../names';
import type { RowTarget } from '../output';
import { keepGivenValues } from '../schema/generated';
import { sqlOfValue } from '../sql-value';
import type { Token } from '../tokens';
import { Ids } from './ids';
import type { InsertHead } from './insert-head';
import type { Server } from './server';
import { implicitDefault, toValue } from './values';

/** A value, or SQL that gives it. */
type Item = { value: Value; sql?: undefined } | { sql: string };

const NUMBER_KINDS = new Set(['integer', 'decimal', 'bit']);

function refuseRepeats(columns: readonly Column[], line: number): void {
  if (new Set(columns).size === columns.length) return;
  const repeated = columns.find((column, index) => columns.indexOf(column) !== index);
  throw new ImpexpError('SQL', `the column ${repeated?.name} is named twice`, { line });
}

/** Of a sequence, which only a missing value moves on. */
function takeNext(counter: Counter): Literal {
  const text = String(counter.next);
  counter.next += counter.step;
  return { kind: 'number', text };
}

/** It serves for all statements in a row that start alike. */
export class Insert {
  readonly server: Server;
  readonly table: Table;
  /** One for each value of a row. */
  readonly columns: readonly Column[];
  /** Those that rows lack, and to which SQLite would not give what the server gives. */
  readonly implied: readonly Column[];
  /** For the rows in which no value is DEFAULT. */
  readonly target: RowTarget;
  readonly ids: Ids | undefined;
  /** How many the statement has had so far. */
  rows = 0;
  readonly #listsColumns: boolean;

  constructor(server: Server, { table, columns, onConflict }: InsertHead, line: number) {
    this.server = server;
    this.table = table;
    this.#listsColumns = columns !== undefined;
    this.columns = columns ?? table.columns.filter(({ isInvisible }) => !isInvisible);
    refuseRepeats(this.columns, line);
    keepGivenValues(server.session, table, this.columns);
    const counted = table.isExisting
      ? undefined
      : table.columns.find(({ counter }) => counter && !counter.isSequence);
    if (counted?.counter)
      this.ids = new Ids(server, table, counted, counted.counter, onConflict === 'ignore');
    else server.nextIds.delete(table);
    const listed = new Set(this.columns);
    this.implied = table.columns.filter((column) => !listed.has(column) && this.#isImplied(column));
    const stored = [...this.columns, ...this.implied].filter(({ generated }) => !generated);
    this.target = { table, columns: stored, onConflict };
    if (onConflict) table.reliesOnKeys = true;
  }

  /** Also notes in the column what its definition in SQLite must allow for. */
  valueOf(literal: Literal, column: Column, line: number): Value {
    const { type } = column;
    const value = toValue(literal, type, this.server.settings, line);
    if (Object.is(value, -0) && type.kind === 'real') column.hasNegativeZero = true;
    if (typeof value !== 'string') return value;
    if (NUMBER_KINDS.has(type.kind)) column.hasWideValues = true;
    if (value === '' && type.name === 'enum') column.hasInvalidLabels = true;
    return value;
  }

  /** `tokens` are those between the row's parentheses. */
  addRow(tokens: readonly Token[], line: number): void {
    const cursor = new Cursor(tokens, line);
    const values = cursor.isAtEnd
      ? []
      : cursor.list(() => cursor.takeUntil(({ key }) => key === ','));
    cursor.expectEnd();
    this.addValues(values, line);
  }

  addValues(values: readonly Token[][], line: number): void {
    const { columns, table } = this;
    const isAllDefaults = values.length === 0 && !this.#listsColumns;
    if (values.length !== columns.length && !isAllDefaults) {
      const message = `a row has ${values.length} values for ${columns.length} columns of ${table.name}`;
      throw new ImpexpError('MALFORMED', message, { line });
    }
    const items = new Map<Column, Item>();
    [...columns, ...this.implied].forEach((column, index) => {
      const item = column.generated ? undefined : this.#itemOf(values[index], column, line);
      if (item) items.set(column, item);
    });
    this.#count(items, line);
    this.#write(items, line);
    this.rows++;
  }

  endStatement(): void {
    this.ids?.endStatement(this.rows);
    this.server.transactions.noteChange();
    this.rows = 0;
  }

  #isImplied(column: Column): boolean {
    if (column === this.ids?.column || column.counter?.isSequence) return true;
    if (!column.isNotNull || column.default || column.generated || this.table.isExisting)
      return false;
    const isLenient = !this.server.settings.isStrict;
    return isLenient || column.type.name === 'enum';
  }

  /** Undefined where the column's default in SQLite serves. */
  #itemOf(tokens: Token[] | undefined, column: Column, line: number): Item | undefined {
    if (!tokens || (tokens.length === 1 && tokens[0]?.key === 'DEFAULT')) {
      if (column === this.ids?.column) return { value: null };
      if (column.counter?.isSequence) {
        if (column.counter.followsRows) return undefined;
        const text = String(column.counter.next);
        column.counter.next += column.counter.step;
        return { value: this.valueOf({ kind: 'number', text }, column, line) };
      }
      if (!this.#isImplied(column)) return undefined;
      const implied = column.counter ? takeNext(column.counter) : implicitDefault(column.type);
      return { value: this.valueOf(implied, column, line) };
    }
    if (tokens.length === 0)
      throw new ImpexpError('MALFORMED', 'a row lacks a value between commas', { line });
    const { session, variables } = this.server;
    const literal = variables.evaluate(tokens);
    if (literal) return { value: this.valueOf(literal, column, line) };
    try {
      return {
        sql: translateExpression(session, variables.fill(tokens), {
          purpose: 'value',
          into: column.type,
          target: column,
        }),
      };
    } catch (error) {
      if (!(error instanceof Untranslatable)) throw error;
      const message = `the value for ${this.table.name}.${column.name} cannot be worked out, because ${error.message}`;
      throw new ImpexpError('UNSUPPORTED', message, { line });
    }
  }

  #count(items: Map<Column, Item>, line: number): void {
    const { ids } = this;
    const item = ids && items.get(ids.column);
    if (!item) return;
    if (item.sql !== undefined) ids.loseTrack();
    else if (!ids.asksForNext(item.value)) ids.pass(item.value);
    else {
      const id = ids.take(line);
      const number = { kind: 'number', text: String(id) } as const;
      items.set(
        ids.column,
        typeof id === 'string' ? { sql: id } : { value: this.valueOf(number, ids.column, line) },
      );
    }
  }

  #write(items: Map<Column, Item>, line: number): void {
    const { output } = this.server.session;
    const isUsual = items.size === this.target.columns.length;
    const target = isUsual ? this.target : { ...this.target, columns: [...items.keys()] };
    const all = [...items.values()];
    const values = all.flatMap((item) => (item.sql === undefined ? [item.value] : []));
    if (values.length < all.length) {
      output.statement(sqlOfRow(target, all), this.table, line);
      return;
    }
    output.rows.beginRow(target, line);
    for (const value of values) output.rows.add(value);
    output.rows.endRow();
  }
}

function sqlOfRow({ table, columns, onConflict }: RowTarget, items: Item[]): string {
  const start = `${onConflict === 'replace' ? 'REPLACE' : 'INSERT'} INTO ${placeholderOf(table)}`;
  const values = items.map((item) => (item.sql === undefined ? sqlOfValue(item.value) : item.sql));
  const end = onConflict === 'ignore' ? ' ON CONFLICT DO NOTHING' : '';
  return `${start} (${columns.map(placeholderOf).join(', ')}) VALUES (${values.join(', ')})${end}`;
}
