// The import command.
import { load } from '../connection/link';
import { fieldOf } from '../errors';
import { importFile, type ImportFileResult } from '../files/import-file';
import { kindOfName } from '../files/import-kinds';
import { optionsFor, refuseUnused } from '../files/import-options';
import { importAs } from '../formats';
import type { Connection } from '../types';
import { writing } from './database';
import { reportOf } from './import-report';
import { reworded } from './messages';
import { STANDARD_STREAM, type Context, type ImportRequest, type Success } from './request';
import { standardInput } from './standard-streams';

/** The flag that gets past a failure, where the library's message names no option. */
function adviceFor(error: unknown, { file, options }: ImportRequest): string {
  const [code, message = ''] = [fieldOf(error, 'code'), fieldOf(error, 'message')];
  const culprit = (error as { file?: string } | undefined)?.file ?? file;
  const isScript = (options.format ?? kindOfName(culprit)) === 'sql';
  if (isScript && / already exists/.test(message) && !/dropExisting/.test(message))
    return options.dropExisting ? '' : '; import into a new database, or give --drop-existing';
  if (code !== 'CONSTRAINT' || options.onError === 'skip' || /FOREIGN KEY/.test(message)) return '';
  if (isScript) return '; --on-error skip leaves out such statements';
  if (/UNIQUE/.test(message)) return '; --on-conflict ignore keeps the old row';
  return '; --on-error skip leaves out such rows';
}

/** Ctrl-C also ends the program that feeds us, and that must not pass for the end of the data. */
async function* pipedInput(context: Context): AsyncGenerator<Buffer> {
  yield* standardInput();
  await context.hearSignals();
}

async function importPiped(
  db: Connection,
  { file, options }: ImportRequest,
  context: Context,
): Promise<ImportFileResult> {
  const format = options.format as string;
  refuseUnused(options, [format]);
  const own = { ...optionsFor(format, options), ...context.job };
  const result = await importAs(format, db, pipedInput(context), own);
  const table = options.table as string | undefined;
  return { ...result, files: [{ file, format, table, columns: [], created: false, ...result }] };
}

export function runImport(request: ImportRequest, context: Context): Promise<Success> {
  const { database, file, files, options } = request;
  return writing(request, context, async (db) => {
    // The drivers differ in their defaults.
    await db.exec(`PRAGMA foreign_keys = ${request.foreignKeys}`);
    if (options.trusted) await load(db.connection);
    const importing =
      file === STANDARD_STREAM
        ? importPiped(db.connection, request, context)
        : importFile(db.connection, files, { ...options, ...context.job });
    const result = await importing.catch((error: unknown) => {
      throw reworded(error, (message) => message + adviceFor(error, request));
    });
    return reportOf(result, database, options.dryRun === true);
  });
}
