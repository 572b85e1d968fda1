// CREATE TABLE, with the columns that it takes from other tables and types.
import { addColumn } from '../../alterations';
import type { Cursor } from '../../cursor';
import type { Column, Table } from '../../model';
import { copyColumn, readColumn, readColumnOptions } from './columns';
import { nameConstraint, readTableConstraint, type Pending } from './constraints';
import { dropTable } from './drops';
import { labelOf, readPart } from './indexes';
import { attachPartition, skipBounds } from './partitions';
import type { Scope } from './scope';
import { numberColumn } from './sequences';

/** The server's limit. */
const MAX_COLUMNS = 1600;

function readLikeOptions(cursor: Cursor): (option: string) => boolean {
  const choices = new Map<string, boolean>();
  for (;;) {
    const word = cursor.acceptOneOf('INCLUDING', 'EXCLUDING');
    if (!word) return (option) => choices.get(option) ?? choices.get('all') ?? false;
    const option = cursor.name();
    if (option === 'all') choices.clear();
    choices.set(option, word === 'INCLUDING');
  }
}

function copyIndexes(scope: Scope, source: Table, table: Table, line: number): void {
  for (const index of source.indexes) {
    const parts = index.parts.map((part) => ({
      ...part,
      column: part.column && scope.catalog.column(table, part.column.name, line),
    }));
    const name =
      index.kind === 'primary'
        ? nameConstraint(table, [], 'pkey')
        : nameConstraint(table, parts.map(labelOf), index.kind === 'unique' ? 'key' : 'idx');
    table.indexes.push({ ...index, name, parts, line });
  }
}

function readLike(scope: Scope, cursor: Cursor, table: Table): void {
  const { line } = cursor;
  const path = cursor.path();
  const attributes = scope.types.find(path)?.attributes;
  const source = attributes ? undefined : scope.catalog.table(path, line);
  const includes = readLikeOptions(cursor);
  for (const original of attributes ?? source?.columns ?? []) {
    const column = copyColumn(scope, original, line, false);
    if (!includes('defaults')) column.default = column.counter = undefined;
    if (!includes('generated')) column.generated = undefined;
    const sequence = scope.ownSequences.get(original);
    if (includes('identity') && sequence?.isIdentity) {
      const options = { start: sequence.start, step: sequence.counter.step };
      numberColumn(scope, table, column, options).isIdentity = true;
    }
    addColumn(scope.session, table, column);
  }
  if (!source) return;
  if (includes('constraints')) table.checks.push(...source.checks.map((check) => ({ ...check })));
  if (includes('indexes')) copyIndexes(scope, source, table, line);
}

/** With `isTyped` the table has its columns already, and the list only adds to them. */
function readElements(scope: Scope, cursor: Cursor, table: Table, isTyped: boolean): Pending[] {
  const pending: Pending[] = [];
  cursor.expect('(');
  if (cursor.accept(')')) return pending;
  cursor.list(() => {
    if (table.columns.length > MAX_COLUMNS)
      throw cursor.error('LIMIT', `the table ${table.name} has more than ${MAX_COLUMNS} columns`);
    const constraint = readTableConstraint(scope, cursor);
    if (constraint) pending.push(constraint);
    else if (cursor.accept('LIKE')) readLike(scope, cursor, table);
    else if (isTyped) {
      const column = scope.catalog.column(table, cursor.name(), cursor.line);
      cursor.accept('WITH', 'OPTIONS');
      readColumnOptions(scope, cursor, table, column, pending);
    } else addColumn(scope.session, table, readColumn(scope, cursor, table, pending));
  });
  cursor.expect(')');
  return pending;
}

/** The parents' columns come first, and those of one name are merged. */
function inherit(scope: Scope, table: Table, parents: Table[]): void {
  const merged = new Map<string, Column>();
  const merge = (column: Column, other: Column | undefined): void => {
    column.isNotNull ||= other?.isNotNull ?? false;
    column.generated ??= other?.generated;
    if (!column.default && !column.counter) {
      column.default = other?.default;
      column.counter = other?.counter;
    }
    merged.set(column.name, column);
  };
  for (const parent of parents) {
    for (const original of parent.columns) {
      const copy = copyColumn(scope, original, table.line, false);
      merge(merged.get(copy.name) ?? copy, copy);
    }
    for (const check of parent.checks) {
      const isRepeated = table.checks.some((each) => each.name === check.name);
      if (!isRepeated && !scope.localChecks.has(check)) table.checks.push({ ...check });
    }
    scope.addChild(parent, table);
  }
  for (const column of table.columns) merge(column, merged.get(column.name));
  table.columns = [...merged.values()];
  table.inherits = parents;
}

