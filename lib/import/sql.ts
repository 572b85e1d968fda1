import { boolean, checkOptions } from '../options/checks';
import { Job } from '../connection/job';
import { messageOf } from '../errors';
import { settingsOf, type Outcome, type Setting } from '../native';
import type { Connection, Result, Source } from '../types';
import { checkSource } from '../io/input';
import { importRules, runImport, type ImportOptions } from '../io/run-import';

export interface ImportSqlOptions extends ImportOptions {
  /** Lets the script reach other files: ATTACH, VACUUM INTO and the file functions. */
  trusted?: boolean;
}

/** A script may turn out to need a pragma that cannot run inside the job. */
async function runScript(job: Job, settings: Setting[]): Promise<Outcome> {
  const first = await job.start(settings);
  if (!first.errands || !first.undoErrands) return first;
  const { driver } = job.link;
  await driver.exec(first.errands);
  try {
    return await job.start([['isSecondRun', 1n], ...settings]);
  } catch (error) {
    await driver.exec(first.undoErrands).catch(() => {}); // The script's failure matters more.
    throw error;
  }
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
    const settings: Setting[] = [['kind', 'import'], ['format', 'sql'], ...settingsOf(options)];
    const { errands } = await runImport(job, source, options.encoding, settings, (all) =>
      runScript(job, all),
    );
    // The import stands whether or not these work.
    if (errands)
      await job.link.driver.exec(errands).catch((error: unknown) => {
        const message = `VACUUM, or a statement after it, failed: ${messageOf(error)}`;
        job.warnings.push({ code: 'NOT_RUN', message });
      });
    return job.finish();
  });
}
