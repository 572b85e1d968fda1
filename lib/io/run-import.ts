// Brings a source to the native side and runs the import.
import { Job } from '../connection/job';
import { fieldOf } from '../errors';
import type { Outcome, PartReport, Setting } from '../native';
import type { ImportOptions } from '../options/common';
import { toSettings } from '../options/parse';
import type { SpecTable } from '../options/spec';
import type { Target } from '../options/target';
import type { Connection, Source, TableResult } from '../types';
import type * as Detector from './detect-encoding';
import { decode, nativeEncoding } from './encodings';
import { checkSource, directInput, inspect, peek, readChunks, spool } from './input';
import { withNativeGunzip } from './native-gunzip';
import { declaredEncoding, HEAD_BYTES, markedEncoding } from './stated-encoding';
import { tableFacts } from './table-result';

// Loaded on first use: input in Unicode never needs it.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const detector = (): typeof Detector => require('./detect-encoding') as typeof Detector;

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
  const start = async (
    input: Setting,
    encoding: string,
    more: Setting[] = [],
  ): Promise<Outcome> => {
    await job.takeTurn();
    return run([input, ['encoding', encoding], ...more, ...settings]);
  };
  // Given no name, the native side detects the encoding.
  const encoding = label === undefined ? '' : nativeEncoding(label);
  if (encoding === undefined) {
    const converted = decode(readChunks(job, from), label as string);
    return start(await spool(job, from, converted), 'utf-8');
  }
  const direct = directInput(from);
  try {
    // Most inputs are not compressed, and the native side tells when one is.
    if (direct) return await start(direct, encoding);
  } catch (error) {
    if (fieldOf(error, 'code') !== 'COMPRESSED') throw error;
  }
  const outcome =
    direct &&
    (await withNativeGunzip(job, from, settings, (more) => start(direct, encoding, more)));
  return outcome ?? start(await spool(job, from, readChunks(job, from)), encoding);
}

/** A stream can be read only once, so a private copy stands in for it. */
export async function rereadable(job: Job, from: Source): Promise<Source> {
  if (directInput(from)) return from;
  const [, path] = await spool(job, from, readChunks(job, from), 'original');
  return path;
}

export async function headOf(chunks: AsyncGenerator<Buffer>): Promise<Buffer> {
  const [head] = await peek(chunks, HEAD_BYTES);
  return head.subarray(0, HEAD_BYTES);
}

/** Without a verdict, the native side takes Windows-1252 and warns, or reports damaged Unicode. */
export async function guessEncoding(
  job: Job,
  from: Source,
  file?: string,
): Promise<string | undefined> {
  const detected = await inspect(job, from, detector().detectEncoding);
  if (detected)
    job.warnings.push({
      code: 'ENCODING_GUESSED',
      message: `the input was read as ${detected}; the option encoding overrides this`,
      ...(file && { file }),
    });
  return detected;
}

/** Tries Unicode first. An attempt that fails leaves nothing behind, however far it got. */
async function importInAnyEncoding(job: Job, from: Source, settings: Setting[]): Promise<Outcome> {
  try {
    return await runImport(job, from, undefined, [['unicodeOnly', 1n], ...settings]);
  } catch (error) {
    if (fieldOf(error, 'code') !== 'ENCODING') throw error;
    const head = await inspect(job, from, headOf);
    const marked = markedEncoding(head);
    // The mark settles it, and NULs show UTF-16 without one.
    if (marked || head.includes(0)) return runImport(job, from, marked, settings);
  }
  return runImport(job, from, await guessEncoding(job, from), settings);
}

/** The whole import of a format that the native side reads into a table. */
export function importTable(
  db: Connection,
  from: Source,
  format: string,
  options: Target,
  specs: SpecTable,
): Promise<TableResult> {
  const source = checkSource(from);
  return Job.run(db, options, async (job) => {
    const settings = importSettings(format, options, specs);
    let label = options.encoding;
    const input = label === undefined ? await rereadable(job, source) : source;
    if (format === 'xml') label ??= declaredEncoding(await inspect(job, input, headOf));
    const { parts } = await (label === undefined
      ? importInAnyEncoding(job, input, settings)
      : runImport(job, input, label, settings));
    return { ...job.finish(), ...tableFacts(parts?.[0] as PartReport, options.dryRun) };
  });
}
