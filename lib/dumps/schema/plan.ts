// What the steps that write the schema share.
import { Untranslatable } from '../expressions';
import type { Column, Relation, Table } from '../model';
import { placeholderOf } from '../names';
import type { Session } from '../session';
import type { Names } from './naming';

export interface SchemaStatement {
  sql: string;
  line: number;
}

export interface Plan {
  readonly session: Session;
  readonly names: Names;
  /** The tables to create. */
  readonly tables: readonly Table[];
  /** Run before the rows, and after them. */
  readonly before: SchemaStatement[];
  readonly after: SchemaStatement[];
  /** Generated columns that SQLite cannot compute and for which the script has no values. */
  readonly emptied: Set<Column>;
}

/** Whether the database has it when the import is over. */
export const remains = (relation: Relation): boolean =>
  !relation.isDropped && !(relation.kind === 'table' && relation.isTemporary);

/** How a message names a table or a view: as the script does, with a schema that is not usual. */
export function titleOf(session: Session, { schema, name }: Relation): string {
  const isUsual = session.dialect.name === 'mysql' ? isOnlyDatabase(session) : schema === 'public';
  return isUsual || schema === '' ? name : `${schema}.${name}`;
}

function isOnlyDatabase({ catalog: { relations } }: Session): boolean {
  return relations[0]?.schema === relations.at(-1)?.schema;
}

/** Such as "the check positive of orders", or "a check of orders" if it has no name. */
export function partTitle(session: Session, table: Table, kind: string, name?: string): string {
  const article = kind.startsWith('index') ? 'an' : 'a';
  const part = name === undefined ? `${article} ${kind}` : `the ${kind} ${name}`;
  return `${part} of ${titleOf(session, table)}`;
}

export function leaveOut(session: Session, line: number, object: string, reason: string): void {
  session.warn('OBJECT_LEFT_OUT', line, `${object} was left out, because ${reason}`);
}

/** The result of `translate`, or why there is none. */
export function attempt<Result>(translate: () => Result): Result | Untranslatable {
  try {
    return translate();
  } catch (error) {
    if (error instanceof Untranslatable) return error;
    throw error;
  }
}

/** Returns `sql`, unless it reads a column that has lost its values. */
export function withoutEmptied(emptied: ReadonlySet<Column>, sql: string): string {
  for (const column of emptied)
    if (sql.includes(placeholderOf(column)))
      throw new Untranslatable(`it needs the column ${column.name}, which has no values`);
  return sql;
}

/** Whether some row of the script has left this column to its default or its counter. */
export function isLeftToDefault(table: Table, column: Column): boolean {
  return Boolean(table.hasRows) && !table.givenColumns?.has(column);
}

/** `sql` in one pair of parentheses, which it may have already. */
export function enclosed(sql: string): string {
  let depth = 0;
  for (const { 0: mark, index } of sql.matchAll(/'[^']*'|"[^"]*"|[()]/g)) {
    if (mark === '(') depth++;
    if (mark === ')') depth--;
    if (depth === 0) return sql.startsWith('(') && index === sql.length - 1 ? sql : `(${sql})`;
  }
  return `(${sql})`;
}

export const columnList = (columns: readonly Column[]): string =>
  columns.map(placeholderOf).join(', ');

export const namesOf = (columns: readonly Column[]): string =>
  columns.map(({ name }) => name).join(', ');

/** The items by their keys, in order. */
export function groupBy<Item, Key>(
  items: readonly Item[],
  keyOf: (item: Item) => Key,
): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
