// The table that an import of records fills.
import type { Setting } from '../native';
import { either, integer, isName, isRecord, misuse, name, names, oneOf, rule } from './checks';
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
  /** What to do with a row that breaks a constraint. Default: `fail`. */
  onConflict?: 'fail' | 'ignore' | 'replace';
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

function parseTypes(text: string, earlier?: Types): Types {
  const isMode = text === 'infer' || text === 'text';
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
    rule: oneOf('fail', 'ignore', 'replace'),
    default: 'fail',
    flag: { usage: '--on-conflict <action>', help: 'at a row that breaks a constraint' },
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
