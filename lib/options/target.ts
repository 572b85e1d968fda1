// The table that an import of records fills.
import type { Setting } from '../native';
import {
  boolean,
  either,
  integer,
  isName,
  isRecord,
  isText,
  misuse,
  name,
  names,
  oneOf,
  rule,
} from './checks';
import { importSpecs, schemaSpec, type ImportOptions } from './common';
import { once, repeated } from './flag-values';
import type { Specs } from './spec';

export interface Target extends ImportOptions {
  /** Created if it does not exist. The name is exact. */
  table: string;
  /** `main`, `temp` or the name of an attached database. */
  schema?: string;
  /** For a new table: `infer` (the default), `text`, or the declared types of some columns. */
  types?: 'infer' | 'text' | Readonly<Record<string, string>>;
  /** For a new table. */
  primaryKey?: string | readonly string[];
  /**
   * What to do with a row that breaks a constraint. `update` changes the row that has its unique
   * key, in the columns that it gives. `replace` deletes that row first. Default: `fail`.
   */
  onConflict?: 'fail' | 'ignore' | 'replace' | 'update';
  /** What to do first with a table that exists, in the same transaction. Default: `append`. */
  ifExists?: 'append' | 'truncate' | 'recreate' | 'fail';
  /** The columns of the input to store. A new table has them in this order. Default: all. */
  columns?: readonly string[];
  /** The table's name for a column, by its name in the input. */
  rename?: Readonly<Record<string, string>>;
  /** What to do with a column that the table lacks. Default: `fail`. */
  extraColumns?: 'fail' | 'ignore' | 'add';
  /** Runs the whole import and reports it, and then rolls it back. */
  dryRun?: boolean;
  /** The most that one row may take up in the input. Default: 64 MiB. */
  maxRecordBytes?: number;
}

type Types = string | Readonly<Record<string, string>>;

const MIB = 1024 * 1024;
const DEFAULT_RECORD_BYTES = 64 * MIB;
export const MAX_RECORD_BYTES = 1_000_000_000;

// A type goes into CREATE TABLE as it is.
const isType = (type: unknown): boolean =>
  typeof type === 'string' && /^([a-z][\w ]*(\( *\d+ *(, *\d+ *)?\))?)?$/i.test(type);

const typesByColumn = rule<Readonly<Record<string, string>>>(
  "types by column, such as { zip: 'TEXT' }",
  (value) =>
    isRecord(value) &&
    Object.entries(value).every(([column, type]) => isName(column) && isType(type)),
);

const someNames = rule<readonly string[]>(
  'an array of one or more names',
  (value) => names.test(value) && (value as string[]).length > 0,
);

const newNames = rule<Readonly<Record<string, string>>>(
  "new names by old name, such as { 'Full name': 'name' }",
  (value) =>
    isRecord(value) && Object.entries(value).every(([old, to]) => isText(old) && isName(to)),
);

/** A backslash keeps a comma in a name. */
const splitNames = (text: string): string[] =>
  text.split(/(?<!\\),/).map((column) => column.replaceAll('\\,', ','));

function parseRenaming(text: string, earlier?: Record<string, string>): Record<string, string> {
  // A header may well hold an equals sign, and a column's name hardly ever.
  const at = text.lastIndexOf('=');
  if (at < 0) throw misuse('Expected a pair such as "Full name=name".');
  return { ...earlier, [text.slice(0, at)]: text.slice(at + 1) };
}

function parseTypes(text: string, earlier?: Types): Types {
  const isMode = text === 'infer' || text === 'text' || text === 'cells';
  if (earlier !== undefined && (isMode || typeof earlier === 'string'))
    throw misuse('infer and text cannot be combined with other types.');
  if (isMode) return text;
  // The comma in DECIMAL(10,2) separates nothing.
  const pairs = [...text.matchAll(/(.+?)=([^=,(]*(?:\([^)]*\))?)(?:,|$)/gsy)];
  if (!text || pairs.map(([whole]) => whole).join('') !== text)
    throw misuse('Expected infer, text or pairs such as zip=TEXT,price=REAL.');
  const declared = pairs.map(([, column = '', type = '']) => [column, type.trim()] as const);
  return { ...(earlier as Record<string, string>), ...Object.fromEntries(declared) };
}

function sendTypes(types: Types): Setting[] {
  if (typeof types === 'string') return [['types', types]];
  return Object.entries(types).flatMap(([column, type]): Setting[] => [
    ['typedColumn', column],
    ['type', type],
  ]);
}

export const targetSpecs = {
  table: {
    rule: name,
    isRequired: true,
    flag: {
      usage: '-t, --table <name>',
      help: 'created if need be',
      shownDefault: "the file's name",
      parse: once,
    },
  },
  schema: schemaSpec,
  types: {
    rule: either(oneOf('infer', 'text'), typesByColumn),
    default: 'infer',
    flag: {
      usage: '--types <types>',
      help: 'for a new table: infer, text, or zip=TEXT,price=REAL',
      parse: parseTypes,
    },
    send: sendTypes,
  },
  primaryKey: {
    rule: either(name, names),
    flag: {
      usage: '--primary-key <column>',
      help: 'for a new table; repeat for more',
      parse: repeated,
    },
    send: (columns) => [columns].flat().map((column) => ['key', column]),
  },
  onConflict: {
    rule: oneOf('fail', 'ignore', 'replace', 'update'),
    default: 'fail',
    flag: { usage: '--on-conflict <action>', help: 'at a row that breaks a constraint' },
  },
  ifExists: {
    rule: oneOf('append', 'truncate', 'recreate', 'fail'),
    default: 'append',
    flag: { usage: '--if-exists <action>', help: 'with a table that is there' },
  },
  columns: {
    rule: someNames,
    flag: {
      usage: '--columns <names>',
      help: 'the columns to store, such as id,name',
      shownDefault: 'all',
      parse: (text: string, earlier: string[] = []) => [...earlier, ...splitNames(text)],
    },
    send: (columns) => columns.map((column) => ['chosenColumn', column]),
  },
  rename: {
    rule: newNames,
    flag: {
      usage: '--rename <old=new>',
      help: "a column's name in the table; repeat for more",
      parse: parseRenaming,
    },
    send: (pairs) =>
      Object.entries(pairs).flatMap(([old, to]): Setting[] => [
        ['oldName', old],
        ['newName', to],
      ]),
  },
  extraColumns: {
    rule: oneOf('fail', 'ignore', 'add'),
    default: 'fail',
    flag: { usage: '--extra-columns <action>', help: 'at a column that the table lacks' },
  },
  dryRun: {
    rule: boolean,
    default: false,
    flag: { usage: '--dry-run', help: 'show what would be imported, and change nothing' },
  },
  maxRecordBytes: {
    rule: integer(1, MAX_RECORD_BYTES),
    default: DEFAULT_RECORD_BYTES,
    flag: {
      usage: '--max-record-bytes <n>',
      help: 'the most that a row takes up',
      shownDefault: `${DEFAULT_RECORD_BYTES / MIB} MiB`,
    },
  },
  ...importSpecs,
} satisfies Specs<Target>;
