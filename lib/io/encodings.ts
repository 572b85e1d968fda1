// The native side reads UTF-8, UTF-16 and Windows-1252. Any other encoding is converted here.
import { isUtf8 } from 'node:buffer';
import { setImmediate } from 'node:timers/promises';
import type iconvLite from 'iconv-lite';
import { isName, rule } from '../options/checks';
import { ImpexpError } from '../errors';

const NATIVE = new Map([
  ['utf8', 'utf-8'],
  ['utf16le', 'utf-16le'],
  ['utf16be', 'utf-16be'],
  ['windows1252', 'windows-1252'],
  ['cp1252', 'windows-1252'],
]);

/** Short pieces keep the heap small, and the event loop free between them. */
const PIECE_BYTES = 32 * 1024;

const bare = (label: string): string => label.toLowerCase().replace(/[^a-z\d]/g, '');

// Loaded on first use: most programs never need it.
// eslint-disable-next-line @typescript-eslint/no-require-imports
export const iconv = (): typeof iconvLite => require('iconv-lite') as typeof iconvLite;

export const nativeEncoding = (label: string): string | undefined => NATIVE.get(bare(label));

export const encoding = rule<string>(
  "the name of an encoding, such as 'utf-8', 'windows-1250' or 'shift_jis'",
  (value) =>
    isName(value) &&
    (NATIVE.has(bare(value)) ||
      (!/^(hex|base64)$/.test(bare(value)) && iconv().encodingExists(value))),
);

function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

type Decoder = (chunk?: Buffer) => string;

const MOST_CONTINUATION_BYTES = 3;
const isContinuation = (byte = 0): boolean => (byte & 0xc0) === 0x80;
const isLead = (byte = 0): boolean => byte >= 0xc0;

/** The last UTF-8 character may be cut off, unless it is ASCII. */
function endOfWholeCharacters(bytes: Buffer): number {
  let end = bytes.length;
  while (end > bytes.length - MOST_CONTINUATION_BYTES && isContinuation(bytes[end - 1])) end--;
  return isLead(bytes[end - 1]) ? end - 1 : end;
}

/** TextDecoder is several times slower, and keeps its strings outside the heap. */
function utf8Decoder(): Decoder {
  let held: Buffer = Buffer.alloc(0);
  let isFirst = true;
  return (chunk) => {
    const bytes = chunk && held.length > 0 ? Buffer.concat([held, chunk]) : (chunk ?? held);
    const end = chunk ? endOfWholeCharacters(bytes) : bytes.length;
    held = bytes.subarray(end);
    if (!isUtf8(bytes.subarray(0, end))) throw new Error();
    const text = bytes.toString('utf8', 0, end);
    const hasMark = isFirst && text.startsWith('\ufeff');
    isFirst &&= end === 0;
    return hasMark ? text.slice(1) : text;
  };
}

/** Throws at bytes that the encoding does not have. */
export function strictDecoder(label: string): Decoder {
  const unicode = nativeEncoding(label)?.match(/^utf.*/)?.[0];
  if (unicode === 'utf-8') return utf8Decoder();
  if (unicode) {
    const decoder = new TextDecoder(unicode, { fatal: true });
    return (chunk) => decoder.decode(chunk, { stream: chunk !== undefined });
  }
  const decoder = iconv().getDecoder(label);
  return (chunk) => {
    const text = (chunk ? decoder.write(chunk) : decoder.end()) ?? '';
    // Only an encoding of all Unicode can mean U+FFFD.
    if (text.includes('\ufffd') && !/^(utf|ucs|gb18030)/.test(bare(label))) throw new Error();
    return text;
  };
}

export async function* decode(
  chunks: AsyncIterable<Buffer>,
  label: string,
): AsyncGenerator<string> {
  const decoder = strictDecoder(label);
  let line = 1;
  const decodeChunk = (chunk?: Buffer): string => {
    try {
      const text = decoder(chunk);
      line += countLines(text);
      return text;
    } catch {
      // The chunk may start inside a character.
      const lenient = chunk
        ? iconv()
            .decode(chunk, label)
            .replace(/^\ufffd+/, '')
        : '';
      line += countLines(lenient.slice(0, Math.max(0, lenient.indexOf('\ufffd'))));
      throw new ImpexpError(
        'ENCODING',
        `this line is not valid ${label}; name the input's encoding with the option encoding`,
        { line },
      );
    }
  };
  for await (const chunk of chunks)
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
      if (at > 0) await setImmediate();
      yield decodeChunk(chunk.subarray(at, at + PIECE_BYTES));
    }
  yield decodeChunk();
}
