import { boolean, checkOptions } from '../checks';
import { Job } from '../connection/job';
import { messageOf } from '../errors';
import { settingsOf } from '../native';
import type { Connection, Result, Source } from '../types';
import { checkSource } from './input';
import { importRules, runImport, type ImportOptions } from './run';

export interface ImportSqlOptions extends ImportOptions {
  /** Lets the script reach other files: ATTACH, VACUUM INTO and the file functions. */
  trusted?: boolean;
}

/**
 * Runs a SQL script, all or nothing.
 *
 * @example
 * const { rows } = await importSql(db, 'backup.sql.gz');
 */
export async function importSql(
  db: Connection,
  from: Source,
  options: ImportSqlOptions = {},
): Promise<Result> {
  options = checkOptions(options, { trusted: boolean, ...importRules });
  const source = checkSource(from);
  return Job.run(db, options, async (job) => {
    const { vacuums } = await runImport(job, source, options.encoding, [
      ['kind', 'script'],
      ...settingsOf(options),
    ]);
    // VACUUM cannot run inside a SQL function. The import stands whether or not it works.
    if (vacuums)
      await job.link.driver.exec(vacuums).catch((error: unknown) => {
        job.warnings.push({ code: 'NOT_RUN', message: `VACUUM failed: ${messageOf(error)}` });
      });
    return job.finish();
  });
}
