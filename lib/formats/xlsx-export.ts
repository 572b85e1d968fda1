// Excel workbooks, out.
import type { Writable } from 'node:stream';
import type { ChosenTable } from '../files/export-tables';
import { checkDestination, Handover, runExport } from '../io/run-export';
import { isWebDestination, withWritable } from '../io/web-destination';
import { boolean, name } from '../options/checks';
import { exportSpecs, type ExportOptions } from '../options/common';
import { parseOptions } from '../options/parse';
import { checkRows, orEmpty, rowsSpecs, type Rows } from '../options/rows';
import { notSent, type Specs } from '../options/spec';
import type { Connection, Destination, Result } from '../types';
import { writeWorkbook, type WorkbookPlan } from '../xlsx/write-workbook';
import type { Exporter } from './format';

export type XlsxExportWarningCode = 'SHEET_RENAMED' | 'WRITTEN_AS_TEXT';

export type ExportXlsxOptions = Rows &
  ExportOptions & {
    /** The sheet's name. Default: the table's, or `Sheet1` for a query. */
    sheet?: string;
    /** Whether the first row holds the column names. Default: true. */
    header?: boolean;
  };

const exportXlsxSpecs = {
  ...rowsSpecs,
  header: {
    rule: boolean,
    default: true,
    flag: { usage: '--no-header', help: 'leave out the column names' },
  },
  sheet: {
    rule: name,
    flag: { usage: '--sheet <name>', help: "the sheet's name", shownDefault: "the table's" },
    send: notSent,
  },
  ...exportSpecs,
} satisfies Specs<ExportXlsxOptions>;

function run(db: Connection, to: Destination, plan: WorkbookPlan): Promise<Result> {
  if (isWebDestination(to)) return withWritable(to, (stream) => run(db, stream, plan));
  const place = checkDestination(to) ?? (to as Writable);
  const handover = new Handover((job, settings) => writeWorkbook(job, place, settings, plan));
  return runExport(db, handover as never, 'xlsx', plan, exportXlsxSpecs);
}

/**
 * Writes a table or a query as an Excel workbook of one sheet.
 *
 * @example
 * await exportXlsx(db, 'orders.xlsx', { table: 'orders', sheet: 'Orders' });
 */
export async function exportXlsx(
  db: Connection,
  to: Destination,
  options: ExportXlsxOptions,
): Promise<Result> {
  const parsed = parseOptions(orEmpty(options), exportXlsxSpecs);
  checkRows(parsed);
  return run(db, to, parsed);
}

async function exportSheets(
  db: Connection,
  to: Destination,
  options: object,
  tables?: readonly ChosenTable[],
): Promise<Result> {
  return run(db, to, { ...parseOptions(options as ExportXlsxOptions, exportXlsxSpecs), tables });
}

export const xlsxExporter: Exporter = {
  run: exportXlsx,
  runTables: exportSheets,
  specs: exportXlsxSpecs,
};
