// Time zones, as offsets in seconds east of Greenwich.

const HOUR = 3600;
const DAY_MS = 86_400_000;
const MAX_OFFSET = 16 * HOUR - 1;
const MAX_FORMATS = 1000;
const OFFSET = /^([+-])(\d{1,2})(?::?(\d\d)(?::?(\d\d))?)?$/;

/** The common ones of the server's default set, in hours. */
const ABBREVIATIONS = new Map(
  Object.entries({
    ...{ z: 0, zulu: 0, ut: 0, utc: 0, gmt: 0, wet: 0, bst: 1, cet: 1, cest: 2, met: 1, mest: 2 },
    ...{ eet: 2, eest: 3, hkt: 8, jst: 9, kst: 9, aest: 10, aedt: 11, nzst: 12, nzdt: 13 },
    ...{ ast: -4, adt: -3, est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7 },
    ...{ akst: -9, akdt: -8, hst: -10 },
  }),
);

const formats = new Map<string, Intl.DateTimeFormat>();

function numericOffset(text: string): number | undefined {
  const [, sign, hours, minutes = '0', seconds = '0'] = OFFSET.exec(text) ?? [];
  const size = Number(hours) * HOUR + Number(minutes) * 60 + Number(seconds);
  if (!sign || Number(minutes) > 59 || Number(seconds) > 59 || size > MAX_OFFSET) return undefined;
  return sign === '-' ? -size : size;
}

function formatOf(timeZone: string): Intl.DateTimeFormat | undefined {
  try {
    const format =
      formats.get(timeZone) ??
      new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
    if (formats.size < MAX_FORMATS) formats.set(timeZone, format);
    return format;
  } catch {
    return undefined;
  }
}

/** `wall` is the time on the clocks there, in milliseconds as if it were UTC. */
function namedOffset(name: string, wall: number): number | undefined {
  const format = formatOf(name);
  if (!format) return undefined;
  const offsetAt = (instant: number): number =>
    numericOffset(format.format(instant).replace(/.*GMT/, '')) ?? 0;
  const before = offsetAt(wall - DAY_MS);
  const after = offsetAt(wall + DAY_MS);
  // As the server does: the later offset for a time that comes twice, the earlier in a gap.
  return before === after || offsetAt(wall - after * 1000) === after ? after : before;
}

/** In POSIX's form, such as UTC+3, the sign counts west. */
function posixOffset(text: string): number | undefined {
  const [, sign, rest] = /^(?:[a-z]{3,}|(?=.*:))([+-]?)(\d[\d:]*)$/i.exec(text) ?? [];
  return rest === undefined ? undefined : numericOffset((sign === '-' ? '+' : '-') + rest);
}

/** Of a zone that is written in a value. */
export function offsetOfZone(zone: string, wall: number): number | undefined {
  if (/^[+-]/.test(zone)) return numericOffset(zone);
  const hours = ABBREVIATIONS.get(zone.toLowerCase());
  if (hours !== undefined) return hours * HOUR;
  // Intl knows more short names, and means other zones by some.
  return posixOffset(zone) ?? (zone.length > 4 ? namedOffset(zone, wall) : undefined);
}

/** Of the zone that SET TIME ZONE names. */
export function offsetOfSetting(zone: string, wall: number): number | undefined {
  if (/^(?:utc|gmt)$/i.test(zone)) return 0;
  const bare = zone.replace(/^interval /, '');
  if (/^[+-]?\d\d?(?:\.\d+)?$/.test(bare)) return Math.round(Number(bare) * HOUR);
  if (bare !== zone) return numericOffset(/^\d/.test(bare) ? `+${bare}` : bare);
  return posixOffset(zone) ?? namedOffset(zone, wall);
}
