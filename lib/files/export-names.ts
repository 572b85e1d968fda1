// A file name for each table, such that a folder of them can be copied to any platform.
import { join } from 'node:path';

/** Leaves room for a number and an extension within the usual limit of 255 bytes. */
const MOST_BYTES = 200;
/** Windows keeps these for devices, whatever follows a dot. */
const DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)/i;

const fits = (stem: string): boolean => Buffer.byteLength(stem.normalize('NFD')) <= MOST_BYTES;

function shortened(name: string): string {
  if (fits(name)) return name;
  let stem = '';
  for (const character of name) {
    if (!fits(stem + character)) break;
    stem += character;
  }
  return stem;
}

export function safeStem(table: string): string {
  // A leading dot hides a file, and a leading dash makes a flag of it.
  const stem = shortened(table.replace(/[<>:"/\\|?*\p{C}]|^[-. ]|[. ]$/gu, '_') || '_');
  return DEVICE.test(stem) ? `_${stem}` : stem;
}

/** Equal for any two names that Windows or macOS takes for the same. */
const folded = (name: string): string =>
  name.normalize('NFKD').toLowerCase().toUpperCase().normalize('NFKD');

/** Equal for any two names of one table. */
export const foldedBySqlite = (name: string): string =>
  name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());

export function fileNamesFor(tables: readonly string[], extension: string): string[] {
  const taken = new Set<string>();
  const claim = (stem: string): boolean => {
    const key = folded(stem);
    if (taken.has(key)) return false;
    taken.add(key);
    return true;
  };
  // A table whose name will do as it is has the first right to it.
  const keepsName = tables.map((table) => safeStem(table) === table && claim(table));
  return tables.map((table, i) => {
    if (keepsName[i]) return table + extension;
    const base = safeStem(table);
    let stem = base;
    for (let n = 2; !claim(stem); n++) stem = `${base}_${n}`;
    return stem + extension;
  });
}

/**
 * The names that an export of `all` tables would give the chosen ones. An import goes by those, so
 * a/b must not take a_b.csv just because the table a_b is left out.
 */
export function fileNamesAmong(
  chosen: readonly string[],
  all: readonly string[],
  extension: string,
): string[] {
  const spellings = new Map([...all, ...chosen].map((table) => [foldedBySqlite(table), table]));
  const tables = [...spellings.values()].sort();
  const names = new Map(fileNamesFor(tables, extension).map((name, i) => [tables[i], name]));
  return chosen.map((table) => names.get(table) as string);
}

/** What puts a name from a folder's listing, or a safe one, after it. `join` costs far more. */
export const prefixOf = (folder: string): string => join(folder, '_').slice(0, -1);
