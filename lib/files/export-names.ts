// A file name for each table, such that a folder of them can be copied to any platform.

/** Leaves room for a number and an extension within the usual limit of 255 bytes. */
const MOST_BYTES = 200;
/** Windows keeps these for devices, whatever follows a dot. */
const DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)/i;

function safeStem(table: string): string {
  // A leading dot hides a file, and a leading dash makes a flag of it.
  const characters = table.replace(/[<>:"/\\|?*\p{C}]|^[-. ]|[. ]$/gu, '_') || '_';
  let stem = '';
  for (const character of characters) {
    if (Buffer.byteLength((stem + character).normalize('NFD')) > MOST_BYTES) break;
    stem += character;
  }
  return DEVICE.test(stem) ? `_${stem}` : stem;
}

/** Equal for any two names that Windows or macOS takes for the same. */
const folded = (name: string): string =>
  name.normalize('NFKD').toLowerCase().toUpperCase().normalize('NFKD');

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
