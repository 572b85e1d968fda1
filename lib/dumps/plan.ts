// Writes what the native side is to run: the schema, the spooled steps, and the rest of the schema.
import type { Job } from '../connection/job';
import { ImpexpError } from '../errors';
import type { Catalog } from './catalog';
import { COUNT_BYTES, EntryFile, Kind, readEntries } from './entry-file';
import { fillNames, quoteName } from './names';
import { planSchema } from './schema';
import type { Session } from './session';
import { COLUMNS_BYTES, readStep, REPLACES, UNCOUNTED, type Spool, type Step } from './spool';

type NameOf = (id: number) => string;

/** As in our own dumps: the rows come in any order, and the server has checked them. */
const KEYS_OFF = 'PRAGMA foreign_keys=OFF';
const MOST_CACHED_HEADS = 1000;
const DEFINED_NAME = /^CREATE (?:TABLE|VIEW) ("(?:[^"]|"")*"|\w+)/;

/** The quoted names of the tables and views that the script dropped before it defined them. */
function replacedNames(catalog: Catalog, nameOf: NameOf): Set<string> {
  const defined = [...catalog.tables.filter((table) => !table.partitionOf), ...catalog.views];
  const replaced = defined.filter(({ name }) => catalog.droppedNames.has(name.toLowerCase()));
  return new Set(replaced.map(({ id }) => quoteName(nameOf(id))));
}

/** SQLite looks a name up among the temporary tables first, and would put the rows there. */
function refuseHidden(catalog: Catalog, nameOf: NameOf): void {
  const filled = [...catalog.existing.values()].filter(({ changes }) => changes);
  for (const { id, line } of [...catalog.tables.filter((table) => !table.partitionOf), ...filled]) {
    if (!catalog.temporaryNames.has(nameOf(id).toLowerCase())) continue;
    const message = `a temporary table or view of the connection hides the table ${nameOf(id)}; drop it first`;
    throw new ImpexpError('UNSUPPORTED', message, line > 0 ? { line } : {});
  }
}

function write(
  plan: EntryFile,
  { kind, flags, number, columns, sql }: Omit<Step, 'tableId'>,
): void {
  if (sql.includes('\0')) {
    const line = kind === Kind.Statement ? number : undefined;
    throw new ImpexpError('UNSUPPORTED', 'SQLite takes no NUL character in a name', { line });
  }
  plan.begin(kind);
  plan.addNumber(flags, 1);
  plan.addNumber(number, COUNT_BYTES);
  if (kind === Kind.Rows) plan.addNumber(columns, COLUMNS_BYTES);
  plan.addText(sql);
  plan.end();
}

/** Returns the plan's path. `spool` is finished. */
export async function writePlan(job: Job, session: Session, spool: Spool): Promise<string> {
  const { catalog } = session;
  const schema = planSchema(session, spool.readIds);
  const nameOf: NameOf = (id) => schema.nameOf(id);
  if (catalog.temporaryNames.size > 0) refuseHidden(catalog, nameOf);
  const replaced = replacedNames(catalog, nameOf);
  const droppedIds = new Set(
    catalog.dropped.filter(({ isDropped }) => isDropped).map(({ id }) => id),
  );
  const plan = new EntryFile(job.scratch.file(job.scratch.newName()));

  const define = (statement: { sql: string; line: number }): void => {
    const sql = fillNames(statement.sql, nameOf);
    const replaces = replaced.has(DEFINED_NAME.exec(sql)?.[1] ?? '');
    const flags = UNCOUNTED | (replaces ? REPLACES : 0);
    write(plan, { kind: Kind.Statement, flags, number: statement.line || 1, columns: 0, sql });
  };
  // Tables that take turns repeat their heads.
  const heads = new Map<string, string>();
  const filled = ({ kind, number, sql }: Step): string => {
    const line = kind === Kind.Statement ? number : undefined;
    const result = heads.get(sql) ?? fillNames(sql, (id) => schema.nameOf(id, line));
    if (kind === Kind.Rows && heads.size < MOST_CACHED_HEADS) heads.set(sql, result);
    return result;
  };
  const carryOver = (kind: Kind, body: Buffer): void => {
    if (kind === Kind.End) return;
    const step = readStep(kind, body);
    if (!droppedIds.has(step.tableId)) write(plan, { ...step, sql: filled(step) });
    else if (kind === Kind.Rows) write(plan, { ...step, kind: Kind.Skip, sql: '' });
  };

  try {
    define({ sql: KEYS_OFF, line: 1 });
    schema.before.forEach(define);
    await readEntries(spool.steps.path, job.signal, carryOver);
    schema.after.forEach(define);
    plan.finish();
    return plan.path;
  } finally {
    plan.close();
  }
}
