// An empty table exports as JSON or XML that names no columns, so no table can be made of it.
import { statSync } from 'node:fs';
import type { Job } from '../connection/job';
import { ImpexpError } from '../errors';
import { runParts } from '../io/run-parts';
import type { PartReport } from '../native';
import type { TablePart } from './import-shared-table';

/** No export of an empty table is longer, and so little is quickly read twice. */
const MOST_BYTES = 1024;

/** A job for each small file would cost more than its import. */
const REHEARSED_AT_ONCE = 32;

/** A report for each part, or the first fault. */
async function rehearse(
  job: Job,
  parts: readonly TablePart[],
): Promise<PartReport[] | ImpexpError> {
  const warningCount = job.warnings.length;
  try {
    return await runParts(job, parts, { onError: parts[0]?.options.onError, dryRun: true });
  } catch (error) {
    if (!(error instanceof ImpexpError) || /BUSY|TRANSACTION_LOST/.test(error.code)) throw error;
    return error;
  } finally {
    job.warnings.length = warningCount;
    job.parts = [];
  }
}

/** Those that name no columns. The import proper reports any other fault. */
async function emptyAmong<Part extends TablePart>(job: Job, parts: Part[]): Promise<Part[]> {
  const outcome = await rehearse(job, parts);
  const hasFailed = outcome instanceof ImpexpError;
  if (!hasFailed && outcome.every(({ created }) => created)) return [];
  if (parts.length === 1)
    return hasFailed && /the input is empty, so there are no columns/.test(outcome.message)
      ? parts
      : [];
  const empty: Part[] = [];
  for (const part of parts) empty.push(...(await emptyAmong(job, [part])));
  return empty;
}

/** Leaves out, with a warning, the files that have neither columns nor a table to go into. */
export async function withoutEmpty<Part extends TablePart & { path: string }>(
  job: Job,
  existing: readonly string[],
  parts: Part[],
): Promise<Part[]> {
  // A script may create the table.
  if (parts.some(({ options }) => options.table === undefined)) return parts;
  const taken = new Set(existing.map((name) => name.toLowerCase()));
  const small = parts
    .filter(({ options }) => !taken.has(options.table?.toLowerCase() ?? ''))
    .filter(({ path }) => statSync(path).size <= MOST_BYTES);
  const empty = new Set<Part>();
  for (let i = 0; i < small.length; i += REHEARSED_AT_ONCE)
    for (const part of await emptyAmong(job, small.slice(i, i + REHEARSED_AT_ONCE)))
      empty.add(part);
  if (empty.size === parts.length) return parts;
  const message = 'not imported, because it has no rows and names no columns';
  for (const { name } of empty) job.warnings.push({ code: 'FILE_IGNORED', message, file: name });
  return parts.filter((part) => !empty.has(part));
}
