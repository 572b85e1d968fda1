// What ALTER and DROP do to the model, in both dialects. SQLite gets each table in its final shape
// before any row, so a change that would give earlier rows another meaning is refused.
import { ImpexpError } from '../errors';
import type { Column, ColumnType, ForeignKey, Index, Relation, Table } from './model';
import { keepsValues, widensNumber } from './retyping';
import type { Session } from './session';
import type { Token } from './tokens';

const hasRows = (table: Table): boolean => Boolean(table.hasRows ?? table.partitionOf?.hasRows);

/** The error for a change that cannot be made once the table has rows. */
export function afterRows(table: Table, change: string, line: number): ImpexpError {
  const message = `cannot ${change} after rows were put into ${table.name}; load the script into its server, and import a dump of that`;
  return new ImpexpError('UNSUPPORTED', message, { line });
}

/** A script may fill a table that SQLite has already, and no more. */
export function refuseExisting(table: Table, line: number): void {
  if (!table.isExisting) return;
  const message = `cannot change the table ${table.name}, which the script did not create`;
  throw new ImpexpError('UNSUPPORTED', message, { line });
}

function isSameName(session: Session, one: string | undefined, other: string): boolean {
  if (session.dialect.name === 'postgres') return one === other;
  return one?.toLowerCase() === other.toLowerCase();
}

function mentions(session: Session, tokens: readonly Token[] | undefined, name: string): boolean {
  return (tokens ?? []).some((token, at, all) => {
    const isName = token.kind === 'word' || token.kind === 'name';
    return isName && all[at + 1]?.key !== '(' && isSameName(session, token.text, name);
  });
}

function expressionsOf({ columns, checks, indexes }: Table): (Token[] | undefined)[] {
  return [
    ...columns.map((column) => column.generated?.expression),
    ...checks.map((check) => check.expression),
    ...indexes.flatMap((index) => [index.where, ...index.parts.map((part) => part.expression)]),
  ];
}

function refersTo({ parent }: ForeignKey, table: Relation): boolean {
  return parent.schema === table.schema && parent.name === table.name;
}

/** Expressions keep a column's former name, so that name cannot pass to another column. */
function claimName(
  session: Session,
  table: Table,
  column: Column,
  name: string,
  line: number,
): void {
  const holder = session.catalog.findColumn(table, name);
  if (holder && holder !== column)
    throw new ImpexpError('SQL', `the table ${table.name} has the column ${name} twice`, { line });
  const wasUsed = table.columns.some(
    (other) => other !== column && other.formerNames.some((old) => isSameName(session, old, name)),
  );
  if (!wasUsed) return;
  const queries = session.catalog.views.map((view) => view.query);
  const onTable = queries.filter((query) => mentions(session, query, table.name));
  if (![...expressionsOf(table), ...onTable].some((each) => mentions(session, each, name))) return;
  const message = `cannot give the name ${name} to a second column of ${table.name}, since an expression uses it for the first`;
  throw new ImpexpError('UNSUPPORTED', message, { line });
}

/** Earlier rows get its default, so set that first. It goes last, or to the index `position`. */
export function addColumn(session: Session, table: Table, column: Column, position?: number): void {
  const { name, line } = column;
  refuseExisting(table, line);
  claimName(session, table, column, name, line);
  if (column.counter && hasRows(table))
    throw afterRows(table, `add the numbered column ${name}`, line);
  table.columns.splice(position ?? table.columns.length, 0, column);
}

/** Its keys and checks go with it, except that MySQL keeps the other parts of an index. */
export function dropColumn(session: Session, table: Table, column: Column, line: number): void {
  refuseExisting(table, line);
  if (hasRows(table)) throw afterRows(table, `drop the column ${column.name}`, line);
  const names = [column.name, ...column.formerNames];
  const uses = (tokens: Token[] | undefined): boolean =>
    names.some((name) => mentions(session, tokens, name));

  table.columns = table.columns.filter((each) => each !== column);
  session.catalog.droppedColumns.set(column.id, `${table.name}.${column.name}`);
  table.checks = table.checks.filter((check) => !uses(check.expression));
  table.foreignKeys = table.foreignKeys.filter((key) => !key.columns.includes(column));
  table.indexes = table.indexes.filter((index) => {
    const others = index.parts.filter((part) => part.column !== column && !uses(part.expression));
    const isWhole = others.length === index.parts.length && !uses(index.where);
    index.parts = others;
    return session.dialect.name === 'mysql' ? others.length > 0 : isWhole;
  });
  const needsIt = (key: ForeignKey): boolean =>
    refersTo(key, table) &&
    key.parent.columns.some((name) => isSameName(session, name, column.name));
  for (const child of session.catalog.tables)
    child.foreignKeys = child.foreignKeys.filter((key) => !needsIt(key));
}

