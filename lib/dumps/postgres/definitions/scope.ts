// What PostgreSQL knows of a script's objects beyond the catalog.
import type { Catalog } from '../../catalog';
import type { Column, ColumnType, Counter, Domain, Relation, Table, View } from '../../model';
import type { Session } from '../../session';
import { Namespace, type Placed } from './namespace';
import { Notes } from './notes';

export interface UserType extends Placed {
  type: ColumnType;
  domain?: Domain;
  /** Of a composite type, for CREATE TABLE … OF. */
  attributes?: Column[];
}

export interface Sequence extends Placed {
  counter: Counter;
  start: bigint;
  /** It is dropped with that column. */
  owner?: { table: Table; column: Column };
  isIdentity?: boolean;
  line: number;
}

export interface Collation extends Placed {
  ignoresCase: boolean;
}

export class Scope {
  readonly session: Session;
  readonly catalog: Catalog;
  readonly notes = new Notes();
  readonly types: Namespace<UserType>;
  readonly sequences: Namespace<Sequence>;
  readonly collations: Namespace<Collation>;
  readonly foreignTables: Namespace<Placed>;
  /** The columns that each partitioned table is split by. An expression is undefined. */
  readonly partitionKeys = new Map<Table, (Column | undefined)[]>();
  /** The tables and views that each view reads. */
  readonly sources = new Map<View, Set<Relation>>();
  /** Views that may have replaced one from before the script. */
  readonly replacingViews = new Set<View>();
  /** The checks that are NO INHERIT. */
  readonly localChecks = new Set<object>();
  /** The names of NOT NULL constraints. */
  readonly notNullNames = new Map<Column, string>();
  /** The sequence of each column that has a serial type, an identity or OWNED BY. */
  readonly ownSequences = new Map<Column, Sequence>();
  /** Those that a setval put where SQLite cannot follow, with its line. */
  readonly inexactCounters = new Map<Counter, number>();
  readonly #children = new Map<Table, Set<Table>>();

  constructor(session: Session) {
    this.session = session;
    this.catalog = session.catalog;
    this.types = new Namespace(this.catalog);
    this.sequences = new Namespace(this.catalog);
    this.collations = new Namespace(this.catalog);
    this.foreignTables = new Namespace(this.catalog);
  }

  /** Call it once `child` is a partition of `parent`, or inherits from it. */
  addChild(parent: Table, child: Table): void {
    const children = this.#children.get(parent) ?? new Set<Table>();
    this.#children.set(parent, children.add(child));
  }

  childrenOf(parent: Table): Table[] {
    const isChild = (table: Table): boolean =>
      table.partitionOf === parent || Boolean(table.inherits?.includes(parent));
    return [...(this.#children.get(parent) ?? [])].filter((it) => !it.isDropped && isChild(it));
  }

  /** The table and all below it, parents before their children. */
  familyOf(table: Table): Table[] {
    const family = new Set([table]);
    for (const member of family) for (const child of this.childrenOf(member)) family.add(child);
    return [...family];
  }
}

/** The table that holds the rows. */
export function rootOf(table: Table): Table {
  let root = table;
  while (root.partitionOf) root = root.partitionOf;
  return root;
}
