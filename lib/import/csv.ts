import { boolean, checkOptions, integer, oneOf } from '../options/checks';
import { delimiter, nullText } from '../csv-rules';
import type { Connection, Result, Source } from '../types';
import { importTable, targetRules, type Target } from '../options/target';

export interface ImportCsvOptions extends Target {
  /** Default: a comma, semicolon, tab or pipe, whichever splits the rows evenly. */
  delimiter?: string;
  /** Whether the first row holds the column names. Default: true. */
  header?: boolean;
  /** Lines to skip at the start. Default: any title above the header. */
  skipRows?: number;
  /** A field that means NULL when it is not in quotes, as an empty one always does. */
  nullText?: string;
  /** The decimal mark. Default: a dot, unless the numbers plainly have commas. */
  decimal?: '.' | ',';
  /** Takes off the `'` that `exportCsv` puts before a formula. Default: true. */
  escapeFormulas?: boolean;
  /** Whether a row of empty fields is stored as NULLs. Default: only if the header is all quoted. */
  emptyRows?: 'skip' | 'keep';
}

const rules = {
  delimiter,
  header: boolean,
  skipRows: integer(0, Number.MAX_SAFE_INTEGER),
  nullText,
  decimal: oneOf('.', ','),
  escapeFormulas: boolean,
  emptyRows: oneOf('skip', 'keep'),
  ...targetRules,
};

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
): Promise<Result> {
  options = checkOptions(options, rules, ['table']);
  return importTable(db, from, 'csv', options);
}
