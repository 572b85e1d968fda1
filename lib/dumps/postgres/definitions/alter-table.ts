// ALTER TABLE, which the server also takes for views, sequences and indexes.
import { dropConstraint, refuseExisting, renameColumn } from '../../alterations';
import type { Cursor } from '../../cursor';
import type { Relation, Table } from '../../model';
import { isComma } from '../../tokens';
import { addColumnTo, alterColumn, type Family } from './alter-column';
import { partsOf, readAttributes, readTableConstraint } from './constraints';
import { dropColumnOf } from './drops';
import { findIndex } from './indexes';
import { leaveOutRowSecurity } from './left-out';
import { partKey } from './notes';
import { attachPartition, detachPartition, leaveUnattached, skipBounds } from './partitions';
import type { Scope } from './scope';
import { changeSequence } from './sequences';
import { readCascade, readMove, readTarget } from './syntax';
import { changeView } from './views';

/** How the actions start that change nothing that SQLite keeps. */
const IDLE_ACTIONS = [
  'OWNER TO',
  'ENABLE',
  'DISABLE',
  'FORCE',
  'NO FORCE',
  'CLUSTER ON',
  'REPLICA IDENTITY',
  'RESET',
  'OF',
  'NOT OF',
  'OPTIONS',
  'SET (',
  'SET WITH',
  'SET WITHOUT',
  'SET TABLESPACE',
  'SET LOGGED',
  'SET UNLOGGED',
  'SET ACCESS',
].map((action) => action.split(' '));

function skipIdleAction(scope: Scope, cursor: Cursor, path: string[]): boolean {
  if (!IDLE_ACTIONS.some((keys) => cursor.sees(...keys))) return false;
  if (cursor.sees('ENABLE', 'ROW')) leaveOutRowSecurity(scope, path, cursor.line);
  cursor.takeUntil(isComma);
  return true;
}

/** What pg_dump --clean takes from a table before it drops it. */
function seesCleaning(cursor: Cursor): boolean {
  if (cursor.sees('DROP', 'CONSTRAINT')) return true;
  const at = cursor.sees('ALTER', 'COLUMN') ? 3 : 2;
  const isDrop = cursor.sees('ALTER') && cursor.peek(at).key === 'DROP';
  return isDrop && ['DEFAULT', 'IDENTITY'].includes(cursor.peek(at + 1).key);
}

function skipCleaning(scope: Scope, cursor: Cursor, path: string[]): void {
  const name = path.at(-1) as string;
  const message = (): string | undefined =>
    scope.catalog.existing.has(name.toLowerCase())
      ? `the table ${name} was not altered, because the script did not create it`
      : undefined;
  scope.notes.add({ code: 'NOT_RUN', line: cursor.line, message }, `cleaning\0${name}`);
  cursor.takeUntil(isComma);
}

function dropNamedConstraint(scope: Scope, cursor: Cursor, family: Family): void {
  const [table] = family;
  const { line } = cursor;
  const mayLack = cursor.accept('IF', 'EXISTS');
  const name = cursor.name();
  const isCascade = readCascade(cursor);
  const index = table.indexes.find((each) => each.name === name);
  const isCheck = table.checks.some((check) => check.name === name);
  if (dropConstraint(scope.session, table, name, line)) {
    if (isCheck)
      for (const child of family.slice(1)) dropConstraint(scope.session, child, name, line);
    if (!index || !isCascade) return;
    const names = index.parts.map(({ column }) => column?.name);
    const needsIt = (columns: string[]): boolean =>
      columns.length === 0
        ? index.kind === 'primary'
        : columns.length === names.length && columns.every((each) => names.includes(each));
    for (const child of scope.catalog.tables)
      child.foreignKeys = child.foreignKeys.filter(
        ({ parent }) =>
          parent.schema !== table.schema || parent.name !== table.name || !needsIt(parent.columns),
      );
    return;
  }
  const column = table.columns.find(
    (each) => (scope.notNullNames.get(each) ?? `${table.name}_${each.name}_not_null`) === name,
  );
  if (column) column.isNotNull = false;
  else if (!scope.notes.forget(partKey(table, name)) && !mayLack)
    throw cursor.error('SQL', `the table ${table.name} has no constraint ${name}`);
}

function changeConstraint(cursor: Cursor, table: Table, action: string): void {
  const name = cursor.name();
  const key = table.foreignKeys.find((each) => each.name === name);
  if (action === 'VALIDATE') {
    const constraint = key ?? table.checks.find((each) => each.name === name);
    if (constraint) constraint.isUnverified = false;
  } else if (action === 'RENAME') {
    cursor.expect('TO');
    const newName = cursor.name();
    for (const part of partsOf(table)) if (part.name === name) part.name = newName;
  } else {
    const { isDeferrable, isDeferred, isUnenforced } = readAttributes(cursor);
    if (key && (isDeferrable ?? isDeferred) !== undefined) key.isDeferred = isDeferred;
    if (key && isUnenforced) key.isUnverified = true;
  }
}

