// Dates and times, which are text. MySQL writes a fixed number of digits of a second. PostgreSQL
// drops the zeros at their end, and follows a timestamp with a zone by its offset.
import type { ColumnType } from '../model';
import type { Context } from './context';
import { constantInteger, constantText, DATE, isDated, repeated, TIMESTAMP } from './term';
import type { Term } from './term';
import { unsupported } from './untranslatable';

const SECONDS_END = 19;
const DAY = 86_400;
const SECONDS_IN = new Map([
  ['second', 1],
  ['sec', 1],
  ['minute', 60],
  ['min', 60],
  ['hour', 3600],
  ['day', DAY],
  ['week', 7 * DAY],
]);
const MONTHS_IN = new Map([
  ['month', 1],
  ['mon', 1],
  ['quarter', 3],
  ['year', 12],
]);
const INTERVAL_PART = /\s*(?:([-+]?\d{1,9}) ?([a-z]+?)s?\b|([-+]?)(\d{1,6}):(\d\d):(\d\d))/gy;

export interface Interval {
  months: number;
  seconds: number;
  /** Whether it turns a date into a timestamp. */
  hasTime: boolean;
}

export const hasOffset = (context: Context, { hasZone }: ColumnType): boolean =>
  !context.isMysql && !!hasZone;

/** The present in UTC, as a value of that type. SQLite's clock has milliseconds. */
export function now(context: Context, type: ColumnType): Term {
  context.allowChanging('the present time');
  const digits = Math.min(type.size ?? (context.isMysql ? 0 : 6), 6);
  const isTime = type.kind === 'time';
  const format = `${isTime ? '' : '%Y-%m-%d '}%H:%M:%f`;
  const length = (isTime ? 8 : SECONDS_END) + 1 + digits;
  let sql = `strftime('${format}', 'now')`;
  if (type.kind === 'date') sql = 'CURRENT_DATE';
  else if (digits === 0) sql = isTime ? 'CURRENT_TIME' : 'CURRENT_TIMESTAMP';
  else if (digits < 3 || (digits > 3 && context.isMysql))
    sql = `substr(${sql} || '000', 1, ${length})`;
  if (hasOffset(context, type)) sql = `(${sql} || '+00:00')`;
  return { sql, type, isNow: true, isByClock: true };
}

/** A timestamp with an offset as one in UTC without. SQLite's functions would round its fraction. */
export function inUtc(term: Term): Term {
  const sql = repeated(term);
  const seconds = `datetime(substr(${sql}, 1, ${SECONDS_END}) || substr(${sql}, -6))`;
  const fraction = `substr(${sql}, ${SECONDS_END + 1}, length(${sql}) - ${SECONDS_END + 6})`;
  return { sql: `coalesce(${seconds} || ${fraction}, ${sql})`, type: TIMESTAMP };
}

/** A date or a timestamp as a clock on the wall shows it. */
export function local(context: Context, term: Term): Term {
  if (!isDated(term.type)) throw unsupported(`a value of the type ${term.type.name} as a date`);
  if (term.type.hasZone) context.assumeUtc();
  doubtOddYears(context, term);
  return hasOffset(context, term.type) ? inUtc(term) : term;
}

/** Years before Christ or of five digits do not sort as text, and SQLite cannot read them. */
export function doubtOddYears(context: Context, term: Term): void {
  if (context.isMysql || !isDated(term.type)) return;
  if (typeof term.value === 'string' && /^\d{5}|BC$/.test(term.value))
    throw unsupported(`the date ${term.value}`);
  if (!context.isCheck || term.value !== undefined) return;
  context.doubts.add(`${repeated(term)} GLOB '*BC' OR instr(${term.sql}, '-') > 5`);
}

