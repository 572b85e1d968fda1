// The list of columns and keys that CREATE TABLE and ALTER TABLE … ADD have in common.
import { ImpexpError } from '../../../errors';
import { addColumn, setDefault } from '../../alterations';
import type { Cursor } from '../../cursor';
import type { Column, Table } from '../../model';
import { readColumn, type WrittenColumn } from './columns';
import type { Context } from './context';
import { implicitDefault } from './defaults';
import { readKey, seesKey, type WrittenKey } from './keys';
import { findDefaultSequence } from './sequences';
import { acceptIfNotExists } from './words';

/** The servers' own limit. */
const MAX_COLUMNS = 4096;

/** They parse a foreign key and forget it, so their rows need not keep to it. */
const KEYLESS_ENGINES = new Set(['myisam', 'aria', 'memory', 'heap', 'archive', 'csv']);

export interface Elements {
  columns: WrittenColumn[];
  /** In their order, with those among the columns' attributes. */
  keys: WrittenKey[];
  /** MariaDB's periods of application time. */
  periods: { name: string; line: number }[];
}

export const noElements = (): Elements => ({ columns: [], keys: [], periods: [] });

export function seesPeriod(cursor: Cursor): boolean {
  return cursor.sees('PERIOD', 'FOR') || cursor.sees('PERIOD', 'IF');
}

export function readElement(context: Context, cursor: Cursor, elements: Elements): void {
  if (seesKey(cursor)) {
    elements.keys.push(readKey(cursor));
  } else if (seesPeriod(cursor)) {
    const { line } = cursor.next();
    acceptIfNotExists(cursor);
    cursor.expect('FOR');
    if (!cursor.accept('SYSTEM_TIME')) elements.periods.push({ name: cursor.name(), line });
    cursor.names();
  } else {
    const column = readColumn(context, cursor);
    elements.columns.push(column);
    for (const key of column.keys) elements.keys.push(key);
  }
}

/** With their parentheses. phpMyAdmin's stand-in for a view that it cannot read has none. */
export function readElements(context: Context, cursor: Cursor): Elements {
  const elements = noElements();
  cursor.expect('(');
  if (!cursor.sees(')')) cursor.list(() => readElement(context, cursor, elements));
  if (!cursor.accept(')')) throw cursor.unexpected('a comma or the end of the columns');
  return elements;
}

export function placeColumn(
  context: Context,
  table: Table,
  column: Column,
  position?: number,
): void {
  if (table.columns.length >= MAX_COLUMNS) {
    const message = `the table ${table.name} has more than ${MAX_COLUMNS} columns`;
    throw new ImpexpError('LIMIT', message, { line: column.line });
  }
  addColumn(context.session, table, column, position);
}

export function warnOfPeriods(context: Context, table: Table, { periods }: Elements): void {
  for (const { name, line } of periods) {
    const message = `the period ${name} of ${context.label(table)} was left out, because SQLite has no periods`;
    context.warn('OBJECT_LEFT_OUT', line, message);
  }
}

function forgetForeignKeys(context: Context, table: Table): void {
  for (const { parent, line } of table.foreignKeys.splice(0)) {
    const message = `the foreign key from ${context.label(table)} to ${parent.name} was left out, because the table's engine ignores it too`;
    context.warn('OBJECT_LEFT_OUT', line, message);
  }
}

/** Draws what follows from a statement's columns, keys and options together. */
export function settleTable(context: Context, table: Table, line: number): void {
  const primary = table.indexes.find((index) => index.kind === 'primary');
  for (const { column } of primary?.parts ?? []) if (column) column.isNotNull = true;

  const facts = context.factsOf(table);
  if (KEYLESS_ENGINES.has(facts.engine ?? '')) forgetForeignKeys(context, table);
  for (const column of table.columns) {
    const { counter } = column;
    if (counter && !counter.isSequence && facts.firstNumber !== undefined) {
      // The server never goes back to a number that a row may have. After a DELETE, SQLite finds that.
      const least = table.hasRows && !table.hasDeletions ? counter.next : 1n;
      counter.next = facts.firstNumber > least ? facts.firstNumber : least;
      facts.firstNumber = undefined;
    }
    const sequence = findDefaultSequence(context, table, column);
    if (sequence) {
      column.counter = sequence.counter;
      column.default = undefined;
    }
    const implicit = column.default ? undefined : implicitDefault(column);
    if (implicit) setDefault(table, column, implicit, line);
  }
}
