// Every flag. Unless arguments.ts takes it out, a flag reaches the library under its own name in
// camel case.
import { InvalidArgumentError, Option } from 'commander';
import { isRecord } from '../options/checks';
import { FORMAT_NAMES, type Format } from './formats';
import { DRIVERS } from './request';

export class Flag extends Option {
  /** The formats that it applies to. Default: all. */
  formats?: readonly Format[];
}

const flag = (usage: string, description: string): Flag => new Flag(usage, description);

function group(heading: string, formats: Format[] | undefined, flags: Flag[]): Flag[] {
  for (const each of flags) each.helpGroup(`${heading}:`).formats ??= formats;
  return flags;
}

function number(text: string): number {
  const value = text.trim() ? Number(text) : NaN;
  if (!Number.isFinite(value)) throw new InvalidArgumentError('Expected a number.');
  return value;
}

function milliseconds(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('Expected up to nine digits.');
  return Number(text);
}

const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];

/** Taking the last of two would drop the first without a word. */
function once(text: string, earlier?: string): string {
  if (earlier !== undefined) throw new InvalidArgumentError('It may be given only once.');
  return text;
}

// A tab is hard to type in a shell.
const delimiter = (text: string): string => (/^(tab|\\t)$/i.test(text) ? '\t' : text);

function params(text: string): unknown {
  let isRounded = false;
  let value: unknown;
  try {
    value = JSON.parse(text, (_, item: unknown) => {
      isRounded ||= Number.isInteger(item) && !Number.isSafeInteger(item);
      return item;
    });
  } catch {
    // Refused below.
  }
  if (!Array.isArray(value) && !isRecord(value))
    throw new InvalidArgumentError('Expected JSON such as [10, "a"] or {"least": 10}.');
  if (isRounded) throw new InvalidArgumentError('Write a number past 2^53 in the SQL itself.');
  return value;
}

type Types = string | Record<string, string>;

function types(text: string, earlier?: Types): Types {
  const isMode = text === 'infer' || text === 'text';
  if (earlier !== undefined && (isMode || typeof earlier === 'string'))
    throw new InvalidArgumentError('infer and text cannot be combined with other types.');
  if (isMode) return text;
  // The comma in DECIMAL(10,2) separates nothing.
  const pairs = [...text.matchAll(/(.+?)=([^=,(]*(?:\([^)]*\))?)(?:,|$)/gsy)];
  if (!text || pairs.map(([whole]) => whole).join('') !== text)
    throw new InvalidArgumentError('Expected infer, text or pairs such as zip=TEXT,price=REAL.');
  const declared = pairs.map(([, column = '', type = '']) => [column, type.trim()] as const);
  return { ...(earlier as Record<string, string>), ...Object.fromEntries(declared) };
}

const CSV: Format[] = ['csv', 'tsv'];
const ROWS = FORMAT_NAMES.filter((format) => format !== 'sql');

const format = (): Flag =>
  flag('-f, --format <name>', 'the format, where the name does not tell it').choices(FORMAT_NAMES);
const schema = (): Flag =>
  flag('--schema <name>', "SQLite's name for the database (default: main)");

/** These may also come before the command. */
export const generalFlags = group('General', undefined, [
  flag('--driver <name>', 'by default the first that is installed').choices(DRIVERS),
  flag('--busy-timeout <ms>', 'how long to wait for a lock (default: 5000)').argParser(
    milliseconds,
  ),
  flag('--no-progress', 'show no progress bar'),
  flag('--quiet', 'show only warnings and errors'),
]);

