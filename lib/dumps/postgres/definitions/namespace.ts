// Objects that live in schemas and are neither tables nor views: types, sequences and collations.
import type { Catalog } from '../../catalog';

export interface Placed {
  schema: string;
  name: string;
}

const keyOf = ({ schema, name }: Placed): string => `${schema}\0${name}`;

export class Namespace<Item extends Placed> {
  readonly #catalog: Catalog;
  readonly #byName = new Map<string, Item>();
  /** Expressions are read at the end, and still use the names from before a RENAME. */
  readonly #byFormerName = new Map<string, Item>();

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
  }

  get all(): Item[] {
    return [...this.#byName.values()];
  }

  find(path: readonly string[]): Item | undefined {
    return this.#search(this.#byName, path);
  }

  findFormer(path: readonly string[]): Item | undefined {
    return this.#search(this.#byFormerName, path);
  }

  has(place: Placed): boolean {
    return this.#byName.has(keyOf(place));
  }

  add(item: Item): Item {
    this.#byName.set(keyOf(item), item);
    return item;
  }

  drop(item: Item): void {
    this.#byName.delete(keyOf(item));
  }

  move(item: Item, place: Placed): void {
    this.drop(item);
    this.#byFormerName.set(keyOf(item), item);
    item.schema = place.schema;
    item.name = place.name;
    this.add(item);
  }

  #search(items: Map<string, Item>, path: readonly string[]): Item | undefined {
    const paths = path.length > 1 ? [path] : this.#catalog.searchPath.map((at) => [at, ...path]);
    for (const each of paths) {
      const found = items.get(keyOf(this.#catalog.place(each)));
      if (found) return found;
    }
    return undefined;
  }
}
