// Finds the table of a file whose name an export had to change, as that of a/b to a_b.csv.
import type { Job } from '../connection/job';
import { formatOf } from '../formats';
import type { Connection } from '../types';
import { fileNamesFor, safeStem } from './export-names';
import { tablesOf } from './import-catalog';
import type { Input } from './import-inputs';
import { SNAPSHOT } from './import-kinds';
import type { ImportFileOptions } from './import-options';

const fillsTable = ({ kind }: Input): boolean =>
  kind !== SNAPSHOT && formatOf(kind).holds === 'table';

/** Changes the inputs' stems. */
export async function restoreTableNames(
  db: Connection,
  job: Job,
  inputs: readonly Input[],
  given: ImportFileOptions,
): Promise<void> {
  const members = inputs.filter(({ isMember }) => isMember);
  if (members.length === 0 || given.table !== undefined) return;
  const tables = (await tablesOf(db, given)).sort();
  const stems = fileNamesFor(tables, '');
  const present = new Set(members.map(({ stem }) => stem));
  const renamed = new Map<string, string>();
  // The tables that have no file here, by the name that it would have in a database of their own.
  const rivals = new Map<string, string>();
  for (const [i, table] of tables.entries()) {
    const stem = stems[i] as string;
    if (stem === table) continue;
    renamed.set(stem, table);
    if (!present.has(stem) && safeStem(table) !== table) rivals.set(safeStem(table), table);
  }
  for (const input of members) {
    const rival = rivals.get(input.stem);
    input.stem = renamed.get(input.stem) ?? input.stem;
    if (rival === undefined || !fillsTable(input)) continue;
    const message = `it went into ${input.stem}, but its name also fits ${rival}; the option table chooses`;
    job.warnings.push({ code: 'TABLE_GUESSED', message, file: input.name });
  }
}
