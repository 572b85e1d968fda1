// The verify command.
import { verifyWith } from '../backup/verify';
import { extensionOfName } from '../formats';
import { reading, turnOnUnicode } from './database';
import { count, reworded } from './messages';
import type { Context, Success, VerifyRequest } from './request';

function adviceFor(file: string): string {
  const extension = extensionOfName(file);
  const holdsRowsAlone = extension !== undefined && extension !== 'sql';
  return holdsRowsAlone ? '; verify takes a SQL dump or a snapshot' : '';
}

export function runVerify(request: VerifyRequest, context: Context): Promise<Success> {
  const { database, file, driver } = request;
  return reading(request, async (db) => {
    const host = { driver, made: (folder: string) => context.made(folder) };
    const { differences, tables, rows, warnings } = await verifyWith(
      db.connection,
      file,
      { ...request.options, ...context.job, prepare: request.unicode ? turnOnUnicode : undefined },
      host,
    ).catch((error: unknown) => {
      throw reworded(error, (message) => message + adviceFor(file));
    });
    if (differences.length > 0) {
      const lines = differences.map(({ message }) => `\n  ${message}`);
      throw new Error(`${file} differs from ${database}:${lines.join('')}`);
    }
    const summary = `Verified ${file} against ${database}: ${count(tables, 'table')} and ${count(rows, 'row')} are equal`;
    return { summary, warnings };
  });
}
