// Keys and checks, of a column or of a table.
import type { Cursor } from '../../cursor';
import type { Check, Index, Table } from '../../model';
import { isComma } from '../../tokens';
import { readReference } from './foreign-keys';
import { noteChange, readIndexOptions, takeNullsRule } from './indexes';
import { partKey } from './notes';
import type { Scope } from './scope';
import { chooseName, isName, readExpression } from './syntax';

/** Adds a constraint once the table has all its columns, since it may name a later one. */
export type Pending = (table: Table) => void;

export interface Attributes {
  isDeferrable?: boolean;
  isDeferred?: boolean;
  isUnverified?: boolean;
  isUnenforced?: boolean;
  isLocal?: boolean;
}

export function readAttributes(cursor: Cursor): Attributes {
  const found: Attributes = {};
  for (;;) {
    if (cursor.accept('DEFERRABLE')) found.isDeferrable = true;
    else if (cursor.accept('INITIALLY', 'DEFERRED')) found.isDeferred = true;
    else if (cursor.accept('INITIALLY', 'IMMEDIATE')) found.isDeferred = false;
    else if (cursor.accept('NOT', 'DEFERRABLE')) found.isDeferred = false;
    else if (cursor.accept('NOT', 'VALID')) found.isUnverified = true;
    else if (cursor.accept('NOT', 'ENFORCED')) found.isUnenforced = true;
    else if (cursor.accept('NO', 'INHERIT')) found.isLocal = true;
    else if (!cursor.acceptOneOf('ENFORCED', 'INHERIT')) return found;
  }
}

export const partsOf = (table: Table): { name?: string }[] => [
  ...table.indexes,
  ...table.foreignKeys,
  ...table.checks,
];

export function nameConstraint(table: Table, columns: readonly string[], label: string): string {
  const taken = new Set(partsOf(table).map((part) => part.name));
  return chooseName(table.name, columns, label, (name) => taken.has(name));
}

export function leaveOutPart(
  scope: Scope,
  table: Table,
  name: string,
  line: number,
  reason: string,
): void {
  const message = `the constraint ${name} of ${table.name} was left out, because ${reason}`;
  scope.notes.add({ code: 'OBJECT_LEFT_OUT', line, message, on: table }, partKey(table, name));
}

function readCheck(scope: Scope, cursor: Cursor, given: string | undefined): Pending {
  const { line } = cursor;
  const expression = readExpression(cursor);
  const attributes = readAttributes(cursor);
  return (table) => {
    const words = new Set(expression.filter(isName).map((token) => token.text));
    const used = table.columns.map((column) => column.name).filter((name) => words.has(name));
    const name = given ?? nameConstraint(table, used.length === 1 ? used : [], 'check');
    const check: Check = { name, expression, line };
    if (attributes.isUnverified ?? attributes.isUnenforced) check.isUnverified = true;
    // An heir may repeat its parent's check, and gets one that is added later.
    for (const each of attributes.isLocal ? [table] : scope.familyOf(table))
      each.checks = [...each.checks.filter((other) => other.name !== name), { ...check }];
    if (attributes.isLocal) scope.localChecks.add(table.checks.at(-1) as Check);
  };
}

function addKey(cursor: Cursor, table: Table, index: Index): void {
  if (index.kind === 'primary') {
    if (table.indexes.some((each) => each.kind === 'primary'))
      throw cursor.error('SQL', `the table ${table.name} has two primary keys`);
    for (const { column } of index.parts) if (column) column.isNotNull = true;
  }
  table.indexes.push(index);
}

/** ADD CONSTRAINT … USING INDEX makes a key of an index. */
function readKeyOfIndex(cursor: Cursor, kind: Index['kind'], given?: string): Pending {
  const name = cursor.name();
  readAttributes(cursor);
  return (table) => {
    const index = table.indexes.find((each) => each.name === name);
    if (!index) throw cursor.error('SQL', `the table ${table.name} has no index ${name}`);
    table.indexes = table.indexes.filter((each) => each !== index);
    addKey(cursor, table, Object.assign(index, { kind, name: given ?? name }));
  };
}

