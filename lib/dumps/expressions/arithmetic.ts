// Arithmetic. SQLite has no decimals, so each result is put back on the double that is nearest to
// the exact one, which works as long as that has no more than 15 digits.
import type { ColumnType } from '../model';
import { adapt } from './constants';
import type { Context } from './context';
import { BIGINT, DECIMAL, DOUBLE, INTEGER, isWhole, number, repeated, scaleOf } from './term';
import { showsScale, whole, type Term } from './term';
import { unsupported } from './untranslatable';

export const EXACT_DIGITS = 15;
/** MySQL's div_precision_increment. */
const QUOTIENT_DIGITS = 4;
/** Digits past the last one wanted, which decide whether an inexact number lies on a half. */
const GUARD_DIGITS = 6;

const power = (digits: number): string => `1${'0'.repeat(digits)}.0`;

/** Whether a stored decimal can have more digits than a double, with that many after the point. */
export function mayBeLong({ type, value, isComputed }: Term, scale: number): boolean {
  if (type.kind !== 'decimal' || isComputed) return false;
  if (value !== undefined) return Math.abs(Number(value)) >= 10 ** (EXACT_DIGITS - scale);
  return (type.size ?? Infinity) - (type.scale ?? 0) + scale > EXACT_DIGITS;
}

/** Not a float that is only passed on, which has the digits that the server prints. */
export function isApproximate({ isInexact, type }: Term): boolean {
  return isInexact === true && type.name !== 'float';
}

/** `sql` without the error that doubles leave in its last digits. */
export const settled = (sql: string): string => `round(${sql}, ${EXACT_DIGITS - GUARD_DIGITS})`;

/** A decimal of that scale, from SQL that is off by no more than the error of doubles. */
export function decimal(context: Context, sql: string, from: Term[], scale?: number): Term {
  const isEven = scale !== undefined && from.every((term) => showsScale(term.type));
  const type = { ...DECIMAL, scale, size: isEven ? EXACT_DIGITS : undefined };
  const isInexact = from.some((term) => term.isInexact);
  if (isInexact || scale === undefined || scale > EXACT_DIGITS)
    return { sql, type, isInexact: true, isComputed: true };
  // The error of a long operand stays in a short difference.
  const long = from.filter((term) => mayBeLong(term, scale));
  if (long.length > 0) context.approximate();
  for (const term of context.isCheck ? [{ sql, type }, ...long] : [])
    context.doubts.add(`abs(${repeated(term)}) >= 1e${EXACT_DIGITS - scale}`);
  const exact = scale === 0 ? sql : `(round(${sql} * ${power(scale)}) / ${power(scale)})`;
  return { sql: exact, type, isComputed: true };
}

/** A stored fraction has 15 digits at most, wherever its point is. A whole number may have more. */
function roundStored(term: Term, scale: number): string {
  const sql = repeated(term);
  const shifted = `printf('%.${EXACT_DIGITS - 1}e', ${sql} * ${power(scale)})`;
  const rounded = `round(${shifted}) / ${power(scale)}`;
  return `CASE WHEN ${sql} <> round(${sql}) AND abs(${sql}) < 1e${EXACT_DIGITS} THEN ${rounded} ELSE ${sql} END`;
}

/** Rounds halves away from zero, also those that a double holds as a little less than a half. */
export function roundTo(term: Term, scale: number): Term {
  const from = term.isInexact ? undefined : scaleOf(term.type);
  const type = { ...DECIMAL, scale, size: EXACT_DIGITS };
  if (from !== undefined && from <= scale) return { ...term, type, literal: undefined };
  if (scale > EXACT_DIGITS) return { sql: term.sql, type, isInexact: true, isComputed: true };
  if (!term.isInexact && mayBeLong(term, from ?? EXACT_DIGITS))
    return { sql: roundStored(term, scale), type, isComputed: true };
  const shifted =
    from === undefined || from > EXACT_DIGITS
      ? `round(${term.sql} * ${power(scale)}, ${GUARD_DIGITS})`
      : `round(${term.sql} * ${power(from)}) / ${power(from - scale)}`;
  const sql = scale === 0 ? `round(${shifted})` : `(round(${shifted}) / ${power(scale)})`;
  return { sql, type, isComputed: true };
}

