// An export that the caller reads.
import { Readable, Writable } from 'node:stream';
import { badValue, check, isRecord, misuse, oneOf } from '../options/checks';
import type { ExportOptions } from '../options/common';
import type { Connection, Result } from '../types';
import { exportOne, requestOf, type ExportFileOptions } from './export';
import { streamFormats } from './export-place';

export type ExportStreamOptions = ExportFileOptions & {
  /** An extension such as `csv`, `jsonl` or `sql`. */
  format: string;
};

export interface ExportStream extends Readable {
  /** Settles once the stream has taken the last byte, or has failed. It need not be awaited. */
  readonly result: Promise<Result>;
}

const ignore = (): void => {};

/** What is written to the inlet comes out of the outlet. Destroying the outlet fails the inlet. */
function makePipe(onFirstByte: () => void): { inlet: Writable; outlet: Readable } {
  let wantsMore = ignore;
  const outlet = new Readable({
    read() {
      const resume = wantsMore;
      wantsMore = ignore;
      resume();
    },
    destroy(error, done) {
      if (!inlet.writableEnded || inlet.writableLength > 0) inlet.destroy(error ?? undefined);
      done(error);
    },
  });
  const inlet: Writable = new Writable({
    write(chunk: Buffer, _, done) {
      onFirstByte();
      wantsMore = done;
      outlet.push(chunk);
    },
  });
  // A failure may come before the reader does, who then finds the stream errored.
  outlet.on('error', ignore);
  inlet.on('error', ignore);
  return { inlet, outlet };
}

/**
 * An export as a Readable. Rejects before the first byte if the export cannot start.
 *
 * @example
 * const csv = await text(await exportStream(db, { format: 'csv', table: 'orders' }));
 */
export async function exportStream(
  db: Connection,
  options: ExportStreamOptions,
): Promise<ExportStream> {
  if (!isRecord(options)) throw badValue('the options', 'an object with a format', options);
  const { format } = options;
  check('the option format', format, oneOf(...streamFormats()));
  const request = requestOf(format, options);
  if ((request.options as ExportOptions).end === false)
    throw misuse('exportStream always ends its stream; leave out the option end');
  let onFirstByte = ignore;
  const firstByte = new Promise<void>((resolve) => (onFirstByte = resolve));
  const { inlet, outlet } = makePipe(onFirstByte);
  const result = exportOne(db, inlet, request);
  result.then(
    () => outlet.push(null),
    (error: Error) => outlet.destroy(error),
  );
  await Promise.race([firstByte, result]);
  return Object.assign(outlet, { result });
}
