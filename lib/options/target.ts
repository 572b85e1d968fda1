// The table that a CSV, JSON or XML import fills.
import { either, integer, isName, isRecord, name, names, oneOf, rule } from './checks';
import { Job } from '../connection/job';
import { settingsOf, type Setting } from '../native';
import type { Connection, Result, Source } from '../types';
import { checkSource } from '../io/input';
import { importRules, runImport, type ImportOptions } from '../io/run-import';

export interface Target extends ImportOptions {
  /** Created if it does not exist. The name is exact. */
  table: string;
  /** `main`, `temp` or the name of an attached database. */
  schema?: string;
  /** For a new table: `infer` (the default), `text`, or the declared types of some columns. */
  types?: 'infer' | 'text' | Readonly<Record<string, string>>;
  /** For a new table. */
  primaryKey?: string | readonly string[];
  /** What to do with a row that breaks a constraint. Default: `fail`. */
  onConflict?: 'fail' | 'ignore' | 'replace';
  /** The most that one row may take up in the input. Default: 64 MiB. */
  maxRecordBytes?: number;
}

export const DEFAULT_RECORD_BYTES = 64 * 1024 * 1024;
export const MAX_RECORD_BYTES = 1_000_000_000;

// A type goes into CREATE TABLE as it is.
const isType = (type: unknown): boolean =>
  typeof type === 'string' && /^([a-z][\w ]*(\( *\d+ *(, *\d+ *)?\))?)?$/i.test(type);

export const targetRules = {
  table: name,
  schema: name,
  types: either(
    oneOf('infer', 'text'),
    rule(
      "types by column, such as { zip: 'TEXT' }",
      (value) =>
        isRecord(value) &&
        Object.entries(value).every(([column, type]) => isName(column) && isType(type)),
    ),
  ),
  primaryKey: either(name, names),
  onConflict: oneOf('fail', 'ignore', 'replace'),
  maxRecordBytes: integer(1, MAX_RECORD_BYTES),
  ...importRules,
};

export function targetSettings(format: 'csv' | 'json', options: Target): Setting[] {
  const { types, primaryKey = [] } = options;
  const declared = Object.entries(typeof types === 'object' ? types : {});
  return [
    ['kind', 'import'],
    ['format', format],
    ...settingsOf(options),
    ...declared.flatMap(([column, type]): Setting[] => [
      ['typedColumn', column],
      ['type', type],
    ]),
    ...[primaryKey].flat().map((column): Setting => ['key', column]),
  ];
}

export function importTable(
  db: Connection,
  from: Source,
  format: 'csv' | 'json',
  options: Target,
): Promise<Result> {
  const source = checkSource(from);
  return Job.run(db, options, async (job) => {
    await runImport(job, source, options.encoding, targetSettings(format, options));
    return job.finish();
  });
}
