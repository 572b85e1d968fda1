// JSON, as one document or as one object a line.
import { runExport } from '../io/run-export';
import { importTable } from '../io/run-import';
import { oneOf } from '../options/checks';
import { exportSpecs, type ExportOptions } from '../options/common';
import { parseOptions } from '../options/parse';
import { checkRows, rowsSpecs, type Rows } from '../options/rows';
import type { Specs } from '../options/spec';
import { targetSpecs, type Target } from '../options/target';
import type { Connection, Destination, Result, Source } from '../types';
import type { Format } from './format';

export type JsonWarningCode = 'SINGLE_OBJECT';

export type ImportJsonOptions = Target;

export type ExportJsonOptions = Rows &
  ExportOptions & {
    /** An array of objects (the default), one object a line, or the layout of `export_json`. */
    layout?: 'objects' | 'lines' | 'results';
  };

const importJsonSpecs = { ...targetSpecs } satisfies Specs<ImportJsonOptions>;

const exportJsonSpecs = {
  ...rowsSpecs,
  layout: {
    rule: oneOf('objects', 'lines', 'results'),
    default: 'objects',
    flag: { usage: '--layout <name>', help: 'how the rows are laid out', onlyFor: ['json'] },
  },
  ...exportSpecs,
} satisfies Specs<ExportJsonOptions>;

/**
 * Loads an array of objects, one object a line, or the `results` layout into a table, all or nothing.
 *
 * @example
 * await importJson(db, request, { table: 'events', onConflict: 'ignore' });
 */
export async function importJson(
  db: Connection,
  from: Source,
  options: ImportJsonOptions,
): Promise<Result> {
  return importTable(db, from, 'json', parseOptions(options, importJsonSpecs), importJsonSpecs);
}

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
  const parsed = parseOptions(options, exportJsonSpecs);
  checkRows(parsed);
  return runExport(db, to, 'json', parsed, exportJsonSpecs);
}

const LINES = { exporter: { layout: 'lines' } };

export const json: Format = {
  title: 'JSON',
  holds: 'table',
  extensions: { json: {}, jsonl: LINES, ndjson: LINES },
  importer: { run: importJson, specs: importJsonSpecs },
  exporter: { run: exportJson, specs: exportJsonSpecs },
};
