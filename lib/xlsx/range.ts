// A block of cells as a spreadsheet names it.
const MAX_ROWS = 1_048_576;
const MAX_COLUMNS = 16_384;
const LETTER_COUNT = 26;
/** In base 36, the letters follow the ten digits. */
const BEFORE_A = 9;

const CORNER = /^(?=.)(?:\$?([a-z]{1,3}))?(?:\$?([1-9]\d{0,6}))?$/i;

/** From 1, and both ends belong to it. */
export type Range = Record<'firstRow' | 'lastRow' | 'firstColumn' | 'lastColumn', number>;

const columnNumber = (letters: string): number =>
  [...letters].reduce((sum, letter) => sum * LETTER_COUNT + parseInt(letter, 36) - BEFORE_A, 0);

/** `B3:F20`, `B:F`, `3:20`, `B3:F`, or `B3` for all from there on. Otherwise undefined. */
export function parseRange(text: string): Range | undefined {
  const corners = text.split(':').map((corner) => CORNER.exec(corner));
  const [first, last] = corners;
  if (!first || last === null || corners.length > 2) return undefined;
  // A lone word is more likely the name of something than a column.
  if (!last && !(first[1] && first[2])) return undefined;
  const range = {
    firstRow: Number(first[2] ?? 1),
    lastRow: Number(last?.[2] ?? MAX_ROWS),
    firstColumn: columnNumber(first[1] ?? 'A'),
    lastColumn: last?.[1] ? columnNumber(last[1]) : MAX_COLUMNS,
  };
  const isInOrder = range.firstRow <= range.lastRow && range.firstColumn <= range.lastColumn;
  const fits = range.lastRow <= MAX_ROWS && range.lastColumn <= MAX_COLUMNS;
  return isInOrder && fits ? range : undefined;
}
