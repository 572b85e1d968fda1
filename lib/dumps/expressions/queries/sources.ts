// FROM: tables, views, subqueries and joins. Every one gets an alias of ours.
import type { Relation, Table } from '../../model';
import { placeholderOf } from '../../names';
import { choice, compare } from '../comparisons';
import type { Context } from '../context';
import { chain } from '../limits';
import { fieldsOf, isSameName, qualify, Scope, type Field, type Rows } from '../scope';
import type { Join, Source, TableSource } from '../syntax/tree';
import { translateCondition } from '../translate';
import { Untranslatable } from '../untranslatable';
import { translateQuery } from './query';
import { fieldsOfView } from './views';

export function renamed(fields: Field[], names: string[] = []): Field[] {
  if (names.length > fields.length) throw new Untranslatable('it names more columns than it has');
  return fields.map((field, at) => {
    const name = names[at];
    return name === undefined ? field : { name, term: field.term };
  });
}

function findRelation({ session, view, isMysql }: Context, path: string[]): Relation {
  const { catalog } = session;
  const name = path.at(-1) as string;
  const schemas = path.length === 1 ? (view?.searchPath ?? []) : [];
  const onPath = schemas.map((schema) => catalog.find([schema, name])).find(Boolean);
  const beside =
    view && path.length === 1 && !onPath ? catalog.find([view.schema, name]) : undefined;
  const usual = onPath ?? catalog.find(path) ?? catalog.findTable(path);
  const current = isMysql ? (beside ?? usual) : (usual ?? beside);
  if (!isMysql && beside && usual && beside !== usual)
    throw new Untranslatable(`the name ${name} could mean several tables`);
  // PostgreSQL's view keeps to its table through a RENAME, and MySQL's to the name.
  const hadName = (each: Relation): boolean =>
    !each.isDropped &&
    each.formerNames.includes(name) &&
    each.schema === (path.at(-2) ?? each.schema);
  const isOlder = current && view && current.id < view.id && current.formerNames.length === 0;
  const former = view && !isOlder && !(isMysql && current) ? catalog.relations.filter(hadName) : [];
  const candidates = new Set(current ? [current, ...former] : former);
  if (current && view && former.length > 0 && current.id > view.id) candidates.delete(current);
  const [found, other] = candidates;
  if (other) throw new Untranslatable(`the name ${name} could mean several tables`);
  if (found) return found;
  throw new Untranslatable(`it reads ${path.join('.')}, which the script does not define`);
}

/** Refuses a table whose rows SQLite's table of that name does not hold exactly. */
export function checkWhole({ session }: Context, table: Table, isOnly: boolean): void {
  const { name } = table;
  const { tables } = session.catalog;
  if (table.partitionOf || (isOnly && tables.some(({ partitionOf }) => partitionOf === table)))
    throw new Untranslatable(`it uses ${name} apart from the other partitions of its table`);
  if (!isOnly && tables.some((each) => !each.partitionOf && each.inherits?.includes(table)))
    throw new Untranslatable(`it uses ${name} with the rows of the tables that inherit it`);
}

function rowsOfRelation(context: Context, { path, isOnly }: TableSource): Rows {
  const relation = findRelation(context, path);
  context.uses.add(relation);
  const sql = placeholderOf(relation);
  if (relation.kind === 'view') {
    // Views are created after the rows.
    if (!context.view) throw new Untranslatable(`it reads the view ${relation.name}`);
    return { sql, fields: fieldsOfView(context, relation) };
  }
  checkWhole(context, relation, isOnly);
  return { sql, fields: fieldsOf(relation) };
}

function translateNamed(context: Context, source: Exclude<Source, Join>): Rows {
  let rows: Rows;
  let name = source.alias;
  let schema: string | undefined;
  if (source.kind === 'derived') {
    const { sql, fields } = translateQuery(context, source.query);
    rows = { sql: `(${sql})`, fields };
  } else {
    const { path } = source;
    const common = path.length === 1 ? context.scope.findCommonTable(path.join()) : undefined;
    rows = common ?? rowsOfRelation(context, source);
    if (!name) [name, schema] = path.toReversed();
  }
  const alias = context.newAlias();
  const fields = qualify(renamed(rows.fields, source.columnNames), alias, name);
  return { sql: `${rows.sql} AS ${alias}`, fields: fields.map((field) => ({ ...field, schema })) };
}

/** Joins on columns of the same names, each pair of which becomes one column. */
function joinUsing(context: Context, join: Join, left: Field[], right: Field[]): Rows {
  const { isMysql } = context;
  const visible = (fields: Field[]): Field[] => fields.filter((field) => !field.needsQualifier);
  const isShared = ({ name }: Field): boolean =>
    visible(right).some((field) => isSameName(field.name, name, isMysql));
  const [first, second] = isMysql && join.side === 'RIGHT' ? [right, left] : [left, right];
  const shared = visible(left).filter(isShared);
  const names = Array.isArray(join.using) ? join.using : shared.map(({ name }) => name);
  const pairs = names.map((name) => {
    const [one, other] = [left, right].map((side) => new Scope(side).findOwn([name], isMysql));
    if (!one || !other) throw new Untranslatable(`it joins on ${name}, which one side lacks`);
    return [one, other] as const;
  });
  // MySQL lists them as its first table does.
  const place = (pair: readonly Field[]): number => first.findIndex((each) => pair.includes(each));
  if (isMysql) pairs.sort((one, other) => place(one) - place(other));
  const merged = pairs.map(([one, other]): Field => {
    if (join.side !== 'FULL')
      return { name: one.name, term: (join.side === 'RIGHT' ? other : one).term };
    const term = choice(context, [one.term, other.term], (both) => `coalesce(${both.join(', ')})`);
    return { name: one.name, term };
  });
  const paired = new Set(pairs.flat());
  const rest = [...first, ...second].map((field) =>
    paired.has(field) ? { ...field, needsQualifier: true } : field,
  );
  const tests = pairs.map(([one, other]) => compare(context, '=', one.term, other.term).sql);
  return {
    sql: tests.length > 0 ? ` ON ${chain(tests, 'AND')}` : '',
    fields: [...merged, ...rest],
  };
}

function translateJoin(context: Context, join: Join): Rows {
  const left = translateSource(context, join.left);
  const right = translateSource(context, join.right);
  const keyword = join.side === 'INNER' ? 'JOIN' : `${join.side} JOIN`;
  const joined = join.right.kind === 'join' ? `(${right.sql})` : right.sql;
  const sql = `${left.sql}\n  ${keyword} ${joined}`;
  if (join.using) {
    const using = joinUsing(context, join, left.fields, right.fields);
    return { sql: sql + using.sql, fields: using.fields };
  }
  const fields = [...left.fields, ...right.fields];
  const { on } = join;
  if (!on) return { sql, fields };
  const scope = new Scope(fields, context.scope);
  return {
    sql: `${sql} ON ${context.within(scope, () => translateCondition(context, on))}`,
    fields,
  };
}

/** `context.scope` is the one around the query, since its tables do not see each other. */
export function translateSource(context: Context, source: Source): Rows {
  return context.nested(() => {
    if (source.kind === 'join') return translateJoin(context, source);
    context.countTables(1);
    return translateNamed(context, source);
  });
}