export const exportFlags = [
  ...group('Any format', undefined, [
    format(),
    flag('-t, --table <name>', 'a table or view; repeat for more (default: all)').argParser(
      repeated,
    ),
    flag('-w, --where <condition>', 'which rows: one for all tables, or one for each').argParser(
      repeated,
    ),
    schema(),
    flag('--gzip', 'compress, whatever the name'),
    flag('--no-gzip', 'do not compress, whatever the name'),
  ]),
  ...group('CSV, JSON and XML', ROWS, [
    flag('-q, --query <sql>', 'export the rows of a query')
      .argParser(once)
      .conflicts(['table', 'where', 'schema']),
    flag('--params <json>', 'an array or object of values for placeholders').argParser(params),
  ]),
  ...group(
    'SQL',
    ['sql'],
    [
      flag('--dialect <name>', 'the database that is to load the script').choices([
        'sqlite',
        'postgres',
        'mysql',
        'sqlserver',
        'oracle',
      ]),
      flag('--schema-only', 'leave out the rows').conflicts('dataOnly'),
      flag('--data-only', 'leave out the CREATE statements'),
      flag('--column-names', 'name the columns in every INSERT'),
      flag('--drop-existing', 'drop each table and view before creating it'),
    ],
  ),
  ...group('CSV and TSV', CSV, [
    flag('-d, --delimiter <char>', 'one character, or "tab"').argParser(delimiter),
    flag('--no-header', 'leave out the column names'),
    flag('--null-text <text>', 'what to write for NULL (default: nothing)'),
    flag('--bom', 'start with the mark by which Excel knows UTF-8'),
    flag('--no-escape-formulas', "put no ' before text that a spreadsheet would run"),
  ]),
  ...group(
    'JSON',
    ['json'],
    [flag('--layout <name>', 'by default objects').choices(['objects', 'lines', 'results'])],
  ),
  ...group(
    'XML',
    ['xml'],
    [
      flag('--root <name>', "the document's element (default: rows)"),
      flag('--item <name>', "each row's element (default: row)"),
      flag('--indent <spaces>', 'for each level (default: 1)').argParser(number),
    ],
  ),
  ...generalFlags,
];

export const importFlags = [
  ...group('Any format', undefined, [
    format(),
    flag('--encoding <name>', 'by default UTF-8, UTF-16 or Windows-1252, as the bytes show'),
    flag('--on-error <action>', 'at a bad row or statement').choices(['fail', 'skip']),
    flag('--foreign-keys', 'enforce foreign keys'),
  ]),
  ...group('SQL', ['sql'], [flag('--trusted', 'let the script read and write other files')]),
  ...group('CSV, JSON and XML', ROWS, [
    flag('-t, --table <name>', "created if need be (default: the file's name)").argParser(once),
    schema(),
    flag('--types <types>', 'for a new table: infer, text, or zip=TEXT,price=REAL').argParser(
      types,
    ),
    flag('--primary-key <column>', 'for a new table; repeat for more').argParser(repeated),
    flag('--on-conflict <action>', 'at a row that breaks a constraint').choices([
      'fail',
      'ignore',
      'replace',
    ]),
    flag('--max-record-bytes <n>', 'the most that a row takes up (default: 64 MiB)').argParser(
      number,
    ),
  ]),
  ...group('CSV and TSV', CSV, [
    flag('-d, --delimiter <char>', 'one character, or "tab" (default: detected)').argParser(
      delimiter,
    ),
    flag('--no-header', 'the first row is data'),
    flag('--skip-rows <n>', 'lines to skip at the start (default: any title)').argParser(number),
    flag('--null-text <text>', 'a field that means NULL, as an empty one does'),
    flag('--decimal <mark>', 'the decimal mark').choices(['.', ',']),
    flag('--empty-rows <action>', 'for a row of empty fields').choices(['skip', 'keep']),
    flag('--no-escape-formulas', "keep the ' before a formula"),
  ]),
  ...group(
    'XML',
    ['xml'],
    [flag('--item <name>', "each row's element (default: the root's children)")],
  ),
  ...generalFlags,
];

export const plotFlags = [
  ...group('Samples', undefined, [
    flag('-q, --query <sql>', 'each BLOB is a line; the other columns label it')
      .argParser(once)
      .makeOptionMandatory(),
    flag(
      '--type <type>',
      'char, uchar, or short, ushort, int, uint, bigint, float or double with _le or _be',
    ).makeOptionMandatory(),
    flag('--x-scale <n>', "multiplies a sample's index").argParser(number),
    flag('--x-offset <n>', 'is then added to it').argParser(number),
    flag('--y-scale <n>', "multiplies a sample's value").argParser(number),
    flag('--y-offset <n>', 'is then added to it').argParser(number),
    flag('--points <n>', 'the most to keep of a line (default: 8000)').argParser(number),
    flag('--method <name>', 'how to choose them; minmax keeps every peak').choices([
      'minmax',
      'lttb',
    ]),
  ]),
  ...group('Picture', undefined, [
    flag('--width <pixels>', '(default: 800)').argParser(number),
    flag('--height <pixels>', '(default: 400)').argParser(number),
    flag('--title <text>', 'above the chart'),
    flag('--x-label <text>', 'below the x axis'),
    flag('--y-label <text>', 'beside the y axis'),
  ]),
  ...generalFlags,
];
