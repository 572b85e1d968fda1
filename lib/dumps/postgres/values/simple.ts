// Reads booleans, bytea, bits and text. Each gives undefined for what the server would refuse.
import type { ColumnType } from '../../model';
import { fitsInteger } from '../../numbers';
import { BACKSLASH } from '../../bytes';

const TRUE = /^(?:t|tr|tru|true|y|ye|yes|on|1)$/i;
const FALSE = /^(?:f|fa|fal|fals|false|n|no|of|off|0)$/i;
const UUID = /^(?:[\da-f]{4}-?){7}[\da-f]{4}$/i;
const UUID_GROUPS = /^(.{8})(.{4})(.{4})(.{4})/;

export function booleanOf(text: string): boolean | undefined {
  const word = text.trim();
  if (TRUE.test(word)) return true;
  return FALSE.test(word) ? false : undefined;
}

export function bytesOfHex(text: string): Buffer | undefined {
  const digits = text.replace(/[ \t\r\n]+/g, '');
  if (digits.length % 2 === 1 || /[^\da-f]/i.test(digits)) return undefined;
  return Buffer.from(digits, 'hex');
}

export function bytesOfBase64(text: string): Buffer | undefined {
  const digits = text.replace(/[ \t\r\n]+/g, '');
  const bytes = Buffer.from(digits, 'base64');
  return bytes.toString('base64') === digits ? bytes : undefined;
}

export function bytesOf(text: string): Buffer | undefined {
  if (text.startsWith('\\x')) return bytesOfHex(text.slice(2));
  // Undone in place, since no escape is shorter than its byte.
  const bytes = Buffer.from(text);
  let size = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] !== BACKSLASH) bytes[size++] = bytes[at] as number;
    else if (bytes[at + 1] === BACKSLASH) bytes[size++] = bytes[at++] as number;
    else {
      const octal = bytes.toString('latin1', at + 1, at + 4);
      if (!/^[0-3][0-7][0-7]$/.test(octal)) return undefined;
      bytes[size++] = parseInt(octal, 8);
      at += octal.length;
    }
  }
  return bytes.subarray(0, size);
}

/** A varbit stays zeros and ones, since a number would lose its length. */
export function bitsOf(text: string, type: ColumnType): bigint | string | undefined {
  const digits = /^x[\da-f]*$/i.test(text)
    ? text.slice(1).replace(/./g, (digit) => parseInt(digit, 16).toString(2).padStart(4, '0'))
    : text.replace(/^b/i, '');
  if (/[^01]/.test(digits) || digits.length > (type.size ?? Infinity)) return undefined;
  if (type.name === 'varbit') return digits;
  if (digits.length < (type.size ?? 0)) return undefined;
  const value = BigInt(`0b0${digits}`);
  return fitsInteger(value) ? value : String(value);
}

function uuidOf(text: string): string | undefined {
  const bare = text.replace(/^\{(.*)\}$/, '$1');
  if (!UUID.test(bare)) return undefined;
  return bare.toLowerCase().replaceAll('-', '').replace(UUID_GROUPS, '$1-$2-$3-$4-');
}

export const hasLength = ({ name, size }: ColumnType): boolean =>
  size !== undefined && (name === 'char' || name === 'varchar');

/** Only spaces are cut off a text that is too long, and a char is filled with them. */
export function textOf(text: string, type: ColumnType): string | undefined {
  if (type.name === 'uuid') return uuidOf(text);
  if (!hasLength(type)) return text;
  let missing = type.size as number;
  let end = 0;
  for (; missing > 0 && end < text.length; missing--)
    end += (text.codePointAt(end) as number) > 0xffff ? 2 : 1;
  if (/[^ ]/.test(text.slice(end))) return undefined;
  return text.slice(0, end) + (type.name === 'char' ? ' '.repeat(missing) : '');
}
