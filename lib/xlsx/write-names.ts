// Names for sheets that Excel accepts.

/** In UTF-16 units. */
const MOST_LENGTH = 31;
/** Excel keeps this name for its list of changes. */
const RESERVED = /^history$/i;
const FORBIDDEN = /[[\]:*?/\\\p{Cc}\p{Cs}\ufffe\uffff]|^'|'$/gu;
/** Excel would decode these, and other readers would not decode their escape. */
const ESCAPE_END = /(?<=_x[\da-fA-F]{1,4})_/g;

function legalName(wanted: string, suffix = ''): string {
  const cut = wanted.slice(0, MOST_LENGTH - suffix.length);
  const name = cut.replace(FORBIDDEN, '_').replace(ESCAPE_END, '-') || '_';
  return RESERVED.test(name + suffix) ? `${name}_` : name + suffix;
}

/** Legal names that differ in more than case. */
export function sheetNamesFor(wanted: readonly string[]): string[] {
  const taken = new Set<string>();
  const claim = (name: string): boolean => {
    const key = name.toLowerCase().toUpperCase().normalize();
    if (taken.has(key)) return false;
    taken.add(key);
    return true;
  };
  // A name that will do as it is has the first right.
  const isKept = wanted.map((name) => legalName(name) === name && claim(name));
  return wanted.map((name, i) => {
    if (isKept[i]) return name;
    let legal = legalName(name);
    for (let n = 2; !claim(legal); n++) legal = legalName(name, ` (${n})`);
    return legal;
  });
}
