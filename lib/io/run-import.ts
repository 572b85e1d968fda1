// Brings a source to the native side and runs the import.
import { Job } from '../connection/job';
import { fieldOf } from '../errors';
import type { Outcome, Setting } from '../native';
import type { ImportOptions } from '../options/common';
import { toSettings } from '../options/parse';
import type { SpecTable } from '../options/spec';
import type { Target } from '../options/target';
import type { Connection, Result, Source } from '../types';
import { decode, nativeEncoding } from './encodings';
import { checkSource, directInput, readChunks, spool } from './input';

/** `format` is a name in csrc/job/formats.c, and `options` are parsed. */
export function importSettings(
  format: string,
  options: ImportOptions,
  specs: SpecTable,
): Setting[] {
  return [['kind', 'import'], ['format', format], ...toSettings(options, specs)];
}

/** `label` is the option `encoding`. `run` starts the native job, given all of its settings. */
export async function runImport(
  job: Job,
  from: Source,
  label: string | undefined,
  settings: Setting[],
  run = (all: Setting[]): Promise<Outcome> => job.start(all),
): Promise<Outcome> {
  const start = async (input: Setting, encoding: string): Promise<Outcome> => {
    await job.takeTurn();
    return run([input, ['encoding', encoding], ...settings]);
  };
  // Given no name, the native side detects the encoding.
  const encoding = label === undefined ? '' : nativeEncoding(label);
  if (encoding === undefined) {
    const converted = decode(readChunks(job, from), label as string);
    return start(await spool(job, from, converted), 'utf-8');
  }
  const direct = directInput(from);
  try {
    // Most inputs are not gzip, and the native side tells when one is.
    if (direct) return await start(direct, encoding);
  } catch (error) {
    if (fieldOf(error, 'code') !== 'COMPRESSED') throw error;
  }
  return start(await spool(job, from, readChunks(job, from)), encoding);
}

/** The whole import of a format that the native side reads into a table. */
export function importTable(
  db: Connection,
  from: Source,
  format: string,
  options: Target,
  specs: SpecTable,
): Promise<Result> {
  const source = checkSource(from);
  return Job.run(db, options, async (job) => {
    await runImport(job, source, options.encoding, importSettings(format, options, specs));
    return job.finish();
  });
}
