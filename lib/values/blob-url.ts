// BLOBs as sqlblob: and data: URLs (RFC 2397).
import {
  asBuffer,
  boolean,
  bytes as bytesRule,
  check,
  oneOf,
  rule,
  string,
} from '../options/checks';
import { parseOptions } from '../options/parse';
import type { Specs } from '../options/spec';
import { ImpexpError } from '../errors';

export interface BlobUrlOptions {
  /** Default: `sqlblob`. */
  scheme?: 'sqlblob' | 'data';
  /** A media type, such as `image/png`. Default: none. */
  type?: string;
  /** Otherwise the bytes are percent-encoded. Default: true. */
  base64?: boolean;
}

const specs = {
  scheme: { rule: oneOf('sqlblob', 'data'), default: 'sqlblob' },
  type: {
    rule: rule(
      'a media type, such as image/png',
      (value) =>
        typeof value === 'string' && /^[\w.+-]+\/[\w.+-]+(;[\w.+-]+=[\w.+-]+)*$/.test(value),
    ),
    default: '',
  },
  base64: { rule: boolean, default: true },
} satisfies Specs<BlobUrlOptions>;

const percentEncode = (bytes: Buffer): string =>
  bytes
    .toString('latin1')
    .replace(/[^\w.~-]/g, (c) => `%${c.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`);

/**
 * Bytes as a URL.
 *
 * @example
 * toBlobUrl(Buffer.from('abc')); // 'sqlblob:;base64,YWJj'
 */
export function toBlobUrl(bytes: Uint8Array, options: BlobUrlOptions = {}): string {
  check('bytes', bytes, bytesRule);
  const { scheme, type, base64 } = parseOptions(options, specs);
  const content = asBuffer(bytes);
  if (base64) return `${scheme}:${type};base64,${content.toString('base64')}`;
  return `${scheme}:${type},${percentEncode(content)}`;
}

const invalid = (problem: string): ImpexpError =>
  new ImpexpError('MALFORMED', `not a BLOB URL: ${problem}`);

/** One character a byte. Characters outside ASCII stand for their UTF-8, as in a browser. */
const percentDecode = (data: string): string =>
  Buffer.from(data)
    .toString('latin1')
    .replace(/%([\da-f]{2})?/gi, (_, hex: string | undefined) => {
      if (!hex) throw invalid('a % is not followed by two hex digits');
      return String.fromCharCode(parseInt(hex, 16));
    });

/**
 * The bytes of a `sqlblob:` or `data:` URL.
 *
 * @example
 * fromBlobUrl('data:text/plain,a%20b'); // <Buffer 61 20 62>
 */
export function fromBlobUrl(text: string): Buffer {
  check('text', text, string);
  const [head] = /^(?:sqlblob|data):[^,]*,/i.exec(text) ?? [];
  if (!head)
    throw invalid('it must start with sqlblob: or data:, and have a comma before its data');
  const data = percentDecode(text.slice(head.length));
  if (!/; *base64 *,$/i.test(head)) return Buffer.from(data, 'latin1');

  // Buffer.from would pass over whatever is not base64.
  const padded = data.replace(/[\t\n\f\r ]/g, '');
  const digits = padded.length % 4 === 0 ? padded.replace(/==?$/, '') : padded;
  if (digits.length % 4 === 1 || /[^a-z\d+/]/i.test(digits))
    throw invalid('its data is not base64');
  return Buffer.from(digits, 'base64');
}
