import { checkOptions, oneOf } from '../options/checks';
import type { Connection, Destination, Result } from '../types';
import { rowsRules, rowsSettings, type Rows } from '../options/rows';
import { exportRules, runExport, type ExportOptions } from '../io/run-export';

export type ExportJsonOptions = Rows &
  ExportOptions & {
    /** An array of objects (the default), one object a line, or the layout of `export_json`. */
    layout?: 'objects' | 'lines' | 'results';
  };

const rules = { ...rowsRules, layout: oneOf('objects', 'lines', 'results'), ...exportRules };

/**
 * Writes a table or a query as JSON.
 *
 * @example
 * await exportJson(db, response, { table: 'orders', layout: 'lines' });
 */
export async function exportJson(
  db: Connection,
  to: Destination,
  options: ExportJsonOptions,
): Promise<Result> {
  options = checkOptions(options, rules);
  return runExport(db, to, options, rowsSettings('json', options));
}