/** Reads an action on partitions or parents, if one comes next. */
function changeFamily(scope: Scope, cursor: Cursor, table: Table): boolean {
  const { line } = cursor;
  const other = (): Table => scope.catalog.table(cursor.path(), line);
  if (cursor.accept('ATTACH', 'PARTITION')) {
    const path = cursor.path();
    skipBounds(cursor);
    if (!scope.foreignTables.find(path))
      attachPartition(scope, table, scope.catalog.table(path, line), line);
  } else if (cursor.accept('DETACH', 'PARTITION')) {
    detachPartition(other(), line);
    cursor.acceptOneOf('CONCURRENTLY', 'FINALIZE');
  } else if (cursor.accept('INHERIT')) {
    const parent = other();
    if (scope.familyOf(table).includes(parent))
      throw cursor.error('SQL', `${table.name} inherits from itself`);
    table.inherits = [...(table.inherits ?? []), parent];
    scope.addChild(parent, table);
  } else if (cursor.accept('NO', 'INHERIT')) {
    const parent = other();
    table.inherits = table.inherits?.filter((each) => each !== parent);
  } else return false;
  return true;
}

/** A table's own sequences go along to another schema. */
export function moveRelation(scope: Scope, relation: Relation, path: string[], line: number): void {
  scope.catalog.rename(relation, path, line);
  for (const column of relation.kind === 'table' ? relation.columns : []) {
    const sequence = scope.ownSequences.get(column);
    if (sequence) scope.sequences.move(sequence, { schema: relation.schema, name: sequence.name });
  }
}

function runAction(scope: Scope, cursor: Cursor, table: Table, isOnly: boolean): void {
  const { line } = cursor;
  refuseExisting(table, line);
  const family: Family = isOnly ? [table] : (scope.familyOf(table) as Family);
  const path = readMove(cursor, table);
  if (path) return moveRelation(scope, table, path, line);
  if (changeFamily(scope, cursor, table)) return;

  const action = cursor.acceptOneOf('ADD', 'DROP', 'ALTER', 'RENAME', 'VALIDATE');
  if (!action) throw cursor.unexpected('a change of a table');
  const constraint = action === 'ADD' ? readTableConstraint(scope, cursor) : undefined;
  if (constraint) return constraint(table);
  if (cursor.accept('CONSTRAINT')) {
    if (action === 'DROP') return dropNamedConstraint(scope, cursor, family);
    return changeConstraint(cursor, table, action);
  }

  cursor.accept('COLUMN');
  if (action === 'ADD') return addColumnTo(scope, cursor, family);
  if (action === 'ALTER') return alterColumn(scope, cursor, family);
  if (action === 'VALIDATE') throw cursor.unexpected('CONSTRAINT');
  const mayLack = action === 'DROP' && cursor.accept('IF', 'EXISTS');
  const name = cursor.name();
  const isCascade = action === 'DROP' && readCascade(cursor);
  if (action === 'RENAME') cursor.expect('TO');
  const newName = action === 'RENAME' ? cursor.name() : undefined;
  if (mayLack && !scope.catalog.findColumn(table, name)) return;
  for (const each of family) {
    const column = scope.catalog.column(each, name, line);
    if (newName === undefined) dropColumnOf(scope, each, column, line, isCascade);
    else renameColumn(scope.session, each, column, newName, line);
  }
}

/** Handles an ALTER TABLE that names something else, and tells whether it did. */
function alterOther(scope: Scope, cursor: Cursor, path: string[]): boolean {
  const relation = scope.catalog.find(path);
  if (relation?.kind === 'table') return false;
  const sequence = scope.sequences.find(path);
  const [, index] = (cursor.sees('RENAME', 'TO') && findIndex(scope, path)) || [];
  if (relation) changeView(scope, cursor, relation);
  else if (sequence) changeSequence(scope, cursor, sequence);
  else if (scope.foreignTables.find(path)) cursor.rest();
  else if (index && cursor.accept('RENAME', 'TO')) index.name = cursor.name();
  else return false;
  return true;
}

export function alterTable(scope: Scope, cursor: Cursor): void {
  if (cursor.sees('ALL', 'IN')) return void cursor.rest();
  const mayLack = cursor.accept('IF', 'EXISTS');
  const { path, isOnly } = readTarget(cursor);
  if (alterOther(scope, cursor, path)) return;
  const isDefined = scope.catalog.find(path) !== undefined;
  if (mayLack && !isDefined && !scope.catalog.has(path)) return void cursor.rest();
  if (!scope.catalog.findTable(path) && cursor.accept('ATTACH', 'PARTITION'))
    return leaveUnattached(scope, cursor, path);
  cursor.list(() => {
    if (skipIdleAction(scope, cursor, path)) return;
    if (!isDefined && seesCleaning(cursor)) return skipCleaning(scope, cursor, path);
    runAction(scope, cursor, scope.catalog.table(path, cursor.line), isOnly);
  });
}
