// The actions of ALTER TABLE that are about how the server stores rows.
import { afterRows } from '../../alterations';
import type { Cursor } from '../../cursor';
import type { Table } from '../../model';
import { skipRest, skipValue } from './words';

/** They change no definition and no row. */
const IDLE_ACTIONS = [
  ['DISABLE', 'KEYS'],
  ['ENABLE', 'KEYS'],
  ['FORCE'],
  ['WITH', 'VALIDATION'],
  ['WITHOUT', 'VALIDATION'],
  ['REMOVE', 'PARTITIONING'],
  ['UPGRADE', 'PARTITIONING'],
  ['SECONDARY_LOAD'],
  ['SECONDARY_UNLOAD'],
];
const IDLE_PARTITION_ACTIONS = [
  'ADD',
  'ANALYZE',
  'CHECK',
  'COALESCE',
  'OPTIMIZE',
  'REBUILD',
  'REORGANIZE',
  'REPAIR',
];
/** They move rows between tables, or take them from the server's files. */
const ROW_MOVES = [
  ['EXCHANGE', 'PARTITION'],
  ['CONVERT', 'PARTITION'],
  ['CONVERT', 'TABLE'],
  ['IMPORT'],
  ['DISCARD'],
];

function skipPartitionAction(cursor: Cursor, table: Table): boolean {
  const move = ROW_MOVES.find((words) => cursor.sees(...words));
  if (move)
    throw cursor.error(
      'UNSUPPORTED',
      `cannot run ${move.join(' ')} on ${table.name}, which moves rows that the script does not show`,
    );
  const removesRows = cursor.sees('DROP', 'PARTITION') || cursor.sees('TRUNCATE', 'PARTITION');
  if (removesRows && (table.hasRows ?? table.isExisting))
    throw afterRows(table, 'drop or empty a partition', cursor.line);
  const isOne =
    removesRows || IDLE_PARTITION_ACTIONS.some((word) => cursor.sees(word, 'PARTITION'));
  if (isOne) skipRest(cursor);
  return isOne;
}

/** Passes over one that leaves the rows as they are, and refuses one that does not. */
export function skipStorageAction(cursor: Cursor, table: Table): boolean {
  if (skipPartitionAction(cursor, table)) return true;
  if (cursor.acceptOneOf('ALGORITHM', 'LOCK')) skipValue(cursor);
  else if (cursor.accept('ORDER', 'BY')) skipRest(cursor);
  else return IDLE_ACTIONS.some((words) => cursor.accept(...words));
  return true;
}
