// CREATE, ALTER and DROP of indexes.
import { dropIndex, refuseExisting } from '../../alterations';
import type { Cursor } from '../../cursor';
import type { ColumnType, Index, IndexPart, Relation, Table } from '../../model';
import type { Token } from '../../tokens';
import { nameConstraint } from './constraints';
import { partKey } from './notes';
import type { Scope } from './scope';
import { isName, readExpression, readTarget, skipGroup, unwrap } from './syntax';
import { readCollation } from './types';

/** The methods that a B-tree can stand in for. */
const PLAIN_METHODS = new Set(['btree', 'hash']);

/** Like the others here, it returns how the index differs in SQLite, in words for a warning. */
export function takeNullsRule(cursor: Cursor): string[] {
  if (cursor.accept('NULLS', 'NOT', 'DISTINCT'))
    return ['lets NULLs repeat, since SQLite has no NULLS NOT DISTINCT'];
  cursor.accept('NULLS', 'DISTINCT');
  return [];
}

export function readIndexOptions(cursor: Cursor): string[] {
  const changes: string[] = [];
  if (cursor.accept('INCLUDE')) changes.push(`does not INCLUDE ${cursor.names().join(', ')}`);
  changes.push(...takeNullsRule(cursor));
  if (cursor.accept('WITH')) cursor.group();
  if (cursor.accept('USING', 'INDEX', 'TABLESPACE') || cursor.accept('TABLESPACE')) cursor.name();
  return changes;
}

export function noteChange(scope: Scope, table: Table, index: Index, changes: string[]): void {
  if (changes.length === 0) return;
  const message = (): string | undefined =>
    table.indexes.includes(index) && !table.partitionOf
      ? `the index ${index.name} of ${table.name} ${changes.join(', and ')}`
      : undefined;
  scope.notes.add({ code: 'OBJECT_CHANGED', line: index.line, message, on: table });
}

/** A column, a call, or an expression in parentheses. */
function readOperand(cursor: Cursor): readonly Token[] {
  if (cursor.sees('(')) return unwrap(readExpression(cursor));
  const start = cursor.position;
  cursor.path();
  skipGroup(cursor);
  return cursor.tokens.slice(start, cursor.position);
}

/** One part of an index or of a partition key. */
export function readPart(scope: Scope, cursor: Cursor, table: Table, changes: string[]): IndexPart {
  const { line } = cursor;
  const tokens = readOperand(cursor);
  const [first] = tokens;
  const part: IndexPart =
    first && tokens.length === 1 && isName(first)
      ? { column: scope.catalog.column(table, first.text, line) }
      : { expression: [...tokens] };
  if (cursor.accept('COLLATE')) {
    const type: ColumnType = { kind: 'text', name: 'text' };
    readCollation(scope, cursor, type);
    if (type.ignoresCase) changes.push(`tells case apart, which ${type.collation} did not`);
  }
  const hasOperatorClass = cursor.seesName && !['ASC', 'DESC', 'NULLS'].includes(cursor.peek().key);
  if (hasOperatorClass) {
    cursor.path();
    skipGroup(cursor);
  }
  if (cursor.acceptOneOf('ASC', 'DESC') === 'DESC') part.isDescending = true;
  if (cursor.accept('NULLS')) cursor.name();
  return part;
}

/** What the server calls a part when it names the index. */
export function labelOf({ column, expression = [] }: IndexPart): string {
  const [first, second] = expression;
  return column?.name ?? (first && isName(first) && second?.key === '(' ? first.text : 'expr');
}

function leaveOut(scope: Scope, on: Relation, name: string, line: number, reason: string): void {
  const message = `the index ${name} of ${on.name} was left out, because ${reason}`;
  scope.notes.add({ code: 'OBJECT_LEFT_OUT', line, message, on }, partKey(on, name));
}

export function createIndex(scope: Scope, cursor: Cursor, isUnique: boolean): void {
  const { line } = cursor;
  cursor.accept('CONCURRENTLY');
  const mayExist = cursor.accept('IF', 'NOT', 'EXISTS');
  const given = cursor.sees('ON') ? undefined : cursor.name();
  cursor.expect('ON');
  const { path } = readTarget(cursor);
  const view = scope.catalog.find(path);
  if (view?.kind === 'view') {
    cursor.rest();
    return leaveOut(scope, view, given ?? `${view.name}_idx`, line, 'SQLite indexes no views');
  }
  const table = scope.catalog.table(path, line);
  refuseExisting(table, line);
  const method = cursor.accept('USING') ? cursor.name() : 'btree';
  const changes: string[] = [];
  cursor.expect('(');
  const parts = cursor.list(() => readPart(scope, cursor, table, changes));
  cursor.expect(')');
  changes.push(...readIndexOptions(cursor));
  const index: Index = { kind: isUnique ? 'unique' : 'plain', parts, line };
  if (cursor.accept('WHERE')) index.where = [cursor.next(), ...cursor.rest()];

  index.name = given ?? nameConstraint(table, parts.map(labelOf), 'idx');
  if (mayExist && table.indexes.some((each) => each.name === given)) return;
  if (!PLAIN_METHODS.has(method))
    return leaveOut(scope, table, index.name, line, `SQLite has no ${method} indexes`);
  table.indexes.push(index);
  noteChange(scope, table, index, changes);
}

/** The tables and views that an index of that name could belong to. */
function holdersOf({ catalog }: Scope, path: readonly string[]): Relation[] {
  const schemas = path.length > 1 ? [path.at(-2) as string] : catalog.searchPath;
  return schemas.flatMap((each) => {
    const { schema } = catalog.place([each, '']);
    return catalog.relations.filter((it) => it.schema === schema && !it.isDropped);
  });
}

export function findIndex(scope: Scope, path: readonly string[]): [Table, Index] | undefined {
  for (const table of holdersOf(scope, path)) {
    if (table.kind === 'view') continue;
    const index = table.indexes.find((each) => each.name === path.at(-1));
    if (index) return [table, index];
  }
  return undefined;
}

/** Nothing but its name matters here. */
export function alterIndex(scope: Scope, cursor: Cursor): void {
  cursor.accept('IF', 'EXISTS');
  const path = cursor.path();
  if (!cursor.accept('RENAME', 'TO')) return void cursor.rest();
  const name = cursor.name();
  const [, index] = findIndex(scope, path) ?? [];
  if (index) index.name = name;
}

export function dropIndexAt(scope: Scope, path: readonly string[], line: number): void {
  const found = findIndex(scope, path);
  if (found) return dropIndex(...found, line);
  for (const holder of holdersOf(scope, path))
    scope.notes.forget(partKey(holder, path.at(-1) as string));
}
