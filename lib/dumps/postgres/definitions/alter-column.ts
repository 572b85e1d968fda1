// The actions of ALTER TABLE on one column. Each reaches the table's partitions and heirs too.
import { addColumn, afterRows, retypeColumn, setDefault, setGenerated } from '../../alterations';
import type { Cursor } from '../../cursor';
import type { Column, ColumnType, Table } from '../../model';
import { isComma, type Token } from '../../tokens';
import { copyColumn, giveDefault, readColumn } from './columns';
import type { Pending } from './constraints';
import { rootOf, type Scope } from './scope';
import { alterIdentity, dropOwnSequence, readIdentity } from './sequences';
import { isName, readExpression, unwrap, within } from './syntax';
import { parseType, readCollation } from './types';

/** After SET, these change only how the server stores or plans. */
const TUNING = ['STATISTICS', 'STORAGE', 'COMPRESSION', '('];

/** The table that the statement names, and then those below it that the action reaches. */
export type Family = [Table, ...Table[]];

export function addColumnTo(scope: Scope, cursor: Cursor, [table, ...below]: Family): void {
  const mayExist = cursor.accept('IF', 'NOT', 'EXISTS');
  if (mayExist && scope.catalog.findColumn(table, cursor.peek().text))
    return void cursor.takeUntil(isComma);
  const pending: Pending[] = [];
  const column = readColumn(scope, cursor, table, pending);
  addColumn(scope.session, table, column);
  for (const child of below) {
    if (scope.catalog.findColumn(child, column.name)) continue;
    const copy = copyColumn(scope, column, column.line, child.partitionOf !== undefined);
    addColumn(scope.session, child, copy);
  }
  for (const add of pending) add(table);
}

/** The types that a USING clause casts the column to, if it does no more than that. */
function castsOf(scope: Scope, using: Cursor, name: string): ColumnType[] | undefined {
  const casts: ColumnType[] = [];
  const isCall = using.accept('CAST', '(');
  const operand = using.sees('(') ? unwrap(using.group()) : [using.next()];
  const [only] = operand;
  if (operand.length !== 1 || !only || !isName(only) || only.text !== name) return undefined;
  if (isCall && using.accept('AS')) casts.push(parseType(scope, using));
  if (isCall && !using.accept(')')) return undefined;
  while (using.accept('::')) casts.push(parseType(scope, using));
  return using.isAtEnd ? casts : undefined;
}

function retype(scope: Scope, cursor: Cursor, columns: [Table, Column][], name: string): void {
  const { line } = cursor;
  const type = parseType(scope, cursor);
  if (cursor.accept('COLLATE')) readCollation(scope, cursor, type);
  const using = cursor.accept('USING') ? unwrap(cursor.takeUntil(isComma)) : undefined;
  const casts = using ? castsOf(scope, within(using, cursor), name) : [];
  for (const [table, column] of columns) {
    if (!casts && rootOf(table).hasRows)
      throw afterRows(table, `compute new values for ${name}`, line);
    // On a copy, so that a refusal halfway changes nothing.
    const trial = { ...column };
    for (const step of [...(casts ?? []), type]) retypeColumn(table, trial, { ...step }, line);
    column.type = trial.type;
  }
}

/** Returns what the action does to each column, or undefined if it is of another kind. */
function readChange(
  scope: Scope,
  cursor: Cursor,
): ((table: Table, column: Column) => void) | undefined {
  const { line } = cursor;
  const toDefault =
    (tokens: Token[] | undefined) =>
    (table: Table, column: Column): void => {
      if (!table.partitionOf) setDefault(table, column, tokens, line);
      giveDefault(scope, column, tokens);
    };
  if (cursor.accept('SET', 'DEFAULT')) {
    const tokens = cursor.takeUntil(isComma);
    if (tokens.length === 0) throw cursor.unexpected('an expression');
    return toDefault(tokens);
  }
  if (cursor.accept('DROP', 'DEFAULT')) return toDefault(undefined);
  if (cursor.accept('SET', 'NOT', 'NULL')) return (_, column) => void (column.isNotNull = true);
  if (cursor.accept('DROP', 'NOT', 'NULL')) return (_, column) => void (column.isNotNull = false);
  if (cursor.accept('SET', 'EXPRESSION', 'AS')) {
    const expression = readExpression(cursor);
    return (table, column) => {
      const isStored = column.generated?.isStored ?? true;
      setGenerated(table, column, { expression, isStored }, line);
    };
  }
  if (cursor.accept('DROP', 'EXPRESSION')) {
    cursor.accept('IF', 'EXISTS');
    return (table, column) => setGenerated(table, column, undefined, line);
  }
  return undefined;
}

function changeIdentity(scope: Scope, cursor: Cursor, table: Table, column: Column): void {
  if (cursor.accept('ADD', 'GENERATED')) {
    if (!cursor.accept('BY', 'DEFAULT')) cursor.expect('ALWAYS');
    cursor.expect('AS', 'IDENTITY');
    readIdentity(scope, cursor, table, column);
  } else if (cursor.accept('DROP', 'IDENTITY')) {
    cursor.accept('IF', 'EXISTS');
    if (!scope.ownSequences.get(column)?.isIdentity) return;
    dropOwnSequence(scope, column);
    column.counter = undefined;
  } else if (cursor.sees('SET') || cursor.sees('RESTART')) alterIdentity(scope, cursor, column);
  else throw cursor.unexpected('a change of a column');
}

export function alterColumn(scope: Scope, cursor: Cursor, family: Family): void {
  const { line } = cursor;
  const name = cursor.name();
  const [table] = family;
  const columns = family.map((each): [Table, Column] => [
    each,
    scope.catalog.column(each, name, line),
  ]);
  const isTuning = TUNING.some((key) => cursor.sees('SET', key)) || cursor.sees('RESET');
  if (isTuning) return void cursor.takeUntil(isComma);
  if (cursor.accept('TYPE') || cursor.accept('SET', 'DATA', 'TYPE'))
    return retype(scope, cursor, columns, name);
  const change = readChange(scope, cursor);
  if (!change) return changeIdentity(scope, cursor, table, scope.catalog.column(table, name, line));
  for (const [each, column] of columns) change(each, column);
}
