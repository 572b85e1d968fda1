// MySQL's character sets: how their bytes become text.
import { isAscii, isUtf8 } from 'node:buffer';
import { iconv } from '../../io/encodings';
import { byteSet } from '../bytes';

export interface Charset {
  name: string;
  /** Undefined if the bytes are not valid. */
  decode(bytes: Buffer): string | undefined;
  /** Where the second byte of a character may look like a backslash or a backtick. */
  pairs?: { leads: Uint8Array; trails: Uint8Array };
}

type Decode = Charset['decode'];

const decodeUtf8: Decode = (bytes) => (isUtf8(bytes) ? bytes.toString() : undefined);
const decodeAscii: Decode = (bytes) => (isAscii(bytes) ? bytes.toString('latin1') : undefined);

/** Windows-1252 from 0x80 to 0x9F, where MySQL fills the five gaps with control characters. */
const LATIN1_EXTRAS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const decodeLatin1: Decode = (bytes) =>
  bytes
    .toString('latin1')
    .replace(/[\x80-\x9f]/g, (extra) => LATIN1_EXTRAS.charAt(extra.charCodeAt(0) - 0x80));

/** For an encoding that has all of Unicode, in which U+FFFD is no sign of a fault. */
function unicode(label: string): Decode {
  return (bytes) => {
    const text = iconv().decode(bytes, label, { stripBOM: false });
    const isWhole = !/\p{Surrogate}/u.test(text) && iconv().encode(text, label).equals(bytes);
    return isWhole ? text : undefined;
  };
}

/** `ours` are the characters that iconv gives where the server gives those of `theirs`. */
function legacy(label: string, ours = '', theirs = ''): Decode {
  const differing = new RegExp(`[${ours}]`, 'g');
  return (bytes) => {
    if (isAscii(bytes)) return bytes.toString('latin1');
    const text = iconv().decode(bytes, label);
    if (text.includes('\ufffd')) return undefined;
    return text.replace(differing, (character) => theirs.charAt(ours.indexOf(character)));
  };
}

const pairs = (leads: RegExp, trails: RegExp): Charset['pairs'] => ({
  leads: byteSet(leads),
  trails: byteSet(trails),
});
const SHIFT_JIS_PAIRS = pairs(/[\x81-\x9f\xe0-\xfc]/, /[\x40-\x7e\x80-\xfc]/);
const GBK_PAIRS = pairs(/[\x81-\xfe]/, /[\x40-\x7e\x80-\xfe]/);
const BIG5_PAIRS = pairs(/[\xa1-\xf9]/, /[\x40-\x7e\xa1-\xfe]/);

/** Microsoft and the national standards map these signs differently. */
const MICROSOFT_SIGNS = '\uff3c\uff5e\u2225\uff0d\uffe0\uffe1\uffe2';
const JIS_SIGNS = '\\\u301c\u2016\u2212\xa2\xa3\xac';
const MICROSOFT_BIG5_SIGNS = '\u2027\ufe51\xaf\uff5e\u2295\u2299\u2215\ufe68\uffe5\uffe0\uffe1';
const BIG5_SIGNS = '\u2022\uff64\u203e\u223c\u2641\u2609\uff0f\uff3c\xa5\xa2\xa3';

const SAME_NAMES = 'cp1250 cp1251 cp1256 cp1257 cp850 cp852 koi8r tis620';

export const UTF8: Charset = { name: 'utf8mb4', decode: decodeUtf8 };
/** Text in it has the character set of the column that it goes to. */
export const BINARY: Charset = { name: 'binary', decode: decodeAscii };

const ALL: Charset[] = [
  UTF8,
  BINARY,
  { name: 'ascii', decode: decodeAscii },
  { name: 'latin1', decode: decodeLatin1 },
  { name: 'latin2', decode: legacy('iso-8859-2') },
  { name: 'latin5', decode: legacy('iso-8859-9') },
  { name: 'latin7', decode: legacy('iso-8859-13') },
  { name: 'greek', decode: legacy('iso-8859-7', '\u2018\u2019', '\u02bd\u02bc') },
  { name: 'hebrew', decode: legacy('iso-8859-8', '\xaf', '\u203e') },
  { name: 'hp8', decode: legacy('hp-roman8') },
  { name: 'macce', decode: legacy('maccenteuro') },
  { name: 'macroman', decode: legacy('macintosh', '\u2126\xa4', '\u03a9\u20ac') },
  { name: 'armscii8', decode: legacy('armscii8', '\u0587\u058a\u055a', '\xa7\u055f\u2019') },
  { name: 'cp866', decode: legacy('cp866', '\u2116\xa4', '\u207f\xb2') },
  { name: 'koi8u', decode: legacy('koi8u', '\u2219', '\u2022') },
  ...SAME_NAMES.split(' ').map((name) => ({ name, decode: legacy(name) })),
  { name: 'sjis', decode: legacy('cp932', MICROSOFT_SIGNS, JIS_SIGNS), pairs: SHIFT_JIS_PAIRS },
  { name: 'cp932', decode: legacy('cp932'), pairs: SHIFT_JIS_PAIRS },
  { name: 'ujis', decode: legacy('euc-jp', MICROSOFT_SIGNS, JIS_SIGNS) },
  { name: 'eucjpms', decode: legacy('euc-jp') },
  { name: 'euckr', decode: legacy('cp949') },
  { name: 'gb2312', decode: legacy('gbk', '\xb7\u2014', '\u30fb\u2015') },
  { name: 'gbk', decode: legacy('gbk'), pairs: GBK_PAIRS },
  { name: 'gb18030', decode: unicode('gb18030'), pairs: GBK_PAIRS },
  { name: 'big5', decode: legacy('cp950', MICROSOFT_BIG5_SIGNS, BIG5_SIGNS), pairs: BIG5_PAIRS },
  { name: 'ucs2', decode: unicode('utf-16be') },
  { name: 'utf16', decode: unicode('utf-16be') },
  { name: 'utf16le', decode: unicode('utf-16le') },
  { name: 'utf32', decode: unicode('utf-32be') },
  // No decoder for these is at hand, so only their ASCII is read.
  ...['dec8', 'geostd8', 'keybcs2'].map((name) => ({ name, decode: decodeAscii })),
];

const BY_NAME = new Map(ALL.map((charset) => [charset.name, charset]));
BY_NAME.set('utf8', UTF8).set('utf8mb3', UTF8);

export const findCharset = (name: string): Charset | undefined => BY_NAME.get(name.toLowerCase());

/** A script cannot be written in these, as they lack ASCII. */
export const isWide = ({ name }: Charset): boolean => /^(ucs2|utf16|utf32)/.test(name);

/** A collation's name starts with that of its character set. */
export const charsetOfCollation = (collation = ''): Charset =>
  findCharset(collation.split('_')[0] as string) ?? UTF8;
