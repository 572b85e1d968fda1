// Whole databases, copied page by page.
import { createReadStream, createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { badValue, name, pathOf } from './options/checks';
import { Job } from './connection/job';
import { fieldOf, streamError } from './errors';
import { compressionOf, createCompressor, type Compression } from './io/compression';
import { BLOCK_BYTES } from './io/deflate';
import { checkSource, directInput, packingOf, readChunks, spool } from './io/input';
import { replaceFile } from './io/replace-file';
import type { Setting } from './native';
import { compressionSpecs, jobSpecs, type CompressionOptions } from './options/common';
import { parseOptions, toSettings } from './options/parse';
import type { Specs } from './options/spec';
import type { Connection, JobOptions, Source } from './types';

export interface SnapshotOptions extends JobOptions {
  /** `main` (the default) or the name of an attached database. */
  schema?: string;
}

export interface SaveOptions extends SnapshotOptions, CompressionOptions {}

export interface SnapshotResult {
  /** The size of the database, before compression. */
  bytes: number;
}

const specs = {
  schema: { rule: name, default: 'main' },
  ...jobSpecs,
} satisfies Specs<SnapshotOptions>;

export const saveSpecs = { ...specs, ...compressionSpecs } satisfies Specs<SaveOptions>;

const settingsFor = (kind: string, options: SnapshotOptions): Setting[] => [
  ['kind', kind],
  ...toSettings(options, specs),
];

function compress(job: Job, from: string, to: string, compression: Compression): Promise<void> {
  const { signal } = job;
  return replaceFile(job, to, async (temporaryPath) => {
    const file = createWriteStream(temporaryPath, { flags: 'r+' });
    try {
      const plain = createReadStream(from, { highWaterMark: BLOCK_BYTES });
      await pipeline(plain, createCompressor(compression), file, { signal });
    } catch (error) {
      signal.throwIfAborted();
      throw streamError(`write ${to}`, error);
    }
  });
}

/**
 * Writes a consistent database file, and replaces the target only once that is whole.
 *
 * @example
 * await saveDatabase(db, 'copy.db');
 */
export async function saveDatabase(
  db: Connection,
  to: string | URL,
  options: SaveOptions = {},
): Promise<SnapshotResult> {
  options = parseOptions(options, saveSpecs);
  const path = pathOf(to);
  if (path === undefined) throw badValue('the destination', 'a path or a file URL', to);
  const compression = compressionOf(options, path);
  return Job.run(db, options, async (job) => {
    const plain = compression ? job.scratch.file('database') : path;
    await job.takeTurn();
    await job.start([...settingsFor('save', options), ['path', plain]]);
    const { bytes } = job.finish();
    if (compression) await compress(job, plain, path, compression);
    return { bytes };
  });
}

/**
 * Replaces the connection's content, and leaves it untouched unless the input is a sound database.
 *
 * @example
 * await restoreDatabase(db, 'copy.db');
 */
export async function restoreDatabase(
  db: Connection,
  from: Source,
  options: SnapshotOptions = {},
): Promise<SnapshotResult> {
  options = parseOptions(options, specs);
  const source = checkSource(from);
  return Job.run(db, options, async (job) => {
    const restore = async (input: Setting): Promise<SnapshotResult> => {
      await job.takeTurn();
      const scratch = job.scratch.file('converted');
      await job.start([...settingsFor('restore', options), input, ['scratch', scratch]]);
      return { bytes: job.finish().bytes };
    };
    const direct = typeof source === 'string' && directInput(source);
    try {
      // Tried before looking for gzip: closing a database that another connection has open would
      // release its locks.
      if (direct) return await restore(direct);
    } catch (error) {
      if (fieldOf(error, 'code') !== 'WRONG_FORMAT' || !(await packingOf(job, source as string)))
        throw error;
    }
    return restore(await spool(job, source, readChunks(job, source)));
  });
}

/**
 * The bytes of a database file with the connection's content.
 *
 * @example
 * response.end(await serializeDatabase(db));
 */
export async function serializeDatabase(
  db: Connection,
  options: SnapshotOptions = {},
): Promise<Buffer> {
  options = parseOptions(options, specs);
  return Job.run(db, options, async (job) => {
    await job.takeTurn();
    await job.start(settingsFor('serialize', options));
    job.finish();
    return job.take();
  });
}
