// SQL scripts.
import { Job } from '../connection/job';
import type * as Scripts from '../dumps/import-script';
import type { DumpWarningCode } from '../dumps/session';
import { messageOf } from '../errors';
import { checkSource } from '../io/input';
import { runExport } from '../io/run-export';
import { importSettings, runImport } from '../io/run-import';
import type { Outcome, Setting } from '../native';
import { boolean, isName, isRecord, misuse, oneOf } from '../options/checks';
import { collationsSpec } from '../options/collations';
import {
  exportSpecs,
  importSpecs,
  schemaSpec,
  type ExportOptions,
  type ImportOptions,
} from '../options/common';
import { parseOptions } from '../options/parse';
import { notSent, type Specs } from '../options/spec';
import type { Connection, Destination, Result, Source } from '../types';
import type { Format } from './format';

export type SqlWarningCode =
  | DumpWarningCode
  | 'CIRCULAR_KEYS'
  | 'COLLATION_REPLACED'
  | 'DATES_CONVERTED'
  | 'DIALECT_ASSUMED'
  | 'ENCODING_KEPT'
  | 'HOST_MAY_REFUSE'
  | 'INDEX_REBUILT'
  | 'KEY_CHANGED'
  | 'LARGE_ROW'
  | 'NOT_TRANSLATED'
  | 'NO_STATEMENTS'
  | 'ORPHAN_ROWS'
  | 'ROWIDS_LOST'
  | 'STATISTICS_DROPPED'
  | 'TYPE_WIDENED';

export interface ImportSqlOptions extends ImportOptions {
  /** The database that the script was written for. Default: as its statements show. */
  dialect?: 'sqlite' | 'mysql' | 'postgres';
  /** Lets the script reach other files: ATTACH, VACUUM INTO and the file functions. */
  trusted?: boolean;
  /** Replaces the tables, views, indexes and triggers that the script defines. */
  dropExisting?: boolean;
  /** For each collation that the connection lacks, one that it has: `{ unicase: 'NOCASE' }`. */
  collations?: Readonly<Record<string, string>>;
}

export interface ExportSqlOptions extends ExportOptions {
  /** Exact names of tables and views, each with an optional bare condition. Default: all. */
  tables?: readonly (string | { name: string; where?: string })[];
  /** `main` (the default), `temp` or the name of an attached database. */
  schema?: string;
  /** Default: `all`. */
  content?: 'all' | 'schema' | 'data';
  /** Names the columns in every INSERT. Always so with `content: 'data'`. */
  columnNames?: boolean;
  /** Drops each table and view before creating it. */
  dropExisting?: boolean;
  /** The database that is to load the script. Default: `sqlite`. */
  dialect?: 'sqlite' | 'postgres' | 'mysql' | 'sqlserver' | 'oracle' | 'd1' | 'turso';
  /** For a server's dialect: what the numbers in columns of dates count. Default: `keep`. */
  numericDates?: 'keep' | 'milliseconds' | 'seconds' | 'julian' | 'auto';
}

const isTableField = (key: string): boolean => key === 'name' || key === 'where';

const isTable = (table: unknown): boolean =>
  isName(table) ||
  (isRecord(table) &&
    isName(table.name) &&
    (table.where === undefined || isName(table.where)) &&
    Object.keys(table).every(isTableField));

function sendTables(tables: NonNullable<ExportSqlOptions['tables']>): Setting[] {
  return tables.flatMap((table): Setting[] => {
    const { name, where = '' } = typeof table === 'string' ? { name: table } : table;
    return [
      ['table', name],
      ['where', where],
    ];
  });
}

const importSqlSpecs = {
  dialect: {
    rule: oneOf('sqlite', 'mysql', 'postgres'),
    flag: { usage: '--dialect <name>', help: 'the database that the script was written for' },
    send: notSent,
  },
  trusted: {
    rule: boolean,
    default: false,
    flag: { usage: '--trusted', help: 'let the script read and write other files' },
  },
  dropExisting: {
    rule: boolean,
    default: false,
    flag: { usage: '--drop-existing', help: 'replace the objects that the script defines' },
  },
  collations: collationsSpec,
  ...importSpecs,
} satisfies Specs<ImportSqlOptions>;

