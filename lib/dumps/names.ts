// A table's or a column's name in SQLite depends on the whole script: a later one may collide with
// it, or rename it. So SQL is written with placeholders, which are filled in at the end.
import type { Named } from './model';

/** SQL for SQLite holds no NUL otherwise. */
const PLACEHOLDER = /\0(\d+)\0/g;

export const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`;

export const placeholderOf = ({ id }: Named): string => `\0${id}\0`;

/** The ids of all that `sql` names. */
export const idsIn = (sql: string): number[] =>
  Array.from(sql.matchAll(PLACEHOLDER), ([, id]) => Number(id));

/** `nameOf` gives the unquoted name in SQLite of the object with that id. */
export function fillNames(sql: string, nameOf: (id: number) => string): string {
  return sql.replace(PLACEHOLDER, (_, id: string) => quoteName(nameOf(Number(id))));
}