export function renameColumn(
  session: Session,
  table: Table,
  column: Column,
  name: string,
  line: number,
): void {
  if (name === column.name) return;
  refuseExisting(table, line);
  claimName(session, table, column, name, line);
  const renamed = (old: string): string => (isSameName(session, old, column.name) ? name : old);
  for (const child of session.catalog.tables)
    for (const key of child.foreignKeys)
      if (refersTo(key, table)) key.parent.columns = key.parent.columns.map(renamed);
  column.formerNames.push(column.name);
  column.name = name;
}

/** After rows, the new type must hold each value of the old one as it is. */
export function retypeColumn(table: Table, column: Column, type: ColumnType, line: number): void {
  refuseExisting(table, line);
  if (hasRows(table) && !keepsValues(column.type, type) && !widensNumber(column, type))
    throw afterRows(table, `change the type of ${column.name}`, line);
  column.type = type;
}

/** Equal for expressions that are written alike. None is the same as NULL. */
function spell(tokens: readonly Token[] | undefined): string {
  const words = tokens?.map(
    ({ key, kind, bytes, text }) => key || [kind, bytes?.toString('hex') ?? text],
  );
  return JSON.stringify(words ?? ['NULL']);
}

/** `tokens` is undefined for DROP DEFAULT. */
export function setDefault(
  table: Table,
  column: Column,
  tokens: Token[] | undefined,
  line: number,
): void {
  refuseExisting(table, line);
  const mayBeUsed = hasRows(table) && !table.givenColumns?.has(column);
  if (mayBeUsed && spell(tokens) !== spell(column.default))
    throw afterRows(table, `change the default of ${column.name}`, line);
  column.default = tokens;
}

/** `generated` is undefined for a column that becomes an ordinary one. */
export function setGenerated(
  table: Table,
  column: Column,
  generated: Column['generated'],
  line: number,
): void {
  refuseExisting(table, line);
  if (hasRows(table) && spell(generated?.expression) !== spell(column.generated?.expression))
    throw afterRows(table, `change how ${column.name} is generated`, line);
  column.generated = generated;
}

export function dropIndex(table: Table, index: Index, line: number): void {
  refuseExisting(table, line);
  if (index.kind !== 'plain' && table.reliesOnKeys)
    throw afterRows(table, 'drop a key that decided between rows', line);
  table.indexes = table.indexes.filter((each) => each !== index);
}

/** Drops the foreign key, check or unique key of that name, and tells whether there was one. */
export function dropConstraint(
  session: Session,
  table: Table,
  name: string,
  line: number,
): boolean {
  refuseExisting(table, line);
  const isIt = (each: { name?: string }): boolean => isSameName(session, each.name, name);
  const index = table.indexes.find((each) => each.kind !== 'plain' && isIt(each));
  const isFound = index !== undefined || table.foreignKeys.some(isIt) || table.checks.some(isIt);
  if (index) dropIndex(table, index, line);
  table.foreignKeys = table.foreignKeys.filter((key) => !isIt(key));
  table.checks = table.checks.filter((check) => !isIt(check));
  return isFound;
}

/**
 * Drops a table with its partitions, or a view. PostgreSQL drops the foreign keys to a table too,
 * while MySQL keeps them for the next table of that name.
 */
export function dropRelation(session: Session, relation: Relation, line: number): void {
  const { catalog } = session;
  if (relation.kind === 'view') return catalog.drop(relation);
  refuseExisting(relation, line);
  const whole = relation.partitionOf;
  if (whole && !whole.isDropped && (whole.hasRows ?? relation.hasRows))
    throw afterRows(whole, `drop the partition ${relation.name}`, line);
  catalog.drop(relation);
  if (session.dialect.name === 'mysql') return;
  for (const table of catalog.tables) {
    table.foreignKeys = table.foreignKeys.filter((key) => !refersTo(key, relation));
    const isPart = table.partitionOf === relation || table.inherits?.includes(relation);
    if (isPart && !table.isDropped) dropRelation(session, table, line);
  }
}
