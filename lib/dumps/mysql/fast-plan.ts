// For each column, which values the hot loop may copy as they are written.
import type { Column } from '../model';
import { rangeOf } from './number-values';
import type { Settings } from './settings';
import { isUntyped, lengthLimit } from './values';
import { byteSet, isDigit, SPACE } from '../bytes';

export enum Copies {
  Nothing,
  Integers,
  Decimals,
  Reals,
  Text,
  /** Text that does not end in a space. */
  Trimmed,
  Labels,
  Blobs,
  Dates,
}

/** All have one shape, which keeps the hot loop quick. */
export interface Slot {
  column: Column;
  copies: Copies;
  /** The range of a number, or of a string's length. */
  least: number;
  most: number;
  /** How many decimals a number may have. */
  scale: number;
  labels: Buffer[];
}

const DATE_BYTES = '2000-01-01'.length;
const MOMENT_BYTES = '2000-01-01 00:00:00'.length;
/** The largest byte at each place of a date as the server writes it, or its only one. */
const DATE_SHAPE = Buffer.from('9999-19-39 29:59:59.999999');
const DIGIT_PLACES = DATE_SHAPE.map((byte) => +isDigit(byte));
const DIGITS = byteSet(/\d/);
const TWO_DIGIT_LIMITS = { month: 12, day: 31, hour: 23 };

const twoDigits = (bytes: Buffer, at: number): number =>
  ((bytes[at] as number) & 0xf) * 10 + ((bytes[at + 1] as number) & 0xf);

function isPlainDate(bytes: Buffer, start: number, size: number): boolean {
  for (let index = 0; index < size; index++) {
    const byte = bytes[start + index] as number;
    const most = DATE_SHAPE[index] as number;
    if (DIGIT_PLACES[index] === 1 ? DIGITS[byte] === 0 || byte > most : byte !== most) return false;
  }
  const { month, day, hour } = TWO_DIGIT_LIMITS;
  if (twoDigits(bytes, start + 5) > month || twoDigits(bytes, start + 8) > day) return false;
  return size === DATE_BYTES || twoDigits(bytes, start + 11) <= hour;
}

function isLabel(labels: readonly Buffer[], bytes: Buffer, start: number, size: number): boolean {
  for (const label of labels) {
    if (label.length !== size) continue;
    let same = 0;
    while (same < size && label[same] === bytes[start + same]) same++;
    if (same === size) return true;
  }
  return false;
}

/** Whether valid text of an allowed size is what the server would store. */
export function copiesText(
  { copies, labels }: Slot,
  bytes: Buffer,
  start: number,
  size: number,
): boolean {
  if (copies === Copies.Text) return true;
  if (copies === Copies.Dates) return isPlainDate(bytes, start, size);
  if (copies === Copies.Labels) return isLabel(labels, bytes, start, size);
  return copies === Copies.Trimmed && (size === 0 || bytes[start + size - 1] !== SPACE);
}

function rulesOf({ type }: Column, settings: Settings): Partial<Slot> {
  const { kind, name, size, scale = 0 } = type;
  const most = lengthLimit(type, settings);
  if (kind === 'integer' || kind === 'boolean') {
    const range = rangeOf(type);
    return { copies: Copies.Integers, least: Number(range.least), most: Number(range.most) };
  }
  if (kind === 'decimal' && size === undefined) return { copies: Copies.Decimals, scale: Infinity };
  if (kind === 'decimal')
    return { copies: Copies.Decimals, most: 10 ** (Number(size) - scale) - 1, scale };
  if (kind === 'real') return { copies: Copies.Reals, scale: type.scale ?? Infinity };
  if (kind === 'binary') {
    const fixed = name === 'binary' ? { least: size ?? 1 } : {};
    return { copies: Copies.Blobs, most, ...fixed };
  }
  if (kind === 'date') return { copies: Copies.Dates, least: DATE_BYTES, most: DATE_BYTES };
  if (kind === 'timestamp' && !(type.hasZone && settings.zone)) {
    const bytes = Math.min(MOMENT_BYTES + (size ? size + 1 : 0), DATE_SHAPE.length);
    return { copies: Copies.Dates, least: bytes, most: bytes };
  }
  if (type.labels)
    return { copies: Copies.Labels, labels: type.labels.map((label) => Buffer.from(label)) };
  if ((kind !== 'text' && kind !== 'json') || name === 'uuid' || isUntyped(type)) return {};
  return { copies: name === 'char' ? Copies.Trimmed : Copies.Text, most };
}

export function slotOf(column: Column, settings: Settings): Slot {
  const rules = column.generated ? {} : rulesOf(column, settings);
  const { copies = Copies.Nothing, least = 0, most = Infinity, scale = 0, labels = [] } = rules;
  return { column, copies, least, most, scale, labels };
}
