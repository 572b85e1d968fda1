// What ALTER TABLE does to columns.
import {
  afterRows,
  refuseExisting,
  renameColumn,
  retypeColumn,
  setDefault,
  setGenerated,
} from '../../alterations';
import type { Cursor } from '../../cursor';
import type { Column, Table } from '../../model';
import { keepsMysqlValues } from '../../retyping';
import { collate } from './collations';
import { buildColumn, type WrittenColumn } from './columns';
import type { Context } from './context';
import { implicitDefault, zeroDefault } from './defaults';
import { placeColumn } from './elements';
import { findKey } from './table-keys';

/** FIRST, or AFTER a column. */
export type Place = { after?: string } | undefined;

export function readPlace(cursor: Cursor): Place {
  if (cursor.accept('FIRST')) return {};
  return cursor.accept('AFTER') ? { after: cursor.name() } : undefined;
}

function positionOf(
  context: Context,
  table: Table,
  place: Place,
  line: number,
): number | undefined {
  if (!place) return undefined;
  if (place.after === undefined) return 0;
  return table.columns.indexOf(context.catalog.column(table, place.after, line)) + 1;
}

/** The server fills the rows that are there with the type's zero, which here takes a default. */
function giveZero(context: Context, table: Table, column: Column): void {
  column.default = zeroDefault(column);
  if (!column.default) throw afterRows(table, `add ${column.name} without a default`, column.line);
  const message = `the column ${context.label(table)}.${column.name} has its type's zero as a default, for the rows from before it was added`;
  context.warn('OBJECT_CHANGED', column.line, message);
}

export function addWrittenColumn(
  context: Context,
  table: Table,
  written: WrittenColumn,
  place: Place,
): void {
  const column = buildColumn(context, table, written);
  column.default ??= implicitDefault(column);
  const hasValue = column.default ?? column.generated ?? column.counter;
  if (table.hasRows && column.isNotNull && !hasValue) giveZero(context, table, column);
  placeColumn(context, table, column, positionOf(context, table, place, written.line));
}

/** MODIFY and CHANGE, which replace all that was said of a column but its keys. */
export function redefineColumn(
  context: Context,
  table: Table,
  column: Column,
  written: WrittenColumn,
  place: Place,
): void {
  const { line } = written;
  const wanted = buildColumn(context, table, written);
  refuseExisting(table, line);
  if (keepsMysqlValues(column.type, wanted.type)) column.type = wanted.type;
  else retypeColumn(table, column, wanted.type, line);
  setGenerated(table, column, wanted.generated, line);
  setDefault(table, column, wanted.default ?? implicitDefault(wanted), line);
  // MariaDB's dumps repeat a column's check with the column.
  const oldCheck = findKey(context, table.checks, column.name);
  const hasCheck = written.keys.some((key) => key.is === 'check');
  if (hasCheck) table.checks = table.checks.filter((check) => check !== oldCheck);
  renameColumn(context.session, table, column, wanted.name, line);
  column.isNotNull = wanted.isNotNull;
  column.isInvisible = wanted.isInvisible;
  const keepsCounter = wanted.counter && column.counter && !column.counter.isSequence;
  if (!keepsCounter) column.counter = wanted.counter;

  const position = positionOf(context, table, place, line);
  if (position === undefined) return;
  const others = (columns: Column[]): Column[] => columns.filter((each) => each !== column);
  table.columns = [
    ...others(table.columns.slice(0, position)),
    column,
    ...others(table.columns.slice(position)),
  ];
}

/** CONVERT TO CHARACTER SET. */
export function convertColumns(
  context: Context,
  table: Table,
  collation: string | undefined,
  line: number,
): void {
  refuseExisting(table, line);
  context.factsOf(table).collation = collation;
  for (const column of table.columns) {
    const type = collate(column.type, collation);
    if (type.kind === column.type.kind) column.type = type;
    else retypeColumn(table, column, type, line);
  }
}
