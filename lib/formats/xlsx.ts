// Excel workbooks.
import { Job } from '../connection/job';
import { DEFAULT_UNPACKED_BYTES, UnpackLimit } from '../files/unpack-limit';
import { checkSource } from '../io/input';
import { importSettings, runImport } from '../io/run-import';
import { tableFacts } from '../io/table-result';
import { settingsOf, type PartReport } from '../native';
import { either, integer, isText, name, oneOf, rule } from '../options/checks';
import { once } from '../options/flag-values';
import { layoutSpecs, type LayoutOptions } from '../options/layout';
import { parseOptions } from '../options/parse';
import { orEmpty } from '../options/rows';
import { notSent, type Specs } from '../options/spec';
import { targetSpecs, type Target } from '../options/target';
import { textValueSpecs, type TextValueOptions } from '../options/text-values';
import type { Connection, Source, TableResult } from '../types';
import { parseRange, type Range } from '../xlsx/range';
import { unpackSheet, unpackSheets } from '../xlsx/unpack';
import type { Format, Piece } from './format';
import { xlsxExporter, type XlsxExportWarningCode } from './xlsx-export';

export type XlsxWarningCode =
  'ERROR_CELLS' | 'FORMULAS_WITHOUT_RESULT' | 'SHEET_IGNORED' | XlsxExportWarningCode;

export interface ImportXlsxOptions
  extends Omit<Target, 'types' | 'encoding'>, LayoutOptions, TextValueOptions {
  /** Its name, or its number from 1. Default: the first visible one. */
  sheet?: string | number;
  /** The cells to read, such as `B3:F20`, `B:F`, or `B3` for all from there on. Default: all. */
  range?: string;
  /** As for any import, or `cells` for columns without a type, where each cell keeps its own. */
  types?: Target['types'] | 'cells';
  /** Texts that mean NULL, as an empty cell always does. */
  nullText?: string | readonly string[];
  /** The most that the parts which are read may unpack to. Default: 1 GiB. */
  maxUnpackedBytes?: number;
}

// A workbook states its own encoding.
// eslint-disable-next-line @typescript-eslint/no-unused-vars
const { encoding, types, ...tableSpecs } = targetSpecs;

const importXlsxSpecs = {
  sheet: {
    rule: either(name, integer(1, Number.MAX_SAFE_INTEGER)),
    flag: {
      usage: '--sheet <name>',
      help: 'one sheet, by its name or its number',
      shownDefault: 'all that are visible',
      parse: once,
    },
    send: notSent,
  },
  range: {
    rule: rule<string>(
      "cells such as 'B3:F20', 'B:F' or 'B3'",
      (value) => isText(value) && parseRange(value) !== undefined,
    ),
    flag: { usage: '--range <cells>', help: 'such as B3:F20, or B3 for all from there on' },
    send: (text) => settingsOf(parseRange(text) as Range),
  },
  ...layoutSpecs,
  ...textValueSpecs,
  types: {
    ...types,
    rule: either(oneOf('cells'), types.rule),
    send: (given) => (given === 'cells' ? settingsOf({ cells: true }) : types.send(given)),
  },
  ...tableSpecs,
  maxUnpackedBytes: { rule: integer(1, Number.MAX_SAFE_INTEGER), send: notSent },
} satisfies Specs<ImportXlsxOptions>;

/**
 * Loads one sheet of a workbook into a table, all or nothing, and creates the table if need be.
 *
 * @example
 * await importXlsx(db, 'report.xlsx', { table: 'sales', sheet: 'March', range: 'B3:F200' });
 */
export async function importXlsx(
  db: Connection,
  from: Source,
  options: ImportXlsxOptions,
): Promise<TableResult> {
  const parsed = parseOptions(orEmpty(options), importXlsxSpecs);
  const source = checkSource(from);
  const limit = new UnpackLimit(parsed.maxUnpackedBytes ?? DEFAULT_UNPACKED_BYTES);
  return Job.run(db, parsed, async (job) => {
    const { path, settings = [] } = await unpackSheet(job, source, limit, parsed.sheet);
    const all = [...importSettings('xlsx', parsed, importXlsxSpecs), ...settings];
    const { parts } = await runImport(job, path, undefined, all);
    return { ...job.finish(), ...tableFacts(parts?.[0] as PartReport, parsed.dryRun) };
  });
}

async function expand(
  job: Job,
  path: string,
  { sheet, table }: Partial<ImportXlsxOptions>,
  limit: UnpackLimit,
): Promise<Piece[]> {
  if (sheet === undefined && table === undefined) return unpackSheets(job, path, limit);
  return [await unpackSheet(job, path, limit, sheet)];
}

export const xlsx: Format = {
  title: 'Excel',
  holds: 'table',
  extensions: { xlsx: {}, xlsm: { isImportOnly: true } },
  importer: { run: importXlsx, specs: importXlsxSpecs, expand },
  exporter: xlsxExporter,
};