function readParents(scope: Scope, cursor: Cursor, table: Table): Table[] {
  cursor.expect('(');
  const parents = cursor.list(() => scope.catalog.table(cursor.path(), cursor.line));
  cursor.expect(')');
  if (parents.includes(table)) throw cursor.error('SQL', `${table.name} inherits from itself`);
  return parents;
}

function readPartitionKey(scope: Scope, cursor: Cursor, table: Table): void {
  cursor.name();
  cursor.expect('(');
  const key = cursor.list(() => readPart(scope, cursor, table, []).column);
  cursor.expect(')');
  scope.partitionKeys.set(table, key);
}

function skipStorage(cursor: Cursor): void {
  while (!cursor.isAtEnd) {
    if (cursor.acceptOneOf('USING', 'TABLESPACE')) cursor.name();
    else if (cursor.accept('WITH', 'OIDS') || cursor.accept('WITHOUT', 'OIDS')) continue;
    else if (cursor.accept('WITH')) cursor.group();
    else if (cursor.sees('ON', 'COMMIT', 'DELETE'))
      throw cursor.error('UNSUPPORTED', 'cannot empty a table at each COMMIT');
    else if (
      !cursor.accept('ON', 'COMMIT', 'DROP') &&
      !cursor.accept('ON', 'COMMIT', 'PRESERVE', 'ROWS')
    )
      cursor.expectEnd();
  }
}

/** Reads OF or PARTITION OF, if one comes next, and gives the table those columns. */
function readOrigin(scope: Scope, cursor: Cursor, table: Table): boolean {
  const { line } = cursor;
  const copy = (column: Column): Column => copyColumn(scope, column, line, true);
  if (cursor.accept('PARTITION', 'OF')) {
    const parent = scope.catalog.table(cursor.path(), line);
    table.columns = parent.columns.map(copy);
    attachPartition(scope, parent, table, line);
    return true;
  }
  if (!cursor.accept('OF')) return false;
  const path = cursor.path();
  const attributes = scope.types.find(path)?.attributes;
  if (!attributes)
    throw cursor.error('UNSUPPORTED', `the columns of the type ${path.join('.')} are not known`);
  table.columns = attributes.map(copy);
  return true;
}

function readDefinition(scope: Scope, cursor: Cursor, table: Table): void {
  const isTyped = readOrigin(scope, cursor, table);
  const pending = isTyped && !cursor.sees('(') ? [] : readElements(scope, cursor, table, isTyped);
  if (table.partitionOf) skipBounds(cursor);
  if (cursor.accept('INHERITS')) inherit(scope, table, readParents(scope, cursor, table));
  if (cursor.accept('PARTITION', 'BY')) readPartitionKey(scope, cursor, table);
  skipStorage(cursor);
  for (const add of pending) add(table);
}

export function createTable(scope: Scope, cursor: Cursor, isTemporary: boolean): void {
  const { line } = cursor;
  const mayExist = cursor.accept('IF', 'NOT', 'EXISTS');
  const path = cursor.path();
  if (mayExist && scope.catalog.has(path)) return void cursor.rest();

  const start = cursor.position;
  cursor.takeUntil((token) => token.key === 'AS');
  if (cursor.sees('AS')) {
    const message = `cannot run the query that fills the table ${path.join('.')}; load the script into its server, and import a dump of that`;
    throw cursor.error('UNSUPPORTED', message);
  }
  cursor.position = start;

  const table = scope.catalog.addTable(path, line);
  if (isTemporary) table.isTemporary = true;
  try {
    readDefinition(scope, cursor, table);
  } catch (error) {
    // The statement may be skipped, and then half a table must not stay.
    table.partitionOf = undefined;
    dropTable(scope, table, line);
    throw error;
  }
}
