// Several files that go into one table.
import type { Job } from '../connection/job';
import { ImpexpError } from '../errors';
import { runParts, type Part } from '../io/run-parts';
import type { Target } from '../options/target';
import { foldedBySqlite } from './export-names';

export type TablePart = Part & { options: Partial<Target> };
type Group = [TablePart, ...TablePart[]];

/** The parts of each table that has more than one. */
export function sharedTables(parts: readonly TablePart[]): Group[] {
  const groups = new Map<string, Group>();
  for (const part of parts) {
    if (part.options.table === undefined) continue;
    const key = foldedBySqlite(part.options.table);
    const group = groups.get(key);
    if (group) group.push(part);
    else groups.set(key, [part]);
  }
  return [...groups.values()].filter((group) => group.length > 1);
}

/** A folder exported twice, in two formats, would bring every row twice. */
export function warnOfSharing(job: Job, groups: readonly Group[]): void {
  for (const [first, ...others] of groups)
    for (const { name } of others)
      job.warnings.push({
        code: 'TABLE_SHARED',
        message: `it went into the same table as ${first.name}`,
        file: name,
      });
}

/** The type that a column needs in place of `first`, if that would change another part's values. */
function widerType(first: string, all: ReadonlySet<string>): 'TEXT' | 'NUMERIC' | undefined {
  if (first !== 'INTEGER' && first !== 'REAL') return undefined;
  if (all.has('TEXT')) return 'TEXT';
  // REAL rounds the integers past 2^53.
  return first === 'REAL' && all.has('INTEGER') ? 'NUMERIC' : undefined;
}

/** Rehearses each part into a table of its own. The import proper reports any fault. */
async function declareTypes(job: Job, group: Group): Promise<void> {
  const [{ options }] = group;
  const trials = group.map((part, i) => ({
    ...part,
    options: { ...part.options, table: `impexp_trial_${i}`, ifExists: 'fail' },
  }));
  const warningCount = job.warnings.length;
  const reports = await runParts(job, trials, { onError: options.onError, dryRun: true }).catch(
    (error: unknown) => {
      if (error instanceof ImpexpError && !/BUSY|TRANSACTION_LOST/.test(error.code)) return [];
      throw error;
    },
  );
  job.warnings.length = warningCount;
  job.parts = [];
  const columns = reports.flatMap((report) => report.columns);
  const widened = (reports[0]?.columns ?? []).flatMap(({ name, type }) => {
    const namesakes = columns.filter((other) => other.name.toLowerCase() === name.toLowerCase());
    const wider = widerType(type, new Set(namesakes.map((other) => other.type)));
    return wider ? [[name, wider] as const] : [];
  });
  const declared = typeof options.types === 'object' ? options.types : {};
  if (widened.length > 0) options.types = { ...Object.fromEntries(widened), ...declared };
}

/**
 * The first part makes a new table, and its column of numbers would turn a later part's 01067 into
 * 1067. So a column is declared as text if any part alone would make it so.
 */
export async function agreeOnTypes(
  job: Job,
  existing: readonly string[],
  groups: readonly Group[],
): Promise<void> {
  const options = groups[0]?.[0].options;
  if (!options || options.types === 'text') return;
  const staying = options.ifExists === 'recreate' ? [] : existing;
  const taken = new Set(staying.map((name) => name.toLowerCase()));
  for (const group of groups)
    if (!taken.has(group[0].options.table?.toLowerCase() ?? '')) await declareTypes(job, group);
}
