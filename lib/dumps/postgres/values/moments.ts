// Writes dates, times and timestamps in the form that SQLite's date functions read.
import type { ColumnType } from '../../model';
import type { DateOrder } from '../settings';
import { partsOf, type CalendarDate, type MomentParts } from './moment-parts';
import { offsetOfSetting, offsetOfZone } from './zones';

const DAY = 86_400;
export const MOST_DECIMALS = 6;
const LAST_YEAR = 9999;
const MAX_CHARACTERS = 128;
/** SQLite reads no offset of 15 hours or more, nor one with seconds. */
export const MAX_OFFSET_HOURS = 14;
const DAYS_FROM_TODAY = new Map([
  ['yesterday', -1],
  ['today', 0],
  ['tomorrow', 1],
]);

export interface Clock {
  readonly timeZone: string;
  readonly dateOrder: DateOrder;
}

const two = (number: number): string => String(number).padStart(2, '0');

const dayText = (instant: number): string => new Date(instant).toISOString().slice(0, 10);

const stampText = (moment: Date, fraction: string): string =>
  moment.toISOString().replace('T', ' ').replace('.000Z', fraction);

function clockText(seconds: number): string {
  const minutes = Math.floor(seconds / 60);
  return `${two(Math.floor(minutes / 60))}:${two(minutes % 60)}:${two(seconds % 60)}`;
}

const offsetText = (offset: number): string =>
  (offset < 0 ? '-' : '+') + clockText(Math.abs(offset)).replace(/:00$/, '');

const isReadable = (offset: number): boolean =>
  offset % 60 === 0 && Math.abs(offset) < (MAX_OFFSET_HOURS + 1) * 3600;

/** In milliseconds, or undefined if the calendar has no such day. */
function midnightOf({ year, month, day }: CalendarDate): number | undefined {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  const exists = year > 0 && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists ? date.getTime() : undefined;
}

/** Replaces the words that stand for a moment. */
function spellOut(text: string, clock: Clock): string {
  if (text === 'epoch') return '1970-01-01 00:00:00+00';
  if (text === 'allballs') return '00:00:00+00';
  return text.replace(/^(?:now(?:\(\))?$|today|tomorrow|yesterday)/, (word) => {
    const now = Date.now();
    const wall = now + (offsetOfSetting(clock.timeZone, now) ?? 0) * 1000;
    const days = DAYS_FROM_TODAY.get(word);
    if (days !== undefined) return dayText(wall + days * DAY * 1000);
    return new Date(wall).toISOString().slice(0, -1).replace('T', ' ');
  });
}

/** `isEarly` is before 2000, from which the server counts, and away from which it rounds. */
function roundTime(parts: MomentParts, decimals: number, isEarly: boolean): [number, string] {
  const whole = 10 ** MOST_DECIMALS;
  const unit = 10 ** (MOST_DECIMALS - Math.min(decimals, MOST_DECIMALS));
  const exact = Number(`0.${parts.fraction}`) * whole;
  const micros = exact % 1 === 0.5 ? 2 * Math.round(exact / 2) : Math.round(exact);
  const rounded = unit * (isEarly ? -Math.round(-micros / unit) : Math.round(micros / unit));
  const digits = String(rounded % whole).padStart(MOST_DECIMALS, '0');
  return [(parts.seconds ?? 0) + Math.floor(rounded / whole), `.${digits}`.replace(/\.?0+$/, '')];
}

function offsetOf({ zone }: MomentParts, wall: number, clock: Clock): number | undefined {
  return zone === undefined ? offsetOfSetting(clock.timeZone, wall) : offsetOfZone(zone, wall);
}

function timeText(parts: MomentParts, type: ColumnType, clock: Clock): string | undefined {
  const [seconds, fraction] = roundTime(parts, type.size ?? MOST_DECIMALS, false);
  if (parts.seconds === undefined || (seconds >= DAY && fraction) || seconds > DAY)
    return undefined;
  if (!type.hasZone) return clockText(seconds) + fraction;
  const midnight = parts.date && midnightOf(parts.date);
  const offset = offsetOf(parts, midnight ? midnight + seconds * 1000 : Date.now(), clock);
  return offset === undefined ? undefined : clockText(seconds) + fraction + offsetText(offset);
}

/** The first and the last moment of UTC's years 1 to 9999 lie outside them in other zones. */
function inReadableYear(
  parts: MomentParts,
  date: CalendarDate,
  type: ColumnType,
  clock: Clock,
): string | undefined {
  const year = parts.isBeforeChrist ? 1 - date.year : date.year;
  const midnight = new Date(0).setUTCFullYear(year, date.month - 1, date.day);
  if (year < 0 || year > LAST_YEAR + 1 || Number.isNaN(midnight)) return undefined;
  const [seconds, fraction] = roundTime(parts, type.size ?? MOST_DECIMALS, parts.isBeforeChrist);
  const wall = midnight + seconds * 1000;
  const moment = new Date(wall - (offsetOf(parts, wall, clock) ?? 0) * 1000);
  if (moment.getUTCFullYear() < 1 || moment.getUTCFullYear() > LAST_YEAR) return undefined;
  return stampText(moment, fraction) + offsetText(0);
}

/** Gives undefined for what the server would refuse, and keeps what SQLite cannot read. */
export function momentOf(written: string, type: ColumnType, clock: Clock): string | undefined {
  const text = written.trim().toLowerCase();
  if (text.length > MAX_CHARACTERS) return undefined;
  if (type.kind !== 'time' && /^[+-]?infinity$/.test(text)) return text.replace('+', '');
  const parts = partsOf(spellOut(text, clock), clock.dateOrder, type.kind === 'time');
  // Also where the zone is not used, since any stray word looks like one.
  if (!parts || (parts.zone && offsetOfZone(parts.zone, 0) === undefined)) return undefined;
  if (type.kind === 'time') return timeText(parts, type, clock);
  if (!parts.date) return undefined;
  if (parts.isBeforeChrist || parts.date.year > LAST_YEAR)
    return (type.hasZone && inReadableYear(parts, parts.date, type, clock)) || written.trim();
  const midnight = midnightOf(parts.date);
  if (midnight === undefined || (parts.seconds ?? 0) > DAY) return undefined;
  if (type.kind === 'date') return dayText(midnight);

  const [seconds, fraction] = roundTime(parts, type.size ?? MOST_DECIMALS, parts.date.year < 2000);
  const wall = midnight + seconds * 1000;
  const offset = type.hasZone ? offsetOf(parts, wall, clock) : 0;
  if (offset === undefined) return undefined;
  const shownOffset = isReadable(offset) ? offset : 0;
  const moment = new Date(wall + (shownOffset - offset) * 1000);
  if (moment.getUTCFullYear() > LAST_YEAR) return written.trim();
  const stamp = stampText(moment, fraction);
  return type.hasZone ? stamp + offsetText(shownOffset) : stamp;
}
