// Dates and times in MySQL's loose forms, as its server writes them back. Undefined means that the
// server would refuse the value.
import type { ColumnType, Literal } from '../model';
import { PIVOT_YEAR, textOfNumber } from './number-values';
import type { Settings } from './settings';
import { instantOf, parseOffset } from './time-zones';

/** Year, month, day, hour, minute and second. */
type Fields = [number, number, number, number, number, number];

interface Moment {
  fields: Fields;
  fraction: string;
  offset?: number;
}

/** Any punctuation may part the fields. */
const MARK = '[!-/:-@[-`{-~]+';
const DELIMITED = new RegExp(
  `^(\\d{1,4})${MARK}(\\d\\d?)${MARK}(\\d\\d?)` +
    `(?:(?:T|\\s+|${MARK})(\\d\\d?)(?:${MARK}(\\d\\d?)(?:${MARK}(\\d\\d?)(?:\\.(\\d*))?)?)?)?` +
    '([+-]\\d\\d:\\d\\d|Z)?$',
);
const PACKED_DATE = /^(\d{4}|\d\d)(\d\d)(\d\d)$/;
const PACKED_MOMENT = /^(\d{4}|\d\d)(\d\d)(\d\d)T?(\d\d)(\d\d)(\d\d)(?:\.(\d*))?$/;
/** A number has lost the zeros in front of its year. */
const PACKED_LENGTHS = [6, 8, 12, 14];
const DELIMITED_TIME =
  /^(-?)(?:(\d\d?) +|(?=\d+:))(\d{1,3})(?::(\d\d?)(?::(\d\d?))?)?(?:\.(\d*))?$/;
const PACKED_TIME = /^(-?)(\d{1,7})(?:\.(\d*))?$/;
const MOST_HOURS = 838;
const MOST_DECIMALS = 6;
const LONGEST_TEXT = 100;
const LAST_YEAR = 9999;

const pad = (value: number, width = 2): string => String(value).padStart(width, '0');

function textOf(literal: Literal): string {
  if (literal.kind === 'bytes') return literal.bytes.toString('latin1', 0, LONGEST_TEXT + 1);
  if (literal.kind === 'number') return textOfNumber(literal.text);
  return literal.kind === 'string' ? literal.text.trim() : '';
}

function packed(number: string): string {
  const digits = number.split('.')[0]?.length ?? 0;
  const length = PACKED_LENGTHS.find((each) => each >= digits) ?? digits;
  return '0'.repeat(length - digits) + number;
}

function parseMoment(literal: Literal): Moment | undefined {
  const text = literal.kind === 'number' ? packed(textOf(literal)) : textOf(literal);
  if (text.length > LONGEST_TEXT || (literal.kind === 'number' && text.includes('-')))
    return undefined;
  const match = DELIMITED.exec(text) ?? PACKED_DATE.exec(text) ?? PACKED_MOMENT.exec(text);
  if (!match) return undefined;
  const fields = [1, 2, 3, 4, 5, 6].map((group) => Number(match[group] ?? 0)) as Fields;
  if (match[1]?.length === 2 && fields.some((field) => field > 0))
    fields[0] += fields[0] < PIVOT_YEAR ? 2000 : 1900;
  const [, month, day, hour, minute, second] = fields;
  if (month > 12 || day > 31 || hour > 23 || minute > 59 || second > 59) return undefined;
  const offset = match[8] === 'Z' ? 0 : parseOffset(match[8] ?? '');
  return { fields, fraction: match[7] ?? '', offset };
}

function fieldsAt(clock: number): Fields {
  const date = new Date(clock);
  const day = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()] as const;
  return [...day, date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()];
}

/** Undefined for a day that no calendar has, such as a zero date. */
function clockOf([year, month, day, hour, minute, second]: Fields): number | undefined {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  if (date.getUTCMonth() !== month - 1) return undefined;
  return date.setUTCHours(hour, minute, second);
}

