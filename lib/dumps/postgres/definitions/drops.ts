// DROP of all that the catalog holds, with what depends on it. An unknown object is no error,
// since pg_dump --clean drops everything before it creates it.
import { afterRows, dropColumn, dropRelation } from '../../alterations';
import type { Cursor } from '../../cursor';
import type { Column, Relation, Table } from '../../model';
import { dropIndexAt } from './indexes';
import { rootOf, type Scope, type Sequence, type UserType } from './scope';
import { dropOwnSequence } from './sequences';
import { isName, readCascade } from './syntax';
import { columnsOfType } from './user-types';

/** Drops the views that read one of these, and those that read them in turn. */
function dropReaders(scope: Scope, relations: Relation[]): void {
  const gone = new Set(relations);
  for (const relation of gone)
    for (const [view, sources] of scope.sources) {
      if (view.isDropped || !sources.has(relation)) continue;
      scope.catalog.drop(view);
      gone.add(view);
    }
}

export function dropTable(scope: Scope, table: Table, line: number): void {
  const root = rootOf(table);
  if (root !== table && root.hasRows)
    throw afterRows(root, `drop the partition ${table.name}`, line);
  const family = scope.familyOf(table);
  dropRelation(scope.session, table, line);
  for (const { columns } of family) for (const column of columns) dropOwnSequence(scope, column);
  dropReaders(scope, family);
}

export function dropColumnOf(
  scope: Scope,
  table: Table,
  column: Column,
  line: number,
  isCascade = true,
): void {
  dropColumn(scope.session, table, column, line);
  dropOwnSequence(scope, column);
  if (!isCascade) return;
  const users = scope.catalog.views.filter(
    (view) =>
      scope.sources.get(view)?.has(table) &&
      view.query.some((token) => isName(token) && token.text === column.name),
  );
  for (const view of users) scope.catalog.drop(view);
  dropReaders(scope, users);
}

function dropRelationAt(
  scope: Scope,
  cursor: Cursor,
  path: string[],
  kind: Relation['kind'],
  isCascade: boolean,
): void {
  const { catalog } = scope;
  const relation = catalog.find(path);
  if (!relation) return void catalog.dropUnknown(path);
  if (relation.kind !== kind) throw cursor.error('SQL', `${relation.name} is no ${kind}`);
  if (relation.kind === 'table') return dropTable(scope, relation, cursor.line);
  if (scope.replacingViews.has(relation)) catalog.dropUnknown(path);
  catalog.drop(relation);
  if (isCascade) dropReaders(scope, [relation]);
}

function dropSequence(scope: Scope, sequence: Sequence): void {
  scope.sequences.drop(sequence);
  for (const { columns } of scope.catalog.tables)
    for (const column of columns)
      if (column.counter === sequence.counter) column.counter = undefined;
}

function dropType(scope: Scope, cursor: Cursor, defined: UserType, isCascade: boolean): void {
  for (const [table, column] of columnsOfType(scope, defined)) {
    if (!isCascade)
      throw cursor.error(
        'SQL',
        `the type ${defined.name} is in use by ${table.name}.${column.name}`,
      );
    dropColumnOf(scope, table, column, cursor.line);
  }
  scope.types.drop(defined);
}

function dropSchema(scope: Scope, cursor: Cursor, name: string, isCascade: boolean): void {
  const { catalog } = scope;
  const { schema } = catalog.place([name, '']);
  const isInside = (each: { schema: string }): boolean => each.schema === schema;
  const relations = catalog.relations.filter((each) => isInside(each) && !each.isDropped);
  if (relations.length > 0 && !isCascade)
    throw cursor.error('SQL', `the schema ${name} is not empty`);
  for (const relation of relations) {
    if (relation.isDropped) continue;
    if (relation.kind === 'table') dropTable(scope, relation, cursor.line);
    else catalog.drop(relation);
  }
  dropReaders(scope, relations);
  for (const sequence of scope.sequences.all.filter(isInside)) dropSequence(scope, sequence);
  for (const defined of scope.types.all.filter(isInside)) dropType(scope, cursor, defined, true);
}

/** The cursor is past DROP. Returns false, with it unmoved, for other kinds of objects. */
export function drop(scope: Scope, cursor: Cursor): boolean {
  const kind = cursor.accept('MATERIALIZED', 'VIEW')
    ? 'VIEW'
    : cursor.acceptOneOf('TABLE', 'VIEW', 'INDEX', 'SEQUENCE', 'TYPE', 'DOMAIN', 'SCHEMA');
  if (!kind) return false;
  const { line } = cursor;
  cursor.accept('CONCURRENTLY');
  cursor.accept('IF', 'EXISTS');
  const paths = cursor.list(() => cursor.path());
  const isCascade = readCascade(cursor);
  cursor.expectEnd();
  for (const path of paths) {
    if (kind === 'TABLE' || kind === 'VIEW')
      dropRelationAt(scope, cursor, path, kind === 'TABLE' ? 'table' : 'view', isCascade);
    else if (kind === 'INDEX') dropIndexAt(scope, path, line);
    else if (kind === 'SCHEMA') dropSchema(scope, cursor, path.at(-1) as string, isCascade);
    else if (kind === 'SEQUENCE') {
      const sequence = scope.sequences.find(path);
      if (sequence) dropSequence(scope, sequence);
    } else {
      const defined = scope.types.find(path);
      if (defined) dropType(scope, cursor, defined, isCascade);
    }
  }
  return true;
}
