// Functions of dates and times.
import type { ColumnType } from '../../model';
import { cast } from '../casts';
import { adapt, textSql } from '../constants';
import type { Context } from '../context';
import { doubtOddYears, hasOffset, inUtc, local, now } from '../moments';
import { BIGINT, constantInteger, constantText, DATE, DECIMAL, DOUBLE, INTEGER } from '../term';
import { repeated, TEXT, TIMESTAMP, type Term } from '../term';
import { unsupported } from '../untranslatable';
import { both, mysql, postgres, type Entry } from './entry';

const TIME: ColumnType = { kind: 'time', name: 'time' };
/** Where each field starts in the text, and its length. */
const FIELDS = new Map<string, [number, number]>([
  ['year', [1, 4]],
  ['month', [6, 2]],
  ['day', [9, 2]],
  ['hour', [12, 2]],
  ['minute', [15, 2]],
  ['second', [18, 2]],
]);
const EARLIEST = '0000-01-01 00:00:00';
const MYSQL_FORMATS = new Map(
  Object.entries({ '%Y': 'year', '%m': 'month', '%d': 'day', '%H': 'hour', '%i': 'minute' }),
).set('%s', 'second');
const POSTGRES_FORMATS = new Map(
  Object.entries({ YYYY: 'year', MM: 'month', DD: 'day', HH24: 'hour', MI: 'minute' }),
).set('SS', 'second');

function clock(type: ColumnType): Entry['translate'] {
  return (context, digits?: Term) =>
    now(context, { ...type, size: digits && constantInteger(digits, 'a precision') });
}

/** The server's is in the zone of its session. Defaults are too common to warn of. */
function wallClock(type: ColumnType): Entry['translate'] {
  return (context, ...args) => {
    if (context.view) context.assumeUtc();
    return clock(type)(context, ...args);
  };
}

/** The text of a date or a timestamp, with a time of day. */
function timestampOf(context: Context, arg: Term): string {
  const { sql, type } = local(context, adapt(context, arg, DATE));
  return type.kind === 'date' ? `(${sql} || ' 00:00:00')` : sql;
}

function fieldOf(context: Context, field: string, arg: Term): string {
  const place = FIELDS.get(field);
  const sql = timestampOf(context, arg);
  if (field === 'quarter') return `((${fieldOf(context, 'month', arg)} + 2) / 3)`;
  const pattern = field === 'dow' ? '%w' : field === 'doy' && '%j';
  if (pattern) return `CAST(strftime('${pattern}', substr(${sql}, 1, 10)) AS INTEGER)`;
  // PostgreSQL's seconds have a fraction.
  if (!place || (field === 'second' && !context.isMysql))
    throw unsupported(`the ${field} of a date`);
  const cut = `substr(${sql}, ${place.join(', ')})`;
  if (context.isMysql) return `CAST(${cut} AS INTEGER)`;
  return `CASE WHEN ${repeated({ sql, type: TEXT })} GLOB '[0-9]*' THEN CAST(${cut} AS INTEGER) END`;
}

function extract(type: ColumnType): Entry['translate'] {
  return (context, field, arg) => {
    const name = constantText(field, 'a field').toLowerCase();
    return { sql: fieldOf(context, name, arg), type };
  };
}

function mysqlField(names: string, field: string): Entry {
  return mysql(names, [1, 1], (context, arg) => ({
    sql: fieldOf(context, field, arg),
    type: INTEGER,
  }));
}

export function daysBetween(context: Context, ...args: Term[]): Term {
  const days = args.map((arg) => {
    const { sql } = local(context, adapt(context, arg, DATE));
    return `julianday(substr(${sql}, 1, 10))`;
  });
  return { sql: `CAST(${days.join(' - ')} AS INTEGER)`, type: INTEGER };
}

function truncate(context: Context, field: Term, arg: Term): Term {
  const name = constantText(field, 'a field').toLowerCase();
  const [start, length] = FIELDS.get(name) ?? [];
  if (!start || !length) throw unsupported(`the start of a ${name}`);
  const kept = start + length - 1;
  const hasZone = arg.type.kind === 'date' || arg.type.hasZone;
  if (hasZone) context.assumeUtc();
  const rest = EARLIEST.slice(kept) + (hasZone ? '+00:00' : '');
  const sql = repeated({ sql: timestampOf(context, arg), type: TEXT });
  const cut = `substr(${sql}, 1, ${kept}) || '${rest}'`;
  const result = `CASE WHEN ${sql} GLOB '[0-9]*' THEN ${cut} ELSE ${repeated(arg)} END`;
  return { sql: result, type: { ...TIMESTAMP, hasZone, size: 0 } };
}

