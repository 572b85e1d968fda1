// BLOBs as text without NUL or ', as the Java wrapper's StringEncoder and SQLite 2 stored them.
import { asBuffer, bytes as bytesRule, check, string } from '../options/checks';
import { ImpexpError } from '../errors';

const ESCAPE = 0x01;
const QUOTE = 0x27;
/** Each is written as ESCAPE and its position here, from 1. */
const ESCAPED = [0x00, ESCAPE, QUOTE];

function bestShift(bytes: Uint8Array): { shift: number; escapes: number } {
  const counts = new Uint32Array(256);
  for (const byte of bytes) counts[byte] = (counts[byte] as number) + 1;
  let best = { shift: 1, escapes: Infinity };
  for (let shift = 1; shift < 256; shift++) {
    const escapes = ESCAPED.reduce(
      (sum, byte) => sum + (counts[(byte + shift) % 256] as number),
      0,
    );
    if (shift !== QUOTE && escapes < best.escapes) best = { shift, escapes };
  }
  return best;
}

/**
 * Bytes as a string of one character a byte, which never holds NUL or `'`.
 *
 * @example
 * encodeBinaryString(Buffer.from('abc')); // '\x01`ab'
 */
export function encodeBinaryString(bytes: Uint8Array): string {
  check('bytes', bytes, bytesRule);
  if (bytes.length === 0) return 'x';
  const { shift, escapes } = bestShift(bytes);
  const out = Buffer.alloc(1 + bytes.length + escapes, shift);
  let at = 1;
  for (const byte of bytes) {
    const stored = (byte - shift) & 0xff;
    const code = stored > QUOTE ? 0 : ESCAPED.indexOf(stored) + 1;
    if (code) out[at++] = ESCAPE;
    out[at++] = code || stored;
  }
  return out.toString('latin1');
}

const invalid = (problem: string): ImpexpError =>
  new ImpexpError('MALFORMED', `not a binary string: ${problem}`);

function decodeLiteral(text: string): Buffer {
  if (text.length % 2 === 0 || !/^x'[\da-f]*'$/i.test(text))
    throw invalid("an X'…' literal needs pairs of hex digits and a closing quote");
  return Buffer.from(text.slice(2, -1), 'hex');
}

/**
 * Undoes `encodeBinaryString` and `blobLiteral`.
 *
 * @example
 * decodeBinaryString("X'616263'"); // <Buffer 61 62 63>
 */
export function decodeBinaryString(text: string): Buffer {
  check('text', text, string);
  if (/^x'/i.test(text)) return decodeLiteral(text);
  if (text === '') throw invalid('it is empty');
  const stray = text.search(/[\0'\u0100-\uffff]/);
  if (stray >= 0) throw invalid(`the character at ${stray} is NUL, a quote or above U+00FF`);

  const shift = text.charCodeAt(0);
  const out = Buffer.alloc(text.length - 1);
  let size = 0;
  for (let at = 1; at < text.length; at++) {
    let stored: number | undefined = text.charCodeAt(at);
    if (stored === ESCAPE) {
      const code = text.charCodeAt(++at);
      stored = code === QUOTE + 1 ? QUOTE : ESCAPED[code - 1];
    }
    if (stored === undefined) throw invalid(`the escape at ${at - 1} is cut off or unknown`);
    out[size++] = stored + shift;
  }
  return out.subarray(0, size);
}

/**
 * Bytes as a SQL literal.
 *
 * @example
 * blobLiteral(Buffer.from('abc')); // "X'616263'"
 */
export function blobLiteral(bytes: Uint8Array): string {
  check('bytes', bytes, bytesRule);
  return `X'${asBuffer(bytes).toString('hex').toUpperCase()}'`;
}