/** The decimals that the type keeps, with their point, and the second that rounding may add. */
function fitFraction(fraction: string, type: ColumnType, settings: Settings): [string, number] {
  // A column that SQLite has already may not tell its precision.
  const most = Math.min(type.size ?? 0, MOST_DECIMALS);
  const size = type.declared === undefined ? most : Math.min(most, fraction.length);
  const rounds = settings.isMariadb
    ? settings.hasMode('TIME_ROUND_FRACTIONAL')
    : !settings.hasMode('TIME_TRUNCATE_FRACTIONAL');
  const roundsUp = rounds && fraction.charAt(size) >= '5';
  const units = Number(fraction.slice(0, size).padEnd(size, '0')) + (roundsUp ? 1 : 0);
  const unitsInSecond = 10 ** size;
  return [
    size > 0 ? `.${pad(units % unitsInSecond, size)}` : '',
    Math.floor(units / unitsInSecond),
  ];
}

/** A TIMESTAMP is stored in UTC, and a DATETIME as the script's clocks show it. */
function inItsZone(
  clock: number,
  { offset }: Moment,
  type: ColumnType,
  { zone }: Settings,
): number {
  if (offset === undefined) return type.hasZone && zone ? instantOf(clock, zone) : clock;
  const instant = clock - offset;
  return type.hasZone || !zone ? instant : instant + zone(instant);
}

/** For DATE, DATETIME and TIMESTAMP. */
export function dateValue(
  literal: Literal,
  type: ColumnType,
  settings: Settings,
): string | undefined {
  const moment = parseMoment(literal);
  if (!moment) return undefined;
  const [fraction, carry] = fitFraction(moment.fraction, type, settings);
  const clock = clockOf(moment.fields);
  const fields =
    clock === undefined
      ? moment.fields
      : fieldsAt(inItsZone(clock, moment, type, settings) + carry * 1000);
  const [year, month, day, hour, minute, second] = fields;
  if (year < 0 || year > LAST_YEAR) return undefined;
  const date = `${pad(year, 4)}-${pad(month)}-${pad(day)}`;
  return type.kind === 'date'
    ? date
    : `${date} ${pad(hour)}:${pad(minute)}:${pad(second)}${fraction}`;
}

/** Its sign, hours, minutes, seconds and decimals. */
function parseTime(literal: Literal): [string, number, number, number, string] | undefined {
  const text = textOf(literal);
  if (text.length > LONGEST_TEXT) return undefined;
  const delimited = DELIMITED_TIME.exec(text);
  if (delimited) {
    const [, sign = '', days = 0, hours, minutes = 0, seconds = 0, fraction = ''] = delimited;
    return [sign, Number(days) * 24 + Number(hours), Number(minutes), Number(seconds), fraction];
  }
  const [, sign = '', digits, fraction = ''] = PACKED_TIME.exec(text) ?? [];
  if (digits !== undefined) {
    const all = Number(digits);
    return [sign, Math.floor(all / 10_000), Math.floor(all / 100) % 100, all % 100, fraction];
  }
  const moment = parseMoment(literal);
  if (!moment || moment.offset !== undefined) return undefined;
  return ['', moment.fields[3], moment.fields[4], moment.fields[5], moment.fraction];
}

export function timeValue(
  literal: Literal,
  type: ColumnType,
  settings: Settings,
): string | undefined {
  const time = parseTime(literal);
  if (!time) return undefined;
  const [sign, hours, minutes, seconds] = time;
  const [fraction, carry] = fitFraction(time[4], type, settings);
  const total = (hours * 60 + minutes) * 60 + seconds + carry;
  const wholeHours = Math.floor(total / 3600);
  if (wholeHours > MOST_HOURS || minutes > 59 || seconds > 59) return undefined;
  const text = `${pad(wholeHours)}:${pad(Math.floor(total / 60) % 60)}:${pad(total % 60)}${fraction}`;
  return /[1-9]/.test(text) ? sign + text : text;
}
