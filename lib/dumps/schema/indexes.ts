// Primary keys, unique keys and plain indexes.
import { ImpexpError } from '../../errors';
import { translateExpression, Untranslatable } from '../expressions';
import type { Column, Index, IndexPart, Table } from '../model';
import { placeholderOf, quoteName } from '../names';
import type { Token } from '../tokens';
import { attempt, leaveOut, partTitle, withoutEmptied, type Plan } from './plan';

/** The index's columns, if it is on nothing else and covers all rows. */
export function plainColumns({ parts, where }: Index): Column[] | undefined {
  const columns = parts.flatMap(({ column }) => column ?? []);
  return columns.length === parts.length && !where ? columns : undefined;
}

/** The columns of the table's primary key, if SQLite takes them as one: none may be generated. */
export function primaryColumns({ indexes }: Table): Column[] {
  const primary = indexes.find(({ kind }) => kind === 'primary');
  const columns = (primary && plainColumns(primary)) ?? [];
  return columns.some(({ generated }) => generated) ? [] : columns;
}

function isCut({ column, prefixLength }: IndexPart): boolean {
  if (!column || prefixLength === undefined) return false;
  const hasLength = /^(var)?(char|binary)$/.test(column.type.name);
  return !hasLength || prefixLength < (column.type.size ?? Infinity);
}

/** What follows CREATE INDEX and its name. With `cuts`, it is on the prefixes of columns. */
function bodyOf({ session, emptied }: Plan, table: Table, index: Index, cuts: boolean): string {
  const title = partTitle(session, table, 'index', index.name);
  const translate = (tokens: Token[]): string =>
    withoutEmptied(
      emptied,
      translateExpression(session, tokens, { purpose: 'index', table, title }),
    );
  const parts = index.parts.map((part) => {
    const { column, expression = [], prefixLength, isDescending } = part;
    const whole = column ? placeholderOf(column) : translate(expression);
    // SQLite would take a lone string for the name of a column.
    if (/^\(*'([^']|'')*'\)*$/.test(whole)) return `${whole} || ''`;
    const key = cuts && isCut(part) ? `substr(${whole}, 1, ${prefixLength})` : whole;
    return isDescending ? `${key} DESC` : key;
  });
  const where = index.where ? ` WHERE ${translate(index.where)}` : '';
  return `ON ${placeholderOf(table)} (${parts.join(', ')})${where}`;
}

function dropIndex({ session }: Plan, table: Table, index: Index, reason: string): void {
  const isUnique = index.kind !== 'plain';
  const object = partTitle(session, table, isUnique ? 'unique key' : 'index', index.name);
  if (isUnique && table.reliesOnKeys) {
    const message = `${object} decides which rows stay, and SQLite cannot have it, because ${reason}`;
    throw new ImpexpError('UNSUPPORTED', message, { line: index.line });
  }
  leaveOut(session, index.line, object, reason);
}

function planIndex(plan: Plan, table: Table, index: Index): void {
  const { session, names } = plan;
  const { kind, line } = index;
  const body = attempt(() => bodyOf(plan, table, index, false));
  if (body instanceof Untranslatable) return dropIndex(plan, table, index, body.message);
  if (kind === 'plain') {
    // A counter's trigger looks up the highest number while the rows come.
    const isEarly = index.parts[0]?.column?.counter?.first !== undefined;
    const sql = `CREATE INDEX ${quoteName(names.ofIndex(table, index))} ${body}`;
    (isEarly ? plan.before : plan.after).push({ sql, line });
    return;
  }

  const addUnique = (name: string, on: string): void => {
    plan.before.push({ sql: `CREATE UNIQUE INDEX ${quoteName(name)} ${on}`, line });
  };
  if (kind === 'unique') {
    addUnique(names.ofIndex(table, index), body);
  } else if (primaryColumns(table).length === 0) {
    addUnique(names.invent(table, 'pkey'), body);
    const message = `the primary key of ${table.name} is a unique key, because SQLite allows no generated column in a primary key`;
    session.warn('OBJECT_CHANGED', line, message);
  }
  // The key on whole values follows from this one, but only that serves look-ups and foreign keys.
  if (index.parts.some(isCut)) {
    const name = names.invent(table, index.name ?? 'key', 'prefix');
    addUnique(name, bodyOf(plan, table, index, true));
  }
}

/** Unique keys come before the rows, since they decide what REPLACE and IGNORE do. */
export function planIndexes(plan: Plan, table: Table): void {
  for (const index of table.indexes)
    if (index.kind !== 'plain' || !table.isTemporary) planIndex(plan, table, index);
}
