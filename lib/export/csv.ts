import { boolean, checkOptions, misuse } from '../options/checks';
import { delimiter, nullText } from '../csv-rules';
import { settingsOf } from '../native';
import type { Connection, Destination, Result } from '../types';
import { rowsRules, rowsSettings, type Rows } from '../options/rows';
import { exportRules, runExport, type ExportOptions } from '../io/run-export';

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

const rules = {
  ...rowsRules,
  header: boolean,
  delimiter,
  nullText,
  bom: boolean,
  escapeFormulas: boolean,
  ...exportRules,
};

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
  options = checkOptions(options, rules);
  if (options.nullText?.includes(options.delimiter ?? ','))
    throw misuse('the option nullText must not hold the delimiter');
  return runExport(db, to, options, [
    ...rowsSettings('csv', options),
    ...settingsOf({ header: true, delimiter: ',', escapeFormulas: true }),
  ]);
}
