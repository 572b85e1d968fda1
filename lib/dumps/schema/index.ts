// Turns the catalog, as the whole script leaves it, into statements for SQLite.
import { ImpexpError } from '../../errors';
import type { Catalog } from '../catalog';
import { placeholderOf } from '../names';
import type { Session } from '../session';
import { warnOfWideValues, warnOfZeros } from './comparison';
import { Names } from './naming';
import { mergePartitions, wholeOf } from './partitions';
import type { Plan, SchemaStatement } from './plan';
import { planTables } from './tables';
import { planViews } from './views';

export interface Schema {
  /** To run before the rows, and after them. Their SQL has placeholders. */
  before: SchemaStatement[];
  after: SchemaStatement[];
  /** The name in SQLite of a table, a view or a column. A partition has that of its whole. */
  nameOf(id: number, line?: number): string;
}

/** A table that the script reads and later drops must be there meanwhile. */
function keepSources({ dropped }: Catalog, readIds: ReadonlySet<number>): void {
  for (const table of dropped) {
    if (table.kind !== 'table' || table.isExisting || !readIds.has(wholeOf(table).id)) continue;
    table.isDropped = false;
    table.isTemporary = true;
  }
}

/** A statement that reads a generated column without values would go on with NULL. */
function refuseEmptied({ emptied }: Plan, readIds: ReadonlySet<number>): void {
  const column = [...emptied].find(({ id }) => readIds.has(id));
  if (!column) return;
  const message = `the script changes rows by the generated column ${column.name}, which SQLite cannot compute`;
  throw new ImpexpError('UNSUPPORTED', message, { line: column.line });
}

function titleOfDropped({ dropped, droppedColumns }: Catalog, id: number): string {
  const column = droppedColumns.get(id);
  if (column) return `the column ${column}`;
  const relation = dropped.find(
    (each) => each.id === id || (each.kind === 'table' && each.columns.some((it) => it.id === id)),
  );
  return relation ? `the ${relation.kind} ${relation.name}` : 'a table or a column';
}

/**
 * Call it once: it changes the model, and warns of what it leaves out or changes. `readIds` are
 * those that the script's statements read.
 */
export function planSchema(session: Session, readIds: ReadonlySet<number>): Schema {
  const { catalog } = session;
  keepSources(catalog, readIds);
  mergePartitions(session);
  const tables = catalog.tables.filter((table) => !table.partitionOf);
  const names = new Names(session, tables);
  const plan: Plan = { session, names, tables, before: [], after: [], emptied: new Set() };

  planTables(plan);
  refuseEmptied(plan, readIds);
  for (const table of catalog.existing.values()) {
    warnOfWideValues(session, table);
    warnOfZeros(session, table);
  }
  for (const table of tables.filter(({ isTemporary }) => isTemporary))
    plan.after.push({ sql: `DROP TABLE ${placeholderOf(table)}`, line: table.line });
  planViews(plan);

  function nameOf(id: number, line?: number): string {
    const name = names.find(id);
    if (name !== undefined) return name;
    const message = `the script uses ${titleOfDropped(catalog, id)}, which it later drops`;
    throw new ImpexpError('UNSUPPORTED', message, { line });
  }
  return { before: plan.before, after: plan.after, nameOf };
}
