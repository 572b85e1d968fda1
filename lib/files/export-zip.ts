// Packs an export's files into a zip.
import { createReadStream, createWriteStream, statSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { Job } from '../connection/job';
import { streamError } from '../errors';
import { BLOCK_BYTES } from '../io/deflate';
import { replaceFile } from '../io/replace-file';
import { zipBytes, type ZipEntry } from '../io/zip-writer';
import type { StagedFile } from './export-tables';

function* entriesOf(files: StagedFile[]): Generator<ZipEntry> {
  for (const { name, path } of files) {
    const { size, mode, mtime } = statSync(path);
    const highWaterMark = Math.min(size + 1, BLOCK_BYTES);
    const content = (): AsyncIterable<Buffer> => createReadStream(path, { highWaterMark });
    yield { name, content, roughSize: size, mode, modified: mtime };
  }
}

/** Replaces the file at the absolute `path` once the zip is whole. The job must have its turn. */
export async function writeZip(
  job: Job,
  path: string,
  files: StagedFile[],
  level?: number,
): Promise<void> {
  const { signal } = job;
  await replaceFile(job, path, async (temporaryPath) => {
    try {
      const zip = zipBytes(entriesOf(files), level);
      await pipeline(zip, createWriteStream(temporaryPath, { flags: 'r+' }), { signal });
    } catch (error) {
      signal.throwIfAborted();
      throw streamError(`write ${path}`, error);
    }
  });
}
