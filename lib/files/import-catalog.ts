// What an import by name has to know of the database beforehand.
import { Writable } from 'node:stream';
import { exportJson } from '../formats/json';
import { CHUNKED, Handover } from '../io/run-export';
import { quoteName } from '../options/checks';
import type { Connection } from '../types';

interface Place {
  schema?: string;
  signal?: AbortSignal;
}

/** An export is the one way to read rows that is alike on every driver. */
async function rowsOf<Row>(db: Connection, query: string, signal?: AbortSignal): Promise<Row[]> {
  const chunks: Buffer[] = [];
  const collector = new Writable({
    write(chunk: Buffer, _, done): void {
      chunks.push(chunk);
      done();
    },
  });
  await exportJson(db, collector, { query, signal });
  return JSON.parse(Buffer.concat(chunks).toString()) as Row[];
}

/** As rowsOf, for a job that has the connection's turn, behind which an export would wait forever. */
export async function rowsInTurn<Row>(
  db: Connection,
  query: string,
  signal: AbortSignal,
): Promise<Row[]> {
  const chunks: Buffer[] = [];
  const handover = new Handover(async (job, settings) => {
    let { state } = await job.start([...settings, ...CHUNKED]);
    chunks.push(job.take());
    while (state === 'paused') {
      ({ state } = await job.step());
      chunks.push(job.take());
    }
    return job.finish();
  });
  await exportJson(db, handover as never, { query, signal });
  return JSON.parse(Buffer.concat(chunks).toString()) as Row[];
}

/** Without SQLite's own. `types` is a list in SQL. */
async function namesOfType(
  db: Connection,
  types: string,
  { schema = 'main', signal }: Place,
): Promise<string[]> {
  const query = `SELECT name FROM ${quoteName(schema)}.sqlite_master
    WHERE type IN (${types}) AND substr(name, 1, 7) <> 'sqlite_' COLLATE NOCASE`;
  const rows = await rowsOf<{ name: string }>(db, query, signal);
  return rows.map(({ name }) => name);
}

/** The tables and views. */
export const objectsOf = (db: Connection, place: Place): Promise<string[]> =>
  namesOfType(db, "'table', 'view'", place);

export const tablesOf = (db: Connection, place: Place): Promise<string[]> =>
  namesOfType(db, "'table'", place);
