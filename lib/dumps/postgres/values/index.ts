// What the server would store for a constant, in the form that SQLite is to have.
import type { ColumnType, Literal, Value } from '../../model';
import { exactNumber } from '../../numbers';
import { badValue } from '../failures';
import { arrayOf, delimiterOf } from './arrays';
import { momentOf, type Clock } from './moments';
import { decimalOf, fixed, integerOf, realOf } from './numeric';
import { bitsOf, booleanOf, bytesOf, textOf } from './simple';

export const TEXT_TYPE: ColumnType = { kind: 'text', name: 'text' };

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** The text that the type's own input function would get. */
function spell(literal: Exclude<Literal, { kind: 'null' }>, { kind }: ColumnType): string {
  if (literal.kind === 'bytes') return `\\x${literal.bytes.toString('hex')}`;
  if (literal.kind === 'boolean')
    return String(kind === 'integer' ? Number(literal.value) : literal.value);
  if (literal.kind === 'number' && kind === 'text') return fixed(literal.text) ?? literal.text;
  if (literal.kind === 'bits' && kind === 'integer') return `0b${literal.text}`;
  return literal.text;
}

function read(text: string, type: ColumnType, clock: Clock, line: number): Value | undefined {
  switch (type.kind) {
    case 'boolean': {
      const value = booleanOf(text);
      return value === undefined ? undefined : BigInt(value);
    }
    case 'integer':
      return integerOf(text, type, false);
    case 'decimal': {
      const digits = decimalOf(text, type);
      return digits && exactNumber(digits);
    }
    case 'real':
      return realOf(text);
    case 'bit':
      return bitsOf(text, type);
    case 'text':
      return textOf(text, type);
    case 'json':
      return text;
    case 'binary':
      return bytesOf(text);
    case 'date':
    case 'time':
    case 'timestamp':
      return momentOf(text, type, clock);
    case 'array': {
      const element = type.element ?? TEXT_TYPE;
      return arrayOf(text, delimiterOf(element), (item) =>
        toJson({ kind: 'string', text: item }, element, clock, line),
      );
    }
  }
}

export function toValue(literal: Literal, type: ColumnType, clock: Clock, line: number): Value {
  if (literal.kind === 'null') return null;
  if (literal.kind === 'bytes' && type.kind === 'binary') return literal.bytes;
  const text = spell(literal, type);
  const rounds = literal.kind === 'number' && type.kind === 'integer';
  const value = rounds ? integerOf(text, type, true) : read(text, type, clock, line);
  if (value === undefined) throw badValue(text, type, line);
  return value;
}

/** An element of an array. A decimal keeps all its digits, and what JSON lacks is a string. */
export function toJson(literal: Literal, type: ColumnType, clock: Clock, line: number): string {
  const value = toValue(literal, type, clock, line);
  if (value === null) return 'null';
  if (Buffer.isBuffer(value)) return JSON.stringify(`\\x${value.toString('hex')}`);
  if (type.kind === 'boolean') return String(value === 1n);
  if (type.kind === 'decimal' && literal.kind !== 'null') {
    const digits = decimalOf(spell(literal, type), type) as string;
    return /\d/.test(digits) ? digits : JSON.stringify(digits);
  }
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number') {
    if (!Number.isFinite(value)) return JSON.stringify(String(value));
    return Object.is(value, -0) ? '-0.0' : String(value);
  }
  if (type.kind === 'json' && !isJson(value)) throw badValue(value, type, line);
  return type.kind === 'json' || type.kind === 'array' ? value : JSON.stringify(value);
}
