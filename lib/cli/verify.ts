// The verify command.
import { verifyWith } from '../backup/verify';
import { reading, turnOnUnicode } from './database';
import { count } from './messages';
import type { Context, Success, VerifyRequest } from './request';

export function runVerify(request: VerifyRequest, context: Context): Promise<Success> {
  const { database, file, driver } = request;
  return reading(request, async (db) => {
    const host = { driver, made: (folder: string) => context.made(folder) };
    const { differences, tables, rows, warnings } = await verifyWith(
      db.connection,
      file,
      { ...request.options, ...context.job, prepare: request.unicode ? turnOnUnicode : undefined },
      host,
    );
    if (differences.length > 0) {
      const lines = differences.map(({ message }) => `\n  ${message}`);
      throw new Error(`${file} differs from ${database}:${lines.join('')}`);
    }
    const summary = `Verified ${file} against ${database}: ${count(tables, 'table')} and ${count(rows, 'row')} are equal`;
    return { summary, warnings };
  });
}
