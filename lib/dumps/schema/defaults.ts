// A column's NOT NULL and its default, which may come from a domain.
import { ImpexpError } from '../../errors';
import { literalOf, translateExpression, Untranslatable } from '../expressions';
import type { Column, Table, Value } from '../model';
import type { Session } from '../session';
import { sqlOfValue } from '../sql-value';
import type { Token } from '../tokens';
import { attempt, enclosed, isLeftToDefault, leaveOut, partTitle } from './plan';

/** What SQLite takes after DEFAULT without parentheses. */
const BARE = /^(-?[\d.]+(e[+-]?\d+)?|X?'[^]*'|CURRENT_(DATE|TIME|TIMESTAMP))$/;
const EXACT_KINDS = new Set(['integer', 'decimal', 'bit']);

export interface Default {
  sql: string;
  isConstant: boolean;
}

function tokensOf(column: Column): Token[] | undefined {
  if (column.generated ?? column.counter) return undefined;
  return column.default ?? column.type.domains?.find((domain) => domain.default)?.default;
}

/** Undefined if the tokens are no constant. */
function constantOf(session: Session, column: Column, tokens: Token[]): Value | undefined {
  const literal = literalOf(session, tokens);
  if (!literal) return undefined;
  try {
    return literal.kind === 'null'
      ? null
      : session.dialect.toValue(literal, column.type, column.line);
  } catch (error) {
    if (!(error instanceof ImpexpError)) throw error;
    throw new Untranslatable(error.message.replace(/^line \d+: /, ''));
  }
}

function translate(session: Session, table: Table, column: Column): Default | undefined {
  const tokens = tokensOf(column);
  if (!tokens) return undefined;
  const value = constantOf(session, column, tokens);
  if (value === null) return undefined;
  if (value === undefined) {
    const title = `the default of ${partTitle(session, table, 'column', column.name)}`;
    const context = {
      purpose: 'default',
      table,
      into: column.type,
      target: column,
      title,
    } as const;
    const sql = translateExpression(session, tokens, context);
    return { sql: /^CURRENT_\w+$/.test(sql) ? sql : enclosed(sql), isConstant: false };
  }
  if (typeof value === 'string' && EXACT_KINDS.has(column.type.kind)) column.hasWideValues = true;
  const sql = sqlOfValue(value);
  return { sql: BARE.test(sql) ? sql : enclosed(sql), isConstant: true };
}

/** It marks the column as wide if its default is a number that SQLite would round. */
export function planDefault(session: Session, table: Table, column: Column): Default | undefined {
  const found = attempt(() => translate(session, table, column));
  if (!(found instanceof Untranslatable)) return found;
  const object = `the default of ${partTitle(session, table, 'column', column.name)}`;
  if (isLeftToDefault(table, column)) {
    const message = `rows need ${object}, which SQLite cannot compute, because ${found.message}`;
    throw new ImpexpError('UNSUPPORTED', message, { line: column.line });
  }
  leaveOut(session, column.line, object, found.message);
  return undefined;
}

export const isRequired = ({ isNotNull, type }: Column): boolean =>
  isNotNull || Boolean(type.domains?.some((domain) => domain.isNotNull));

export const isInPrimaryKey = ({ indexes }: Table, column: Column): boolean =>
  indexes.some(
    ({ kind, parts }) => kind === 'primary' && parts.some((part) => part.column === column),
  );

/** MySQL takes a NULL for such a column to mean the present time. */
export function takesNullAsNow(session: Session, { type }: Column, given?: Default): boolean {
  const isTimestamp = session.dialect.name === 'mysql' && type.name === 'timestamp';
  return isTimestamp && given?.isConstant === false;
}
