// TRUNCATE empties tables, with their partitions and heirs.
import type { Cursor } from '../cursor';
import type { Table } from '../model';
import { placeholderOf } from '../names';
import { wholeOf } from '../schema/partitions';
import type { Session } from '../session';
import type { PostgresDefinitions } from './definitions';
import { unsupported } from './failures';
import { noteDeletion } from './rows/counters';

/** Adds the tables that `follows` one of the set, until there are no more. */
function spread(
  tables: Set<Table>,
  all: Table[],
  follows: (table: Table, leader: Table) => boolean,
): void {
  for (const leader of tables)
    for (const table of all) if (follows(table, leader)) tables.add(table);
}

/** After TRUNCATE. */
export function truncate(
  { catalog, output }: Session,
  definitions: PostgresDefinitions,
  cursor: Cursor,
): void {
  const { line } = cursor;
  const all = [...catalog.tables, ...catalog.existing.values()];
  const emptied = new Set<Table>();
  cursor.accept('TABLE');
  cursor.list(() => {
    const isAlone = cursor.accept('ONLY');
    const family = new Set([catalog.table(cursor.path(), line)]);
    cursor.accept('*');
    if (!isAlone) spread(family, all, (table, leader) => table.inherits?.includes(leader) ?? false);
    for (const table of family) emptied.add(table);
  });
  const restarts = cursor.accept('RESTART', 'IDENTITY');
  cursor.accept('CONTINUE', 'IDENTITY');
  const cascades = cursor.acceptOneOf('CASCADE', 'RESTRICT') === 'CASCADE';
  cursor.expectEnd();
  const refersTo = (table: Table, leader: Table): boolean =>
    table.foreignKeys.some(
      ({ parent }) =>
        parent.name === leader.name && (leader.isExisting || parent.schema === leader.schema),
    );
  spread(
    emptied,
    all,
    (table, leader) => table.partitionOf === leader || (cascades && refersTo(table, leader)),
  );

  for (const table of emptied) {
    const whole = wholeOf(table);
    if (whole.hasRows && !emptied.has(whole))
      throw unsupported(
        `the rows of the partition ${table.name} cannot be told from the others of ${whole.name}`,
        line,
      );
  }
  for (const table of emptied) {
    if (!table.partitionOf) output.statement(`DELETE FROM ${placeholderOf(table)}`, table, line);
    noteDeletion(table);
    if (restarts) definitions.restartCounters(table);
  }
}
