// Takes an export to its destination.
import { createWriteStream, statSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { Job } from '../connection/job';
import type { Setting } from '../native';
import { badValue, pathOf } from '../options/checks';
import type { ExportOptions } from '../options/common';
import { toSettings } from '../options/parse';
import { checkWhere } from '../options/rows';
import type { SpecTable } from '../options/spec';
import type { Connection, Destination, Result } from '../types';
import { compressionOf, type Compression } from './compression';
import { Sink } from './sink';
import { exportToStream } from './stream';
import { isWebDestination, withWritable } from './web-destination';

/** Large enough that the JavaScript of a step costs little beside its rows. */
const CHUNK_BYTES = 1024n * 1024n;
/** The longest that a step keeps the connection, and on a synchronous driver the event loop. */
const STEP: Setting = ['stepMilliseconds', 25n];
export const CHUNKED: Setting[] = [STEP, ['stepBytes', CHUNK_BYTES]];

/** For an export that writes its own files. Only a synchronous driver has to pause. */
export const pausesFor = (job: Job): Setting[] => (job.link.driver.isSync ? [STEP] : []);

/** An internal destination: it gets the job and the checked settings, and does the export itself. */
export class Handover {
  constructor(readonly run: (job: Job, settings: Setting[]) => Promise<Result>) {}
}

/** A pipe or a device may block, which must not happen while we hold the connection. */
export function mayBlock(path: string): boolean {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats !== undefined && !stats.isFile() && !stats.isDirectory();
  } catch {
    return false; // The export itself says what is wrong.
  }
}

async function toPath(
  job: Job,
  path: string,
  settings: Setting[],
  compression?: Compression,
): Promise<void> {
  const turn = await job.takeTurn();
  const isDevice = mayBlock(path);
  if (!isDevice && !compression) {
    let { state } = await job.start([...settings, ['path', path], ...pausesFor(job)]);
    while (state === 'paused') ({ state } = await job.step());
    return;
  }
  // When staged, the native side makes the temporary file and commits it, and we fill it.
  const staging: Setting[] = isDevice
    ? []
    : [
        ['path', path],
        ['staged', 1n],
      ];
  const first = await job.start([...settings, ...CHUNKED, ...staging]);
  const stream = createWriteStream(first.temporaryPath ?? path, {
    flags: first.temporaryPath ? 'r+' : 'a',
  });
  const sink = new Sink(job, stream, path, true);
  await sink.use(() => exportToStream(job, turn, first, sink, compression));
  if (!isDevice) await job.step();
}

async function toStream(
  job: Job,
  stream: Writable,
  settings: Setting[],
  { end: wantsEnd }: ExportOptions,
  compression?: Compression,
): Promise<void> {
  // The program has more to print.
  const end = wantsEnd === true && stream !== process.stdout && stream !== process.stderr;
  // Made first, because the stream may fail while we wait for our turn.
  const sink = new Sink(job, stream, 'the stream', end);
  await sink.use(async () => {
    const turn = await job.takeTurn();
    const first = await job.start([...settings, ...CHUNKED]);
    await exportToStream(job, turn, first, sink, compression);
  });
}

const isStream = (to: unknown): to is Writable =>
  typeof (to as Writable | null)?.write === 'function' && typeof (to as Writable).on === 'function';

/** Returns the absolute path, or nothing for a Node stream. */
export function checkDestination(to: Destination): string | undefined {
  const path = pathOf(to);
  if (path === undefined && !isStream(to))
    throw badValue('the destination', 'a path, a file URL, a Writable or a WritableStream', to);
  return path;
}

/** `format` is a name in csrc/job/formats.c, and `options` are parsed. */
export function runExport(
  db: Connection,
  to: Destination,
  format: string,
  options: ExportOptions,
  specs: SpecTable,
  extra: Setting[] = [],
): Promise<Result> {
  const settings: Setting[] = [
    ['kind', 'export'],
    ['format', format],
    ...toSettings(options, specs),
    ...extra,
  ];
  for (const [name, value] of settings) if (name === 'where') checkWhere(value as string);
  if (to instanceof Handover) return Job.run(db, options, (job) => to.run(job, settings));
  if (isWebDestination(to))
    return withWritable(to, (stream) => runExport(db, stream, format, options, specs, extra));
  const path = checkDestination(to);
  const compression = compressionOf(options, path);
  return Job.run(db, options, async (job) => {
    if (path === undefined) await toStream(job, to as Writable, settings, options, compression);
    else await toPath(job, path, settings, compression);
    return job.finish();
  });
}