function readKey(
  scope: Scope,
  cursor: Cursor,
  kind: Index['kind'],
  given: string | undefined,
  own?: string,
): Pending {
  const { line } = cursor;
  if (own === undefined && cursor.accept('USING', 'INDEX'))
    return readKeyOfIndex(cursor, kind, given);
  const changes = takeNullsRule(cursor);
  let names = own === undefined ? [] : [own];
  let isTemporal = false;
  if (own === undefined) {
    cursor.expect('(');
    names = cursor.list(() => cursor.name());
    isTemporal = cursor.accept('WITHOUT', 'OVERLAPS');
    cursor.expect(')');
  }
  changes.push(...readIndexOptions(cursor));
  const { isDeferrable, isDeferred } = readAttributes(cursor);
  if (isDeferrable ?? isDeferred) changes.push('is checked at once, since SQLite cannot defer it');
  if (isTemporal) changes.push('refuses only equal periods, and not those that overlap');

  return (table) => {
    const parts = names.map((name) => ({ column: scope.catalog.column(table, name, line) }));
    const isPrimary = kind === 'primary';
    const name = given ?? nameConstraint(table, isPrimary ? [] : names, isPrimary ? 'pkey' : 'key');
    const index = { name, kind, parts, line };
    addKey(cursor, table, index);
    noteChange(scope, table, index, changes);
  };
}

function readExclusion(scope: Scope, cursor: Cursor, given: string | undefined): Pending {
  const { line } = cursor;
  const words = cursor.takeUntil(isComma).filter(isName);
  return (table) => {
    const used = words.map(({ text }) => text).filter((it) => scope.catalog.findColumn(table, it));
    const name = given ?? nameConstraint(table, used, 'excl');
    leaveOutPart(scope, table, name, line, 'SQLite has no EXCLUDE');
  };
}

function readNotNull(scope: Scope, cursor: Cursor, given: string | undefined): Pending {
  const { line } = cursor;
  const name = cursor.name();
  const { isUnverified, isLocal } = readAttributes(cursor);
  return (table) => {
    const column = scope.catalog.column(table, name, line);
    if (isUnverified) {
      const shown = given ?? nameConstraint(table, [name], 'not_null');
      return leaveOutPart(scope, table, shown, line, 'it is NOT VALID, so rows may break it');
    }
    if (given !== undefined) scope.notNullNames.set(column, given);
    for (const each of isLocal ? [table] : scope.familyOf(table))
      scope.catalog.column(each, name, line).isNotNull = true;
  };
}

export function readColumnConstraint(
  scope: Scope,
  cursor: Cursor,
  column: string,
  name?: string,
): Pending {
  if (cursor.accept('CHECK')) return readCheck(scope, cursor, name);
  if (cursor.accept('UNIQUE')) return readKey(scope, cursor, 'unique', name, column);
  if (cursor.accept('PRIMARY', 'KEY')) return readKey(scope, cursor, 'primary', name, column);
  if (cursor.sees('REFERENCES')) return readReference(scope, cursor, name, column);
  throw cursor.unexpected(`a constraint of the column ${column}`);
}

/** Returns undefined, with the cursor unmoved, if a column comes next. */
export function readTableConstraint(scope: Scope, cursor: Cursor): Pending | undefined {
  const name = cursor.accept('CONSTRAINT') ? cursor.name() : undefined;
  if (cursor.accept('CHECK')) return readCheck(scope, cursor, name);
  if (cursor.accept('UNIQUE')) return readKey(scope, cursor, 'unique', name);
  if (cursor.accept('PRIMARY', 'KEY')) return readKey(scope, cursor, 'primary', name);
  if (cursor.accept('FOREIGN', 'KEY')) return readReference(scope, cursor, name);
  if (cursor.accept('NOT', 'NULL')) return readNotNull(scope, cursor, name);
  // A column may be called exclude.
  if (cursor.sees('EXCLUDE', 'USING') || cursor.sees('EXCLUDE', '('))
    return readExclusion(scope, cursor, name);
  if (name !== undefined) throw cursor.unexpected('a constraint');
  return undefined;
}
