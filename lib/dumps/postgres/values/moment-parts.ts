// Takes apart the many ways in which the server lets a date and a time be written.
import type { DateOrder } from '../settings';

const MONTHS =
  'january february march april may june july august september october november december';
const MONTH_NUMBERS = new Map(
  MONTHS.split(' ').flatMap((name, at) => [
    [name, at + 1],
    [name.slice(0, 3), at + 1],
  ]),
).set('sept', 9);
const NOISE = /^(?:ad|at|on|(?:mon|tues?|wed(?:nes|s)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?)$/;
/** A year of two digits is the one nearest to 2020. */
const FIRST_SHORT_YEAR = 70;

const CLOCK = /(?<![\d:+])(\d{1,2}):(\d{1,2})(?::(\d{1,2})(?:\.(\d*))?)?(?: ?([ap]m)\b)?/;
const PACKED_CLOCK = /(?:^|(?<=\d{8}|\d-\d\d) )(\d\d)(\d\d)(\d\d)?(?:\.(\d*))?(?=$|[-+z ])/;
const ZONE = /^(?:[+-]\d[\d:]*|[a-z][a-z_]*(?:\/[\w+-]+)*(?:[+-]\d[\d:]*)?)$/;

export interface CalendarDate {
  year: number;
  month: number;
  day: number;
}

export interface MomentParts {
  date?: CalendarDate;
  /** Since midnight, with the fraction's digits apart. */
  seconds?: number;
  fraction: string;
  zone?: string;
  isBeforeChrist: boolean;
}

function yearOf(digits: string, isBeforeChrist: boolean): number {
  const year = Number(digits);
  if (digits.length > 2 || isBeforeChrist) return year;
  return year + (year < FIRST_SHORT_YEAR ? 2000 : 1900);
}

function dateOf(fields: string[], order: DateOrder, isEarly: boolean): CalendarDate | undefined {
  const named = fields.map((field) => MONTH_NUMBERS.get(field)).find(Boolean);
  let numbers = fields.filter((field) => /^\d+$/.test(field));
  if (numbers.length + (named ? 1 : 0) !== fields.length) return undefined;
  const packed = fields.length === 1 && /^(\d\d|\d{4})(\d\d)(\d\d)$/.exec(numbers[0] ?? '');
  if (packed) numbers = packed.slice(1);
  if (numbers.length !== (named ? 2 : 3)) return undefined;
  const [first = '', second = '', third = ''] = numbers;
  const last = named ? second : third;
  const startsWithYear = packed || first.length > 2 || (order === 'YMD' && last.length <= 2);
  const year = yearOf(startsWithYear ? first : last, isEarly);
  if (named) return { year, month: named, day: Number(startsWithYear ? second : first) };
  if (startsWithYear) return { year, month: Number(second), day: Number(third) };
  if (order === 'YMD') return undefined;
  const [month, day] = order === 'DMY' ? [second, first] : [first, second];
  return { year, month: Number(month), day: Number(day) };
}

function secondsOf([, hour, minute, second = '0', , half]: RegExpExecArray): number | undefined {
  let hours = Number(hour);
  if (hours > (half ? 12 : 24) || Number(minute) > 59 || Number(second) > 60) return undefined;
  if (half) hours = (hours % 12) + (half === 'pm' ? 12 : 0);
  return hours * 3600 + Number(minute) * 60 + Number(second);
}

/** `text` is in lower case. Six digits alone are a time of day only if one is `wanted`. */
export function partsOf(
  text: string,
  order: DateOrder,
  wantsTime: boolean,
): MomentParts | undefined {
  const spaced = text.replace(/(?<=\d)t(?=\d)/, ' ').replace(/\s+/g, ' ');
  const packed = PACKED_CLOCK.exec(spaced);
  const clock = CLOCK.exec(spaced) ?? (packed?.index || wantsTime ? packed : null);
  const parts: MomentParts = { fraction: clock?.[4] ?? '', isBeforeChrist: false };
  let rest = spaced;
  if (clock) {
    parts.seconds = secondsOf(clock);
    if (parts.seconds === undefined) return undefined;
    rest = `${spaced.slice(0, clock.index)} ${spaced.slice(clock.index + clock[0].length)}`;
  }
  const fields: string[] = [];
  for (const word of rest.replace(/ ([+-]) /, ' $1').split(/[ ,]+/)) {
    if (word === '' || NOISE.test(word)) continue;
    const pieces = word.split(/[-/.]/);
    if (word === 'bc') parts.isBeforeChrist = true;
    else if (!ZONE.test(word) || MONTH_NUMBERS.has(pieces[0] as string)) fields.push(...pieces);
    else if (parts.zone === undefined) parts.zone = word;
    else return undefined;
  }
  if (fields.length === 0) return parts;
  parts.date = dateOf(fields, order, parts.isBeforeChrist);
  return parts.date && parts;
}
