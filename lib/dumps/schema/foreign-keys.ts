// Foreign keys. SQLite accepts one whose parent is missing or has no unique key on those columns,
// and then fails every write to either table, so such a key is left out.
import type { Column, ForeignKey, Table } from '../model';
import { placeholderOf } from '../names';
import { constraintName } from './checks';
import { plainColumns } from './indexes';
import { columnList, leaveOut, namesOf, partTitle, titleOf, type Plan } from './plan';

export interface Reference {
  table: Table;
  key: ForeignKey;
  parent: Table;
  parentColumns: Column[];
}

function hasUniqueKey({ indexes }: Table, wanted: readonly Column[]): boolean {
  return indexes.some((index) => {
    const columns = index.kind === 'plain' ? undefined : plainColumns(index);
    if (columns?.length !== wanted.length) return false;
    return columns.every((each) => wanted.includes(each));
  });
}

/** The reference, or why SQLite cannot have it. */
function resolve({ session, emptied }: Plan, table: Table, key: ForeignKey): Reference | string {
  const parent = session.catalog.findTable([key.parent.schema, key.parent.name]);
  if (!parent || parent.isTemporary) return `its parent ${key.parent.name} is not in the script`;
  const title = titleOf(session, parent);
  if (parent.partitionOf) return `its parent ${title} is a partition`;

  const primary = parent.indexes.find(({ kind }) => kind === 'primary');
  const parentColumns =
    key.parent.columns.length > 0
      ? key.parent.columns.flatMap((name) => session.catalog.findColumn(parent, name) ?? [])
      : ((primary && plainColumns(primary)) ?? []);
  if (parentColumns.length !== key.columns.length)
    return `its parent ${title} lacks the columns that it refers to`;
  if (!hasUniqueKey(parent, parentColumns))
    return `its parent ${title} has no unique key on (${namesOf(parentColumns)})`;
  const empty = [...key.columns, ...parentColumns].find((column) => emptied.has(column));
  if (empty) return `it needs the column ${empty.name}, which has no values`;
  return { table, key, parent, parentColumns };
}

export function resolveReferences(plan: Plan): Reference[] {
  const { session, tables } = plan;
  return tables
    .filter(({ isTemporary }) => !isTemporary)
    .flatMap((table) =>
      table.foreignKeys.flatMap((key) => {
        const found = resolve(plan, table, key);
        if (typeof found !== 'string') return [found];
        leaveOut(session, key.line, partTitle(session, table, 'foreign key', key.name), found);
        return [];
      }),
    );
}

/** Each column of a foreign key with the one that it refers to. */
export function columnPairs(references: readonly Reference[]): [child: Column, parent: Column][] {
  return references.flatMap(({ key, parentColumns }) =>
    key.columns.map((child, at): [Column, Column] => [child, parentColumns[at] as Column]),
  );
}

export function referenceClause({ key, parent, parentColumns }: Reference): string {
  const words = [
    `${constraintName(key.name)}FOREIGN KEY (${columnList(key.columns)})`,
    `REFERENCES ${placeholderOf(parent)} (${columnList(parentColumns)})`,
  ];
  if (key.onDelete && key.onDelete !== 'NO ACTION') words.push(`ON DELETE ${key.onDelete}`);
  if (key.onUpdate && key.onUpdate !== 'NO ACTION') words.push(`ON UPDATE ${key.onUpdate}`);
  if (key.isDeferred) words.push('DEFERRABLE INITIALLY DEFERRED');
  return words.join(' ');
}
