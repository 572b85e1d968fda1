import { checkOptions, integer, name } from '../options/checks';
import { settingsOf } from '../native';
import type { Connection, Destination, Result } from '../types';
import { rowsRules, rowsSettings, type Rows } from '../options/rows';
import { exportRules, runExport, type ExportOptions } from '../io/run-export';

export type ExportXmlOptions = Rows &
  ExportOptions & {
    /** The document's element. Default: `rows`. */
    root?: string;
    /** Each row's element. Default: `row`. */
    item?: string;
    /** Spaces for each level. Default: 1. */
    indent?: number;
  };

const rules = { ...rowsRules, root: name, item: name, indent: integer(0, 16), ...exportRules };

/**
 * Writes a table or a query as a well-formed XML document.
 *
 * @example
 * await exportXml(db, 'orders.xml', { table: 'orders', root: 'orders', item: 'order' });
 */
export async function exportXml(
  db: Connection,
  to: Destination,
  options: ExportXmlOptions,
): Promise<Result> {
  options = checkOptions(options, rules);
  return runExport(db, to, options, [
    ...rowsSettings('xml', options),
    ...settingsOf({ root: 'rows', item: 'row', indent: 1 }),
  ]);
}
