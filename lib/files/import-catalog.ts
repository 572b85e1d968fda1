// What an import by name has to know of the database beforehand.
import { Writable } from 'node:stream';
import { exportJson } from '../formats/json';
import { quoteName } from '../options/checks';
import type { Connection } from '../types';
import { fileNamesFor } from './export-names';

interface Place {
  schema?: string;
  signal?: AbortSignal;
}

/** An export is the one way to read rows that is alike on every driver. */
async function namesFrom(db: Connection, query: string, signal?: AbortSignal): Promise<string[]> {
  const chunks: Buffer[] = [];
  const collector = new Writable({
    write(chunk: Buffer, _, done): void {
      chunks.push(chunk);
      done();
    },
  });
  await exportJson(db, collector, { query, signal });
  const rows = JSON.parse(Buffer.concat(chunks).toString()) as { name: string }[];
  return rows.map(({ name }) => name);
}

/** Without SQLite's own. `types` is a list in SQL. */
function namesOfType(
  db: Connection,
  types: string,
  { schema = 'main', signal }: Place,
): Promise<string[]> {
  const query = `SELECT name FROM ${quoteName(schema)}.sqlite_master
    WHERE type IN (${types}) AND substr(name, 1, 7) <> 'sqlite_' COLLATE NOCASE`;
  return namesFrom(db, query, signal);
}

/** The tables and views. */
export const objectsOf = (db: Connection, place: Place): Promise<string[]> =>
  namesOfType(db, "'table', 'view'", place);

/** The tables that an export puts into a file of another name, by the stem of that name. */
export async function tablesByStem(db: Connection, place: Place): Promise<Map<string, string>> {
  const tables = (await namesOfType(db, "'table'", place)).sort();
  const stems = fileNamesFor(tables, '');
  return new Map(stems.map((stem, i) => [stem, tables[i] as string]));
}
