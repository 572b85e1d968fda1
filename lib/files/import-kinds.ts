// What kind of file an input is, by its name or by its first bytes.
import { basename } from 'node:path';
import { ImpexpError } from '../errors';
import { extensionOfName, extensionsOf, formatsWith } from '../formats';
import { markedEncoding } from '../io/stated-encoding';
import { isCompoundFile, isZip } from './signatures';

/** A kind is one of these two, or the extension of a format. */
export const SNAPSHOT = 'sqlite';
export const ZIP = 'zip';
/** Any office document goes to this importer, which says what it is if it is no workbook. */
export const WORKBOOK = 'xlsx';

/** What the option `format` takes. */
export const importFormats = (): string[] => [
  ...extensionsOf(formatsWith('importer')),
  'db',
  SNAPSHOT,
];

export const kindOfFormat = (format: string): string => (format === 'db' ? SNAPSHOT : format);

export function kindOfName(name: string): string | undefined {
  if (/\.(db|sqlite3?)(\.gz|\.zst)?$/i.test(name)) return SNAPSHOT;
  return /\.zip$/i.test(name) ? ZIP : extensionOfName(name);
}

/** `data/2024.sales.csv.gz` gives `2024.sales`. */
export const stemOf = (file: string): string =>
  basename(file)
    .replace(/(?<=.)\.(gz|zst)$/i, '')
    .replace(/(?<=.)\.[^.]*$/, '');

/** Enough to get past the licence at the top of a script. */
export const TELLING_BYTES = 64 * 1024;

const SQL_COMMENT = /\s*(?:--.*|\/\*[^]*?\*\/)/y;
/** Each takes more than a keyword, since a CSV header may well start with "Create" or "Begin". */
const STATEMENT_STARTS = [
  /^pragma\s+[\w.]+\s*[=(;]/i,
  /^(begin(\s+(deferred|immediate|exclusive))?(\s+transaction)?|start\s+transaction)\s*;\s*(\n|(create|insert|drop|pragma)\s)/i,
  /^create\s+((temp|temporary|unique|virtual)\s+)?(table|index|view|trigger)\s[^,;]*(\(|\sas\s|\son\s)/i,
  /^(insert(\s+or\s+\w+)?|replace)\s+into\s[^,;]*(\(|\sselect\s)/i,
  /^drop\s+(table|index|view|trigger)\s+if\s+exists\s/i,
  /^set\s+[\w@.]+\s*=[^\n]*;/i,
  // Of MySQL and PostgreSQL. The first is what a conditional comment leaves.
  /^;\s*(\/\*M?!\d|--)/,
  /^(set\s+names|use|lock\s+tables|(create|drop)\s+(database|schema|extension|sequence))\s[^\n,;]+;\s*\n/i,
  /^\\(restrict|connect|set)\s/,
];
const JSON_START = /^(\{\s*["}]|\[\s*([{["\]]|(-?\d[\d.eE+-]*|true|false|null)\s*,))/;
const XML_START = /^<([?!]|[\p{L}_][^\s<>,;]*(\s|\/?>\s*<))/u;

function isScript(text: string): boolean {
  let start = 0;
  SQL_COMMENT.lastIndex = 0;
  while (SQL_COMMENT.test(text)) start = SQL_COMMENT.lastIndex;
  const statement = text.slice(start).trimStart();
  return STATEMENT_STARTS.some((pattern) => pattern.test(statement));
}

/** Text that is nothing else counts as CSV. */
export function kindOfContent(head: Buffer): string {
  if (head.toString('latin1', 0, 16) === 'SQLite format 3\0') return SNAPSHOT;
  if (isZip(head)) return ZIP;
  if (isCompoundFile(head)) return WORKBOOK;
  if (head.length === 0)
    throw new ImpexpError('WRONG_FORMAT', 'the file is empty, and its name tells no format');
  // Only ASCII matters here, and without its NULs that reads alike in every encoding.
  const text = head.toString().replaceAll('\0', '');
  const start = (markedEncoding(head) ? text.replace(/^[\ufeff\ufffd]+/, '') : text).trimStart();
  if (JSON_START.test(start)) return 'json';
  if (XML_START.test(start)) return 'xml';
  return isScript(start) ? 'sql' : 'csv';
}
