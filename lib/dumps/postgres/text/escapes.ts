// The escapes of E'' and U&'' strings, and of COPY's text format.
import { malformed } from '../failures';
import { BACKSLASH, codeOf, FIRST_NON_ASCII, byteSet } from '../../bytes';
import { UTF8_CHARSET } from './charset';

const OCTAL = byteSet(/[0-7]/);
const HEX = byteSet(/[\da-f]/i);
const LARGEST_CODE_POINT = 0x10ffff;
const UNICODE_ESCAPES = /(?:\\u[\da-fA-F]{4}|\\U[\da-fA-F]{8})+/y;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** What a backslash and one byte stand for in COPY, or 0 where that takes a closer look. */
export const SHORT_ESCAPES = Uint8Array.from({ length: 256 }, (_, byte) => {
  const at = 'bfnrtv'.indexOf(String.fromCharCode(byte));
  if (at >= 0) return '\b\f\n\r\t\v'.charCodeAt(at);
  return byte === BACKSLASH ? byte : 0;
});

function characterOf(hex: string, line: number): string {
  const code = parseInt(hex, 16);
  if (code > 0 && code <= LARGEST_CODE_POINT) return String.fromCodePoint(code);
  throw malformed(`the escape of U+${hex} is not a character`, line);
}

function checkPairs(text: string, line: number): string {
  if (LONE_SURROGATE.test(text)) throw malformed('an escape gives half a surrogate pair', line);
  return text;
}

function countDigits(bytes: Buffer, start: number, most: number, digits: Uint8Array): number {
  let count = 0;
  while (count < most && digits[bytes[start + count] ?? 0]) count++;
  return count;
}

/** `bytes` is UTF-8. An octal or hex escape is a byte, and only a string has \u. */
export function unescape(bytes: Buffer, place: 'string' | 'copy', line: number): string {
  if (!bytes.includes(BACKSLASH)) return UTF8_CHARSET.decode(bytes, line);
  const out = Buffer.allocUnsafe(bytes.length);
  let size = 0;
  let characters: string | undefined;
  for (let at = 0; at < bytes.length;) {
    const byte = bytes[at++] as number;
    if (byte !== BACKSLASH || at === bytes.length) {
      out[size++] = byte;
      continue;
    }
    const next = bytes[at] as number;
    const octals = countDigits(bytes, at, 3, OCTAL);
    const hexes = next === codeOf('x') ? countDigits(bytes, at + 1, 2, HEX) : 0;
    if (octals > 0) {
      out[size++] = parseInt(bytes.toString('latin1', at, at + octals), 8);
      at += octals;
    } else if (hexes > 0) {
      out[size++] = parseInt(bytes.toString('latin1', at + 1, at + 1 + hexes), 16);
      at += 1 + hexes;
    } else if (place === 'string' && (next === codeOf('u') || next === codeOf('U'))) {
      characters ??= bytes.toString('latin1');
      UNICODE_ESCAPES.lastIndex = at - 1;
      const run = UNICODE_ESCAPES.exec(characters)?.[0];
      if (!run) throw malformed('\\u takes four hex digits, and \\U eight', line);
      const text = run.replace(/\\u([\da-f]+)/gi, (_, hex: string) => characterOf(hex, line));
      size += out.write(checkPairs(text, line), size);
      at += run.length - 1;
    } else {
      out[size++] = SHORT_ESCAPES[next] || next;
      at++;
    }
  }
  return UTF8_CHARSET.decode(out.subarray(0, size), line);
}

/** The text of U&'…' or U&"…". `escape` is a backslash, unless UESCAPE names another. */
export function unescapeUnicode(text: string, escape: string, line: number): string {
  if (!/^[^\da-f+'"\s]$/i.test(escape) || codeOf(escape) >= FIRST_NON_ASCII)
    throw malformed('UESCAPE names a character that cannot escape', line);
  const mark = `\\x${codeOf(escape).toString(16).padStart(2, '0')}`;
  const pattern = new RegExp(`${mark}(${mark}|[\\da-fA-F]{4}|\\+[\\da-fA-F]{6}|)`, 'g');
  const plain = text.replace(pattern, (_, rest: string) => {
    if (rest === '') throw malformed('a Unicode escape takes four hex digits, or + and six', line);
    return rest === escape ? escape : characterOf(rest, line);
  });
  return checkPairs(plain, line);
}
