// Imports one script in the dialect that it was written in.
import type { Job } from '../connection/job';
import { ImpexpError, reasonOf } from '../errors';
import { directInput } from '../io/input';
import { rereadable } from '../io/run-import';
import type { Setting } from '../native';
import type { Connection, Source } from '../types';
import { DOUBT, examine, serverAtFailure } from './examine';
import type { DialectName } from './model';
import type { ScriptDialect } from './signs';
import type * as Translator from './translation';

export interface ScriptOptions extends Translator.DumpOptions {
  dialect?: ScriptDialect;
}

interface Script {
  db: Connection;
  job: Job;
  options: ScriptOptions;
  /** For the native job, without its input. */
  settings: Setting[];
  runAsSqlite: (from: Source) => Promise<void>;
}

const TITLES = { mysql: 'MySQL', postgres: 'PostgreSQL' } as const;

// Loaded on first use: a script for SQLite never needs it.
// eslint-disable-next-line @typescript-eslint/no-require-imports
export const translator = (): typeof Translator => require('./translation') as typeof Translator;

/** A guess may be why the script makes no sense. */
function explainGuess(error: unknown, dialect: DialectName): unknown {
  if (!(error instanceof ImpexpError) || error.code !== 'MALFORMED' || !error.line) return error;
  const advice = `the script was read as ${TITLES[dialect]}, which the option dialect overrides`;
  return new ImpexpError(error.code, `${reasonOf(error)}; ${advice}`, error);
}

async function runAsDump(script: Script, from: Source, dialect: DialectName): Promise<void> {
  const { db, job, options } = script;
  const translation = new (translator().Translation)(job, dialect, options);
  const { rows, plan } = await translation.run(db, [from]).catch((error: unknown) => {
    throw options.dialect ? error : explainGuess(error, dialect);
  });
  await job.takeTurn();
  for (const warning of translation.warnings) job.warnings.push(warning);
  await job.start([['path', rows], ['plan', plan], ...script.settings]);
}

/** For a script that both may run. One that is no dump after all runs as it always has. */
async function runAsEither(script: Script, from: Source, dialect: DialectName): Promise<void> {
  try {
    await runAsDump(script, from, dialect);
  } catch (error) {
    const { job } = script;
    if (!(error instanceof ImpexpError) || error.code === 'TRANSACTION_LOST') throw error;
    job.warnings.length = 0;
    job.endTranslating();
    await script.runAsSqlite(from).catch(() => {
      job.signal.throwIfAborted();
      throw error;
    });
    const message = `the script was run as SQLite, which numbers no SERIAL or AUTO_INCREMENT column, because as ${TITLES[dialect]} it failed: ${error.message}`;
    job.warnings.push({ code: 'DIALECT_ASSUMED', message });
  }
}

export async function importScript(script: Script, source: Source): Promise<void> {
  const { job, options } = script;
  if (options.dialect === 'sqlite') return script.runAsSqlite(source);
  // Before any look at the script, so that calls keep their order.
  if (directInput(source)) await job.takeTurn();
  const from = await rereadable(job, source);
  const { dialect, mayBeSqlite, hasMysqlValues } = await examine(job, from, options);
  if (dialect === 'sqlite') return script.runAsSqlite(from);
  if (dialect) return (mayBeSqlite ? runAsEither : runAsDump)(script, from, dialect);
  try {
    await script.runAsSqlite(from);
    if (hasMysqlValues) job.warnings.push({ ...DOUBT });
  } catch (error) {
    const server = await serverAtFailure(job, from, error, options.encoding);
    if (!server) throw error;
    await runAsDump(script, from, server);
  }
}
