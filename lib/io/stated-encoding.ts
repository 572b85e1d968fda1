// What the first bytes of an input say about its encoding.
import { ImpexpError } from '../errors';
import { encoding } from './encodings';

export const HEAD_BYTES = 256;

const MARKS = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
  ['efbbbf', 'utf-8'],
] as const;

/** By the byte order mark. */
export function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  return MARKS.find(([mark]) => start.startsWith(mark))?.[1];
}

/** By an XML document's byte order mark, first character or declaration. */
export function declaredEncoding(head: Buffer): string | undefined {
  const marked = markedEncoding(head);
  if (marked) return marked;
  const text = head.toString('latin1');
  if (/^[<\s]\0/.test(text)) return 'utf-16le';
  if (/^\0[<\s]/.test(text)) return 'utf-16be';
  const label = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/.exec(text)?.[1];
  if (label === undefined) return undefined;
  // Many programs declare UTF-16 and then save UTF-8.
  if (/^utf-?16/i.test(label)) return 'utf-8';
  if (encoding.test(label)) return label;
  throw new ImpexpError('ENCODING', `unknown encoding ${label}; set the option encoding`, {
    line: 1,
  });
}
