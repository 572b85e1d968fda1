// An export whose target's name chooses the format: a file, a snapshot, a folder or a zip.
import { basename, dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Job } from '../connection/job';
import { exportAs, exportsOneTable, extensionOfName, formatOf } from '../formats';
import type { ExportCsvOptions } from '../formats/csv';
import type { ExportJsonOptions } from '../formats/json';
import type { ExportSqlOptions } from '../formats/sql';
import type { ExportXlsxOptions } from '../formats/xlsx-export';
import type { ExportXmlOptions } from '../formats/xml';
import { checkDeflateLevel, compressionOf, methodOf, SUFFIXES } from '../io/compression';
import { Handover } from '../io/run-export';
import { badValue, isRecord, misuse, oneOf, pathOf } from '../options/checks';
import { parseOptions } from '../options/parse';
import type { Spec, SpecTable } from '../options/spec';
import { saveDatabase, saveSpecs } from '../snapshot';
import type { Connection, Destination, JobOptions, Result } from '../types';
import { fillFolder, type OnMade } from './export-folder';
import { fileNamesFor, foldedBySqlite } from './export-names';
import {
  exportFormatOfName,
  exportFormats,
  isFolderName,
  isSnapshotFormat,
  isZipName,
  refuseFolder,
} from './export-place';
import { listTables, stageTables, type ChosenTable, type Series } from './export-tables';
import { writeZip } from './export-zip';

type Optional<Options> = { [Key in keyof Options]?: Options[Key] };

/** Those of the format's own call, and `tables` for any format. */
export type ExportFileOptions = Omit<ExportSqlOptions, 'end'> &
  Omit<
    Optional<ExportCsvOptions & ExportJsonOptions & ExportXlsxOptions & ExportXmlOptions>,
    'end'
  > & {
    /** An extension such as `csv`, `jsonl`, `sql` or `db`. Default: as the name tells. */
    format?: string;
  };

export interface ExportFileResult extends Result {
  /** Only of a folder or a zip: the names of the files that were put into it. */
  files?: string[];
}

/** The options in a checked copy, with `table` and `where` taken into `tables`. */
interface Request {
  format: string;
  tables?: ChosenTable[];
  options: ExportFileOptions;
}

const MOST_LISTED = 20;

export function listed(tables: readonly string[]): string {
  const names = tables.slice(0, MOST_LISTED);
  if (tables.length > MOST_LISTED) names.push('…');
  return names.join(', ') || 'no tables';
}

const exporterSpecs = (format: string): SpecTable => formatOf(format).exporter?.specs ?? {};

/** Leaves the defaults to the format's own call, so that an extension's come before them. */
function specsFor(format: string): SpecTable {
  const own = Object.entries(exporterSpecs(format));
  const checks = own.map(([key, { rule }]): [string, Spec] => [key, { rule }]);
  const { table, where } = exporterSpecs('csv');
  const { tables } = exporterSpecs('sql');
  return {
    format: { rule: oneOf(format) },
    table,
    where,
    tables,
    ...Object.fromEntries(checks),
  } as SpecTable;
}

function checkDistinct(tables: readonly ChosenTable[]): void {
  const seen = new Set<string>();
  for (const { name } of tables) {
    const folded = foldedBySqlite(name);
    if (seen.has(folded)) throw misuse(`the option tables names ${name} twice`);
    seen.add(folded);
  }
}

export function requestOf(format: string, given: ExportFileOptions): Request {
  const { table, tables, where, ...options } = parseOptions(given, specsFor(format));
  delete options.format;
  if (table !== undefined && tables) throw misuse('give the option table or tables, not both');
  const named = table === undefined ? tables : [table];
  if (where !== undefined && !named) throw misuse('the option where needs the option table');
  if (named && options.query !== undefined)
    throw misuse('give either the option table or the option query');
  const chosen = named?.map((one) =>
    typeof one === 'string' ? { name: one, where } : { name: one.name, where: one.where ?? where },
  );
  if (chosen) checkDistinct(chosen);
  const implied = formatOf(format).extensions[format]?.exporter;
  return { format, tables: chosen, options: { ...implied, ...options } };
}

/** The options that choose the rows of one file. */
async function selection(db: Connection, { format, tables, options }: Request): Promise<object> {
  if (options.query !== undefined) return {};
  const { holds, exporter } = formatOf(format);
  if (holds !== 'table' && !exporter?.runTables) return { tables };
  const names = tables?.map(({ name }) => name) ?? (await listTables(db, options));
  if (names.length === 1) return { table: names[0], where: tables?.[0]?.where };
  if (names.length === 0)
    throw misuse(
      'the database has no tables; give a view with the option table, or the option query',
    );
  throw misuse(
    `a ${format} file holds one table; choose one of ${listed(names)} with the option table, ` +
      'or give a folder or a zip for a file each',
  );
}

