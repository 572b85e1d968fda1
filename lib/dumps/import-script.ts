// Imports one script in the dialect that it was written in.
import type { Job } from '../connection/job';
import { ImpexpError, reasonOf } from '../errors';
import { directInput } from '../io/input';
import { rereadable } from '../io/run-import';
import type { Setting } from '../native';
import type { Connection, Source } from '../types';
import { runAsEither, SERVER_TITLES, type Translated } from './either';
import { DOUBT, examine, serverAtFailure } from './examine';
import type { DialectName } from './model';
import { explainRefusal } from './refusal';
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

// Loaded on first use: a script for SQLite never needs it.
// eslint-disable-next-line @typescript-eslint/no-require-imports
export const translator = (): typeof Translator => require('./translation') as typeof Translator;

/** A guess may be why the script makes no sense. */
function explainGuess(error: unknown, dialect: DialectName): unknown {
  if (!(error instanceof ImpexpError) || error.code !== 'MALFORMED' || !error.line) return error;
  const advice = `the script was read as ${SERVER_TITLES[dialect]}, which the option dialect overrides`;
  return new ImpexpError(error.code, `${reasonOf(error)}; ${advice}`, error);
}

async function translate(
  script: Script,
  from: Source,
  dialect: DialectName,
  canStartOver = true,
): Promise<Translated<void>> {
  const { db, job, options } = script;
  const translation = new (translator().Translation)(job, dialect, options, canStartOver);
  const paths = await translation.run(db, [from]).catch((error: unknown) => {
    if (translation.mayHaveGuessedWrong) return undefined;
    throw options.dialect ? error : explainGuess(error, dialect);
  });
  if (!paths) return translate(script, from, dialect, false);
  const { rows, plan } = paths;
  const run = async (): Promise<void> => {
    for (const warning of translation.warnings) job.warnings.push(warning);
    await job
      .start([['path', rows], ['plan', plan], ...script.settings])
      .catch((error: unknown) => {
        throw explainRefusal(error);
      });
  };
  return { translations: [translation], run };
}

async function runAsDump(script: Script, from: Source, dialect: DialectName): Promise<void> {
  const { run } = await translate(script, from, dialect);
  await run();
}

export async function importScript(script: Script, source: Source): Promise<void> {
  const { job, options } = script;
  if (options.dialect === 'sqlite') return script.runAsSqlite(source);
  // Before any look at the script, so that calls keep their order.
  if (directInput(source)) await job.takeTurn();
  const from = await rereadable(job, source);
  const { dialect, mayBeSqlite, hasMysqlValues } = await examine(job, from, options);
  if (dialect === 'sqlite') return script.runAsSqlite(from);
  if (dialect && mayBeSqlite)
    return runAsEither(job, {
      dialect,
      translate: () => translate(script, from, dialect),
      runAsSqlite: () => script.runAsSqlite(from),
    });
  if (dialect) return runAsDump(script, from, dialect);
  try {
    await script.runAsSqlite(from);
    if (hasMysqlValues) job.warnings.push({ ...DOUBT });
  } catch (error) {
    const server = await serverAtFailure(job, from, error, options.encoding);
    if (!server) throw error;
    await runAsDump(script, from, server);
  }
}
