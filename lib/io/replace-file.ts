import type { Job } from '../connection/job';

/**
 * Replaces the file at the absolute `path` as an export does: only once the new one is whole, and
 * never if it is the database. The native side makes a temporary file, `fill` writes to it, and the
 * native side commits it.
 */
export async function replaceFile(
  job: Job,
  path: string,
  fill: (temporaryPath: string) => Promise<void>,
): Promise<void> {
  const { temporaryPath = path } = await job.start([
    ['kind', 'replaceFile'],
    ['path', path],
  ]);
  await fill(temporaryPath);
  await job.step();
}
