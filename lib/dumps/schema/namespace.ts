// A set of names that are distinct to SQLite.

/** SQLite ignores the case of ASCII letters in names, and of no others. */
export const fold = (name: string): string =>
  name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());

/** SQLite keeps these for its own tables and indexes. */
export const isReserved = (name: string): boolean => fold(name).startsWith('sqlite_');

export class Namespace {
  /** With the last number that was put after each, so that many collisions stay quick. */
  readonly #taken = new Map<string, number>();

  has(name: string): boolean {
    return this.#taken.has(fold(name));
  }

  add(name: string): void {
    if (!this.has(name)) this.#taken.set(fold(name), 1);
  }

  /** Takes `wanted`, or else the first of wanted_2, wanted_3 and so on that is free. */
  claim(wanted: string): string {
    let name = wanted;
    let number = this.#taken.get(fold(wanted)) ?? 1;
    while (this.has(name)) {
      number++;
      name = `${wanted}_${number}`;
    }
    this.#taken.set(fold(wanted), number);
    this.add(name);
    return name;
  }

  /** As `claim`, for a table, a view, an index or a trigger. */
  claimObject(wanted: string): string {
    // A number after "sqlite" would make that a reserved name.
    const isUnsafe = isReserved(this.has(wanted) ? `${wanted}_` : wanted);
    return this.claim(isUnsafe ? `_${wanted}` : wanted);
  }
}

/** Columns' names, of which those that repeat an earlier one get a number. */
export function distinctNames(names: readonly string[]): string[] {
  const space = new Namespace();
  const repeats = names.map((name) => {
    const isRepeat = space.has(name);
    space.add(name);
    return isRepeat;
  });
  return names.map((name, at) => (repeats[at] ? space.claim(name) : name));
}
