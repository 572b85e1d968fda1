// Whole queries: common tables, set operations, and subqueries that give one column.
import { flagsOf, grouped, unifyResults } from '../comparisons';
import type { Context } from '../context';
import { qualify, Scope, type Field, type Rows } from '../scope';
import type { Body, CommonTable, Compound, Expression, Query } from '../syntax/tree';
import { scaleOf, type Term } from '../term';
import { translate } from '../translate';
import { unsupported, Untranslatable } from '../untranslatable';
import { findResult, orderSql } from './order';
import { resultName, translateSelect } from './select';
import { renamed } from './sources';

function translateBody(context: Context, body: Body): Rows {
  return context.nested(() => {
    if (body.kind === 'query') return translateQuery(context, body);
    return body.kind === 'select'
      ? translateSelect(context, body)
      : translateCompound(context, body);
  });
}

function pairUp(left: Rows, right: Rows): [Field, Field][] {
  if (left.fields.length !== right.fields.length)
    throw new Untranslatable('its queries differ in their number of columns');
  return left.fields.map((field, at) => [field, right.fields[at] as Field]);
}

function translateCompound(context: Context, compound: Compound): Rows {
  const { operator } = compound;
  const left = translateBody(context, compound.left);
  const right = translateBody(context, compound.right);
  const columns = pairUp(left, right).map(([one, other], at) => {
    const { terms, type } = unifyResults(context, [one.term, other.term]);
    const term = { sql: resultName(at), type, ...flagsOf(terms) };
    return { terms, field: { name: one.name, term } };
  });
  const operands = [left, right].map((rows, side) => {
    const items = columns.map(({ terms, field }) => {
      const { sql } = terms[side] as Term;
      return operator === 'UNION ALL' ? sql : grouped(context, { ...field.term, sql });
    });
    const { kind } = side === 0 ? compound.left : compound.right;
    const isBare = kind === 'select' || (kind === 'compound' && side === 0);
    if (isBare && items.every((sql, at) => sql === resultName(at))) return rows.sql;
    const named = items.map((sql, at) => `${sql} AS ${resultName(at)}`);
    return `SELECT ${named.join(', ')} FROM (${rows.sql})`;
  });
  return { sql: operands.join(`\n${operator}\n`), fields: columns.map(({ field }) => field) };
}

/** A name for a common table that hides none of the script's tables. */
function freeName(context: Context): string {
  const { relations, existing } = context.session.catalog;
  for (;;) {
    const name = `with${context.newAlias()}`;
    const isTaken = relations.some((relation) => relation.name.toLowerCase() === name);
    if (!isTaken && !existing.has(name)) return name;
  }
}

/** The results of a query as the columns of a table, which are constants no more. */
function asColumns(fields: Field[]): Field[] {
  return fields.map(({ name, term }) => {
    return { name, term: { sql: term.sql, type: term.type, ...flagsOf([term]) } };
  });
}

/** SQLite wants the table itself once in the FROM of the second SELECT, and no aggregate there. */
function translateRecursive(context: Context, table: CommonTable, name: string): Rows | undefined {
  const { body, order, limit, commonTables } = table.query;
  const isPlain = order.length === 0 && limit === undefined && commonTables.length === 0;
  if (!isPlain || body.kind !== 'compound' || body.right.kind !== 'select') return undefined;
  const first = translateBody(context, body.left);
  const fields = asColumns(renamed(first.fields, table.columnNames));
  const scope = new Scope([], context.scope);
  scope.commonTables.set(table.name, { sql: name, fields });
  const { right } = body;
  const step = context.within(scope, () => translateSelect(context, right));
  const uses = step.sql.split(`${name} AS `).length - 1;
  if (uses === 0) return undefined;
  const isAlike = pairUp(first, step).every(([{ term: one }, { term: other }]) => {
    const hasScale = one.type.kind !== 'decimal' || scaleOf(one.type) === scaleOf(other.type);
    return one.type.kind === other.type.kind && hasScale && !other.isInexact && !other.isWide;
  });
  const isNested = step.sql.includes('(SELECT') || step.sql.includes(' OVER (');
  const isUnion = body.operator === 'UNION ALL' || (body.operator === 'UNION' && !context.isMysql);
  if (uses > 1 || !isAlike || isNested || !isUnion || right.groups.length > 0)
    throw unsupported('such a recursive query');
  return { sql: `SELECT * FROM (${first.sql})\n${body.operator}\n${step.sql}`, fields };
}

function translateCommonTables(context: Context, { commonTables, isRecursive }: Query): string {
  if (commonTables.length === 0) return '';
  const definitions = commonTables.map((table) => {
    const name = freeName(context);
    const recursive = isRecursive ? translateRecursive(context, table, name) : undefined;
    const { sql, fields } = recursive ?? translateQuery(context, table.query);
    const columns = asColumns(renamed(fields, table.columnNames));
    context.scope.commonTables.set(table.name, { sql: name, fields: columns });
    return `${name} AS (${sql})`;
  });
  return `WITH ${isRecursive ? 'RECURSIVE ' : ''}${definitions.join(',\n')}\n`;
}

function translateOrdered(context: Context, query: Query): Rows {
  const { body, order, limit, offset } = query;
  if (body.kind === 'select') return translateSelect(context, body, query);
  const rows = translateBody(context, body);
  const isBare = body.kind === 'compound' || query.commonTables.length === 0;
  if (isBare && order.length === 0 && limit === undefined && offset === undefined) return rows;
  const alias = context.newAlias();
  const results = qualify(rows.fields, alias);
  const termOf = (node: Expression): Term =>
    findResult(context, node, results) ?? translate(context, node);
  const clauses = context.within(new Scope(results), () => orderSql(context, query, termOf));
  return { sql: `SELECT * FROM (${rows.sql}) AS ${alias}${clauses}`, fields: rows.fields };
}

export function translateQuery(context: Context, query: Query): Rows {
  return context.within(new Scope([], context.scope), () => {
    if (!context.allowsQueries) throw new Untranslatable('it has a subquery');
    const common = translateCommonTables(context, query);
    const { sql, fields } = translateOrdered(context, query);
    return { sql: common + sql, fields };
  });
}

export function translateSubquery(context: Context, query: Query): { sql: string; item: Term } {
  const { sql, fields } = translateQuery(context, query);
  const [field, other] = asColumns(fields);
  if (!field || other) throw unsupported('a row of values');
  return { sql, item: field.term };
}