function format(fields: Map<string, string>): Entry['translate'] {
  const splitter = new RegExp(`(${[...fields.keys()].join('|')})`);
  return (context, arg, pattern) => {
    const written = constantText(pattern, 'a format');
    const sql = repeated({ sql: timestampOf(context, arg), type: TEXT });
    const pieces = written.split(splitter).filter(Boolean);
    const isKnown = pieces.every((piece) => fields.has(piece) || /^[-/:., ]+$/.test(piece));
    if (!isKnown || !splitter.test(written) || written.includes('SSSS'))
      throw unsupported(`the format ${written}`);
    const parts = pieces.map((piece) => {
      const place = FIELDS.get(fields.get(piece) ?? '');
      return place ? `substr(${sql}, ${place.join(', ')})` : textSql(piece);
    });
    return { sql: `CASE WHEN ${sql} GLOB '[0-9]*' THEN ${parts.join(' || ')} END`, type: TEXT };
  };
}

function atZone(context: Context, zone: Term, arg: Term): Term {
  const name = constantText(zone, 'a time zone');
  if (!/^(etc\/)?(utc|gmt)$/i.test(name) || arg.type.kind !== 'timestamp')
    throw unsupported(`the time zone ${name}`);
  const type = { ...arg.type, hasZone: !arg.type.hasZone };
  if (arg.isNow) return now(context, type);
  doubtOddYears(context, arg);
  if (hasOffset(context, arg.type)) return inUtc(arg);
  return { sql: `(${arg.sql} || '+00:00')`, type };
}

export const DATE_FUNCTIONS: Entry[] = [
  mysql('now current_timestamp localtime localtimestamp sysdate', [0, 1], wallClock(TIMESTAMP)),
  mysql('utc_timestamp', [0, 1], clock(TIMESTAMP)),
  mysql('curtime current_time', [0, 1], wallClock(TIME)),
  mysql('utc_time', [0, 1], clock(TIME)),
  both('current_date curdate', [0, 0], wallClock(DATE)),
  mysql('utc_date', [0, 0], clock(DATE)),
  postgres(
    'now current_timestamp transaction_timestamp statement_timestamp clock_timestamp',
    [0, 1],
    clock({ ...TIMESTAMP, hasZone: true }),
  ),
  postgres('localtimestamp', [0, 1], wallClock(TIMESTAMP)),
  postgres('localtime', [0, 1], wallClock(TIME)),
  postgres('current_time', [0, 1], clock({ ...TIME, hasZone: true })),
  mysql('unix_timestamp', [0, 0], (context) => {
    context.allowChanging('the present time');
    return { sql: "CAST(strftime('%s', 'now') AS INTEGER)", type: BIGINT };
  }),
  both('date', [1, 1], (context, arg) => cast(context, arg, DATE)),
  mysql('extract', [2, 2], extract(INTEGER)),
  postgres('extract', [2, 2], extract({ ...DECIMAL, scale: 0 })),
  postgres('date_part', [2, 2], extract(DOUBLE)),
  ...['year', 'quarter', 'month', 'hour', 'minute', 'second'].map((name) => mysqlField(name, name)),
  mysqlField('day dayofmonth', 'day'),
  mysqlField('dayofyear', 'doy'),
  mysql('datediff', [2, 2], daysBetween),
  // The server writes DATEDIFF as the difference of two of these.
  mysql('to_days', [1, 1], (context, arg) => {
    const day = `julianday(substr(${timestampOf(context, arg)}, 1, 10))`;
    return { sql: `CAST(${day} - julianday('0000-01-01') AS INTEGER)`, type: INTEGER };
  }),
  mysql('date_format', [2, 2], format(MYSQL_FORMATS)),
  postgres('to_char', [2, 2], format(POSTGRES_FORMATS)),
  postgres('date_trunc', [2, 2], truncate),
  postgres('timezone', [2, 2], atZone),
];
