// The values of MySQL's setting time_zone.
import { ImpexpError } from '../../errors';

/** How many milliseconds its clocks are ahead of UTC at an instant. */
export type Zone = (instant: number) => number;

const DAY = 86_400_000;
const OFFSET = /^([+-])(\d\d?):(\d\d)(?::(\d\d))?$/;

/** Of text such as +05:30. */
export function parseOffset(text: string): number | undefined {
  const match = OFFSET.exec(text);
  if (!match) return undefined;
  const [, sign, hours, minutes, seconds = 0] = match;
  const size = ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000;
  return sign === '-' ? -size : size;
}

function namedZone(timeZone: string, line: number): Zone {
  try {
    const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
    return (instant) => parseOffset(format.format(instant).split('GMT')[1] ?? '') ?? 0;
  } catch {
    throw new ImpexpError('UNSUPPORTED', `the time zone ${timeZone} is not known`, { line });
  }
}

/** Undefined where times stay as they are written. */
export function findZone(name: string, line: number): Zone | undefined {
  const offset = parseOffset(name);
  if (offset === 0 || /^(SYSTEM|UTC)$/i.test(name)) return undefined;
  return offset === undefined ? namedZone(name, line) : (): number => offset;
}

/** When the zone's clocks show `clock`. Of a time that comes twice, the server takes the first. */
export function instantOf(clock: number, zone: Zone): number {
  const byOldOffset = clock - zone(clock - DAY);
  if (byOldOffset + zone(byOldOffset) === clock) return byOldOffset;
  const byNewOffset = clock - zone(clock + DAY);
  if (byNewOffset + zone(byNewOffset) === clock) return byNewOffset;
  // The clocks jumped over this time, and the server takes the moment of the jump.
  let before = byNewOffset;
  let after = byOldOffset;
  while (after - before > 1) {
    const middle = Math.floor((before + after) / 2);
    if (zone(middle) === zone(before)) before = middle;
    else after = middle;
  }
  return after;
}
