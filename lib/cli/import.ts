// The import command.
import { load } from '../connection/link';
import { fieldOf } from '../errors';
import { formatOf, importAs } from '../formats';
import { writing } from './database';
import { count, reworded, size } from './messages';
import { STANDARD_STREAM, type Context, type ImportRequest, type Success } from './request';
import { standardInput } from './standard-streams';

/** The flag that gets past a failure, where the library's message names no option. */
function adviceFor(error: unknown, { format, options }: ImportRequest): string {
  const [code, message = ''] = [fieldOf(error, 'code'), fieldOf(error, 'message')];
  if (format === 'sql' && / already exists/.test(message))
    return '; import into a new database, or make the dump with --drop-existing';
  if (code !== 'CONSTRAINT' || options.onError === 'skip' || /FOREIGN KEY/.test(message)) return '';
  if (format === 'sql') return '; --on-error skip leaves out such statements';
  if (/UNIQUE/.test(message))
    return '; --on-conflict ignore keeps the old row, and --on-conflict replace the new one';
  return '; --on-error skip leaves out such rows';
}

/** Ctrl-C also ends the program that feeds us, and that must not pass for the end of the data. */
async function* pipedInput(context: Context): AsyncGenerator<Buffer> {
  yield* standardInput();
  await context.hearSignals();
}

export function runImport(request: ImportRequest, context: Context): Promise<Success> {
  const { database, file, format, options } = request;
  return writing(request, context, async (db) => {
    // The drivers differ in their defaults.
    await db.exec(`PRAGMA foreign_keys = ${request.foreignKeys}`);
    if (options.trusted) await load(db.connection);
    const from = file === STANDARD_STREAM ? pipedInput(context) : file;
    const { rows, bytes, warnings } = await importAs(format, db.connection, from, {
      ...options,
      ...context.job,
    }).catch((error: unknown) => {
      throw reworded(error, (message) => message + adviceFor(error, request));
    });
    const table =
      formatOf(format).holds === 'database' ? '' : `the table ${options.table as string} of `;
    const summary = `Imported ${count(rows, 'row')} (${size(bytes)}) into ${table}${database}`;
    return { summary, warnings };
  });
}