/** Exports to one file or stream. */
export async function exportOne(
  db: Connection,
  to: Destination,
  request: Request,
): Promise<Result> {
  const { format, tables, options } = request;
  const runTables = formatOf(format).exporter?.runTables;
  if (runTables && options.query === undefined && tables?.length !== 1)
    return runTables(db, to, options, tables);
  const rows = await selection(db, request);
  return exportAs(format, db, to, { ...options, ...rows });
}

/** Has the format's own call check the options, and runs `work` in place of its export. */
async function withSeries(
  db: Connection,
  { format, tables, options }: Request,
  work: (job: Job, series: Series) => Promise<ExportFileResult>,
): Promise<ExportFileResult> {
  const method = methodOf(options);
  const extension = `.${format}${method ? SUFFIXES[method] : ''}`;
  const chosen = tables?.map(({ name }) => name) ?? [];
  const isRenamed = fileNamesFor(chosen, '').some((stem, i) => stem !== chosen[i]);
  const allTables = isRenamed ? await listTables(db, options) : undefined;
  const handover = new Handover((job, settings) =>
    work(job, { settings, tables, allTables, extension }),
  );
  // Each table's own name takes the place of this one.
  return exportAs(format, db, handover as never, { ...options, table: 'each' });
}

const needsFileEach = ({ format, options }: Request): boolean =>
  exportsOneTable(formatOf(format)) && options.query === undefined;

async function toZip(
  db: Connection,
  path: string,
  request: Request,
  onMade: OnMade,
): Promise<ExportFileResult> {
  const { format, options } = request;
  const { level, ...entryOptions } = options;
  const method = methodOf(options);
  if (method) throw misuse(`a zip is compressed already; leave out the option ${method}`);
  checkDeflateLevel(level, 'a zip');
  if (needsFileEach(request)) {
    return withSeries(db, request, async (job, series) => {
      const staging = dirname(job.scratch.file('0'));
      onMade(staging);
      await job.takeTurn();
      const { result, files } = await stageTables(job, series, staging);
      await writeZip(job, path, files, level);
      return { ...result, files: files.map(({ name }) => name) };
    });
  }
  const stem = basename(path).replace(new RegExp(`(\\.${format})?\\.zip$`, 'i'), '');
  const [name = ''] = fileNamesFor([stem], `.${format}`);
  const { signal }: JobOptions = options;
  return Job.run(db, { signal }, async (job) => {
    const file = { name, path: job.scratch.file('entry') };
    onMade(dirname(file.path));
    const result = await exportOne(db, file.path, { ...request, options: entryOptions });
    await job.takeTurn();
    await writeZip(job, path, [file], level);
    return { ...result, files: [name] };
  });
}

function chooseFormat(name: string, { format }: ExportFileOptions): string {
  const known = exportFormats();
  const chosen = format ?? exportFormatOfName(name);
  if (chosen === undefined)
    throw misuse(
      `the name ${name} does not tell the format; give the option format with one of ${known.join(', ')}`,
    );
  if (!known.includes(chosen))
    throw badValue('the option format', oneOf(...known).expected, chosen);
  return chosen;
}

/** `exportFile`, for a caller who wants to hear of the folders that it makes. */
export async function exportByName(
  db: Connection,
  to: string | URL,
  options: ExportFileOptions,
  onMade: OnMade,
): Promise<ExportFileResult> {
  const path = pathOf(to);
  if (path === undefined) throw badValue('the destination', 'a path or a file URL', to);
  if (!isRecord(options)) throw badValue('the options', 'an object', options);
  // Unlike the path, this keeps a slash at its end.
  const name = typeof to === 'string' && !to.startsWith('file://') ? to : fileURLToPath(to);
  const format = chooseFormat(name, options);
  if (isSnapshotFormat(format)) {
    refuseFolder(name, 'a snapshot');
    if (isZipName(name)) throw misuse('a snapshot cannot go into a zip; end its name in .gz');
    const parsed = parseOptions(options, { format: { rule: oneOf(format) }, ...saveSpecs });
    const { bytes } = await saveDatabase(db, path, { ...parsed, format: undefined } as JobOptions);
    return { rows: 0, bytes, warnings: [] };
  }
  const request = requestOf(format, options);
  if (isZipName(name)) return toZip(db, path, request, onMade);
  if (!needsFileEach(request))
    refuseFolder(name, request.options.query === undefined ? `the format ${format}` : 'a query');
  // A name such as out.csv promises one file, so it never becomes a folder.
  const mayBeFolder = request.tables?.length !== 1 && !extensionOfName(name);
  if (!needsFileEach(request) || !(mayBeFolder || isFolderName(name)))
    return exportOne(db, to, request);
  const compression = compressionOf(request.options);
  return withSeries(db, request, (job, series) =>
    fillFolder(job, path, series, compression, onMade),
  );
}

/**
 * Writes a file in the format that its name tells, or a folder or a zip with a file for each table.
 *
 * @example
 * await exportFile(db, 'backup.sql.gz');
 * await exportFile(db, 'tables/', { format: 'csv' });
 */
export function exportFile(
  db: Connection,
  to: string | URL,
  options: ExportFileOptions = {},
): Promise<ExportFileResult> {
  return exportByName(db, to, options, () => {});
}
