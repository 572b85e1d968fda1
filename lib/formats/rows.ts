// Rows from JavaScript. They are no format of a file, so the list of formats lacks them.
import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { Job } from '../connection/job';
import { streamError } from '../errors';
import { checkUnread, peek, spool } from '../io/input';
import { RowEncoder } from '../io/row-encoder';
import { importSettings } from '../io/run-import';
import { tableFacts } from '../io/table-result';
import { checkUnreadWebStream } from '../io/web-source';
import type { PartReport, Setting } from '../native';
import { badValue } from '../options/checks';
import { parseOptions } from '../options/parse';
import type { Specs } from '../options/spec';
import { targetSpecs, type Target } from '../options/target';
import type { Connection, TableResult } from '../types';

export type ImportRowsOptions = Omit<Target, 'encoding'>;

/** An array, a generator, a stream in object mode or a database's cursor. */
export type RowSource = Iterable<object> | AsyncIterable<object>;

const CHUNK_BYTES = 128 * 1024;
/** Fewer bytes than this need no temporary file. */
const DIRECT_BYTES = 1024 * 1024;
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

/** The file of records. Unless the import `skips`, it ends at the first row that is rejected. */
async function* encode(
  rows: RowSource,
  encoder: RowEncoder,
  skips: boolean,
  signal: AbortSignal,
): AsyncGenerator<Buffer> {
  const { writer } = encoder;
  let turnAt = performance.now() + TURN_MILLISECONDS;
  const isTurnDue = (): boolean => performance.now() >= turnAt;
  const isDoomed = (): boolean => encoder.hasRejected && !skips;
  const mustPause = (): boolean =>
    writer.size >= CHUNK_BYTES || (encoder.rows % ROWS_PER_CLOCK_READING === 0 && isTurnDue());
  async function* pause(): AsyncGenerator<Buffer> {
    if (writer.size >= CHUNK_BYTES) yield writer.take();
    if (isTurnDue()) {
      await setImmediate();
      turnAt = performance.now() + TURN_MILLISECONDS;
    }
  }

  signal.throwIfAborted();
  try {
    // Two loops, because `for await` would cost each row of an array a promise.
    if (Symbol.asyncIterator in rows) {
      for await (const row of rows) {
        encoder.add(row);
        if (mustPause()) yield* pause();
        if (isDoomed() || signal.aborted) break;
      }
    } else {
      for (const row of rows) {
        encoder.add(row);
        if (isDoomed()) break;
        if (!mustPause()) continue;
        yield* pause();
        if (signal.aborted) break;
      }
    }
  } catch (error) {
    throw streamError('read the rows', error);
  }
  signal.throwIfAborted();
  yield writer.finish();
}

async function gather(job: Job, chunks: AsyncGenerator<Buffer>): Promise<Setting> {
  const [head, whole] = await job.unlessStopped(peek(chunks, DIRECT_BYTES));
  if (head.length < DIRECT_BYTES) return ['bytes', head];
  try {
    return await spool(job, whole, whole);
  } finally {
    // If the file could not be made, nothing has told the rows' producer yet.
    chunks.return(undefined).catch(() => {});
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
  const parsed = parseOptions(options, importRowsSpecs);
  checkRowSource(rows);
  return Job.run(db, parsed, async (job) => {
    const encoder = new RowEncoder(parsed.maxRecordBytes);
    const chunks = encode(rows, encoder, parsed.onError === 'skip', job.signal);
    const input = await gather(job, chunks).catch((error: unknown) => {
      if (rows instanceof Readable) rows.destroy();
      throw error;
    });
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
