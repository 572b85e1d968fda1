// Converts a term to another type, for a cast or to be stored.
import type { ColumnType, Literal } from '../model';
import { EXACT_DIGITS, mayBeLong, roundTo, roundToEven, shown } from './arithmetic';
import { constant, convertLiteral } from './constants';
import type { Context } from './context';
import { convertMoment, hasOffset, now } from './moments';
import { isChar, isDated, isNull, isNumber, isString, isWhole, narrow, number } from './term';
import { BOOLEAN, repeated, scaleOf, showsScale, TEXT, truth, unlessNull, type Term } from './term';
import { unsupported } from './untranslatable';

const RELATIVE_MOMENT = /^\s*(now|today|tomorrow|yesterday)\b/i;
const MAX_PADDING = 1000;

const isMoment = (type: ColumnType): boolean => isDated(type) || type.kind === 'time';

/** SQLite's printf rounds a long integer, and shows a double's error after the 15th digit. */
function decimalText(term: Term, scale: number): string {
  const sql = repeated(term);
  if (!mayBeLong({ ...term, isComputed: false }, scale)) return `printf('%.${scale}f', ${sql})`;
  const zeros = '0'.repeat(scale);
  const exponent = `substr(printf('%.${EXACT_DIGITS - 1}e', abs(${sql})), ${EXACT_DIGITS + 3})`;
  const digits = `max(min(${EXACT_DIGITS - 1} - ${exponent}, ${scale}), 0)`;
  const ofInteger = `CAST(${sql} AS INTEGER) || '${scale > 0 ? '.' : ''}${zeros}'`;
  const padding = `substr('.${zeros}', ${digits} + 1 + (${digits} > 0))`;
  const ofDouble = `printf('%.*f', ${digits}, ${sql})${scale > 0 ? ` || ${padding}` : ''}`;
  return `CASE WHEN ${sql} = CAST(${sql} AS INTEGER) THEN ${ofInteger} ELSE ${ofDouble} END`;
}

/** The text that the server makes of a value. */
export function text(context: Context, given: Term): Term {
  const term = narrow(shown(context, given));
  const { sql, type } = term;
  const { collation, ignoresCase } = type;
  if (isNull(term)) return constant(null, TEXT);
  if (isString(type)) {
    const plain = { ...TEXT, collation, ignoresCase: context.isMysql && ignoresCase };
    if (context.isMysql || !isChar(type)) return { ...term, type: plain };
    return { sql: `rtrim(${sql}, ' ')`, type: plain };
  }
  if (type.kind === 'boolean' && !context.isMysql)
    return { sql: `CASE ${sql} WHEN 1 THEN 'true' WHEN 0 THEN 'false' END`, type: TEXT };
  const isKnown = !term.isInexact && type.name !== 'money' && (context.isMysql || showsScale(type));
  const scale = isKnown ? scaleOf(type) : undefined;
  if (type.kind === 'decimal' && scale !== undefined)
    return { sql: unlessNull(term, decimalText(term, scale)), type: TEXT };
  const isAsStored = type.name === 'uuid' || (isMoment(type) && !hasOffset(context, type));
  if (isAsStored || type.kind === 'integer' || type.kind === 'boolean')
    return { sql: `CAST(${sql} AS TEXT)`, type: TEXT };
  throw unsupported(`a value of the type ${type.name} as text`);
}

function toString(context: Context, term: Term, type: ColumnType, isCast: boolean): Term {
  const converted = text(context, term);
  const { size } = type;
  let { sql } = converted;
  if (isChar(type) && context.isMysql) sql = `rtrim(${sql}, ' ')`;
  else if (isChar(type) && size !== undefined) {
    if (size > MAX_PADDING) throw unsupported(`padding to ${size} characters`);
    sql = `substr(${sql} || '${' '.repeat(size)}', 1, ${size})`;
  } else if (isCast && size !== undefined) sql = `substr(${sql}, 1, ${size})`;
  return { sql, type, value: sql === converted.sql ? converted.value : undefined };
}

/** Text is a number only if the server's cast would not have failed, which MySQL's never does. */
function parseNumber(context: Context, term: Term, type: ColumnType): Term {
  if (context.isMysql || type.kind === 'boolean' || type.kind === 'bit')
    throw unsupported(`text as a value of the type ${type.name}`);
  if (type.kind === 'integer') return { sql: `CAST(${term.sql} AS INTEGER)`, type };
  const free = { ...type, size: undefined, scale: undefined };
  // A cast would make 0 of NaN and the infinities.
  const words = "WHEN 'nan' THEN 'NaN' WHEN 'inf' THEN 9e999 WHEN '-in' THEN -9e999";
  const start = `lower(substr(ltrim(${repeated(term)}, ' +'), 1, 3))`;
  const sql = `CASE ${start} ${words} ELSE CAST(${term.sql} AS REAL) END`;
  return { sql, type: free, isComputed: true };
}

