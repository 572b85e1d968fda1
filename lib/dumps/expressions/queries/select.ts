// One SELECT. Its results are named c1, c2 and so on.
import { isApproximate, shown } from '../arithmetic';
import { grouped } from '../comparisons';
import type { Context } from '../context';
import { Scope, type Field, type Rows } from '../scope';
import type { Expression, Item, Query, Select } from '../syntax/tree';
import type { Term } from '../term';
import { translate, translateCondition, translateWhere } from '../translate';
import { unsupported, Untranslatable } from '../untranslatable';
import { findResult, isConstant, orderSql } from './order';
import { translateSource } from './sources';

const MAX_COLUMNS = 2000;
const NO_NAME = '?column?';
/** PostgreSQL names a cast of a constant for its type, by the name that it has inside. */
const INNER_TYPE_NAMES = new Map(
  Object.entries({ smallint: 'int2', int: 'int4', bigint: 'int8', decimal: 'numeric' }),
);

export const resultName = (at: number): string => `c${at + 1}`;

function postgresName(node: Expression): string {
  if (node.kind === 'column') return node.path.at(-1) as string;
  if (node.kind === 'call') return node.name;
  if (node.kind === 'exists' || node.kind === 'array') return node.kind;
  if (node.kind === 'collate') return postgresName(node.operand);
  if (node.kind === 'subquery' && node.query.body.kind === 'select') {
    const [item] = node.query.body.items;
    return item?.kind === 'value' ? (item.alias ?? postgresName(item.expression)) : NO_NAME;
  }
  if (node.kind !== 'cast' && node.kind !== 'case') return NO_NAME;
  const inner = node.kind === 'cast' ? node.operand : node.otherwise;
  const name = inner ? postgresName(inner) : NO_NAME;
  if (name !== NO_NAME) return name;
  return node.kind === 'cast' ? (INNER_TYPE_NAMES.get(node.type.name) ?? node.type.name) : 'case';
}

function nameOf(context: Context, { expression, alias, text }: Item & { kind: 'value' }): string {
  if (alias !== undefined) return alias;
  if (!context.isMysql || expression.kind === 'column') return postgresName(expression);
  const isString = expression.kind === 'literal' && expression.literal.kind === 'string';
  return isString ? text.slice(1, -1) : text;
}

function expandStar({ scope, view }: Context, qualifier?: string): Field[] {
  // A view's star stands for the columns that there were when it was made.
  const lastLine = view?.query.at(-1)?.line ?? Infinity;
  const fields = scope.fields.filter(({ column, ...field }) => {
    if (column && (column.isInvisible || column.line > lastLine)) return false;
    return qualifier === undefined ? !field.needsQualifier : field.qualifier === qualifier;
  });
  if (fields.length === 0) throw new Untranslatable('it has a star that stands for no column');
  return fields.map(({ name, term }) => ({ name, term }));
}

function translateItems(context: Context, items: Item[]): Field[] {
  const results = items.flatMap((item) => {
    if (item.kind === 'star') return expandStar(context, item.qualifier);
    context.scope.wholeItem = item.expression;
    const term = shown(context, translate(context, item.expression));
    return { name: nameOf(context, item), term };
  });
  if (results.length > MAX_COLUMNS) throw new Untranslatable('it has too many columns');
  return results;
}

/** In GROUP BY and ORDER BY, SQLite sees no outer query. */
function translateKey(context: Context, node: Expression, result?: Term): Term {
  const { scope } = context;
  const { outerUses } = scope;
  const term = result ?? translate(context, node);
  const isOuter = ({ term: { sql } }: Field): boolean => term.sql.includes(sql);
  let hasOuter = scope.outerUses > outerUses;
  for (let outer = scope.outer; outer && result; outer = outer.outer)
    hasOuter ||= outer.fields.some(isOuter);
  if (hasOuter || term.finish) throw unsupported('such a key to group or sort by');
  return term;
}

function groupSql(context: Context, groups: Expression[], results: Field[]): string {
  if (groups.length === 0) return '';
  const keys = groups.map((node) => {
    const isColumn = node.kind === 'column' && context.scope.findOwn(node.path, context.isMysql);
    const term = translateKey(
      context,
      node,
      isColumn ? undefined : findResult(context, node, results),
    );
    return isConstant(term) ? 'NULL' : grouped(context, term);
  });
  return `\nGROUP BY ${keys.join(', ')}`;
}

/** MySQL lets the clauses after the items use their names. */
function addAliases({ scope, isMysql }: Context, results: Field[]): void {
  if (!isMysql) return;
  const isNew = ({ name, term }: Field): boolean =>
    !term.finish && !scope.fields.some((field) => field.name.toLowerCase() === name.toLowerCase());
  scope.fields = [...scope.fields, ...results.filter(isNew)];
}

function translateClauses(context: Context, select: Select, from: string, query?: Query): Rows {
  const { scope } = context;
  const where = select.where ? `\nWHERE ${translateWhere(context, select.where)}` : '';
  Object.assign(scope, { allowsAggregates: true, allowsWindows: true });
  const results = translateItems(context, select.items);
  Object.assign(scope, { allowsAggregates: false, allowsWindows: false });
  const groups = groupSql(context, select.groups, results);
  scope.allowsAggregates = scope.hasAggregates || groups !== '';
  addAliases(context, results);
  if (select.having && !scope.allowsAggregates) throw unsupported('HAVING without groups');
  const having = select.having ? `\nHAVING ${translateCondition(context, select.having)}` : '';
  scope.allowsWindows = true;
  const termOf = (node: Expression): Term =>
    translateKey(context, node, findResult(context, node, results));
  const order = query ? orderSql(context, query, termOf) : '';

  if (context.view && results.some(({ term }) => isApproximate(term))) context.approximate();

  const items = results.map(({ term }, at) => {
    const isCollated = !term.finish && (select.isDistinct || term.sql.includes(' COLLATE '));
    return `${isCollated ? grouped(context, term) : term.sql} AS ${resultName(at)}`;
  });
  const head = `SELECT ${select.isDistinct ? 'DISTINCT ' : ''}${items.join(', ')}`;
  const sql = head + from + where + groups + having + order;
  const fields = results.map(({ name, term }, at) => {
    return { name, term: { ...term, sql: resultName(at), finish: undefined, isNow: false } };
  });
  if (!results.some(({ term }) => term.finish)) return { sql, fields };
  if (select.isDistinct) throw unsupported('DISTINCT on sorted lists');
  const alias = context.newAlias();
  const finished = results.map(({ term }, at) => {
    const column = `${alias}.${resultName(at)}`;
    return `${term.finish?.(column) ?? column} AS ${resultName(at)}`;
  });
  return { sql: `SELECT ${finished.join(', ')}\nFROM (${sql}) AS ${alias}`, fields };
}

/** `query` is given if its ORDER BY and LIMIT are those of this SELECT. */
export function translateSelect(context: Context, select: Select, query?: Query): Rows {
  const source = select.from && translateSource(context, select.from);
  const from = source ? `\nFROM ${source.sql}` : '';
  const scope = new Scope(source?.fields, context.scope);
  return context.within(scope, () => translateClauses(context, select, from, query));
}
