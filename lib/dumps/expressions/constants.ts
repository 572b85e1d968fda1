// Gives constants their types, as the server would.
import type { ColumnType, Literal, Value } from '../model';
import { exactNumber } from '../numbers';
import { sqlOfValue } from '../sql-value';
import type { Context } from './context';
import { BIGINT, BOOLEAN, DECIMAL, DOUBLE, INTEGER, isNumber, isString, TEXT } from './term';
import type { Term } from './term';
import { unsupported } from './untranslatable';

const INT_LIMIT = 2n ** 31n;
const PLAIN_NUMBER = /^[-+]?(\d*)(?:\.(\d*))?$/;

export function constant(value: Value, type: ColumnType): Term {
  const sql = sqlOfValue(value);
  const isAtom = /^('|X'|[\w.]+$)/.test(sql) && !sql.includes('||');
  const isWide = isNumber(type) && typeof value === 'string';
  return { sql: isAtom ? sql : `(${sql})`, type, value, isWide };
}

export const textSql = (text: string): string => constant(text, TEXT).sql;

function numberConstant(context: Context, text: string): Term {
  const [isPlain, digits = '', fraction] = PLAIN_NUMBER.exec(text) ?? [];
  if (!isPlain && !Number.isFinite(Number(text))) throw unsupported(`the number ${text}`);
  if (!isPlain && context.isMysql) return constant(Number(text), DOUBLE);
  const value = exactNumber(text);
  if (!isPlain) return constant(value, DECIMAL);
  const scale = fraction?.length ?? 0;
  const size = digits.length + scale;
  if (fraction !== undefined || typeof value !== 'bigint')
    return constant(value, { ...DECIMAL, size, scale });
  return constant(value, value >= -INT_LIMIT && value < INT_LIMIT ? INTEGER : BIGINT);
}

export function termOfLiteral(context: Context, literal: Literal): Term {
  switch (literal.kind) {
    case 'null':
      return { ...constant(null, TEXT), literal };
    case 'boolean':
      return { ...constant(literal.value ? 1n : 0n, BOOLEAN), literal };
    case 'number':
      return { ...numberConstant(context, literal.text), literal };
    case 'string':
      return { ...constant(literal.text, TEXT), literal };
    case 'bytes':
      return { ...constant(literal.bytes, { kind: 'binary', name: 'varbinary' }), literal };
    case 'bits': {
      const type: ColumnType = { kind: 'bit', name: 'bit', size: literal.text.length };
      return { ...constant(exactNumber(String(BigInt(`0b0${literal.text}`))), type), literal };
    }
  }
}

/** The constant that `literal` becomes in a column of that type. */
export function convertLiteral(context: Context, literal: Literal, type: ColumnType): Term {
  const value = context.session.dialect.toValue(literal, type, 0);
  const isFree = type.kind === 'decimal' && type.size === undefined && type.name !== 'money';
  if (isFree && 'text' in literal && PLAIN_NUMBER.test(literal.text)) {
    const written = numberConstant(context, literal.text).type;
    return constant(value, written.kind === 'decimal' ? written : { ...type, scale: 0 });
  }
  return { ...constant(value, type), isInexact: type.name === 'float' };
}

/** A string or NULL as it was written takes the type of what it is compared or mixed with. */
export function adapt(context: Context, term: Term, type: ColumnType): Term {
  const { literal } = term;
  if (term.value === null) return { ...term, type };
  if (literal?.kind !== 'string' || isString(type)) return term;
  if (context.isMysql) return adaptMysql(context, literal, type) ?? term;
  const bare = { ...type, size: undefined, scale: undefined };
  return convertLiteral(context, literal, bare);
}

function adaptMysql(
  context: Context,
  literal: Literal & { kind: 'string' },
  type: ColumnType,
): Term | undefined {
  const { text } = literal;
  if (isNumber(type) && type.name !== 'year')
    return /\d/.test(text) && PLAIN_NUMBER.test(text) ? numberConstant(context, text) : undefined;
  if (type.kind === 'binary') return constant(literal.bytes ?? Buffer.from(text), type);
  const size = /\.(\d{1,6})$/.exec(text)?.[1]?.length;
  if (type.kind === 'time') return convertLiteral(context, literal, { ...type, size });
  if (type.kind !== 'date' && type.kind !== 'timestamp') return undefined;
  if (type.kind === 'date' && /^\d+-\d+-\d+$/.test(text))
    return convertLiteral(context, literal, type);
  return convertLiteral(context, literal, { kind: 'timestamp', name: 'datetime', size });
}
