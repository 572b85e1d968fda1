// A column's declared type in SQLite, and the way back from it.
//
// SQLite finds an affinity in a type's letters: INT, else CHAR, CLOB or TEXT, else BLOB, else REAL,
// FLOA or DOUB, else numeric. So JSON would turn '1.10' into 1.1, and POINT counts as an integer.
import type { Column, ColumnType, TypeKind } from '../model';

/**
 * A word that takes a type's affinity away, so that numbers stay numbers and text stays text.
 * csrc/sql/affinity.c must know each type that gets it, or takes its digits for bytes in hex.
 */
const NO_AFFINITY = 'BLOB';
const INTEGER_NAMES = new Set(['tinyint', 'smallint', 'mediumint', 'int', 'bigint', 'year']);
const SIZED_TEXT_NAMES = new Set(['char', 'varchar']);
/** Kinds of text whose name is worth keeping, before the word TEXT. None has INT in it. */
const NAMED_TEXTS = new Set(['uuid', 'xml', 'inet', 'cidr']);

function sizes({ size, scale }: ColumnType): string {
  if (size === undefined) return '';
  return scale === undefined ? `(${size})` : `(${size},${scale})`;
}

function integerType(type: ColumnType, isWide: boolean): string {
  if (isWide) return `DECIMAL ${NO_AFFINITY}(20,0)`;
  if (type.name === 'tinyint' && type.size === 1) return 'TINYINT(1)';
  const name = INTEGER_NAMES.has(type.name) ? type.name.toUpperCase() : 'INT';
  return type.isUnsigned && type.name !== 'year' ? `${name} UNSIGNED` : name;
}

function textType(type: ColumnType): string {
  const name = type.name.toUpperCase();
  if (SIZED_TEXT_NAMES.has(type.name)) return `${name}${sizes(type)}`;
  return NAMED_TEXTS.has(type.name) ? `${name} TEXT` : 'TEXT';
}

/** Arrays are named by their elements, as in BOOLEAN ARRAY TEXT. */
const ELEMENT_WORDS = new Map<TypeKind, string>([
  ['boolean', 'BOOLEAN'],
  ['integer', 'NUMBER'],
  ['decimal', 'DECIMAL'],
  ['real', 'DOUBLE'],
  ['json', 'JSON'],
  ['binary', 'BINARY'],
  ['bit', 'BIT'],
  ['date', 'DATE'],
  ['time', 'TIME'],
  ['timestamp', 'DATETIME'],
]);

function arrayType({ element }: ColumnType): string {
  const word = element && ELEMENT_WORDS.get(element.kind);
  return word ? `${word} ARRAY TEXT` : 'ARRAY TEXT';
}

/** It is never INTEGER, which in a primary key would make the column the rowid. */
export function declaredType({ type, hasWideValues = false }: Column): string {
  const wide = hasWideValues ? ` ${NO_AFFINITY}` : '';
  switch (type.kind) {
    case 'boolean':
      return 'BOOLEAN';
    case 'integer':
      return integerType(type, hasWideValues);
    case 'decimal':
      return type.name === 'money' ? `MONEY${wide}` : `DECIMAL${wide}${sizes(type)}`;
    case 'real':
      // NaN is text, which this affinity leaves alone.
      return type.name === 'float' ? 'FLOAT' : 'DOUBLE';
    case 'bit':
      // A varbit is zeros and ones as text, since a number would lose its length.
      return type.name === 'varbit' ? 'VARBIT TEXT' : `BIT${wide}${sizes(type)}`;
    case 'text':
      return textType(type);
    case 'json':
      return 'JSON TEXT';
    case 'binary':
      return 'BLOB';
    case 'date':
      return `DATE${wide}`;
    case 'time':
      return `${type.hasZone ? 'TIMETZ' : 'TIME'}${wide}${sizes(type)}`;
    case 'timestamp':
      return `${type.hasZone ? 'TIMESTAMP' : 'DATETIME'}${wide}${sizes(type)}`;
    case 'array':
      return arrayType(type);
  }
}

const TEXT: ColumnType = { kind: 'text', name: 'text' };
const DECIMAL: ColumnType = { kind: 'decimal', name: 'decimal' };
const DOUBLE: ColumnType = { kind: 'real', name: 'double' };
const BIGINT: ColumnType = { kind: 'integer', name: 'bigint' };
const BLOB: ColumnType = { kind: 'binary', name: 'blob' };
const BOOLEAN: ColumnType = { kind: 'boolean', name: 'boolean' };
const JSON_TEXT: ColumnType = { kind: 'json', name: 'json' };

/** By the first word of a declared type. */
const TYPES = new Map<string, ColumnType>([
  ['boolean', BOOLEAN],
  ['bool', BOOLEAN],
  ['number', DECIMAL],
  ['decimal', DECIMAL],
  ['numeric', DECIMAL],
  ['money', { kind: 'decimal', name: 'money' }],
  ['bit', { kind: 'bit', name: 'bit' }],
  ['varbit', { kind: 'bit', name: 'varbit' }],
  ['json', JSON_TEXT],
  ['jsonb', JSON_TEXT],
  ['binary', BLOB],
  ['varbinary', BLOB],
  ['bytea', BLOB],
  ['date', { kind: 'date', name: 'date' }],
  ['time', { kind: 'time', name: 'time' }],
  ['timetz', { kind: 'time', name: 'time', hasZone: true }],
  ['datetime', { kind: 'timestamp', name: 'datetime' }],
  ['timestamp', { kind: 'timestamp', name: 'timestamp', hasZone: true }],
  ['timestamptz', { kind: 'timestamp', name: 'timestamp', hasZone: true }],
  ['uuid', { kind: 'text', name: 'uuid' }],
  ['interval', TEXT],
  ['point', TEXT],
]);
/** The most that the servers keep, so that nothing is rounded where a type states no precision. */
const SECOND_DECIMALS = 6;

export type Affinity = 'integer' | 'text' | 'none' | 'real' | 'numeric';

export function affinityOf(declared: string): Affinity {
  if (/int/i.test(declared)) return 'integer';
  if (/char|clob|text/i.test(declared)) return 'text';
  if (declared === '' || /blob/i.test(declared)) return 'none';
  return /real|floa|doub/i.test(declared) ? 'real' : 'numeric';
}

function typeOfAffinity(declared: string): ColumnType {
  const affinity = affinityOf(declared);
  if (affinity === 'integer') return { ...BIGINT, isUnsigned: /unsigned/i.test(declared) };
  if (affinity === 'real') return DOUBLE;
  return affinity === 'none' && declared !== '' ? BLOB : TEXT;
}

/**
 * How values are to be read for a column that SQLite has already. SQLite enforces no length or
 * range, so the result has none that would cut or refuse a value. What is unknown is text.
 */
export function typeOfDeclared(declared: string): ColumnType {
  const words: string[] = declared.toLowerCase().match(/[a-z]\w*/g) ?? [];
  const [size, scale] = declared.match(/(?<=[(,]\s*)-?\d+/g)?.map(Number) ?? [];
  const type = { ...(TYPES.get(words[0] ?? '') ?? typeOfAffinity(declared)), declared };
  const element = words[0] === 'array' ? { ...TEXT } : type;
  if (words.includes('array')) return { kind: 'array', name: 'array', element, declared };
  if (type.kind === 'decimal' && scale !== undefined) return { ...type, size, scale };
  if (type.kind === 'bit' && size !== undefined) return { ...type, size };
  if (type.kind === 'time' || type.kind === 'timestamp')
    return { ...type, size: size ?? SECOND_DECIMALS };
  return type;
}
