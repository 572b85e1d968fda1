// Whether a column can take another type while its values stay as they were read.
import type { Column, ColumnType } from './model';

/** The servers refuse a value that does not fit these, and never cut or pad one. */
const PLAIN_TEXTS = new Set(['varchar', 'tinytext', 'text', 'mediumtext', 'longtext', 'citext']);
const PLAIN_BINARIES = new Set(['varbinary', 'tinyblob', 'blob', 'mediumblob', 'longblob']);

function keepsLabels(from: readonly string[] = [], to: readonly string[] = []): boolean {
  const kept = new Set(from);
  const common = to.filter((label) => kept.has(label));
  return from.every((label, at) => common[at] === label);
}

/** SQLite stores 5 and 5.00 alike, though not the text of a number that it would round. */
export function widensNumber({ type: from, hasWideValues }: Column, to: ColumnType): boolean {
  if (hasWideValues || to.kind !== 'decimal' || to.name === 'money' || from.name === 'money')
    return false;
  const hasScale = from.kind === 'integer' || (from.kind === 'decimal' && from.size !== undefined);
  return hasScale && (to.scale ?? 0) >= (from.scale ?? 0);
}

/** MySQL's CHAR gives its text back without padding, and its times have no decimals unless told. */
export function keepsMysqlValues(from: ColumnType, to: ColumnType): boolean {
  if (from.name === 'char') return to.name === 'char' || PLAIN_TEXTS.has(to.name);
  const isClock = from.kind === 'time' || from.kind === 'timestamp';
  return isClock && from.name === to.name && (from.size ?? 0) === (to.size ?? 0);
}

export function keepsValues(from: ColumnType, to: ColumnType): boolean {
  if (from.kind !== to.kind) return false;
  if (from.element && to.element) return keepsValues(from.element, to.element);
  if (from.kind === 'integer') return to.name !== 'year' || from.name === 'year';
  if (PLAIN_TEXTS.has(to.name)) return PLAIN_TEXTS.has(from.name) || from.labels !== undefined;
  if (PLAIN_BINARIES.has(to.name)) return true;
  if (from.name !== to.name || from.hasZone !== to.hasZone) return false;
  if (from.name === 'enum')
    return from.labels?.every((label) => to.labels?.includes(label)) ?? true;
  if (from.labels) return keepsLabels(from.labels, to.labels);
  if (from.kind === 'decimal' && from.size !== undefined && to.size !== undefined)
    return (from.scale ?? 0) === (to.scale ?? 0);
  return from.size === to.size && from.scale === to.scale;
}
