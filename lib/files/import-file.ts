// Imports files, folders and zips by their names.
import { Job } from '../connection/job';
import type * as Dumps from '../dumps/import-parts';
import { ImpexpError, inFile } from '../errors';
import { formatOf, importAs } from '../formats';
import type { Importer, Piece } from '../formats/format';
import { checkSource } from '../io/input';
import { isScript, runParts } from '../io/run-parts';
import { tableFacts } from '../io/table-result';
import type { PartReport } from '../native';
import { badValue, check as checkValue, misuse, pathOf } from '../options/checks';
import { parseOptions } from '../options/parse';
import type { Spec } from '../options/spec';
import { restoreDatabase } from '../snapshot';
import type { Column, Connection, Result, TableResult } from '../types';
import { objectsOf } from './import-catalog';
import { withoutEmpty } from './import-empty';
import { findInputs, type Input, type NamedPath } from './import-inputs';
import { kindOfFormat, SNAPSHOT } from './import-kinds';
import { restoreTableNames } from './import-names';
import {
  optionsFor,
  parseFileOptions,
  refuseUnused,
  type Given,
  type ImportFileOptions,
} from './import-options';
import { agreeOnTypes, sharedTables, warnOfSharing, type TablePart } from './import-shared-table';
import { DEFAULT_UNPACKED_BYTES, UnpackLimit } from './unpack-limit';

export interface ImportedFile extends Pick<TableResult, 'created' | 'preview'> {
  /** The path as it was given; for a file in a folder or a zip, followed by its name there. */
  file: string;
  /** Such as `csv`; `sqlite` for a snapshot. */
  format: string;
  /** Absent for a script or a snapshot. */
  table?: string;
  /** A snapshot is copied by pages, and counts none. */
  rows: number;
  /** All of the table's columns; none for a script or a snapshot. */
  columns: Column[];
}

/** Where there is one table's file alone, its `columns`, `created` and `preview` stand here too. */
export interface ImportFileResult extends Result, Partial<Omit<TableResult, keyof Result>> {
  /** In the order given, and within a folder or a zip by name. */
  files: ImportedFile[];
}

type Options = ImportFileOptions & Given;
type FilePart = TablePart & { kind: string };

// Loaded on first use: most imports have no script among several files.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const dumps = (): typeof Dumps => require('../dumps/import-parts') as typeof Dumps;

function namedPaths(from: unknown): NamedPath[] {
  const places: unknown[] = Array.isArray(from) ? Array.from(from) : [from];
  if (places.length === 0) throw misuse('the list of files is empty');
  return places.map((place) => {
    const path = pathOf(place);
    if (path === undefined)
      throw badValue('the file', 'a path or a file URL, or an array of them', place);
    checkSource(place as string); // It tells content that was passed for a path.
    return { name: typeof place === 'string' ? place : path, path };
  });
}

async function importSnapshot(
  db: Connection,
  { name, path }: Input,
  { schema, dropExisting, signal, onProgress }: Options,
): Promise<ImportFileResult> {
  if (!dropExisting && (await objectsOf(db, { schema, signal })).length > 0)
    throw new ImpexpError(
      'FORBIDDEN',
      'a snapshot replaces the whole database, and this one has tables; ' +
        'the option dropExisting allows that',
    );
  const { bytes } = await restoreDatabase(db, path, { schema, signal, onProgress });
  const file = { file: name, format: SNAPSHOT, rows: 0, columns: [], created: false };
  return { rows: 0, bytes, warnings: [], files: [file] };
}

/** One file goes through its format's own call, where a script may also VACUUM. */
async function importAlone(
  db: Connection,
  input: Input,
  given: Options,
): Promise<ImportFileResult> {
  const { name, path, kind, stem } = input;
  if (kind === SNAPSHOT) return importSnapshot(db, input, given);
  const table = formatOf(kind).holds === 'table' ? { table: given.table ?? stem } : {};
  const options = { ...optionsFor(kind, given), ...table };
  const { rows, bytes, warnings, ...facts } = await importAs(kind, db, path, options);
  const file = { file: name, format: kind, ...table, rows, columns: [], created: false, ...facts };
  return { rows, bytes, warnings, ...facts, files: [file] };
}

