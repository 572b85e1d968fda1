// Rows from JavaScript. They are no format of a file, so the list of formats lacks them.
import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { Job } from '../connection/job';
import { streamError } from '../errors';
import { checkUnread } from '../io/input';
import { RecordSpool } from '../io/record-spool';
import { RowEncoder } from '../io/row-encoder';
import { importSettings } from '../io/run-import';
import { tableFacts } from '../io/table-result';
import { checkUnreadWebStream } from '../io/web-source';
import type { PartReport, Setting } from '../native';
import { badValue } from '../options/checks';
import { parseOptions } from '../options/parse';
import { orEmpty } from '../options/rows';
import type { Specs } from '../options/spec';
import { targetSpecs, type Target } from '../options/target';
import type { Connection, TableResult } from '../types';

export type ImportRowsOptions = Omit<Target, 'encoding'>;

/** An array, a generator, a stream in object mode or a database's cursor. */
export type RowSource = Iterable<object> | AsyncIterable<object>;

/** The event loop gets a turn this often, however slowly the rows are made. */
const TURN_MILLISECONDS = 10;
const ROWS_PER_CLOCK_READING = 16;

const importRowsSpecs = Object.fromEntries(
  Object.entries(targetSpecs).filter(([option]) => option !== 'encoding'),
) as Omit<typeof targetSpecs, 'encoding'> satisfies Specs<ImportRowsOptions>;

function checkRowSource(rows: RowSource): void {
  const isObject = typeof rows === 'object' && rows !== null && !ArrayBuffer.isView(rows);
  if (!isObject || !(Symbol.iterator in rows || Symbol.asyncIterator in rows))
    throw badValue('the rows', 'an array, an iterable or an async iterable of objects', rows);
  if (rows instanceof Readable) checkUnread(rows);
  checkUnreadWebStream(rows);
}

/** Unless the import `skips`, this ends at the first row that is rejected. */
async function encode(
  rows: RowSource,
  encoder: RowEncoder,
  spool: RecordSpool,
  skips: boolean,
  signal: AbortSignal,
): Promise<void> {
  let turnAt = performance.now() + TURN_MILLISECONDS;
  const isTurnDue = (): boolean =>
    encoder.rows % ROWS_PER_CLOCK_READING === 0 && performance.now() >= turnAt;
  const giveTurn = async (): Promise<void> => {
    await setImmediate();
    turnAt = performance.now() + TURN_MILLISECONDS;
  };
  const add = (row: unknown): void => {
    encoder.add(row);
    spool.flushIfFull();
  };
  const isDoomed = (): boolean => encoder.hasRejected && !skips;

  try {
    // Two loops, because `for await` would cost each row of an array a promise.
    if (Symbol.asyncIterator in rows) {
      for await (const row of rows) {
        if (signal.aborted) break; // The spool may be closed by now.
        add(row);
        if (isTurnDue()) await giveTurn();
        if (isDoomed() || signal.aborted) break;
      }
    } else {
      for (const row of rows) {
        add(row);
        if (isDoomed()) break;
        if (!isTurnDue()) continue;
        await giveTurn();
        if (signal.aborted) break;
      }
    }
  } catch (error) {
    throw streamError('read the rows', error);
  }
}

/** Reads all of the rows, and says where the native side finds them. */
async function gather(
  job: Job,
  rows: RowSource,
  encoder: RowEncoder,
  skips: boolean,
): Promise<Setting> {
  const spool = new RecordSpool(encoder.writer, job.scratch);
  try {
    job.signal.throwIfAborted();
    await job.unlessStopped(encode(rows, encoder, spool, skips, job.signal));
    job.signal.throwIfAborted();
    return spool.finish();
  } catch (error) {
    if (rows instanceof Readable) rows.destroy();
    throw error;
  } finally {
    spool.close();
  }
}

/**
 * Loads objects into a table, all or nothing: a row for each, and a column for each field.
 *
 * @example
 * await importRows(db, [{ id: 1n, seen: new Date() }], { table: 'users', onConflict: 'update' });
 */
export async function importRows(
  db: Connection,
  rows: RowSource,
  options: ImportRowsOptions,
): Promise<TableResult> {
  const parsed = parseOptions(orEmpty(options), importRowsSpecs);
  checkRowSource(rows);
  return Job.run(db, parsed, async (job) => {
    const encoder = new RowEncoder(parsed.maxRecordBytes);
    const input = await gather(job, rows, encoder, parsed.onError === 'skip');
    // Only now, so that whatever makes the rows may use the connection.
    await job.takeTurn();
    const { parts } = await job.start([
      input,
      ...importSettings('records', parsed, importRowsSpecs),
    ]);
    job.warnings.push(...encoder.warnings());
    return { ...job.finish(), ...tableFacts(parts?.[0] as PartReport, parsed.dryRun) };
  });
}
