// Finds the ends of quoted things, and takes their bytes out of the quotes.
import { cutOff, NEEDS_MORE } from '../failures';
import { BACKSLASH, countLines, DOLLAR, END, isDigit, QUOTE, byteSet } from '../../bytes';
import type { Source } from './source';

const TAG_BYTES = byteSet(/[\w\x80-\xff]/);

/** Two strings are one if there is a line end between them, and only space and -- comments. */
function continues(source: Source): boolean {
  const { at, line } = source;
  source.skipSpace();
  while (source.seesLineComment()) {
    source.skipLineComment();
    source.skipSpace();
  }
  if (source.line > line && source.byte(source.at) === QUOTE) return true;
  source.at = at;
  source.line = line;
  return false;
}

function undouble(bytes: Buffer, quote: number, hasEscapes: boolean, leads: Uint8Array): Buffer {
  const out = Buffer.allocUnsafe(bytes.length);
  let size = 0;
  for (let at = 0; at < bytes.length; at++) {
    let byte = bytes[at] as number;
    out[size++] = byte;
    if (byte === quote) at++;
    else if (hasEscapes && byte === BACKSLASH) out[size++] = byte = bytes[++at] as number;
    if (leads[byte] && (bytes[at + 1] ?? 0) > QUOTE) out[size++] = bytes[++at] as number;
  }
  return out.subarray(0, size);
}

function readPart(source: Source, hasEscapes: boolean, leads: Uint8Array): Buffer {
  const quote = source.byte(source.at);
  const start = source.at + 1;
  let hasDoubled = false;
  let at = start;
  for (; ; at++) {
    let byte = source.byte(at);
    if (byte === quote) {
      if (source.byte(at + 1) !== quote) break;
      hasDoubled = true;
      at++;
    } else if (hasEscapes && byte === BACKSLASH) byte = source.byte(++at);
    if (byte === END) throw cutOff('a quote is not closed', source.line);
    // No pair ends in a quote or a line feed.
    if (leads[byte] && source.byte(at + 1) > QUOTE) at++;
  }
  source.line += countLines(source.bytes, start, at);
  source.at = at + 1;
  const inside = source.bytes.subarray(start, at);
  return hasDoubled ? undouble(inside, quote, hasEscapes, leads) : inside;
}

/** Reads '…' or "…" from its first quote. Escapes stay, and a continued string has more parts. */
export function readQuoted(source: Source, hasEscapes: boolean, leads: Uint8Array): Buffer[] {
  const isString = source.byte(source.at) === QUOTE;
  const parts = [readPart(source, hasEscapes, leads)];
  while (isString && continues(source)) parts.push(readPart(source, hasEscapes, leads));
  return parts;
}

/** Reads $tag$…$tag$, if the dollar sign at hand starts that. */
export function readDollarQuoted(source: Source, leads: Uint8Array): Buffer | undefined {
  let last = source.at + 1;
  if (isDigit(source.byte(last))) return undefined;
  while (TAG_BYTES[source.byte(last)]) last += leads[source.byte(last)] ? 2 : 1;
  if (source.byte(last) !== DOLLAR) return undefined;
  const { bytes } = source;
  const mark = bytes.subarray(source.at, last + 1);
  const end = bytes.indexOf(mark, last + 1);
  if (end < 0)
    throw source.isLast ? cutOff('a dollar quote is not closed', source.line) : NEEDS_MORE;
  source.line += countLines(bytes, last, end);
  source.at = end + mark.length;
  return bytes.subarray(last + 1, end);
}
