// JSON, as one document or as one object a line.
import { runExport } from '../io/run-export';
import { importTable } from '../io/run-import';
import { boolean, name, oneOf } from '../options/checks';
import { exportSpecs, type ExportOptions } from '../options/common';
import { parseOptions } from '../options/parse';
import { checkRows, orEmpty, rowsSpecs, type Rows } from '../options/rows';
import type { Specs } from '../options/spec';
import { targetSpecs, type Target } from '../options/target';
import type { Connection, Destination, Result, Source, TableResult } from '../types';
import type { Format } from './format';

export type JsonWarningCode =
  | 'HEADER_GUESSED'
  | 'ITEM_GUESSED'
  | 'ITEM_MISSING'
  | 'NAN_AS_NULL'
  | 'NESTED_ROWS'
  | 'ROWS_PADDED'
  | 'SINGLE_OBJECT';

export interface ImportJsonOptions extends Target {
  /** The dotted path to the rows, or `.` for the top. Default: the top, or a usual key such as `data`. */
  item?: string;
  /** Makes a row of each member of an object, with the member's name in this column. */
  keyColumn?: string;
  /** Gives the members of nested objects columns of their own, such as `address.city`. Default: false. */
  flatten?: boolean;
  /** Where rows are arrays, whether the first holds the column names. Default: if it is all strings. */
  header?: boolean;
}

export type ExportJsonOptions = Rows &
  ExportOptions & {
    /** An array of objects (the default), one object a line, or the layout of `export_json`. */
    layout?: 'objects' | 'lines' | 'results';
  };

const importJsonSpecs = {
  item: {
    rule: name,
    flag: { usage: '--item <name>', help: 'the dotted path to the rows, or . for the top' },
  },
  keyColumn: {
    rule: name,
    flag: {
      usage: '--key-column <name>',
      help: 'make a row of each member, with its key in this column',
    },
  },
  flatten: {
    rule: boolean,
    default: false,
    flag: { usage: '--flatten', help: 'give nested members columns such as address.city' },
  },
  header: {
    rule: boolean,
    flag: [
      { usage: '--header', help: 'the first row holds names', shownDefault: 'detected' },
      { usage: '--no-header', help: 'the first row is data' },
    ],
  },
  ...targetSpecs,
} satisfies Specs<ImportJsonOptions>;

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
 * Loads the rows of a JSON document, or of one after another, into a table, all or nothing.
 *
 * @example
 * await importJson(db, request, { table: 'events', onConflict: 'ignore' });
 */
export async function importJson(
  db: Connection,
  from: Source,
  options: ImportJsonOptions,
): Promise<TableResult> {
  return importTable(
    db,
    from,
    'json',
    parseOptions(orEmpty(options), importJsonSpecs),
    importJsonSpecs,
  );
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
  const parsed = parseOptions(orEmpty(options), exportJsonSpecs);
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