/** `parsed` keeps the options of each kind, since those of its files differ only in the table. */
async function partsOf(
  job: Job,
  input: Input,
  given: Options,
  limit: UnpackLimit,
  parsed: Map<string, object>,
): Promise<FilePart[]> {
  const { name, path, kind, stem } = input;
  const format = formatOf(kind);
  const { specs, check, expand } = format.importer as Importer;
  const pieces: Piece[] = expand
    ? await inFile(name, expand(job, path, optionsFor(kind, given), limit))
    : [{ path }];
  return pieces.map((piece) => {
    const table = format.holds === 'table' ? { table: given.table ?? piece.table ?? stem } : {};
    const shared =
      parsed.get(kind) ?? parseOptions({ ...table, ...optionsFor(kind, given) }, specs);
    parsed.set(kind, shared);
    if ('table' in table) checkValue('the option table', table.table, (specs.table as Spec).rule);
    const options: TablePart['options'] = { ...shared, ...table };
    check?.(options as never);
    const label = piece.label === undefined ? name : `${name}, ${piece.label}`;
    return { ...piece, name: label, kind, format, options };
  });
}

async function importTogether(
  db: Connection,
  job: Job,
  inputs: readonly Input[],
  given: Options,
  limit: UnpackLimit,
): Promise<ImportFileResult> {
  const snapshot = inputs.find(({ kind }) => kind === SNAPSHOT);
  if (snapshot)
    throw misuse(
      `${snapshot.name} is a snapshot, which replaces the whole database; import it alone`,
    );
  const found: FilePart[] = [];
  const parsed = new Map<string, object>();
  for (const input of inputs) found.push(...(await partsOf(job, input, given, limit, parsed)));
  const areMembers = inputs.every(({ isMember }) => isMember);
  // From its first rehearsal on, this job has the connection's turn, and a query would wait forever.
  const isRehearsed = areMembers || sharedTables(found).length > 0;
  const existing = isRehearsed ? await objectsOf(db, given) : [];
  const parts = areMembers ? await withoutEmpty(job, existing, found) : found;
  const groups = sharedTables(parts);
  if (given.table === undefined) warnOfSharing(job, groups);
  await agreeOnTypes(job, existing, groups);
  const reports = await (parts.some(isScript)
    ? dumps().runWithScripts(db, job, parts, given)
    : runParts(job, parts, given));
  const files = parts.map(({ name, kind, options: { table } }, i): ImportedFile => {
    const report = reports[i] as PartReport;
    const facts = tableFacts(report, table !== undefined && given.dryRun);
    return { file: name, format: kind, ...(table && { table }), rows: report.rows, ...facts };
  });
  return { ...job.finish(), files };
}

/**
 * Imports a file, a folder, a zip or several of them in one transaction. The format comes from each
 * file's name, or else from its content.
 *
 * @example
 * await importFile(db, 'prices.csv');
 * const { files } = await importFile(db, 'tables.zip', { ifExists: 'truncate' });
 */
export async function importFile(
  db: Connection,
  from: string | URL | readonly (string | URL)[],
  options: ImportFileOptions = {},
): Promise<ImportFileResult> {
  const given = parseFileOptions(options);
  const paths = namedPaths(from);
  const limit = new UnpackLimit(given.maxUnpackedBytes ?? DEFAULT_UNPACKED_BYTES);
  let isDelegated = false;
  const onProgress: Options['onProgress'] =
    given.onProgress && ((progress) => (isDelegated ? undefined : given.onProgress?.(progress)));
  return Job.run(db, { signal: given.signal, onProgress }, async (job) => {
    const kind = given.format && kindOfFormat(given.format);
    const inputs = await findInputs({ job, limit, kind }, paths);
    const kinds = inputs.map((input) => input.kind);
    refuseUnused(given, kinds);
    await restoreTableNames(db, job, inputs, given);
    const first = inputs[0] as Input;
    const hasParts = first.kind !== SNAPSHOT && formatOf(first.kind).importer?.expand;
    if (inputs.length > 1 || hasParts) return importTogether(db, job, inputs, given, limit);

    // This job now only keeps the unpacked file, and the other one reports progress.
    job.signal.throwIfAborted();
    isDelegated = true;
    const importing = importAlone(db, first, given);
    if (!first.isMember) return importing;
    const result = await inFile(first.name, importing);
    const named = result.warnings.map((warning) => ({ ...warning, file: first.name }));
    return { ...result, warnings: [...job.warnings, ...named] };
  });
}
