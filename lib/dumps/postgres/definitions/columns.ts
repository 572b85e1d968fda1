// A column's definition, in CREATE TABLE and ADD COLUMN.
import type { Cursor } from '../../cursor';
import type { Column, Table } from '../../model';
import type { Token } from '../../tokens';
import { readAttributes, readColumnConstraint, type Pending } from './constraints';
import type { Scope } from './scope';
import { counterOf, numberColumn, readIdentity } from './sequences';
import { readExpression, skipGroup } from './syntax';
import { parseType, readCollation, readSerial } from './types';

/** What may follow a default. */
const AFTER_DEFAULT = new Set([
  ',',
  'CHECK',
  'COLLATE',
  'CONSTRAINT',
  'DEFAULT',
  'GENERATED',
  'NOT',
  'NULL',
  'PRIMARY',
  'REFERENCES',
  'UNIQUE',
]);

export function readDefault(cursor: Cursor): Token[] {
  let openCases = 0;
  const tokens = cursor.takeUntil((token) => {
    const previous = cursor.peek(-1);
    if (token.key === 'CASE') openCases++;
    if (token.key === 'END') openCases--;
    if (openCases > 0 || !AFTER_DEFAULT.has(token.key)) return false;
    // After an operator, or at the start, NULL is a value.
    const isOperator = previous.kind === 'symbol' && previous.key !== ')' && previous.key !== ']';
    const wantsOperand = isOperator || ['DEFAULT', 'IS', 'FROM'].includes(previous.key);
    return token.key === ',' || !wantsOperand;
  });
  if (tokens.length === 0) throw cursor.unexpected('an expression');
  return tokens;
}

/** A call of nextval becomes the column's counter. */
export function giveDefault(scope: Scope, column: Column, tokens: Token[] | undefined): void {
  column.counter = counterOf(scope, tokens ?? column.type.domains?.[0]?.default);
  column.default = column.counter ? undefined : tokens;
}

function readGenerated(scope: Scope, cursor: Cursor, table: Table, column: Column): void {
  if (!cursor.accept('BY', 'DEFAULT')) cursor.expect('ALWAYS');
  cursor.expect('AS');
  if (cursor.accept('IDENTITY')) return readIdentity(scope, cursor, table, column);
  const expression = readExpression(cursor);
  const isStored = cursor.acceptOneOf('STORED', 'VIRTUAL') === 'STORED';
  column.generated = { expression, isStored };
}

/** Reads all that follows the type. Keys and checks go to `pending`. */
export function readColumnOptions(
  scope: Scope,
  cursor: Cursor,
  table: Table,
  column: Column,
  pending: Pending[],
): void {
  while (!cursor.isAtEnd && !cursor.sees(',') && !cursor.sees(')')) {
    const name = cursor.accept('CONSTRAINT') ? cursor.name() : undefined;
    if (cursor.accept('NOT', 'NULL')) {
      column.isNotNull = true;
      if (name !== undefined) scope.notNullNames.set(column, name);
      readAttributes(cursor);
    } else if (cursor.accept('DEFAULT')) giveDefault(scope, column, readDefault(cursor));
    else if (cursor.accept('GENERATED')) readGenerated(scope, cursor, table, column);
    else if (cursor.accept('COLLATE')) readCollation(scope, cursor, column.type);
    else if (cursor.acceptOneOf('STORAGE', 'COMPRESSION')) cursor.name();
    else if (cursor.accept('OPTIONS')) skipGroup(cursor);
    else if (!cursor.accept('NULL'))
      pending.push(readColumnConstraint(scope, cursor, column.name, name));
  }
}

/** The column is not in `table` yet. */
export function readColumn(scope: Scope, cursor: Cursor, table: Table, pending: Pending[]): Column {
  const { line } = cursor;
  const name = cursor.name();
  const serial = readSerial(cursor);
  const column = scope.catalog.newColumn(name, serial ?? parseType(scope, cursor), line);
  if (serial) numberColumn(scope, table, column);
  else giveDefault(scope, column, undefined);
  readColumnOptions(scope, cursor, table, column, pending);
  return column;
}

/** The same column for a partition or an heir. An identity numbers only a partition's rows too. */
export function copyColumn(
  scope: Scope,
  source: Column,
  line: number,
  keepsIdentity: boolean,
): Column {
  const column = scope.catalog.newColumn(source.name, { ...source.type }, line);
  const isIdentity = scope.ownSequences.get(source)?.isIdentity;
  column.formerNames = [...source.formerNames];
  column.isNotNull = source.isNotNull;
  column.default = source.default;
  column.generated = source.generated;
  if (keepsIdentity || !isIdentity) column.counter = source.counter;
  return column;
}
