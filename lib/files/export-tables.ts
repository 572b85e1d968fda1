// Several tables as one native job; csrc/job/tables.h is the other side.
import { Job } from '../connection/job';
import { pausesFor } from '../io/run-export';
import type { Setting } from '../native';
import { checkWhere } from '../options/rows';
import type { Connection, JobOptions, Result } from '../types';
import { fileNamesAmong, fileNamesFor, prefixOf } from './export-names';

export interface ChosenTable {
  name: string;
  where?: string;
}

export interface Series {
  /** Those of an export of one table, which apply to each. */
  settings: readonly Setting[];
  /** Default: all. */
  tables?: readonly ChosenTable[];
  /** The database's tables, where they bear on the names of the chosen ones' files. */
  allTables?: readonly string[];
  /** With its dot. */
  extension: string;
}

/** A file that is written, and the name that it is to have. */
export interface StagedFile {
  path: string;
  name: string;
}

export interface Staged {
  result: Result;
  files: StagedFile[];
  /** The connection's database files, which nothing may replace. */
  databases: string[];
}

function settingsFor({ settings, tables }: Omit<Series, 'extension'>): Setting[] {
  const each = (tables ?? []).flatMap(({ name, where = '' }): Setting[] => {
    checkWhere(where);
    return [
      ['eachTable', name],
      ['eachWhere', where],
    ];
  });
  return [
    ['kind', 'export'],
    ['series', 1n],
    ['everything', BigInt(!tables)],
    ...settings,
    ...each,
  ];
}

function readReport(job: Job): { databases: string[]; tables: string[] } {
  const fields = job.take().toString().split('\0').slice(0, -1);
  const gap = fields.indexOf('');
  return { databases: fields.slice(0, gap), tables: fields.slice(gap + 1) };
}

/** The tables that a folder would get, sorted. */
export function listTables(
  db: Connection,
  { schema = 'main', signal }: JobOptions & { schema?: string },
): Promise<string[]> {
  return Job.run(db, { signal }, async (job) => {
    await job.takeTurn();
    await job.start(settingsFor({ settings: [['schema', schema]] }));
    return readReport(job).tables;
  });
}

/**
 * Writes each table into `staging`, a private and empty folder, and names the files as the tables
 * are named. The job must have its turn.
 */
export async function stageSeries(
  job: Job,
  series: Omit<Series, 'extension'>,
  staging: string,
): Promise<Staged> {
  let { state } = await job.start([['path', staging], ...pausesFor(job), ...settingsFor(series)]);
  while (state === 'paused') ({ state } = await job.step());
  const result = job.finish();
  const { databases, tables } = readReport(job);
  const prefix = prefixOf(staging);
  const files = tables.map((name, i): StagedFile => ({ name, path: prefix + i }));
  return { result, files, databases };
}

/** As `stageSeries`, with names that a folder or a zip can hold. */
export async function stageTables(job: Job, series: Series, staging: string): Promise<Staged> {
  const staged = await stageSeries(job, series, staging);
  const tables = staged.files.map(({ name }) => name);
  const { allTables, extension } = series;
  const names = allTables
    ? fileNamesAmong(tables, allTables, extension)
    : fileNamesFor(tables, extension);
  for (const [i, file] of staged.files.entries()) {
    file.name = names[i] as string;
    if (file.name === tables[i] + extension) continue;
    const message = `the table ${tables[i]} is in ${file.name}`;
    staged.result.warnings.push({ code: 'FILE_RENAMED', message });
  }
  return staged;
}
