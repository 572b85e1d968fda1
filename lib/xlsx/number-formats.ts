// What a number format says about the numbers that it shows.
import type { XmlElement } from './parts';

// The native reader takes one of these for each style.
const PLAIN = 0;
const DATE = 1;
const TIME = 2;
const DATE_AND_TIME = 3;
const ELAPSED = 4;
const TEXT = 5;
/** Plus the number of digits. */
const PADDED = 16;
const MOST_DIGITS = 255 - PADDED;

/** 27 to 36 and 50 to 58 are East Asian, and 71 to 81 Thai. */
const BUILT_IN: readonly (readonly [first: number, last: number, kind: number])[] = [
  [14, 17, DATE],
  [18, 21, TIME],
  [22, 22, DATE_AND_TIME],
  [27, 31, DATE],
  [32, 33, TIME],
  [34, 36, DATE],
  [45, 45, TIME],
  [46, 46, ELAPSED],
  [47, 47, TIME],
  [49, 49, TEXT],
  [50, 58, DATE],
  [71, 74, DATE],
  [75, 76, TIME],
  [77, 77, DATE_AND_TIME],
  [78, 78, TIME],
  [79, 79, ELAPSED],
  [80, 80, TIME],
  [81, 81, DATE],
];

/** Quoted or escaped text, a space as wide as a character, a filling, or a bracket. */
const NOT_A_CODE = /"[^"]*"?|[\\_*].|\[[^\]]*\]?/gsu;
const ELAPSED_UNIT = /^\[(h+|m+|s+)\]$/;
const LITERAL = '-';
const ELAPSED_MARK = '[';

/** The codes of the section for positive numbers, in lower case. */
function codesOf(format: string): string {
  const bare = format.toLowerCase().replace(NOT_A_CODE, (piece) => {
    if (ELAPSED_UNIT.test(piece)) return ELAPSED_MARK;
    return piece.startsWith('[') ? '' : LITERAL;
  });
  return bare.split(';', 1)[0] as string;
}

function kindOfMoment(codes: string): number {
  const units = codes.replace(/am\/pm|a\/p/g, 'h');
  const hasTime = /[hs]/.test(units);
  // Beside hours or seconds, a short m is the minute. e, g and b are years and eras, aaa a weekday.
  const hasDate = /[yd]|mmm|aaa|\b(g*e+|g+|bb+)\b/.test(units) || (!hasTime && units.includes('m'));
  if (hasDate) return hasTime ? DATE_AND_TIME : DATE;
  return hasTime ? TIME : PLAIN;
}

export function kindOfFormat(format: string): number {
  const codes = codesOf(format);
  if (codes.includes(ELAPSED_MARK)) return ELAPSED;
  if (codes.includes('@')) return codes === '@' ? TEXT : PLAIN;
  if (/general|standard/.test(codes)) return PLAIN;
  // Such as 00000, 000-00-0000 or 0# ## ## ## ##. After a 0, every place shows a digit.
  if (/^[-+( ]*0[-0#()+ ]*$/.test(codes) && /0.*[0#]/.test(codes))
    return PADDED + Math.min(codes.replace(/[^0#]/g, '').length, MOST_DIGITS);
  // Letters beside a digit's place are a unit that someone forgot to quote.
  return /#|^[^ymdhs]*[0?]/.test(codes) ? PLAIN : kindOfMoment(codes);
}

const kindOfBuiltIn = (id: number): number =>
  BUILT_IN.find(([first, last]) => id >= first && id <= last)?.[2] ?? PLAIN;

export const STYLE_ELEMENTS = ['numFmt', 'xf'];

/** One byte for each style that a cell can name. */
export function kindsOfStyles(elements: readonly XmlElement[]): Uint8Array {
  const idOf = ({ attributes }: XmlElement): number => Number(attributes.get('numFmtId') ?? 0);
  const custom = new Map<number, number>();
  for (const element of elements) {
    const format = element.attributes.get('formatCode');
    if (format && element.path.endsWith('/numFmts/numFmt'))
      custom.set(idOf(element), kindOfFormat(format));
  }
  const ids = elements.filter(({ path }) => path.endsWith('/cellXfs/xf')).map(idOf);
  return Uint8Array.from(ids, (id) => custom.get(id) ?? kindOfBuiltIn(id));
}
