// Brings a source to the native side and runs the import.
import { oneOf } from '../options/checks';
import { jobRules, type Job } from '../connection/job';
import { fieldOf } from '../errors';
import type { Outcome, Setting } from '../native';
import type { JobOptions, Source } from '../types';
import { decode, encoding, nativeEncoding } from './encodings';
import { directInput, readChunks, spool } from './input';

export interface ImportOptions extends JobOptions {
  /** Default: UTF-8, UTF-16 or Windows-1252, whichever the bytes show. */
  encoding?: string;
  /** `skip` carries on past a bad statement or row and lists it in `warnings`. Default: `fail`. */
  onError?: 'fail' | 'skip';
}

export const importRules = { encoding, onError: oneOf('fail', 'skip'), ...jobRules };

/** Of settings with one name, the native side takes the first. */
export async function runImport(
  job: Job,
  from: Source,
  label: string | undefined,
  settings: Setting[],
  run = (all: Setting[]): Promise<Outcome> => job.start(all),
): Promise<Outcome> {
  const known = label === undefined ? '' : nativeEncoding(label);
  const start = async (input: Setting): Promise<Outcome> => {
    await job.takeTurn();
    return run([input, ['encoding', known ?? 'utf-8'], ...settings]);
  };
  const direct = known === undefined ? undefined : directInput(from);
  try {
    // Most inputs are not gzip, and the native side tells when one is.
    if (direct) return await start(direct);
  } catch (error) {
    if (fieldOf(error, 'code') !== 'COMPRESSED') throw error;
  }
  const chunks = readChunks(job, from);
  return start(
    await spool(job, from, known === undefined ? decode(chunks, label as string) : chunks),
  );
}
