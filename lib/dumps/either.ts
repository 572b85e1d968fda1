// Settles a script that SQLite may be able to run, and that has a server's counters. The server's
// reading comes first only where SQLite would leave rows without their numbers, and it loses nothing.
import type { Job } from '../connection/job';
import { ImpexpError } from '../errors';
import type { Warning } from '../types';
import { isMisreading } from './examine';
import type { DialectName, Table } from './model';
import type { Translation } from './translation';

export const SERVER_TITLES = { mysql: 'MySQL', postgres: 'PostgreSQL' } as const;

/** Warnings that take nothing away which SQLite would have kept. */
const HARMLESS: readonly Warning['code'][] = ['CASE_SENSITIVE', 'NUMBERS_AS_TEXT'];

export interface Translated<Outcome> {
  translations: readonly Translation[];
  run: () => Promise<Outcome>;
}

interface Readings<Outcome> {
  dialect: DialectName;
  translate: () => Promise<Translated<Outcome>>;
  runAsSqlite: () => Promise<Outcome>;
}

const hasNumberedRows = ({ columns, givenColumns }: Table): boolean =>
  columns.some(
    (column) => column.counter && (column.counter.hasGiven || givenColumns?.has(column) === false),
  );

const hasReplacedZero = ({ columns }: Table): boolean =>
  columns.some(({ counter }) => counter?.hasReplacedZero);

const needsCounters = ({ catalog }: Translation): boolean => catalog.tables.some(hasNumberedRows);

const losesNothing = ({ catalog, warnings, mayHaveEscapes }: Translation): boolean =>
  !mayHaveEscapes &&
  !catalog.tables.some(hasReplacedZero) &&
  warnings.every(({ code }) => HARMLESS.includes(code));

/** Returns `error` if the job may go on in another way, and throws it if not. */
function survivable(job: Job, error: unknown): ImpexpError {
  if (!(error instanceof ImpexpError) || error.code === 'TRANSACTION_LOST') throw error;
  job.signal.throwIfAborted();
  return error;
}

export async function runAsEither<Outcome>(job: Job, ways: Readings<Outcome>): Promise<Outcome> {
  const title = SERVER_TITLES[ways.dialect];
  const earlierWarnings = job.warnings.length;
  const attempt = async (run: () => Promise<Outcome>, how: string): Promise<Outcome> => {
    job.warnings.length = earlierWarnings;
    const outcome = await run();
    const message = `the script was ${how}; the option dialect overrides this`;
    job.warnings.push({ code: 'DIALECT_ASSUMED', message });
    return outcome;
  };
  const asServer = ({ run }: Translated<Outcome>): Promise<Outcome> => {
    job.beginTranslating(scriptBytes);
    return attempt(run, `read as ${title}, going by its SERIAL or AUTO_INCREMENT columns`);
  };
  const asSqlite = (why = ''): Promise<Outcome> => {
    job.endTranslating();
    const how = `run as SQLite, which numbers no SERIAL or AUTO_INCREMENT column${why}`;
    return attempt(ways.runAsSqlite, how);
  };
  const afterFailure = (failure: ImpexpError): Promise<Outcome> =>
    asSqlite(`, because as ${title} it failed: ${failure.message}`).catch((error: unknown) => {
      throw isMisreading(survivable(job, error)) ? failure : error;
    });

  const translated = await ways.translate().catch((error: unknown) => survivable(job, error));
  if (translated instanceof ImpexpError) return afterFailure(translated);
  const scriptBytes = job.inputBytes;
  const needsServer = translated.translations.some(needsCounters);
  if (needsServer && translated.translations.every(losesNothing))
    return asServer(translated).catch((error: unknown) => afterFailure(survivable(job, error)));
  return asSqlite().catch((error: unknown) => {
    const failure = survivable(job, error);
    const mayLackNumber = needsServer && /(NOT NULL|UNIQUE) constraint/.test(failure.message);
    if (!isMisreading(failure) && !mayLackNumber) throw failure;
    return asServer(translated);
  });
}