/** Converts among dates, times and timestamps. */
export function convertMoment(context: Context, term: Term, type: ColumnType): Term {
  const from = term.type;
  if (term.isNow && from.kind === 'timestamp') {
    const sizes = [from, type].map(({ size }) => size ?? (context.isMysql ? 0 : 6));
    if (!context.isMysql || sizes[0] === sizes[1] || type.kind === 'date')
      return now(context, { ...type, size: Math.min(...sizes) });
  }
  const sizeOf = ({ size }: ColumnType): number => size ?? (context.isMysql ? 0 : 6);
  const digits = from.kind === 'date' ? 0 : sizeOf(from);
  if (type.kind !== 'date' && digits > sizeOf(type)) {
    if (!term.isByClock || from.kind === 'time') throw unsupported('a time that is rounded');
    const sql = `substr(${local(context, term).sql}, 1, ${SECONDS_END})`;
    return convertMoment(context, { sql, type: { ...TIMESTAMP, size: 0 } }, type);
  }
  const zeros = context.isMysql ? '0'.repeat(Math.max(sizeOf(type) - digits, 0)) : '';
  let suffix = zeros && digits === 0 ? `.${zeros}` : zeros;
  let { sql } = term;
  if (from.kind !== type.kind || hasOffset(context, from) !== hasOffset(context, type)) {
    ({ sql } = local(context, term));
    if (type.kind === 'date') return { sql: `substr(${sql}, 1, 10)`, type: DATE };
    if (type.kind === 'time') sql = `substr(${sql}, 12)`;
    if (from.kind === 'date') suffix = ` 00:00:00${suffix}`;
    if (hasOffset(context, type)) {
      context.assumeUtc();
      suffix += '+00:00';
    }
  }
  return { sql: suffix ? `(${sql} || '${suffix}')` : sql, type };
}

export function intervalOf(amount: number, unit: string): Interval {
  const months = amount * (MONTHS_IN.get(unit) ?? 0);
  const seconds = SECONDS_IN.get(unit);
  if (seconds === undefined && !MONTHS_IN.has(unit)) throw unsupported(`an interval of ${unit}`);
  return { months, seconds: amount * (seconds ?? 0), hasTime: (seconds ?? DAY) < DAY };
}

export function mysqlInterval(amount: Term, unit: string): Interval {
  const isDigits = typeof amount.value === 'string' && /^-?\d{1,9}$/.test(amount.value);
  return intervalOf(isDigits ? Number(amount.value) : constantInteger(amount, 'an interval'), unit);
}

export function postgresInterval(term: Term): Interval {
  const text = constantText(term, 'an interval').trim().toLowerCase();
  const sum = { months: 0, seconds: 0, hasTime: true };
  let length = 0;
  for (const [part, amount, unit, sign, hours, minutes, seconds] of text.matchAll(INTERVAL_PART)) {
    const clock = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
    const interval = unit
      ? intervalOf(Number(amount), unit)
      : intervalOf(sign === '-' ? -clock : clock, 'second');
    sum.months += interval.months;
    sum.seconds += interval.seconds;
    length += part.length;
  }
  if (length === 0 || length < text.length) throw unsupported(`the interval ${text}`);
  return sum;
}

/** Adds an interval, or with a `sign` of -1 subtracts it. */
export function shift(context: Context, term: Term, interval: Interval, sign: number): Term {
  const months = sign * interval.months;
  const seconds = sign * interval.seconds;
  const isZoned = hasOffset(context, term.type);
  if (isZoned && (months !== 0 || Math.abs(seconds) >= DAY)) context.assumeUtc();
  doubtOddYears(context, term);
  const inZone = (): Term =>
    term.isNow ? now(context, { ...term.type, hasZone: false }) : inUtc(term);
  const start = isZoned ? inZone() : local(context, term);
  const from = repeated(start);
  const isDate = term.type.kind === 'date';
  let moved = isDate ? from : `substr(${from}, 1, ${SECONDS_END})`;
  if (months !== 0) {
    // The servers stop at the end of a shorter month, where SQLite runs over into the next.
    const day = `substr(${from}, 1, 10)`;
    const lastDay = `date(${day}, 'start of month', '${months + 1} months', '-1 days')`;
    moved = `min(date(${day}, '${months} months'), ${lastDay}) || substr(${from}, 11, 9)`;
  }
  const staysDate = isDate && !interval.hasTime;
  let sql = `${staysDate ? 'date' : 'datetime'}(${moved}, '${seconds} seconds')`;
  if (!isDate)
    sql = `(${sql} || substr(${from}, ${SECONDS_END + 1})${isZoned ? " || '+00:00'" : ''})`;
  // Infinity stays what it is.
  if (!context.isMysql && !term.isNow) sql = `coalesce(${sql}, ${repeated(term)})`;
  const type = isDate && !staysDate ? { ...TIMESTAMP, size: 0 } : term.type;
  return { sql, type, isByClock: term.isByClock };
}