function toNumber(context: Context, given: Term, type: ColumnType, isCast: boolean): Term {
  const term = isString(given.type) ? parseNumber(context, given, type) : number(given);
  const { sql, isInexact, isComputed } = term;
  const from = term.type;
  const isReal = from.kind === 'real';
  if (type.kind === 'boolean') return from.kind === 'boolean' ? term : truth(`${sql} <> 0`);
  const wraps = isCast && type.isUnsigned && !from.isUnsigned && from.kind !== 'boolean';
  const hasRules = type.name === 'year' || type.kind === 'bit' || (isCast && from.kind === 'bit');
  if (wraps || (hasRules && type.name !== from.name))
    throw unsupported(`a cast from ${from.name} to ${type.name}`);
  if (type.kind === 'real') {
    if (type.scale !== undefined) throw unsupported('a double that is rounded');
    const real = isReal ? sql : `CAST(${sql} AS REAL)`;
    return { sql: real, type, isInexact: isInexact || type.name === 'float' };
  }
  if (isWhole(type)) {
    if (isWhole(from)) return { sql, type, value: term.value };
    return { sql: `CAST(${isReal ? roundToEven(term) : roundTo(term, 0).sql} AS INTEGER)`, type };
  }
  const scale = scaleOf(type);
  if (scale !== undefined && scale < 0) throw unsupported('a scale below zero');
  if (scale !== undefined) return roundTo(term, scale);
  const size = isWhole(from) ? EXACT_DIGITS : from.kind === 'decimal' ? from.size : undefined;
  const free = { ...type, scale: scaleOf(from), size };
  return { sql, type: free, value: term.value, isInexact: isInexact || isReal, isComputed };
}

function literalIn({ literal, value, type }: Term): Literal | undefined {
  if (literal) return literal;
  const isPlainText = typeof value === 'string' && isString(type) && !isChar(type);
  return isPlainText ? { kind: 'string', text: value } : undefined;
}

function convertConstant(context: Context, term: Term, type: ColumnType): Term | undefined {
  const literal = literalIn(term);
  if (!literal) return undefined;
  if (literal.kind !== 'string' || !isMoment(type) || !RELATIVE_MOMENT.test(literal.text))
    return convertLiteral(context, literal, type);
  // Old versions of PostgreSQL write CURRENT_DATE as ('now'::text)::date.
  if (literal.text === 'now' && !context.isMysql) return now(context, type);
  throw unsupported(`the date ${literal.text}`);
}

function convert(context: Context, term: Term, type: ColumnType, isCast: boolean): Term {
  const from = term.type;
  if (isNull(term)) return constant(null, type);
  // A cast cuts text short, and MySQL's reads numbers by rules of its own.
  const isAsStored = !isCast || (context.isMysql ? isMoment(type) : !isString(type));
  const isNumberCast = isCast && isNumber(from) && isWhole(type) && from.kind !== type.kind;
  const converted = isAsStored && !isNumberCast && convertConstant(context, term, type);
  if (converted) return converted;
  if (term.isWide && from.kind === type.kind && scaleOf(from) === scaleOf(type)) return term;
  // The server sorts the members of a set, and drops those that it has twice.
  if (type.name === 'set' && from.labels?.join() !== type.labels?.join())
    throw unsupported('text as a set');
  if (isString(type) && (isString(from) || !type.labels))
    return toString(context, term, type, isCast);
  if (isNumber(type)) return toNumber(context, term, type, isCast);
  if (isMoment(type) && isMoment(from)) return convertMoment(context, term, type);
  if (type.kind === 'binary' && context.isMysql && isString(from) && type.name !== 'binary') {
    if (from.collation && !from.collation.startsWith('utf8')) throw unsupported('text as bytes');
    return { sql: `CAST(${term.sql} AS BLOB)`, type };
  }
  if (isStoredAlike(term, type)) return { ...term, type };
  throw unsupported(`a cast from ${from.name} to ${type.name}`);
}

function isStoredAlike({ type: from, value }: Term, type: ColumnType): boolean {
  if (from.kind !== type.kind) return false;
  if (type.kind === 'json') return true;
  if (type.kind === 'binary') return type.name !== 'binary' || from.size === type.size;
  if (!from.element || !type.element) return from.name === type.name;
  const areStrings = isString(from.element) && isString(type.element) && !isChar(type.element);
  return value === '[]' || areStrings || from.element.name === type.element.name;
}

export function cast(context: Context, term: Term, type: ColumnType): Term {
  return convert(context, term, type, true);
}

/** What the server would store in a column of that type. */
export function store(context: Context, term: Term, type: ColumnType): Term {
  if (term.type.kind === 'json' && isString(type)) return { ...term, type };
  const stored = convert(context, term, type, false);
  const isLong = type.kind === 'decimal' && (type.size ?? Infinity) > EXACT_DIGITS;
  const isCopy = term.type.name === 'float' && type.name === 'float';
  const isRounded = stored.isInexact && stored.value === undefined && !isCopy;
  if (isRounded || (isLong && stored.isComputed)) context.approximate();
  return stored;
}

/** A term as a condition. */
export function condition(context: Context, term: Term): string {
  const isWord = !context.isMysql && term.literal?.kind === 'string';
  return number(isWord ? cast(context, term, BOOLEAN) : term).sql;
}
