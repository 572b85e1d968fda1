// What MySQL's definitions must remember beyond the catalog.
import type { Catalog } from '../../catalog';
import type { Check, Counter, ForeignKey, Index, Table } from '../../model';
import type { DumpWarningCode, Session } from '../../session';

export type Key = Index | ForeignKey | Check;

export interface TableFacts {
  /** For columns that name none. Undefined is the server's own. */
  collation?: string;
  /** In lower case, if the script names one. */
  engine?: string;
  /** The option AUTO_INCREMENT, which may come before the column has a counter. */
  firstNumber?: bigint;
  /** In lower case: indexes that the server has and the model has not, which a script may drop. */
  absentIndexes: Set<string>;
}

export interface Sequence {
  counter: Counter;
  start: bigint;
  line: number;
}

export interface Trigger {
  name: string;
  /** Undefined if the script has not defined it. */
  table?: Table;
  tableName: string;
  /** The table's `changes` when the trigger was created, and when it was dropped. */
  changesBefore: number;
  changesAfter?: number;
  line: number;
}

export class Context {
  readonly session: Session;
  /** The default collation of each database that has one. */
  readonly collations = new Map<string, string>();
  /** By database and name. */
  readonly sequences = new Map<string, Sequence>();
  readonly triggers: Trigger[] = [];
  /** The names, in lower case, that the servers make up for a key that was given none. */
  readonly madeUpNames = new WeakMap<Key, string[]>();
  readonly #facts = new WeakMap<Table, TableFacts>();
  readonly #said = new Set<string>();

  constructor(session: Session) {
    this.session = session;
  }

  get catalog(): Catalog {
    return this.session.catalog;
  }

  factsOf(table: Table): TableFacts {
    const facts = this.#facts.get(table) ?? { absentIndexes: new Set() };
    this.#facts.set(table, facts);
    return facts;
  }

  /** Says each thing once, though a later ALTER repeats a definition. */
  warn(code: DumpWarningCode, line: number, message: string): void {
    if (this.#said.has(message)) return;
    this.#said.add(message);
    this.session.warn(code, line, message);
  }

  /** The name for a message, with its database if that is not the only one so far. */
  label({ schema, name }: { schema: string; name: string }): string {
    const first = this.catalog.relations[0]?.schema ?? schema;
    return schema === first || schema === '' ? name : `${schema}.${name}`;
  }
}