/** Both servers round the halves of a double to the even neighbour. */
export function roundToEven(term: Term): string {
  const sql = repeated(term);
  const isHalf = `abs(${sql} - round(${sql})) = 0.5`;
  return `CASE WHEN ${isHalf} THEN 2 * round(${sql} / 2.0) ELSE round(${sql}) END`;
}

/** MySQL works with more digits of a quotient than it shows. */
export function shown(context: Context, term: Term): Term {
  const { scale, kind } = term.type;
  const isLonger = context.isMysql && term.isInexact && kind === 'decimal';
  return isLonger && scale !== undefined ? roundTo(term, scale) : term;
}

export function quotient(context: Context, sql: string, dividend: ColumnType): Term {
  const scale = context.isMysql ? scaleOf(dividend) : undefined;
  const type = { ...DECIMAL, scale: scale === undefined ? scale : scale + QUOTIENT_DIGITS };
  return { sql, type, isInexact: true, isComputed: true };
}

export function widerInteger(types: readonly ColumnType[]): ColumnType {
  return types.some(({ name }) => name === 'bigint') ? BIGINT : INTEGER;
}

function bitwise(context: Context, operator: string, left: Term, right: Term): Term {
  const isNatural = ({ type, value }: Term): boolean =>
    typeof value === 'bigint' ? value >= 0n : !!type.isUnsigned || type.kind !== 'integer';
  const operands = [whole(left), whole(right)];
  // MySQL's result has no sign.
  const fits = operator === '&' ? operands.some(isNatural) : operands.every(isNatural);
  if (context.isMysql && !fits) throw unsupported(`${operator} on numbers with a sign`);
  const type = left.type.kind === 'bit' ? left.type : widerInteger([left.type, right.type]);
  return { sql: `(${left.sql} ${operator} ${right.sql})`, type };
}

const isUnsignedBigint = ({ name, isUnsigned }: ColumnType): boolean =>
  name === 'bigint' && isUnsigned === true;

/** Past 63 bits SQLite goes on in doubles. What is to be stored fails with an overflow instead. */
function unsignedResult({ purpose }: Context, sql: string): Term {
  const type = { ...BIGINT, isUnsigned: true };
  if (purpose !== 'change' && purpose !== 'generated') return { sql, type };
  const isRounded = `typeof(${repeated({ sql, type })}) = 'real'`;
  return { sql: `(${sql} + 0 * abs(-9223372036854775807 - (${isRounded})))`, type };
}

export function calculate(context: Context, operator: string, first: Term, second: Term): Term {
  const left = number(adapt(context, first, second.type));
  const right = number(adapt(context, second, left.type));
  const operands = [left, right];
  const types = [left.type, right.type];
  if (operator === '&' || operator === '|') return bitwise(context, operator, left, right);
  if (operator === '%' || operator === 'DIV') {
    const sql = `(${whole(left).sql} ${operator === '%' ? '%' : '/'} ${whole(right).sql})`;
    return { sql, type: widerInteger(types) };
  }
  const sql = `(${left.sql} ${operator} ${right.sql})`;
  const isDivision = operator === '/';
  const mayOverflow = (operator === '+' || operator === '*') && types.some(isUnsignedBigint);
  if (types.every(isWhole) && mayOverflow) return unsignedResult(context, sql);
  if (types.every(isWhole) && !(isDivision && context.isMysql))
    return { sql, type: widerInteger(types) };
  if (isDivision && left.type.name === 'money') throw unsupported('a division of money');
  // A column may hold a whole decimal or double as an integer.
  const inDoubles = `(CAST(${left.sql} AS REAL) ${operator} ${right.sql})`;
  if (types.some(({ kind }) => kind === 'real'))
    return { sql: inDoubles, type: DOUBLE, isInexact: left.isInexact || right.isInexact };
  if (isDivision) return quotient(context, inDoubles, left.type);
  const [leftScale, rightScale] = types.map(scaleOf);
  if (leftScale === undefined || rightScale === undefined) return decimal(context, sql, operands);
  const scale = operator === '*' ? leftScale + rightScale : Math.max(leftScale, rightScale);
  return decimal(context, sql, operands, scale);
}
