// PostgreSQL's client encodings.
import { isAscii, isUtf8 } from 'node:buffer';
import { ImpexpError } from '../../../errors';
import { strictDecoder } from '../../../io/encodings';
import { FatalError, shown } from '../failures';
import { byteSet } from '../../bytes';

const UTF8 = 'utf-8';
const UTF8_NAMES = ['utf8', 'unicode', 'sqlascii'];
/** The part of ISO 8859 for LATIN1, LATIN2 and so on. */
const LATIN_PARTS = [1, 2, 3, 4, 9, 10, 13, 14, 15, 16];
const WINDOWS_PAGES = [866, 874, 1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258];

/** Our name for each of the server's, which is in lower case and without punctuation. */
const LABELS = new Map<string, string>([
  // SQL_ASCII says nothing of its other bytes, so they must prove to be UTF-8.
  ...UTF8_NAMES.map((name) => [name, UTF8] as const),
  ...LATIN_PARTS.map((part, at) => [`latin${at + 1}`, `iso-8859-${part}`] as const),
  ...[...LATIN_PARTS, 5, 6, 7, 8].map((part) => [`iso8859${part}`, `iso-8859-${part}`] as const),
  ...WINDOWS_PAGES.map((page) => [`win${page}`, `cp${page}`] as const),
  ...WINDOWS_PAGES.map((page) => [`windows${page}`, `cp${page}`] as const),
  ['koi8', 'koi8-r'],
  ['koi8r', 'koi8-r'],
  ['koi8u', 'koi8-u'],
  ['eucjp', 'euc-jp'],
  ['euckr', 'euc-kr'],
  ['euccn', 'gb2312'],
  ['sjis', 'shift_jis'],
  ['shiftjis', 'shift_jis'],
  ['big5', 'cp950'],
  ['gbk', 'gbk'],
  ['gb18030', 'gb18030'],
  ['uhc', 'cp949'],
]);

const NO_LEADS = new Uint8Array(256);
const HIGH_LEADS = byteSet(/[\x81-\xfe]/);
const LEADS = new Map([
  ['shift_jis', byteSet(/[\x81-\x9f\xe0-\xfc]/)],
  ['cp950', HIGH_LEADS],
  ['gbk', HIGH_LEADS],
  ['gb18030', HIGH_LEADS],
  ['cp949', HIGH_LEADS],
]);

export class Charset {
  readonly isUtf8: boolean;
  /** 1 for a byte that starts a pair, whose second may look like a backslash or a delimiter. */
  readonly leads: Uint8Array;
  readonly #label: string;

  constructor(label: string) {
    this.#label = label;
    this.isUtf8 = label === UTF8;
    this.leads = LEADS.get(label) ?? NO_LEADS;
  }

  /** Throws at bytes that the encoding does not have. */
  decode(bytes: Buffer, line: number): string {
    if (bytes.includes(0))
      throw new ImpexpError('MALFORMED', 'PostgreSQL has no NUL character in text', { line });
    if (this.isUtf8 ? isUtf8(bytes) : isAscii(bytes)) return bytes.toString();
    try {
      const decoder = strictDecoder(this.#label);
      return decoder(bytes) + decoder();
    } catch {
      const advice = "name the input's encoding with the option encoding";
      throw new ImpexpError('ENCODING', `this line is not valid ${this.#label}; ${advice}`, {
        line,
      });
    }
  }

  toUtf8(bytes: Buffer, line: number): Buffer {
    return this.isUtf8 ? bytes : Buffer.from(this.decode(bytes, line));
  }
}

export const UTF8_CHARSET = new Charset(UTF8);

export function charsetOf(name: string, line: number): Charset {
  const label = LABELS.get(name.toLowerCase().replace(/[^a-z\d]/g, ''));
  if (label) return label === UTF8 ? UTF8_CHARSET : new Charset(label);
  const advice = 'dump with --encoding=UTF8, or give the option encoding';
  throw new FatalError('ENCODING', `the encoding ${shown(name)} is unknown; ${advice}`, { line });
}
