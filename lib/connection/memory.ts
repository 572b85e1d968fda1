import { Job } from './job';
import type { Connection } from '../types';

export interface MemoryUsage {
  used: number;
  highwater: number;
}

/**
 * The bytes that the driver's SQLite holds now and held at most, over all of its connections.
 * Rejects with the code `UNSUPPORTED` if that SQLite is built not to count.
 *
 * @example
 * const { used, highwater } = await memoryUsage(db);
 */
export async function memoryUsage(db: Connection): Promise<MemoryUsage> {
  return Job.run(db, {}, async (job) => {
    await job.start([['kind', 'memory']]);
    return JSON.parse(job.take().toString()) as MemoryUsage;
  });
}
