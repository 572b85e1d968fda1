// The tables that SQLite has already, for a script that fills them.
import { rowsInTurn } from '../files/import-catalog';
import type { Connection } from '../types';
import type { Catalog } from './catalog';
import type { Column, Table } from './model';
import { quoteName } from './names';
import { typeOfDeclared } from './schema/types';
import type { Session } from './session';
import { sqlOfValue } from './sql-value';

interface ColumnRow {
  owner: string;
  name: string;
  type: string;
  isNotNull: number;
  /** Its place in the primary key, from 1. */
  pk: number;
  hidden: number;
  isRowid: number;
}

/** What pragma_table_xinfo gives as `hidden`. */
const VIRTUAL_COLUMN = 2;
const STORED_COLUMN = 3;

/** A primary key without an index is the rowid. A virtual table's module may be missing. */
const COLUMNS = `SELECT t.name AS owner, c.name, c.type, c."notnull" AS isNotNull, c.pk, c.hidden,
    c.pk AND NOT EXISTS (SELECT 1 FROM pragma_index_list(t.name, 'main') WHERE origin = 'pk') AS isRowid
  FROM main.sqlite_master AS t, pragma_table_xinfo(t.name, 'main') AS c
  WHERE t.type = 'table' AND t.rootpage > 0 AND substr(t.name, 1, 7) <> 'sqlite_' COLLATE NOCASE
  ORDER BY t.name, c.cid`;
/** Those that a foreign key can use. One with a COLLATE may compare otherwise than its columns. */
const UNIQUE_KEYS = `SELECT t.name AS owner, json_group_array(c.name) AS names
  FROM main.sqlite_master AS t, pragma_index_list(t.name, 'main') AS i,
    pragma_index_info(i.name, 'main') AS c
  WHERE t.type = 'table' AND t.rootpage > 0 AND i."unique" AND NOT i.partial AND i.origin <> 'pk'
    AND NOT instr(upper(ifnull((SELECT sql FROM main.sqlite_master WHERE name = i.name), t.sql)), 'COLLATE')
  GROUP BY i.name HAVING count(c.name) = count(*)`;
const OBJECTS = 'SELECT name, tbl_name AS owner FROM main.sqlite_master';
const TEMPORARY = "SELECT name FROM temp.sqlite_master WHERE type IN ('table', 'view')";

/** The highest number that each rowid column has had, by its table. */
async function lastNumbers(
  db: Connection,
  rowids: readonly ColumnRow[],
  hasSequence: boolean,
  signal: AbortSignal,
): Promise<Map<string, bigint>> {
  if (rowids.length === 0) return new Map();
  const highest = rowids.map(
    ({ owner, name }) =>
      `(${sqlOfValue(owner)}, (SELECT max(${quoteName(name)}) FROM main.${quoteName(owner)}))`,
  );
  const counters = 'UNION ALL SELECT name, CAST(seq AS INTEGER) FROM main.sqlite_sequence';
  const query = `SELECT column1 AS owner, CAST(ifnull(max(column2), 0) AS TEXT) AS last
    FROM (SELECT * FROM (VALUES ${highest.join()}) ${hasSequence ? counters : ''}) GROUP BY 1`;
  const rows = await rowsInTurn<{ owner: string; last: string }>(db, query, signal);
  return new Map(rows.map(({ owner, last }) => [owner, BigInt(last)]));
}

function addColumn(catalog: Catalog, table: Table, row: ColumnRow): Column {
  const column = catalog.newColumn(row.name, typeOfDeclared(row.type), 0);
  column.isNotNull = row.isNotNull === 1;
  if (row.hidden >= VIRTUAL_COLUMN)
    column.generated = { expression: [], isStored: row.hidden === STORED_COLUMN };
  table.columns.push(column);
  if (row.pk > 0) {
    const key = (table.indexes[0] ??= { kind: 'primary', parts: [], line: 0 });
    key.parts[row.pk - 1] = { column };
  }
  return column;
}

async function addUniqueKeys(db: Connection, catalog: Catalog, signal: AbortSignal): Promise<void> {
  const keys = await rowsInTurn<{ owner: string; names: string }>(db, UNIQUE_KEYS, signal);
  for (const { owner, names } of keys) {
    const table = catalog.existing.get(owner.toLowerCase());
    if (table?.name !== owner) continue;
    const wanted = new Set(JSON.parse(names) as string[]);
    const parts = table.columns
      .filter(({ name }) => wanted.has(name))
      .map((column) => ({ column }));
    table.indexes.push({ kind: 'unique', parts, line: 0 });
  }
}

/** Tells `catalog` what the database has. The caller has the connection's turn. */
export async function readExisting(
  db: Connection,
  catalog: Catalog,
  signal: AbortSignal,
): Promise<void> {
  for (const { name } of await rowsInTurn<{ name: string }>(db, TEMPORARY, signal))
    catalog.temporaryNames.add(name.toLowerCase());
  const objects = await rowsInTurn<{ name: string; owner: string }>(db, OBJECTS, signal);
  if (objects.length === 0) return;
  for (const { name, owner } of objects) catalog.takenNames.set(name, owner);
  const rows = await rowsInTurn<ColumnRow>(db, COLUMNS, signal);
  const rowids = rows.filter(({ isRowid }) => isRowid);
  const last = await lastNumbers(db, rowids, catalog.takenNames.has('sqlite_sequence'), signal);
  let table: Table | undefined;
  for (const row of rows) {
    if (table?.name !== row.owner) {
      table = { ...catalog.newTable([row.owner], 0), isExisting: true };
      catalog.existing.set(row.owner.toLowerCase(), table);
    }
    const column = addColumn(catalog, table, row);
    const next = (last.get(row.owner) ?? 0n) + 1n;
    if (row.isRowid) column.counter = { name: row.owner, next, first: next, step: 1n };
  }
  await addUniqueKeys(db, catalog, signal);
}

/** A DROP takes away what SQLite has only to make room for the script's own. */
export function warnOfKept(session: Session): void {
  const { tables, views, dropped } = session.catalog;
  const defined = new Set([...tables, ...views].map(({ name }) => name.toLowerCase()));
  for (const { name } of dropped.filter((each) => each.kind === 'table' && each.isExisting)) {
    const message = `the table ${name} was kept, because the script drops it and does not define it again`;
    if (!defined.has(name.toLowerCase())) session.warn('NOT_RUN', 0, message);
  }
}
