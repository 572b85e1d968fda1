// INSERT … SELECT, and INSERTs that update the row that they collide with.
import type { Column, Index } from '../../model';
import { placeholderOf } from '../../names';
import type { Context } from '../context';
import { translateQuery } from '../queries/query';
import { fieldsOf, INSERTED, qualify, Scope } from '../scope';
import type { Given, Insert, Upsert } from '../syntax/changes';
import type { Query } from '../syntax/tree';
import type { Term } from '../term';
import { translateCondition } from '../translate';
import { unsupported, Untranslatable } from '../untranslatable';
import { assignmentsSql, refuseActions, stored, valueFor, type Target } from './assignments';

const listColumns = (columns: Column[]): string => `(${columns.map(placeholderOf).join(', ')})`;

/** The columns that that many values go to. PostgreSQL lets the last ones be left out. */
function columnsFor(context: Context, target: Target, insert: Insert, count: number): Column[] {
  const { table, line } = target;
  const named = insert.columns?.map((name) => context.session.catalog.column(table, name, line));
  const all = table.columns.filter(({ isInvisible }) => !isInvisible);
  const columns = named ?? (context.isMysql ? all : all.slice(0, count));
  if (columns.length === count) return columns;
  throw new Untranslatable(`it gives ${count} values for ${columns.length} columns`);
}

/** MySQL numbers a row that gives 0. */
function counted(context: Context, { counter }: Column, { sql }: Term): string {
  const keepsZero = !context.isMysql || context.session.dialect.hasMode('NO_AUTO_VALUE_ON_ZERO');
  return counter && !counter.isSequence && !keepsZero ? `nullif(${sql}, 0)` : sql;
}

function selectedRows(context: Context, target: Target, insert: Insert, query: Query): string {
  const { sql, fields } = translateQuery(context, query);
  const columns = columnsFor(context, target, insert, fields.length);
  const values = fields.map(({ term }, at) => {
    const column = columns[at] as Column;
    return counted(context, column, stored(context, column, term));
  });
  // The LIMIT keeps the rows in their order, and the WHERE tells an upsert's ON from a join's.
  const sorted = /\nORDER BY [^\n]*$/.test(sql) && query.order.length > 0 ? `${sql} LIMIT -1` : sql;
  return `${listColumns(columns)} SELECT ${values.join(', ')} FROM (${sorted}) WHERE 1`;
}

function writtenRow(context: Context, target: Target, insert: Insert, row: Given[]): string {
  const columns = columnsFor(context, target, insert, row.length);
  const given = columns.filter((_, at) => row[at] !== undefined);
  const values = columns.flatMap((column, at) =>
    row[at] ? counted(context, column, valueFor(context, target, column, row[at])) : [],
  );
  if (given.length === 0) throw unsupported('a row of defaults alone');
  return `${listColumns(given)} VALUES (${values.join(', ')})`;
}

function keyColumns(context: Context, { table, line }: Target, upsert: Upsert): Column[] {
  const { columns = [], constraint } = upsert;
  if (constraint === undefined)
    return columns.map((name) => context.session.catalog.column(table, name, line));
  const isIt = ({ name, kind }: Index): boolean =>
    constraint === (name ?? (kind === 'primary' && `${table.name}_pkey`));
  const parts = table.indexes.find(isIt)?.parts.flatMap(({ column }) => column ?? []);
  if (!parts) throw new Untranslatable(`the script does not name a key ${constraint}`);
  return parts;
}

function upsertSql(context: Context, target: Target, upsert: Upsert): string {
  const key = keyColumns(context, target, upsert);
  const head = ` ON CONFLICT ${key.length > 0 ? `${listColumns(key)} ` : ''}DO`;
  if (upsert.assignments.length === 0) return `${head} NOTHING`;
  const names = upsert.rowName ? [INSERTED, upsert.rowName] : [INSERTED];
  const inserted = names
    .flatMap((name) => qualify(fieldsOf(target.table), 'excluded', name))
    .map((field) => ({ ...field, needsQualifier: true }));
  return context.within(new Scope([...target.fields, ...inserted]), () => {
    const where = upsert.where ? ` WHERE ${translateCondition(context, upsert.where)}` : '';
    return `${head} UPDATE SET ${assignmentsSql(context, target, upsert.assignments)}${where}`;
  });
}

/** One statement for each row that is written out. */
export function insertSql(context: Context, target: Target, insert: Insert): string[] {
  const { table } = target;
  const { rows, upsert, isReplace } = insert;
  if (isReplace) refuseActions(context, table);
  const tail = upsert ? upsertSql(context, target, upsert) : '';
  const bodies = Array.isArray(rows)
    ? rows.map((row) => {
        context.tableCount = 0;
        return writtenRow(context, target, insert, row);
      })
    : [selectedRows(context, target, insert, rows)];
  const isLeftOut = ({ name, counter }: Column): boolean =>
    counter !== undefined && insert.columns !== undefined && !insert.columns.includes(name);
  const leavesGaps = upsert !== undefined || context.isMysql;
  if (leavesGaps && table.columns.some(isLeftOut))
    context.differs("leaves no gaps in the counter's numbers, where the server may");
  if (upsert || isReplace) table.reliesOnKeys = true;
  const verb = isReplace ? 'INSERT OR REPLACE' : 'INSERT';
  return bodies.map((body) => `${verb} INTO ${target.sql} ${body}${tail}`);
}
