// An empty table exports as JSON or XML that names no columns, so no table can be made of it.
import { statSync } from 'node:fs';
import type { Job } from '../connection/job';
import { ImpexpError } from '../errors';
import { runParts } from '../io/run-parts';
import type { TablePart } from './import-shared-table';

/** No export of an empty table is longer, and so little is quickly read twice. */
const MOST_BYTES = 1024;

/** The import proper reports any other fault. */
async function namesNoColumns(job: Job, part: TablePart): Promise<boolean> {
  const warningCount = job.warnings.length;
  try {
    await runParts(job, [part], { onError: part.options.onError, dryRun: true });
    return false;
  } catch (error) {
    if (!(error instanceof ImpexpError) || /BUSY|TRANSACTION_LOST/.test(error.code)) throw error;
    return /the input is empty, so there are no columns/.test(error.message);
  } finally {
    job.warnings.length = warningCount;
    job.parts = [];
  }
}

/** Leaves out, with a warning, the files that have neither columns nor a table to go into. */
export async function withoutEmpty<Part extends TablePart & { path: string }>(
  job: Job,
  existing: readonly string[],
  parts: Part[],
): Promise<Part[]> {
  // A script may create the table.
  if (parts.some(({ options }) => options.table === undefined)) return parts;
  const small = parts.filter(({ path }) => statSync(path).size <= MOST_BYTES);
  const taken = new Set(existing.map((name) => name.toLowerCase()));
  const empty = new Set<Part>();
  for (const part of small) {
    if (taken.has(part.options.table?.toLowerCase() ?? '')) continue;
    if (await namesNoColumns(job, part)) empty.add(part);
  }
  if (empty.size === parts.length) return parts;
  const message = 'not imported, because it has no rows and names no columns';
  for (const { name } of empty) job.warnings.push({ code: 'FILE_IGNORED', message, file: name });
  return parts.filter((part) => !empty.has(part));
}
