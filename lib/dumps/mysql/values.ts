// What MySQL stores for a constant in a column of each type.
import { constants } from 'node:buffer';
import { ImpexpError } from '../../errors';
import type { ColumnType, Literal, Value } from '../model';
import { exactNumber } from '../numbers';
import { affinityOf } from '../schema/types';
import { SPACE } from '../bytes';
import { SHOWN_CHARACTERS } from '../tokens';
import { charsetOfCollation, UTF8 } from './charsets';
import { dateValue, timeValue } from './date-values';
import { bitValue, decimalValue, integerValue, realValue, textOfNumber } from './number-values';
import type { Settings } from './settings';
import { bytesOfBits } from './tokenizer';

type Constant = Exclude<Literal, { kind: 'null' }>;

const LONGEST_BINARY = 255;
const ZERO: Constant = { kind: 'number', text: '0' };

export function bytesOf(literal: Constant): Buffer {
  if (literal.kind === 'bytes') return literal.bytes;
  if (literal.kind === 'string') return literal.bytes ?? Buffer.from(literal.text);
  if (literal.kind === 'boolean') return Buffer.from(literal.value ? '1' : '0');
  return literal.kind === 'bits'
    ? bytesOfBits(literal.text)
    : Buffer.from(textOfNumber(literal.text));
}

/** The server takes bytes to be in the column's own character set. */
function textOf(literal: Constant, type: ColumnType, line: number): string {
  if (literal.kind === 'string') return literal.text;
  const bytes = bytesOf(literal);
  if (literal.kind === 'number' || literal.kind === 'boolean') return bytes.toString();
  if (bytes.length > constants.MAX_STRING_LENGTH) {
    const message = `a text is longer than ${constants.MAX_STRING_LENGTH} bytes`;
    throw new ImpexpError('LIMIT', message, { line });
  }
  const charset = type.kind === 'json' ? UTF8 : charsetOfCollation(type.collation);
  const text = charset.decode(bytes);
  if (text !== undefined) return text;
  const advice = "name the input's encoding with the option encoding";
  throw new ImpexpError('ENCODING', `a text is not valid ${charset.name}; ${advice}`, { line });
}

function withoutEndSpaces(text: string): string {
  let end = text.length;
  while (text.charCodeAt(end - 1) === SPACE) end--;
  return text.slice(0, end);
}

const fold = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

function indexOfLabel(text: string, { labels = [], ignoresCase }: ColumnType): number {
  const wanted = withoutEndSpaces(text);
  const exact = labels.indexOf(wanted);
  if (exact >= 0 || ignoresCase === false) return exact;
  const folded = fold(wanted);
  return labels.findIndex((label) => fold(label) === folded);
}

/** A number is a label's place. The server keeps '' where it was once given no valid label. */
function enumValue(text: string, isNumber: boolean, type: ColumnType): string | undefined {
  const index = isNumber ? -1 : indexOfLabel(text, type);
  if (index >= 0) return type.labels?.[index];
  if (!/^\d*$/.test(text)) return undefined;
  return Number(text) === 0 ? '' : type.labels?.[Number(text) - 1];
}

/** A number has a bit for each label. */
function setValue(text: string, isNumber: boolean, type: ColumnType): string | undefined {
  const { labels = [] } = type;
  const indexes = text === '' ? [] : text.split(',').map((each) => indexOfLabel(each, type));
  if (!isNumber && !indexes.includes(-1))
    return labels.filter((_, index) => indexes.includes(index)).join(',');
  if (!/^\d{1,20}$/.test(text) || BigInt(text) >> BigInt(labels.length) > 0n) return undefined;
  return labels.filter((_, index) => (BigInt(text) >> BigInt(index)) & 1n).join(',');
}

/** The most characters, or bytes, that the server lets the type have. */
export function lengthLimit({ name, size }: ColumnType, settings: Settings): number {
  // In its other modes the server cuts a longer value off. Here it stays whole.
  const isLimited = settings.isStrict && /^(var)?(char|binary)$/.test(name);
  return isLimited && size !== undefined ? size : Infinity;
}

