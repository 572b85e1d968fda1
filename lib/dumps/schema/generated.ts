// Generated columns. One that SQLite cannot compute becomes a plain column.
import { translateExpression, Untranslatable } from '../expressions';
import type { Column, Table } from '../model';
import { placeholderOf } from '../names';
import type { Session } from '../session';
import { attempt, partTitle, withoutEmptied, type Plan } from './plan';

function translate(session: Session, table: Table, column: Column): string {
  const tokens = column.generated?.expression ?? [];
  return translateExpression(session, tokens, { purpose: 'generated', table, into: column.type });
}

/**
 * For a reader that is about to spool the table's first rows, and has values for this generated
 * column. If SQLite cannot compute them, the column becomes a plain one that takes them.
 */
export function keepGivenValues(session: Session, table: Table, column: Column): void {
  if (!column.generated || table.isExisting || table.hasRows) return;
  const sql = attempt(() => translate(session, table, column));
  if (!(sql instanceof Untranslatable)) return;
  column.generated = undefined;
  const object = partTitle(session, table, 'generated column', column.name);
  const message = `${object} is a plain column with the script's values, because ${sql.message}`;
  session.warn('OBJECT_CHANGED', column.line, message);
}

function empty({ session, emptied }: Plan, table: Table, column: Column, reason: string): void {
  emptied.add(column);
  const object = partTitle(session, table, 'generated column', column.name);
  const message = `${object} is a plain column that holds NULL, because ${reason}`;
  session.warn('OBJECT_CHANGED', column.line, message);
}

/** The clause of each generated column that SQLite can compute. The others join `emptied`. */
export function planGenerated(plan: Plan, table: Table): Map<Column, string> {
  const clauses = new Map<Column, string>();
  for (const column of table.columns.filter(({ generated }) => generated)) {
    const sql = attempt(() => translate(plan.session, table, column));
    if (sql instanceof Untranslatable) empty(plan, table, column, sql.message);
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
      empty(plan, table, column, usable.message);
    }
  } while (clauses.size < size);

  for (const [column, sql] of clauses) {
    const storage = column.generated?.isStored ? 'STORED' : 'VIRTUAL';
    clauses.set(column, `GENERATED ALWAYS AS (${sql}) ${storage}`);
  }
  return clauses;
}
