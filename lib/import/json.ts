import { checkOptions } from '../options/checks';
import type { Connection, Result, Source } from '../types';
import { importTable, targetRules, type Target } from '../options/target';

export type ImportJsonOptions = Target;

/**
 * Loads an array of objects, one object a line, or the `results` layout into a table, all or nothing.
 *
 * @example
 * await importJson(db, request, { table: 'events', onConflict: 'ignore' });
 */
export async function importJson(
  db: Connection,
  from: Source,
  options: ImportJsonOptions,
): Promise<Result> {
  options = checkOptions(options, targetRules, ['table']);
  return importTable(db, from, 'json', options);
}
