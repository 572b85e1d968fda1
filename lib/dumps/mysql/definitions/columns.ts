// Reads a column's definition with all its attributes.
import type { Cursor } from '../../cursor';
import type { Column, Index, Table } from '../../model';
import { makeToken, type Token } from '../../tokens';
import { collate, collationOf } from './collations';
import type { Context } from './context';
import { readDefault, stringDefault } from './defaults';
import { readCheck, readConstraintName, readReference, type WrittenKey } from './keys';
import { acceptModifier, readType, type WrittenType } from './types';
import { seesItemEnd, skipEngineOption, skipValue } from './words';

export interface WrittenColumn
  extends WrittenType, Pick<Column, 'name' | 'line' | 'default' | 'generated' | 'isInvisible'> {
  isNotNull: boolean;
  isNumbered: boolean;
  hasOnUpdate: boolean;
  /** Those among its attributes. */
  keys: WrittenKey[];
}

/** The end of the period of a row that is current, in a system-versioned table. */
const END_OF_TIME = '2038-01-19 03:14:07.999999';
/** These say how the server stores a column, and change none of its values. */
const STORAGE_OPTIONS = [
  'COMMENT',
  'COLUMN_FORMAT',
  'STORAGE',
  'SRID',
  'REF_SYSTEM_ID',
  'ENGINE_ATTRIBUTE',
  'SECONDARY_ENGINE_ATTRIBUTE',
];
const STORAGE_FLAGS = [
  ['VISIBLE'],
  ['NOT', 'SECONDARY'],
  ['WITH', 'SYSTEM', 'VERSIONING'],
  ['WITHOUT', 'SYSTEM', 'VERSIONING'],
];

function addOwnIndex(column: WrittenColumn, kind: Index['kind']): void {
  if (column.keys.some((key) => key.is === 'index' && key.kind === kind)) return;
  column.keys.push({ is: 'index', kind, parts: [{ name: column.name }], line: column.line });
}

function makeSerial(column: WrittenColumn): void {
  column.isNumbered = true;
  addOwnIndex(column, 'unique');
}

/** The columns of a system-versioned table's period become ordinary ones, since dumps fill them. */
function periodDefault(cursor: Cursor): Token[] {
  const { line } = cursor;
  if (cursor.accept('START')) return [makeToken('word', 'CURRENT_TIMESTAMP', line)];
  cursor.expect('END');
  return stringDefault(END_OF_TIME, line);
}

function acceptGenerated(cursor: Cursor, column: WrittenColumn): boolean {
  if (!cursor.accept('GENERATED', 'ALWAYS', 'AS') && !cursor.accept('AS')) return false;
  if (cursor.accept('ROW')) {
    const tokens = periodDefault(cursor);
    if (column.type.kind === 'timestamp') column.default = tokens;
    return true;
  }
  const expression = cursor.group();
  const storage = cursor.acceptOneOf('VIRTUAL', 'STORED', 'PERSISTENT') ?? 'VIRTUAL';
  column.generated = { expression, isStored: storage !== 'VIRTUAL' };
  return true;
}

function acceptKey(cursor: Cursor, column: WrittenColumn): boolean {
  const start = cursor.position;
  const name = cursor.accept('CONSTRAINT') ? readConstraintName(cursor) : undefined;
  if (cursor.sees('CHECK'))
    column.keys.push({ ...readCheck(cursor, name), columnName: column.name });
  else if (cursor.sees('REFERENCES')) column.keys.push(readReference(cursor, [column.name], name));
  else if (cursor.accept('PRIMARY', 'KEY') || cursor.accept('KEY')) addOwnIndex(column, 'primary');
  else if (cursor.accept('UNIQUE', 'KEY') || cursor.accept('UNIQUE')) addOwnIndex(column, 'unique');
  else cursor.position = start;
  return cursor.position > start;
}

function skipStorage(cursor: Cursor): boolean {
  if (skipEngineOption(cursor) || cursor.accept('COMPRESSED')) return true;
  if (STORAGE_FLAGS.some((words) => cursor.accept(...words))) return true;
  // Percona's compressed columns.
  const isValued =
    cursor.accept('WITH', 'COMPRESSION_DICTIONARY') || cursor.acceptOneOf(...STORAGE_OPTIONS);
  if (isValued) skipValue(cursor);
  return Boolean(isValued);
}

function acceptAttribute(cursor: Cursor, column: WrittenColumn): boolean {
  if (cursor.accept('NOT', 'NULL')) column.isNotNull = true;
  else if (cursor.accept('NULL')) column.isNotNull = false;
  else if (cursor.accept('DEFAULT')) column.default = readDefault(cursor);
  else if (cursor.accept('AUTO_INCREMENT')) column.isNumbered = true;
  else if (cursor.accept('SERIAL', 'DEFAULT', 'VALUE')) makeSerial(column);
  else if (cursor.accept('INVISIBLE')) column.isInvisible = true;
  else if (cursor.accept('ON', 'UPDATE')) {
    readDefault(cursor);
    column.hasOnUpdate = true;
  } else
    return (
      acceptModifier(cursor, column) ||
      acceptGenerated(cursor, column) ||
      acceptKey(cursor, column) ||
      skipStorage(cursor)
    );
  return true;
}

/** It stops before FIRST or AFTER. */
export function readColumn(context: Context, cursor: Cursor): WrittenColumn {
  const { line } = cursor;
  const name = cursor.path().at(-1) as string;
  const type = readType(context.session, cursor);
  const column: WrittenColumn = {
    ...type,
    name,
    line,
    isNotNull: false,
    isNumbered: false,
    hasOnUpdate: false,
    keys: [],
  };
  if (column.isSerial) makeSerial(column);
  while (!seesItemEnd(cursor) && acceptAttribute(cursor, column));
  return column;
}

function warnOfLosses(context: Context, table: Table, written: WrittenColumn): void {
  const label = `${context.label(table)}.${written.name}`;
  if (written.hasOnUpdate) {
    const message = `the column ${label} lost its ON UPDATE, so an update does not set it to the time`;
    context.warn('OBJECT_CHANGED', written.line, message);
  }
  if (written.isZeroFilled) {
    const message = `the column ${label} lost its ZEROFILL, so its numbers have no leading zeros`;
    context.warn('OBJECT_CHANGED', written.line, message);
  }
}

/** The column as `table` would have it. It is not added, and neither are its keys. */
export function buildColumn(context: Context, table: Table, written: WrittenColumn): Column {
  const collation = collationOf(written.collating, context.factsOf(table).collation);
  const type = collate(written.type, collation);
  if (type.name === 'char' || type.name === 'binary') type.size ??= 1;
  const column = context.catalog.newColumn(written.name, type, written.line);
  column.isNotNull = written.isNotNull || written.isNumbered;
  column.generated = written.generated;
  column.isInvisible = written.isInvisible;
  if (written.isNumbered)
    column.counter = { name: `${table.name}.${written.name}`, next: 1n, step: 1n };
  else column.default = written.default;
  warnOfLosses(context, table, written);
  return column;
}
