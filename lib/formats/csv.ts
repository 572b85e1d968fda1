// CSV and TSV.
import { runExport } from '../io/run-export';
import { importTable } from '../io/run-import';
import { boolean, isText, misuse, rule } from '../options/checks';
import { exportSpecs, type ExportOptions } from '../options/common';
import { layoutSpecs, type LayoutOptions } from '../options/layout';
import { parseOptions } from '../options/parse';
import { checkRows, orEmpty, rowsSpecs, type Rows } from '../options/rows';
import type { FlagSpec, Specs } from '../options/spec';
import { targetSpecs, type Target } from '../options/target';
import { nullText, textValueSpecs, type TextValueOptions } from '../options/text-values';
import type { Connection, Destination, Result, Source, TableResult } from '../types';
import type { Format } from './format';

export type CsvWarningCode =
  | 'COMMENTS_SKIPPED'
  | 'DELIMITER_ABSENT'
  | 'DELIMITER_GUESSED'
  | 'EMPTY_ROWS_SKIPPED'
  | 'ESCAPE_GUESSED'
  | 'FOOTER_DOUBTFUL'
  | 'FORMULAS_ESCAPED'
  | 'FORMULAS_UNESCAPED'
  | 'HEADER_ABSENT'
  | 'HEADER_DAMAGED'
  | 'HEADER_DOUBTFUL'
  | 'QUOTE_GUESSED'
  | 'QUOTES_SPAN_ROWS'
  | 'ROW_NAMES'
  | 'ROWS_PADDED'
  | 'SPACES_TRIMMED'
  | 'STRAY_QUOTES'
  | 'TITLE_SKIPPED'
  | 'TRAILING_DELIMITERS';

export interface ImportCsvOptions extends Target, LayoutOptions, TextValueOptions {
  /** Default: a comma, semicolon, tab, pipe, space or colon, whichever splits the rows evenly. */
  delimiter?: string;
  /** What encloses a field, or `''` for nothing. Default: `"`, unless the rows show otherwise. */
  quote?: string;
  /** What comes before a quote inside quotes, or `''` for nothing. Default: as the rows show. */
  escape?: string;
  /** What starts a line to skip, or `''` for nothing. Default: `#`, unless the line fits as a row. */
  comment?: string;
  /** Leaves out spaces around unquoted fields. Default: if a space follows every delimiter. */
  trim?: boolean;
  /** Takes off the `'` that `exportCsv` puts before a formula. Default: true. */
  escapeFormulas?: boolean;
}

export type ExportCsvOptions = Rows &
  ExportOptions & {
    /** Whether the first line holds the column names. Default: true. */
    header?: boolean;
    /** Default: a comma. */
    delimiter?: string;
    /** What NULL is written as. Default: an empty field. */
    nullText?: string;
    /** Starts with a byte order mark, by which Excel knows UTF-8. Default: false. */
    bom?: boolean;
    /** Puts a `'` before text that a spreadsheet would run. Default: true. */
    escapeFormulas?: boolean;
  };

/** Anything that can be part of a number or a quoted field would make the file unreadable. */
const delimiter = rule<string>(
  'one ASCII character that is not a letter, a digit, a quote, a line end, a sign or a dot',
  (value) =>
    isText(value) && value.length === 1 && value < '\x7f' && !/[a-z\d"\r\n.+-]/i.test(value),
);

// A tab is hard to type in a shell.
const parseDelimiter = (text: string): string => (/^(tab|\\t)$/i.test(text) ? '\t' : text);

const delimiterFlag = {
  usage: '-d, --delimiter <char>',
  help: 'one character, or "tab"',
  parse: parseDelimiter,
};

const mark = rule<string>(
  "one ASCII punctuation mark, or '' for none",
  (value) => isText(value) && /^[!-/:-@[-`{-~]?$/.test(value),
);

const markFlag = (usage: string, help: string): FlagSpec => ({
  usage,
  help: `${help}, or "" for none`,
  shownDefault: 'detected',
});

const importCsvSpecs = {
  delimiter: { rule: delimiter, flag: { ...delimiterFlag, shownDefault: 'detected' } },
  quote: { rule: mark, flag: markFlag('--quote <char>', 'what encloses a field') },
  escape: { rule: mark, flag: markFlag('--escape <char>', 'what comes before a quote in quotes') },
  comment: { rule: mark, flag: markFlag('--comment <char>', 'what starts a line to skip') },
  trim: {
    rule: boolean,
    flag: [
      { usage: '--trim', help: 'leave out spaces around fields', shownDefault: 'detected' },
      { usage: '--no-trim', help: 'keep spaces around fields' },
    ],
  },
  ...layoutSpecs,
  escapeFormulas: {
    rule: boolean,
    default: true,
    flag: { usage: '--no-escape-formulas', help: "keep the ' before a formula" },
  },
  ...textValueSpecs,
  ...targetSpecs,
} satisfies Specs<ImportCsvOptions>;

const exportCsvSpecs = {
  ...rowsSpecs,
  header: {
    rule: boolean,
    default: true,
    flag: { usage: '--no-header', help: 'leave out the column names' },
  },
  delimiter: { rule: delimiter, default: ',', flag: { ...delimiterFlag, shownDefault: 'a comma' } },
  nullText: {
    rule: nullText,
    default: '',
    flag: { usage: '--null-text <text>', help: 'what to write for NULL', shownDefault: 'nothing' },
  },
  bom: {
    rule: boolean,
    default: false,
    flag: { usage: '--bom', help: 'start with the mark by which Excel knows UTF-8' },
  },
  escapeFormulas: {
    rule: boolean,
    default: true,
    flag: {
      usage: '--no-escape-formulas',
      help: "put no ' before text that a spreadsheet would run",
    },
  },
  ...exportSpecs,
} satisfies Specs<ExportCsvOptions>;

function checkMarks(parsed: ImportCsvOptions): void {
  for (const name of ['quote', 'escape', 'comment'] as const)
    if (parsed[name] && parsed[name] === parsed.delimiter)
      throw misuse(`the options ${name} and delimiter must differ`);
}

/**
 * Loads CSV into a table, all or nothing, and creates the table if need be.
 *
 * @example
 * const { rows, warnings } = await importCsv(db, 'prices.csv', { table: 'prices' });
 */
export async function importCsv(
  db: Connection,
  from: Source,
  options: ImportCsvOptions,
): Promise<TableResult> {
  const parsed = parseOptions(orEmpty(options), importCsvSpecs);
  checkMarks(parsed);
  return importTable(db, from, 'csv', parsed, importCsvSpecs);
}

/**
 * Writes a table or a query as CSV.
 *
 * @example
 * await exportCsv(db, 'big.csv', { query: 'SELECT * FROM orders WHERE total > ?', params: [100] });
 */
export async function exportCsv(
  db: Connection,
  to: Destination,
  options: ExportCsvOptions,
): Promise<Result> {
  const parsed = parseOptions(orEmpty(options), exportCsvSpecs);
  if (parsed.nullText.includes(parsed.delimiter))
    throw misuse('the option nullText must not hold the delimiter');
  checkRows(parsed);
  return runExport(db, to, 'csv', parsed, exportCsvSpecs);
}

const TABS = { delimiter: '\t' };

export const csv: Format = {
  title: 'CSV',
  holds: 'table',
  extensions: { csv: {}, tsv: { importer: TABS, exporter: TABS } },
  importer: { run: importCsv, specs: importCsvSpecs, check: checkMarks },
  exporter: { run: exportCsv, specs: exportCsvSpecs },
};
