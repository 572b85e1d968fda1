// Has the native side unpack gzip while it imports. See csrc/io/gunzip.h.
import type { Job } from '../connection/job';
import { fieldOf, streamError } from '../errors';
import { settingsOf, type Outcome, type Setting } from '../native';
import type { Source } from '../types';
import { packingOf, inspect } from './input';

const has = (settings: Setting[], name: string, value: Setting[1]): boolean =>
  settings.some((setting) => setting[0] === name && setting[1] === value);

const isScript = (settings: Setting[]): boolean => has(settings, 'format', 'sql');

/** A table's reader goes over its input several times, so it keeps what it has unpacked. */
function spoolFor(job: Job, settings: Setting[]): Setting[] {
  if (isScript(settings)) return [];
  try {
    return settingsOf({ spool: job.scratch.file('input') });
  } catch (error) {
    throw streamError('spool the input to the temporary folder', error);
  }
}

async function readToEnd(chunks: AsyncGenerator<Buffer>): Promise<void> {
  while (!(await chunks.next()).done);
}

/**
 * Runs `start` with the settings that unpack `from`, which the native side can read as it is.
 * Nothing if the input has to be spooled instead; nothing was imported then.
 */
export async function withNativeGunzip(
  job: Job,
  from: Source,
  settings: Setting[],
  start: (more: Setting[]) => Promise<Outcome>,
): Promise<Outcome | undefined> {
  // What a script does to other files cannot be undone, so it must be known to be whole first.
  if (has(settings, 'trusted', 1n)) return undefined;
  // A table's reader may unpack it all without a pause, which nothing could stop on this thread.
  if (job.link.driver.isSync && !isScript(settings)) return undefined;
  if ((await packingOf(job, from)) !== 'gzip') return undefined;
  const more = [...settingsOf({ isGzip: true }), ...spoolFor(job, settings)];
  try {
    return await start(more);
  } catch (error) {
    // The host has no zlib, damage could do lasting harm, or the input was compressed twice.
    if (fieldOf(error, 'code') === 'COMPRESSED') return undefined;
    if (job.signal.aborted) throw error;
    // Damage unpacks to nonsense long before the checksum shows it, and is then the real cause.
    await inspect(job, from, readToEnd);
    throw error;
  }
}
