// The databases that a script connects to. Each has types, sequences and tables of its own.
import type { Session } from '../session';
import { PostgresDefinitions } from './definitions';
import { LargeObjects } from './large-objects';

interface Database {
  /** What the catalog puts before its schemas. The first database with tables has none. */
  prefix: string;
  definitions: PostgresDefinitions;
}

export class Databases {
  readonly largeObjects: LargeObjects;
  readonly #session: Session;
  readonly #byName = new Map<string, Database>();
  #current: Database;

  constructor(session: Session) {
    this.#session = session;
    this.largeObjects = new LargeObjects(session);
    this.#current = { prefix: '', definitions: new PostgresDefinitions(session) };
    // No database has an empty name.
    this.#byName.set('', this.#current);
  }

  get definitions(): PostgresDefinitions {
    return this.#current.definitions;
  }

  connect(name: string): void {
    const { catalog } = this.#session;
    this.largeObjects.finish();
    // The databases so far had no tables, so the plain names are still free.
    const isFirst = catalog.relations.length === 0;
    if (isFirst) for (const [other, database] of this.#byName) database.prefix = other;
    this.#current = this.#byName.get(name) ?? {
      prefix: name,
      definitions: new PostgresDefinitions(this.#session),
    };
    if (isFirst) this.#current.prefix = '';
    this.#byName.set(name, this.#current);
    catalog.database = this.#current.prefix;
  }

  finish(): void {
    this.largeObjects.finish();
    for (const { prefix, definitions } of this.#byName.values()) {
      this.#session.catalog.database = prefix;
      definitions.finish();
    }
    this.#session.catalog.database = '';
  }
}
