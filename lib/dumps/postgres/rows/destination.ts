// Where the rows of one COPY or INSERT go, and what the columns that it leaves out get.
import type { ImpexpError } from '../../../errors';
import { literalOf, translateExpression, Untranslatable } from '../../expressions';
import type { Column, Counter, Table, Value } from '../../model';
import { placeholderOf } from '../../names';
import type { RowTarget, RowWriter } from '../../output';
import { wholeOf } from '../../schema/partitions';
import { sqlOfValue } from '../../sql-value';
import type { Token } from '../../tokens';
import type { Context } from '../context';
import { malformed, unsupported } from '../failures';
import { constantOf } from './constants';
import { leaveToSqlite } from './counters';
import { Field } from './field';

/** Gives a column's value for one more row. */
type Filler = () => Value;

const isDefault = (item: readonly Token[]): boolean =>
  item.length === 1 && item[0]?.key === 'DEFAULT';

const defaultOf = ({ default: own, type }: Column): Token[] | undefined =>
  own ?? type.domains?.find((domain) => domain.default)?.default;

export class Destination {
  /** One for each value of a row in the script. */
  readonly fields: Field[];
  readonly #context: Context;
  readonly #rows: RowWriter;
  /** As the script names it. A partition has defaults of its own. */
  readonly #table: Table;
  readonly #target: RowTarget;
  readonly #fillers: Filler[] = [];
  /** Where the counter of each column stood before these rows. */
  readonly #starts = new Map<Counter, bigint>();
  readonly #line: number;
  #hasRows = false;

  constructor(
    context: Context,
    table: Table,
    columns: readonly Column[],
    ignores: boolean,
    line: number,
  ) {
    this.#context = context;
    this.#rows = context.session.output.rows;
    this.#table = table;
    this.#line = line;
    if (new Set(columns).size < columns.length) throw malformed('a column is named twice', line);
    this.fields = columns.map((column) => this.#fieldOf(column));
    for (const { column } of this.fields)
      if (column.counter) this.#starts.set(column.counter, column.counter.next);
    const written = this.fields.filter((field) => !field.isGenerated).map(({ column }) => column);
    for (const column of table.columns.filter((each) => !columns.includes(each))) {
      const field = this.#fieldOf(column);
      const filler = this.#fillerOf(field);
      if (!filler) continue;
      this.#fillers.push(filler);
      written.push(field.column);
    }
    this.#target = {
      table: wholeOf(table),
      columns: written,
      onConflict: ignores ? 'ignore' : undefined,
    };
  }

  beginRow(line: number): void {
    this.#rows.beginRow(this.#target, line);
  }

  endRow(): void {
    for (const filler of this.#fillers) this.#rows.add(filler());
    this.#rows.endRow();
    if (this.#hasRows) return;
    this.#notePartitions();
    this.#noteOwnNumbers(this.#target.columns);
    this.#hasRows = true;
  }

  wrongCount(count: number, line: number): ImpexpError {
    const { length } = this.fields;
    return malformed(
      `this row has ${count} values for ${length} columns of ${this.#table.name}`,
      line,
    );
  }

  /** A row of VALUES, with the tokens of each item. */
  addItems(items: readonly Token[][], line: number): void {
    if (items.length !== this.fields.length) throw this.wrongCount(items.length, line);
    const values = new Map<Column, Value>();
    const computed = new Map<Column, string>();
    this.fields.forEach((field, at) => {
      const item = items[at] as Token[];
      const { column } = field;
      if (item.length === 0) throw malformed(`the value of ${column.name} is missing`, line);
      if (isDefault(item)) {
        const filler = this.#fillerOf(field);
        if (filler) values.set(column, filler());
        return;
      }
      if (field.isGenerated)
        throw malformed(`the generated column ${column.name} takes no value`, line);
      const literal = constantOf(this.#context, item, column.type);
      if (literal) values.set(column, field.valueOf(literal, line));
      else computed.set(column, this.#translate(item, column, line));
    });
    const filled = this.#target.columns.slice(this.#target.columns.length - this.#fillers.length);
    if (values.size + filled.length === this.#target.columns.length) {
      this.beginRow(line);
      for (const value of values.values()) this.#rows.add(value);
      this.endRow();
      return;
    }
    this.#fillers.forEach((filler, at) => values.set(filled[at] as Column, filler()));
    for (const [column, value] of values) computed.set(column, sqlOfValue(value));
    this.#addStatement(computed, line);
  }

  #translate(item: Token[], column: Column, line: number): string {
    try {
      return translateExpression(this.#context.session, item, {
        purpose: 'value',
        into: column.type,
        target: column,
      });
    } catch (error) {
      if (!(error instanceof Untranslatable)) throw error;
      throw unsupported(
        `the value of ${column.name} cannot be computed, because ${error.message}`,
        line,
      );
    }
  }

  #addStatement(items: Map<Column, string>, line: number): void {
    const { table, onConflict } = this.#target;
    const columns = [...items.keys()];
    const names = columns.map(placeholderOf).join(', ');
    const tail = onConflict ? ' ON CONFLICT DO NOTHING' : '';
    const values = `(${names}) VALUES (${[...items.values()].join(', ')})${tail}`;
    const sql = `INSERT INTO ${placeholderOf(table)} ${items.size > 0 ? values : 'DEFAULT VALUES'}`;
    const given = columns.filter((column) => table.givenColumns?.has(column) ?? true);
    this.#context.session.output.statement(sql, table, line);
    // The output cannot tell these from the SQL.
    table.givenColumns = new Set(given);
    table.reliesOnKeys ||= onConflict !== undefined;
    this.#notePartitions();
    this.#noteOwnNumbers(columns);
  }

  /** A number that was not drawn from its counter moves SQLite's, and not the server's. */
  #noteOwnNumbers(columns: readonly Column[]): void {
    for (const { counter } of columns)
      if (counter && this.#starts.get(counter) === counter.next) counter.mayDiffer = true;
  }

  /** The output knows only of the whole table. */
  #notePartitions(): void {
    const names = new Set([...(this.#target.table.givenColumns ?? [])].map(({ name }) => name));
    for (let table = this.#table; table.partitionOf; table = table.partitionOf) {
      table.hasRows = true;
      table.givenColumns = new Set(table.columns.filter(({ name }) => names.has(name)));
    }
  }

  #fieldOf({ name }: Column): Field {
    const whole = wholeOf(this.#table);
    return new Field(
      this.#context,
      whole,
      this.#context.session.catalog.column(whole, name, this.#line),
    );
  }

  /** None where SQLite is to compute the value, or knows the default better. */
  #fillerOf(field: Field): Filler | undefined {
    const { session, counters } = this.#context;
    const line = this.#line;
    const own = session.catalog.column(this.#table, field.column.name, line);
    const counter = own.counter ?? field.column.counter;
    if (field.isGenerated || this.#table.isExisting) return undefined;
    if (counter?.followsRows) return void leaveToSqlite(counter, line);
    if (counter && field.column.type.name === 'bigint') return () => counters.next(counter);
    if (counter)
      return () => field.valueOf({ kind: 'number', text: String(counters.next(counter)) }, line);
    const tokens = defaultOf(own);
    if (!tokens) return () => null;
    const literal = literalOf(session, tokens);
    if (literal) {
      const value = field.valueOf(literal, line);
      return () => value;
    }
    const spell = (column: Column): string | undefined =>
      defaultOf(column)
        ?.map(({ text }) => text)
        .join(' ');
    if (spell(own) === spell(field.column)) return undefined;
    throw unsupported(
      `the partition ${this.#table.name} has a default of its own for ${own.name}`,
      line,
    );
  }
}
