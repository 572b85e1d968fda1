// What UPDATE and INSERT share: the values that columns get, and the foreign keys that watch them.
import { Cursor } from '../../cursor';
import type { Column, ForeignKey, Table } from '../../model';
import { placeholderOf } from '../../names';
import { store } from '../casts';
import { constant } from '../constants';
import type { Context } from '../context';
import { fieldsOf, qualify, Scope, type Field } from '../scope';
import type { Assignment, Given } from '../syntax/changes';
import { parseExpression } from '../syntax/operators';
import { Parser } from '../syntax/parser';
import type { TableSource } from '../syntax/tree';
import { repeated, type Term } from '../term';
import { translate } from '../translate';
import { unsupported, Untranslatable } from '../untranslatable';

export interface Target {
  table: Table;
  /** The table with its alias. */
  sql: string;
  fields: Field[];
  line: number;
}

export function targetOf(context: Context, source: TableSource, line: number): Target {
  const { catalog } = context.session;
  if (catalog.find(source.path)?.kind === 'view') throw unsupported('a view as its table');
  const table = catalog.table(source.path, line);
  const alias = context.newAlias();
  const fields = qualify(fieldsOf(table), alias, source.alias ?? source.path.at(-1));
  return { table, sql: `${placeholderOf(table)} AS ${alias}`, fields, line };
}

function defaultOf(context: Context, { table, line }: Target, column: Column): Term {
  if (column.counter || table.isExisting) throw unsupported(`the default of ${column.name}`);
  const tokens = column.default ?? column.type.domains?.find((each) => each.default)?.default;
  if (!tokens) return constant(null, column.type);
  const cursor = new Cursor(tokens, line);
  const node = parseExpression(new Parser(context.session.dialect, cursor));
  cursor.expectEnd();
  return context.within(new Scope(), () => translate(context, node));
}

export function stored(context: Context, column: Column, term: Term): Term {
  if (column.generated) throw new Untranslatable(`it sets the generated column ${column.name}`);
  const result = store(context, term, column.type);
  if (result.isWide) column.hasWideValues = true;
  return result;
}

export function valueFor(context: Context, target: Target, column: Column, given: Given): Term {
  const term = given ? translate(context, given) : defaultOf(context, target, column);
  return stored(context, column, term);
}

/** Rows load with foreign keys off, so what a key would have done on the server would be missed. */
export function refuseActions(context: Context, table: Table, changed?: Column[]): void {
  const { catalog } = context.session;
  const primary = table.indexes.find(({ kind }) => kind === 'primary');
  const isTouched = ({ parent }: ForeignKey): boolean => {
    const named = parent.columns.map((name) => catalog.findColumn(table, name));
    const columns = named.length > 0 ? named : (primary?.parts ?? []).map(({ column }) => column);
    return !changed || columns.some((column) => column && changed.includes(column));
  };
  const isKey = (column: Column): boolean =>
    primary?.parts.some((p) => p.column === column) ?? false;
  if (table.isExisting && (!changed || changed.some(isKey)))
    context.differs('does not run the actions of foreign keys that the database had before');
  for (const child of catalog.tables.filter(({ hasRows }) => hasRows))
    for (const key of child.foreignKeys) {
      const action = (changed ? key.onUpdate : key.onDelete) ?? 'NO ACTION';
      if (action === 'NO ACTION' || action === 'RESTRICT') continue;
      if (catalog.findTable([key.parent.schema, key.parent.name]) === table && isTouched(key))
        throw new Untranslatable(`a foreign key of ${child.name} would answer it with ${action}`);
    }
}

/** The list after SET. `context.scope` has the target's fields. */
export function assignmentsSql(context: Context, target: Target, list: Assignment[]): string {
  const { scope, session } = context;
  const values = new Map<Column, string>();
  for (const { path, value } of list) {
    if (path.length > 1 && !context.isMysql) throw unsupported('a part of a column');
    const column = session.catalog.column(target.table, path.at(-1) as string, target.line);
    const term = valueFor(context, target, column, value);
    values.set(column, term.sql);
    if (!context.isMysql || session.dialect.hasMode('SIMULTANEOUS_ASSIGNMENT')) continue;
    // In MySQL the assignments that follow see the new value.
    const old = target.fields.find((field) => field.column === column);
    const isOld = (field: Field): boolean =>
      field.column === column && field.qualifier === old?.qualifier;
    const renewed = (field: Field): Field => ({
      ...field,
      get term(): Term {
        return { ...term, sql: repeated(term), type: column.type };
      },
    });
    scope.fields = scope.fields.map((field) => (isOld(field) ? renewed(field) : field));
  }
  refuseActions(context, target.table, [...values.keys()]);
  return [...values].map(([column, sql]) => `${placeholderOf(column)} = ${sql}`).join(', ');
}