const exportSqlSpecs = {
  // The command line makes this of its --table and --where.
  tables: {
    rule: {
      expected: 'an array of names or of { name, where }',
      test: (value) => Array.isArray(value) && value.every(isTable),
      inherits: isTableField,
    },
    send: sendTables,
  },
  schema: { ...schemaSpec, default: 'main' },
  content: {
    rule: oneOf('all', 'schema', 'data'),
    default: 'all',
    flag: [
      {
        usage: '--schema-only',
        help: 'leave out the rows',
        sets: 'schema',
        conflicts: ['dataOnly'],
      },
      { usage: '--data-only', help: 'leave out the CREATE statements', sets: 'data' },
    ],
  },
  columnNames: {
    rule: boolean,
    default: false,
    flag: { usage: '--column-names', help: 'name the columns in every INSERT' },
  },
  dropExisting: {
    rule: boolean,
    default: false,
    flag: { usage: '--drop-existing', help: 'drop each table and view before creating it' },
  },
  dialect: {
    rule: oneOf('sqlite', 'postgres', 'mysql', 'sqlserver', 'oracle', 'd1', 'turso'),
    default: 'sqlite',
    flag: { usage: '--dialect <name>', help: 'the database that is to load the script' },
  },
  numericDates: {
    rule: oneOf('keep', 'milliseconds', 'seconds', 'julian', 'auto'),
    default: 'keep',
    flag: { usage: '--numeric-dates <unit>', help: 'turn numbers in columns of dates into dates' },
  },
  ...exportSpecs,
} satisfies Specs<ExportSqlOptions>;

/** A script may turn out to need a pragma that cannot run inside the job. */
async function runScript(job: Job, settings: Setting[]): Promise<Outcome> {
  const first = await job.start(settings);
  if (!first.errands || !first.undoErrands) return first;
  const { link } = job;
  try {
    await link.runErrands(first.errands);
    return await job.start([['isSecondRun', 1n], ...settings]);
  } catch (error) {
    await link.runErrands(first.undoErrands).catch(() => {}); // The script's failure matters more.
    throw error;
  }
}

async function runAsSqlite(
  job: Job,
  from: Source,
  encoding: string | undefined,
  settings: Setting[],
): Promise<void> {
  const { errands } = await runImport(job, from, encoding, settings, (all) => runScript(job, all));
  // The import stands whether or not these work.
  if (errands)
    await job.link.runErrands(errands).catch((error: unknown) => {
      const message = `VACUUM, or a statement after it, failed: ${messageOf(error)}`;
      job.warnings.push({ code: 'NOT_RUN', message });
    });
}

// Loaded on first use: most programs import no script.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const scripts = (): typeof Scripts => require('../dumps/import-script') as typeof Scripts;

/**
 * Runs a SQL script, all or nothing. One for MySQL or PostgreSQL is translated.
 *
 * @example
 * const { rows } = await importSql(db, 'backup.sql.gz');
 */
export async function importSql(
  db: Connection,
  from: Source,
  options: ImportSqlOptions = {},
): Promise<Result> {
  const parsed = parseOptions(options, importSqlSpecs);
  const source = checkSource(from);
  return Job.run(db, parsed, async (job) => {
    const settings = importSettings('sql', parsed, importSqlSpecs);
    const asSqlite = (input: Source): Promise<void> =>
      runAsSqlite(job, input, parsed.encoding, settings);
    await scripts().importScript(
      { db, job, options: parsed, settings, runAsSqlite: asSqlite },
      source,
    );
    return job.finish();
  });
}

/**
 * Writes a script that restores the database exactly, or that another database loads.
 *
 * @example
 * await exportSql(db, 'backup.sql.gz');
 * await exportSql(db, 'move.sql', { dialect: 'postgres' });
 */
export async function exportSql(
  db: Connection,
  to: Destination,
  options: ExportSqlOptions = {},
): Promise<Result> {
  const parsed = parseOptions(options, exportSqlSpecs);
  if (parsed.dropExisting && parsed.content === 'data')
    throw misuse(
      'the option dropExisting would drop tables that a dump of data alone does not create',
    );
  if (parsed.numericDates !== 'keep' && ['sqlite', 'd1', 'turso'].includes(parsed.dialect))
    throw misuse('the option numericDates needs the dialect postgres, mysql, sqlserver or oracle');
  const everything: Setting = ['everything', BigInt(parsed.tables === undefined)];
  return runExport(db, to, 'sql', parsed, exportSqlSpecs, [everything]);
}

export const sql: Format = {
  title: 'SQL',
  holds: 'database',
  extensions: { sql: {} },
  importer: { run: importSql, specs: importSqlSpecs },
  exporter: { run: exportSql, specs: exportSqlSpecs },
};
