// Foreign keys. SQLite accepts one whose parent is missing or has no unique key on those columns,
// and then fails every write to either table, so such a key is left out.
import type { Column, ColumnType, ForeignKey, Table } from '../model';
import { placeholderOf } from '../names';
import type { Session } from '../session';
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

/** The server finds a day equal to its midnight, and a time equal to itself with an offset. */
function isWrittenOtherwise(child: ColumnType, parent: ColumnType): boolean {
  const areMoments = [child, parent].every(({ kind }) => kind === 'date' || kind === 'timestamp');
  return areMoments && (child.kind !== parent.kind || !child.hasZone !== !parent.hasZone);
}

/** The length to which PostgreSQL fills a value with spaces. */
const paddingOf = ({ type }: Column): number | undefined =>
  type.name === 'char' ? type.size : undefined;

function warnOfPadding(session: Session, reference: Reference): void {
  const { table, key, parent } = reference;
  if (session.dialect.name !== 'postgres' || parent.isExisting) return;
  if (columnPairs([reference]).every(([one, other]) => paddingOf(one) === paddingOf(other))) return;
  const message = `${partTitle(session, table, 'foreign key', key.name)} does not match values that a CHAR column fills with spaces, because SQLite compares those too`;
  session.warn('OBJECT_CHANGED', key.line, message);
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
  const reference = { table, key, parent, parentColumns };
  const pairs = session.dialect.name === 'postgres' ? columnPairs([reference]) : [];
  if (!parent.isExisting && pairs.some(([one, other]) => isWrittenOtherwise(one.type, other.type)))
    return `its parent ${title} writes the same moment as another text`;
  warnOfPadding(session, reference);
  return reference;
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