function fitText(text: string, type: ColumnType, settings: Settings): string | undefined {
  if (type.name === 'uuid' && type.declared === undefined)
    return text.toLowerCase().replace(/^(.{8})(\w{4})(\w{4})(\w{4})(\w{12})$/, '$1-$2-$3-$4-$5');
  const kept = type.name === 'char' ? withoutEndSpaces(text) : text;
  const limit = lengthLimit(type, settings);
  if (kept.length <= limit) return kept;
  // A character takes two units at most, and only spaces may be cut off.
  const start = Array.from(kept.slice(0, 2 * limit))
    .slice(0, limit)
    .join('');
  return withoutEndSpaces(kept).length <= start.length ? start : undefined;
}

function textValue(
  literal: Constant,
  type: ColumnType,
  settings: Settings,
  line: number,
): string | undefined {
  const text = textOf(literal, type, line);
  const isNumber = literal.kind === 'number' || literal.kind === 'boolean';
  if (type.name === 'enum') return enumValue(text, isNumber, type);
  return type.name === 'set' ? setValue(text, isNumber, type) : fitText(text, type, settings);
}

function binaryValue(literal: Constant, type: ColumnType, settings: Settings): Buffer | undefined {
  const bytes = bytesOf(literal);
  if (bytes.length > lengthLimit(type, settings)) return undefined;
  const size = type.name === 'binary' ? Math.min(type.size ?? 1, LONGEST_BINARY) : 0;
  return bytes.length < size ? Buffer.concat([bytes], size) : bytes;
}

function convert(
  literal: Constant,
  type: ColumnType,
  settings: Settings,
  line: number,
): Value | undefined {
  switch (type.kind) {
    case 'boolean':
    case 'integer':
      return integerValue(literal, type);
    case 'decimal':
      return decimalValue(literal, type);
    case 'real':
      return realValue(literal, type);
    case 'bit':
      return bitValue(literal, type);
    case 'binary':
      return binaryValue(literal, type, settings);
    case 'date':
    case 'timestamp':
      return dateValue(literal, type, settings);
    case 'time':
      return timeValue(literal, type, settings);
    default:
      return textValue(literal, type, settings, line);
  }
}

/** A value for a column whose type says nothing of what it holds. */
function asWritten(literal: Constant): Value {
  if (literal.kind === 'string') return literal.text;
  if (literal.kind === 'boolean') return literal.value ? 1n : 0n;
  if (literal.kind !== 'number') return bytesOf(literal);
  return /e/i.test(literal.text) ? Number(literal.text) : exactNumber(literal.text);
}

/** Whether it is a column of SQLite's own, with a type that is none of the server's. */
export const isUntyped = ({ kind, declared }: ColumnType): boolean =>
  kind === 'text' && declared !== undefined && affinityOf(declared) !== 'text';

function describe(literal: Constant): string {
  if (literal.kind === 'bytes' || literal.kind === 'bits') return 'this binary value';
  if (literal.kind === 'boolean') return String(literal.value);
  const start = literal.text.slice(0, SHOWN_CHARACTERS);
  return literal.kind === 'string' ? JSON.stringify(start) : start;
}

export function toValue(
  literal: Literal,
  type: ColumnType,
  settings: Settings,
  line: number,
): Value {
  if (literal.kind === 'null') return null;
  const value = isUntyped(type) ? asWritten(literal) : convert(literal, type, settings, line);
  if (value !== undefined) return value;
  if (type.declared !== undefined) return asWritten(literal);
  // Outside its strict modes, the server takes '' for the zero of a number or a date.
  const isEmpty = literal.kind === 'string' && literal.text === '';
  const zero = isEmpty && !settings.isStrict ? convert(ZERO, type, settings, line) : undefined;
  if (zero !== undefined) return zero;
  const sizes = [type.size, type.scale].filter((size) => size !== undefined);
  const name = `${type.name}${sizes.length > 0 ? `(${sizes.join()})` : ''}${type.isUnsigned ? ' unsigned' : ''}`;
  throw new ImpexpError('CONSTRAINT', `${describe(literal)} does not fit the type ${name}`, {
    line,
  });
}

/** What a server that is not strict stores where a column has no default, and may not be NULL. */
export function implicitDefault(type: ColumnType): Literal {
  if (type.name === 'enum') return { kind: 'number', text: '1' };
  const isEmpty = type.kind === 'text' || type.kind === 'binary' || type.kind === 'json';
  return isEmpty ? { kind: 'string', text: '' } : ZERO;
}
