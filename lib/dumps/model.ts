// What a server would hold after the statements so far, in terms common to both dialects.
// Expressions stay tokens until the end, when all that they name is known.
import type { Token } from './tokens';

export type DialectName = 'mysql' | 'postgres';

/** How a column's values are converted and stored. */
export type TypeKind =
  | 'boolean'
  /** Also MySQL's BOOLEAN, which is a TINYINT, and YEAR. */
  | 'integer'
  /** Also money. */
  | 'decimal'
  | 'real'
  | 'bit'
  /** Also enums, sets, UUIDs, intervals and whatever else is kept as the server writes it. */
  | 'text'
  | 'json'
  /** Also MySQL's geometries. */
  | 'binary'
  | 'date'
  | 'time'
  | 'timestamp'
  | 'array';

export interface ColumnType {
  kind: TypeKind;
  /**
   * The server's own name in lower case, without its arguments, and the same for all its aliases:
   * `int`, `bigint`, `float` (four bytes), `double`, `decimal`, `char`, `varchar`, `enum`, `uuid`.
   */
  name: string;
  /** The first argument: a length, a precision or a number of bits. */
  size?: number;
  scale?: number;
  isUnsigned?: boolean;
  /** PostgreSQL's WITH TIME ZONE, and MySQL's TIMESTAMP. */
  hasZone?: boolean;
  /** Of an enum or a set, in order. PostgreSQL's columns share their type's array. */
  labels?: string[];
  element?: ColumnType;
  /** The domains that lead to this type, the outermost first. */
  domains?: Domain[];
  /** In lower case. MySQL's is the one in effect, also if the table or the database gives it. */
  collation?: string;
  /** By its collation, or as citext. */
  ignoresCase?: boolean;
  /** Of a column that SQLite has already: its type there. */
  declared?: string;
}

export interface Domain {
  name: string;
  isNotNull: boolean;
  default?: Token[];
  /** In these, VALUE is the column. */
  checks: Check[];
}

/** AUTO_INCREMENT, a sequence or an identity. */
export interface Counter {
  name: string;
  /** What it would give next. */
  next: bigint;
  step: bigint;
  /** `next` when SQLite may first have to number rows: at an INSERT … SELECT, or in its own table. */
  first?: bigint;
  /** MariaDB's sequence: unlike AUTO_INCREMENT, it does not stand in for a NULL or a 0. */
  isSequence?: boolean;
  /** A reader has taken a number from it for a row that brought none. */
  hasGiven?: boolean;
  /** MySQL's has stood in for an id of 0. */
  hasReplacedZero?: boolean;
  /** After a setval with max(id), or once SQLite has numbered rows: it goes on past the column's values. */
  followsRows?: boolean;
  /** Rows that had its numbers may have been deleted, which SQLite's own counter remembers. */
  hasLostRows?: boolean;
  /** SQLite, which goes on after the greatest value, may not give the number that it would. */
  mayDiffer?: boolean;
}

/** What SQL can name. Its name in SQLite is settled at the end; see names.ts. */
export interface Named {
  readonly id: number;
  name: string;
  /** An expression from before a RENAME still uses one of these. */
  formerNames: string[];
  line: number;
}

export interface Column extends Named {
  type: ColumnType;
  isNotNull: boolean;
  /** Absent where the counter is the default. */
  default?: Token[];
  counter?: Counter;
  generated?: { expression: Token[]; isStored: boolean };
  /** It was generated, and takes the script's values instead, for this reason. */
  whyNotGenerated?: string;
  /** MySQL's: an INSERT without a list of columns leaves it out. */
  isInvisible?: boolean;
  /** Set while rows are read: a number that SQLite would round was kept as text. */
  hasWideValues?: boolean;
  /** Set while rows are read: a float is -0, which SQLite stores as 0. */
  hasNegativeZero?: boolean;
  /** Set while rows are read: an enum holds '', as MySQL stores a value that is no label. */
  hasInvalidLabels?: boolean;
}

export interface IndexPart {
  /** One of these two. */
  column?: Column;
  expression?: Token[];
  isDescending?: boolean;
  /** MySQL's name(20). */
  prefixLength?: number;
}

export interface Index {
  name?: string;
  kind: 'primary' | 'unique' | 'plain';
  parts: IndexPart[];
  where?: Token[];
  line: number;
}

export interface ForeignKey {
  name?: string;
  columns: Column[];
  /** By name, since the parent may come later or never. No columns means its primary key. */
  parent: { schema: string; name: string; columns: string[] };
  onDelete?: KeyAction;
  onUpdate?: KeyAction;
  isDeferred?: boolean;
  /** NOT VALID: rows may break it. */
  isUnverified?: boolean;
  line: number;
}

export type KeyAction = 'CASCADE' | 'SET NULL' | 'SET DEFAULT' | 'RESTRICT' | 'NO ACTION';

export interface Check {
  name?: string;
  expression: Token[];
  /** NOT VALID or NOT ENFORCED: rows may break it. */
  isUnverified?: boolean;
  line: number;
}

export interface Table extends Named {
  kind: 'table';
  /** PostgreSQL's schema or MySQL's database, which is empty until the script names one. */
  schema: string;
  columns: Column[];
  indexes: Index[];
  foreignKeys: ForeignKey[];
  checks: Check[];
  /** Its rows go to that table, and it is not created. pg_dump says so before it writes rows. */
  partitionOf?: Table;
  /** The tables whose columns it inherits. */
  inherits?: Table[];
  /** SQLite has it already, and the script only fills it. */
  isExisting?: boolean;
  isTemporary?: boolean;
  isDropped?: boolean;
  /** Whether the script has put rows into it so far. */
  hasRows?: boolean;
  /** Whether a DELETE has named it, so that its largest ids may be free again. */
  hasDeletions?: boolean;
  /** Grows whenever the script changes its rows. */
  changes?: number;
  /** The columns for which all those rows had a value, so that no default was used. */
  givenColumns?: Set<Column>;
  /** Some were to be ignored, or to replace or update others, if they repeated a unique key. */
  reliesOnKeys?: boolean;
}

export interface View extends Named {
  kind: 'view';
  schema: string;
  columnNames?: string[];
  query: Token[];
  /** As it was where the view was defined. */
  searchPath?: string[];
  isMaterialized?: boolean;
  isDropped?: boolean;
}

export type Relation = Table | View;

/** A value as SQLite is to store it. A bigint fits 64 bits. */
export type Value = null | bigint | number | string | Buffer;

/** A constant as the script writes it. A number's text has its sign. */
export type Literal =
  | { kind: 'null' }
  | { kind: 'boolean'; value: boolean }
  | { kind: 'number' | 'bits'; text: string }
  | { kind: 'string'; text: string; bytes?: Buffer }
  | { kind: 'bytes'; bytes: Buffer };
