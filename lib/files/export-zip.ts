// Packs an export's files into a zip.
import { createWriteStream } from 'node:fs';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { ZipFile } from 'yazl';
import type { Job } from '../connection/job';
import { streamError } from '../errors';
import { replaceFile } from '../io/replace-file';
import type { StagedFile } from './export-tables';

/** Replaces the file at the absolute `path` once the zip is whole. The job must have its turn. */
export async function writeZip(job: Job, path: string, files: StagedFile[]): Promise<void> {
  const { signal } = job;
  await replaceFile(job, path, async (temporaryPath) => {
    const zip = new ZipFile();
    const packed = zip.outputStream as Readable;
    zip.on('error', (error: Error) => packed.destroy(error));
    try {
      for (const file of files) zip.addFile(file.path, file.name);
      zip.end();
      await pipeline(packed, createWriteStream(temporaryPath, { flags: 'r+' }), { signal });
    } catch (error) {
      signal.throwIfAborted();
      throw streamError(`write ${path}`, error);
    }
  });
}
