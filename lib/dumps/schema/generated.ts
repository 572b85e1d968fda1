// Generated columns. One that SQLite cannot compute becomes a plain column.
import { translateExpression, Untranslatable } from '../expressions';
import type { Column, Table } from '../model';
import { placeholderOf } from '../names';
import type { Session } from '../session';
import { attempt, enclosed, isLeftToDefault, partTitle, withoutEmptied, type Plan } from './plan';

function translate(session: Session, table: Table, column: Column): string {
  const tokens = column.generated?.expression ?? [];
  const title = partTitle(session, table, 'generated column', column.name);
  const usage = { purpose: 'generated', table, into: column.type, target: column, title } as const;
  return translateExpression(session, tokens, usage);
}

/** For a trial. The translation that counts comes later, and gives the warnings. */
function translateQuietly(session: Session, table: Table, column: Column): string | Untranslatable {
  const { dialect, catalog, output, isDecoded, skips } = session;
  const ignore = (): void => undefined;
  const quiet = { dialect, catalog, output, isDecoded, skips, warn: ignore, reject: ignore };
  return attempt(() => translate(quiet, table, column));
}

/**
 * For a reader that is about to spool the table's first rows, which may have values for these
 * columns. A generated one that SQLite cannot compute becomes a plain one that takes them.
 */
export function keepGivenValues(session: Session, table: Table, columns: readonly Column[]): void {
  if (table.isExisting || table.hasRows) return;
  for (const column of columns.filter(({ generated }) => generated)) {
    const sql = translateQuietly(session, table, column);
    if (!(sql instanceof Untranslatable)) continue;
    column.generated = undefined;
    column.isNotNull = false;
    column.whyNotGenerated = sql.message;
  }
}

/** Marks the columns that get wide numbers, which may come from another generated one. */
function spreadWidth(session: Session, table: Table): void {
  let narrow = table.columns.filter(({ generated }) => generated);
  let count: number;
  do {
    count = narrow.length;
    for (const column of narrow) translateQuietly(session, table, column);
    narrow = narrow.filter(({ hasWideValues }) => !hasWideValues);
  } while (narrow.length < count);
}

function makePlain(plan: Plan, table: Table, column: Column, reason: string): void {
  const hasValues = !column.generated && !isLeftToDefault(table, column);
  if (!hasValues) plan.emptied.add(column);
  const object = partTitle(plan.session, table, 'generated column', column.name);
  const content = hasValues ? "the script's values" : 'NULL';
  const message = `${object} is a plain column that holds ${content}, because ${reason}`;
  plan.session.warn('OBJECT_CHANGED', column.line, message);
}

/** The clause of each generated column that SQLite can compute. The others join `emptied`. */
export function planGenerated(plan: Plan, table: Table): Map<Column, string> {
  for (const column of table.columns)
    if (column.whyNotGenerated) makePlain(plan, table, column, column.whyNotGenerated);
  spreadWidth(plan.session, table);
  const clauses = new Map<Column, string>();
  for (const column of table.columns.filter(({ generated }) => generated)) {
    const sql = attempt(() => translate(plan.session, table, column));
    if (sql instanceof Untranslatable) makePlain(plan, table, column, sql.message);
    else clauses.set(column, sql);
  }
  // One may be computed from another that comes before or after it.
  let size: number;
  do {
    size = clauses.size;
    for (const [column, sql] of clauses) {
      const usable = sql.includes(placeholderOf(column))
        ? new Untranslatable('it is computed from itself')
        : attempt(() => withoutEmptied(plan.emptied, sql));
      if (!(usable instanceof Untranslatable)) continue;
      clauses.delete(column);
      makePlain(plan, table, column, usable.message);
    }
  } while (clauses.size < size);

  for (const [column, sql] of clauses) {
    const storage = column.generated?.isStored ? 'STORED' : 'VIRTUAL';
    clauses.set(column, `GENERATED ALWAYS AS ${enclosed(sql)} ${storage}`);
  }
  return clauses;
}
