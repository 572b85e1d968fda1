// CREATE TABLE, from its own columns or LIKE another.
import type { Cursor } from '../../cursor';
import type { Column, Table } from '../../model';
import { buildColumn } from './columns';
import type { Context, Key } from './context';
import { noElements, placeColumn, readElements, settleTable, warnOfPeriods } from './elements';
import { dropIfDefined } from './relations';
import { addKey } from './table-keys';
import {
  acceptTableOption,
  applyTableOptions,
  seesQuery,
  type TableOptions,
} from './table-options';
import { acceptIfNotExists } from './words';

/** The words between CREATE and the kind of object. */
export interface Creation {
  replaces: boolean;
  isTemporary: boolean;
  line: number;
}

type Filler = (table: Table) => void;

function refuseQuery(cursor: Cursor, name: string): never {
  const message = `cannot create the table ${name} from a query; define its columns, and fill it with INSERT`;
  throw cursor.error('UNSUPPORTED', message);
}

/** The copy has no foreign keys, and its counter starts anew. */
function copyTable(context: Context, source: Table, table: Table): void {
  const copies = new Map<Column | undefined, Column>();
  for (const column of source.columns) {
    const { id, line } = context.catalog.newColumn(column.name, column.type, table.line);
    const copy = {
      ...column,
      id,
      line,
      formerNames: [...column.formerNames],
      hasWideValues: undefined,
    };
    if (column.counter && !column.counter.isSequence)
      copy.counter = { name: `${table.name}.${column.name}`, next: 1n, step: 1n };
    copies.set(column, copy);
  }
  const copyKey = <Kind extends Key>(key: Kind, changes: Partial<Kind>): Kind => {
    const copy = { ...key, ...changes, line: table.line };
    context.madeUpNames.set(copy, context.madeUpNames.get(key) ?? []);
    return copy;
  };
  table.columns = [...copies.values()];
  table.checks = source.checks.map((check) => copyKey(check, {}));
  table.indexes = source.indexes.map((index) =>
    copyKey(index, {
      parts: index.parts.map((part) => ({ ...part, column: copies.get(part.column) })),
    }),
  );
  const { collation, engine, absentIndexes } = context.factsOf(source);
  Object.assign(context.factsOf(table), {
    collation,
    engine,
    absentIndexes: new Set(absentIndexes),
  });
}

function readLike(context: Context, cursor: Cursor): Filler {
  const isEnclosed = cursor.accept('(');
  cursor.expect('LIKE');
  const source = context.catalog.table(cursor.path(), cursor.line);
  if (source.isExisting)
    throw cursor.error(
      'UNSUPPORTED',
      `cannot copy the table ${source.name}, which the script did not create`,
    );
  if (isEnclosed) cursor.expect(')');
  cursor.expectEnd();
  return (table) => copyTable(context, source, table);
}

function readDefinition(context: Context, cursor: Cursor, name: string): Filler {
  const elements =
    cursor.sees('(') && !seesQuery(cursor) ? readElements(context, cursor) : undefined;
  const options: TableOptions = {};
  while (acceptTableOption(cursor, options)) cursor.accept(',');
  if (seesQuery(cursor)) refuseQuery(cursor, name);
  if (!cursor.isAtEnd) throw cursor.unexpected('an option of the table');
  if (!elements && options.engine === undefined)
    throw cursor.unexpected('the columns of the table');
  const { columns, keys } = elements ?? noElements();

  return (table) => {
    context.factsOf(table).collation = context.collations.get(table.schema);
    applyTableOptions(context, table, options, table.line);
    for (const column of columns) placeColumn(context, table, buildColumn(context, table, column));
    for (const key of keys) addKey(context, table, key);
    if (elements) warnOfPeriods(context, table, elements);
    settleTable(context, table, table.line);
  };
}

/** From after the word TABLE. */
export function createTable(context: Context, cursor: Cursor, creation: Creation): void {
  const { catalog } = context;
  const isOptional = acceptIfNotExists(cursor);
  const path = cursor.path();
  const name = path.at(-1) as string;
  const isCopy = cursor.sees('LIKE') || cursor.sees('(', 'LIKE');
  const fill = isCopy ? readLike(context, cursor) : readDefinition(context, cursor, name);

  const standing = catalog.find(path);
  const isStandingTemporary = standing?.kind === 'table' && standing.isTemporary === true;
  if (standing && creation.isTemporary !== isStandingTemporary)
    throw cursor.error(
      'UNSUPPORTED',
      `cannot have a temporary table ${name} beside another of that name`,
    );
  if (isOptional && (creation.isTemporary ? standing : catalog.has(path))) return;
  if (creation.replaces) dropIfDefined(context, path, 'table', creation.line);

  const table = catalog.addTable(path, creation.line);
  if (creation.isTemporary) table.isTemporary = true;
  try {
    fill(table);
  } catch (error) {
    // The statement may be skipped, and must then leave nothing.
    catalog.drop(table);
    throw error;
  }
}
