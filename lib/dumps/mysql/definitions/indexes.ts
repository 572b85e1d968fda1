// The statements that create, drop and rename an index by itself.
import type { Cursor } from '../../cursor';
import type { Table } from '../../model';
import type { Context } from './context';
import { readIndexBody, readIndexHead } from './keys';
import { addKey, dropKey, findKey, missingKey } from './table-keys';
import { acceptIfExists, skipValue, skipWait } from './words';

function skipLocking(cursor: Cursor): void {
  skipWait(cursor);
  while (cursor.acceptOneOf('ALGORITHM', 'LOCK')) skipValue(cursor);
  cursor.expectEnd();
}

/** From the index's kind, or the word INDEX. */
export function createIndex(context: Context, cursor: Cursor, replaces: boolean): void {
  const index = readIndexHead(cursor);
  cursor.expect('ON');
  const table = context.catalog.table(cursor.path(), index.line);
  readIndexBody(cursor, index);
  skipLocking(cursor);
  if (replaces && index.name !== undefined)
    dropKey(context, table, 'index', index.name, index.line);
  addKey(context, table, index);
}

/** From after the word INDEX. */
export function dropNamedIndex(context: Context, cursor: Cursor): void {
  const { line } = cursor;
  const isOptional = acceptIfExists(cursor);
  const name = cursor.name();
  cursor.expect('ON');
  const path = cursor.path();
  skipLocking(cursor);
  if (isOptional && !context.catalog.has(path)) return;
  const table = context.catalog.table(path, line);
  if (!dropKey(context, table, 'index', name, line) && !isOptional)
    throw missingKey(table, 'index', name, line);
}

export function renameIndex(
  context: Context,
  table: Table,
  oldName: string,
  name: string,
  line: number,
): void {
  const index = findKey(context, table.indexes, oldName);
  const { absentIndexes } = context.factsOf(table);
  if (index) index.name = name;
  else if (absentIndexes.delete(oldName.toLowerCase())) absentIndexes.add(name.toLowerCase());
  else throw missingKey(table, 'index', oldName, line);
}
