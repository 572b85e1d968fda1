// A translated expression with its type on the server, and the questions asked of types.
import type { ColumnType, Literal, Value } from '../model';
import { unsupported, Untranslatable } from './untranslatable';

/** Some translations repeat an operand, so nesting them multiplies the size. */
const MAX_REPEATED_CHARACTERS = 20_000;
const STRING_TYPE = /^((tiny|medium|long|ci)?text|(var|bp)?char|name|enum|set)$/;

export interface Term {
  /** Needs no parentheses around it as an operand. */
  sql: string;
  type: ColumnType;
  /** Of a constant. */
  value?: Value;
  /** Of a constant as it was written, which takes its type from where it is used. */
  literal?: Literal;
  /** Some of its numbers are stored as text, so it can only be passed on. */
  isWide?: boolean;
  /** SQLite's double may differ from the server's number in the last digits. */
  isInexact?: boolean;
  /** A decimal that SQLite works out, as opposed to one that it has stored. */
  isComputed?: boolean;
  /** A column that may have NOCASE in SQLite, which passes that on to a comparison. */
  mayBeCaseless?: boolean;
  /** MySQL's date column that is NOT NULL: in a WHERE, IS NULL finds its zero dates. */
  hasZeroForNull?: boolean;
  /** The present moment, which can be written directly in any form. */
  isNow?: boolean;
  /** The present or a moment counted from it, whose last digits do not matter. */
  isByClock?: boolean;
  /** Of an aggregate that only gathers: makes its result from its column, in a query around. */
  finish?: (column: string) => string;
}

export const BOOLEAN: ColumnType = { kind: 'boolean', name: 'boolean' };
export const INTEGER: ColumnType = { kind: 'integer', name: 'int' };
export const BIGINT: ColumnType = { kind: 'integer', name: 'bigint' };
export const DECIMAL: ColumnType = { kind: 'decimal', name: 'decimal' };
export const DOUBLE: ColumnType = { kind: 'real', name: 'double' };
export const TEXT: ColumnType = { kind: 'text', name: 'text' };
export const DATE: ColumnType = { kind: 'date', name: 'date' };
export const TIMESTAMP: ColumnType = { kind: 'timestamp', name: 'timestamp' };
export const JSON_TYPE: ColumnType = { kind: 'json', name: 'json' };

export const truth = (sql: string): Term => ({ sql: `(${sql})`, type: BOOLEAN });
export const listOf = (terms: readonly Term[]): string => terms.map(({ sql }) => sql).join(', ');
export const isNull = (term: Term): boolean => term.value === null;

export function isWhole({ kind }: ColumnType): boolean {
  return kind === 'integer' || kind === 'boolean' || kind === 'bit';
}

export function isNumber(type: ColumnType): boolean {
  return isWhole(type) || type.kind === 'decimal' || type.kind === 'real';
}

/** Not a UUID, an interval or another type that is only stored as text. */
export function isString({ kind, name, labels }: ColumnType): boolean {
  return kind === 'text' && (STRING_TYPE.test(name) || labels !== undefined);
}

export const isDated = ({ kind }: ColumnType): boolean => kind === 'date' || kind === 'timestamp';
export const isChar = ({ name }: ColumnType): boolean => name === 'char' || name === 'bpchar';

/** The most digits after the point. In PostgreSQL only a type with a size shows all of them. */
export function scaleOf(type: ColumnType): number | undefined {
  if (isWhole(type)) return 0;
  if (type.kind !== 'decimal') return undefined;
  return type.scale ?? (type.size === undefined ? undefined : 0);
}

export const showsScale = (type: ColumnType): boolean => isWhole(type) || type.size !== undefined;

export function narrow(term: Term): Term {
  if (!term.isWide) return term;
  throw new Untranslatable('it computes with numbers that SQLite can only keep as text');
}

export function number(term: Term): Term {
  if (isNull(term)) return { ...term, type: INTEGER };
  if (isNumber(term.type)) return narrow(term);
  throw unsupported(`a value of the type ${term.type.name} as a number`);
}

export function whole(term: Term): Term {
  if (isWhole(number(term).type)) return term;
  throw unsupported(`a value of the type ${term.type.name} as an integer`);
}

/** The SQL of a term that is to be written more than once. */
export function repeated({ sql, value }: Term): string {
  if (value === undefined && sql.includes('randomblob(')) throw unsupported('a random value twice');
  if (sql.length > MAX_REPEATED_CHARACTERS) throw new Untranslatable('it is too large');
  return sql;
}

export function unlessNull(term: Term, sql: string): string {
  return `CASE WHEN ${repeated(term)} IS NOT NULL THEN ${sql} END`;
}

export function constantText(term: Term, role: string): string {
  if (typeof term.value === 'string') return term.value;
  throw unsupported(`${role} that is not a constant`);
}

export function constantInteger(term: Term, role: string): number {
  if (typeof term.value === 'bigint') return Number(term.value);
  throw unsupported(`${role} that is not a constant`);
}
