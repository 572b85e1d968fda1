// Which tables are partitions of which. schema/partitions.ts makes them one table.
import { afterRows, refuseExisting } from '../../alterations';
import type { Cursor } from '../../cursor';
import { ImpexpError } from '../../../errors';
import type { ForeignKey, Index, Table } from '../../model';
import { isInPrimaryKey } from '../../schema/defaults';
import type { Token } from '../../tokens';
import { showPath } from './notes';
import { rootOf, type Scope } from './scope';

/** Several steps walk from a partition up to its root. */
const MAX_PARTITION_DEPTH = 100;

export function skipBounds(cursor: Cursor): void {
  if (cursor.accept('DEFAULT')) return;
  cursor.expect('FOR', 'VALUES');
  const form = cursor.acceptOneOf('IN', 'WITH', 'FROM');
  cursor.group();
  if (form !== 'FROM') return;
  cursor.expect('TO');
  cursor.group();
}

/** The table and those above it. */
function lineageOf(table: Table): Table[] {
  const lineage = [table];
  for (let above = table.partitionOf; above; above = above.partitionOf) lineage.push(above);
  return lineage;
}

export function attachPartition(scope: Scope, parent: Table, table: Table, line: number): void {
  refuseExisting(parent, line);
  refuseExisting(table, line);
  const lineage = lineageOf(parent);
  if (lineage.length > MAX_PARTITION_DEPTH)
    throw new ImpexpError('LIMIT', `partitions are nested more than ${MAX_PARTITION_DEPTH} deep`, {
      line,
    });
  const isAlike =
    table.columns.length === parent.columns.length &&
    table.columns.every((column) => scope.catalog.findColumn(parent, column.name));
  if (!isAlike || table.partitionOf || lineage.includes(table))
    throw new ImpexpError('SQL', `${table.name} cannot be a partition of ${parent.name}`, { line });
  if (table.hasRows) throw afterRows(table, `make it a partition of ${parent.name}`, line);
  table.partitionOf = parent;
  scope.addChild(parent, table);
}

/** After ATTACH PARTITION, which pg_dump writes also if it dumps a partition without its parent. */
export function leaveUnattached(scope: Scope, cursor: Cursor, parent: string[]): void {
  const { line } = cursor;
  const on = scope.catalog.table(cursor.path(), line);
  skipBounds(cursor);
  const message = `the partition ${on.name} is a table of its own, because the script does not define ${showPath(parent)}`;
  scope.notes.add({ code: 'OBJECT_CHANGED', line, message, on });
}

export function detachPartition(table: Table, line: number): void {
  const root = rootOf(table);
  if (root.hasRows) throw afterRows(root, `detach the partition ${table.name}`, line);
  table.partitionOf = undefined;
}

const spell = (tokens?: Token[]): unknown =>
  tokens?.map(({ kind, text }) => [kind === 'string', text]);

/** The names of the columns that an index makes unique in all rows, if it does. */
function uniqueNames({ kind, parts, where }: Index): string[] | undefined {
  const names = parts.flatMap(({ column }) => column?.name ?? []);
  return kind !== 'plain' && !where && names.length === parts.length ? names : undefined;
}

/** A key of each partition holds for them all if it has the columns that they are split by. */
function liftKeys(scope: Scope, parent: Table): void {
  const partitions = scope.childrenOf(parent);
  const splitBy = scope.partitionKeys.get(parent) ?? [undefined];
  for (const index of partitions[0]?.indexes ?? []) {
    const names = uniqueNames(index);
    if (!names || !splitBy.every((column) => column && names.includes(column.name))) continue;
    const hasIt = ({ indexes }: Table): boolean =>
      indexes.some((each) => uniqueNames(each)?.join('\0') === names.join('\0'));
    if (hasIt(parent) || !partitions.every(hasIt)) continue;
    const hasPrimary = parent.indexes.some(({ kind }) => kind === 'primary');
    const parts = names.map((name) => ({ column: scope.catalog.column(parent, name, index.line) }));
    parent.indexes.push({ ...index, kind: hasPrimary ? 'unique' : index.kind, parts });
  }
}

/** A partition's own default or NOT NULL cannot hold for its rows alone. */
function compareColumns(scope: Scope, partition: Table): void {
  const root = rootOf(partition);
  const { line } = partition;
  for (const column of partition.columns) {
    const common = scope.catalog.column(root, column.name, line);
    const isSame = JSON.stringify(spell(column.default)) === JSON.stringify(spell(common.default));
    const hasOwnDefault = column.default !== undefined && !isSame;
    const hasOwnNotNull = column.isNotNull && !common.isNotNull && !isInPrimaryKey(root, common);
    if (!hasOwnDefault && !hasOwnNotNull) continue;
    const message = `the ${hasOwnDefault ? 'default' : 'NOT NULL'} of ${partition.name}.${column.name} was left out, because it is not that of ${root.name}`;
    scope.notes.add({ code: 'OBJECT_LEFT_OUT', line, message });
  }
}

function pointAtRoot(scope: Scope, key: ForeignKey): void {
  const target = scope.catalog.find([key.parent.schema, key.parent.name]);
  if (target?.kind !== 'table' || !target.partitionOf) return;
  const primary = target.indexes.find(({ kind }) => kind === 'primary');
  const implied = primary?.parts.map(({ column }) => column?.name ?? '') ?? [];
  const { schema, name } = rootOf(target);
  key.parent = {
    schema,
    name,
    columns: key.parent.columns.length > 0 ? key.parent.columns : implied,
  };
}

/** At the end of the script, settles what only PostgreSQL's own rules can tell. */
export function settlePartitions(scope: Scope): void {
  const { catalog } = scope;
  const tables = catalog.tables.filter(
    ({ schema }) => catalog.databaseOf(schema) === catalog.database,
  );
  for (const table of tables) for (const key of table.foreignKeys) pointAtRoot(scope, key);
  for (const root of tables.filter(
    (table) => !table.partitionOf && scope.partitionKeys.has(table),
  )) {
    const family = scope.familyOf(root).reverse();
    for (const table of family) liftKeys(scope, table);
    for (const table of family) if (table.partitionOf) compareColumns(scope, table);
  }
}
