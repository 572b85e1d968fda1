// A web WritableStream as a Writable. `Writable.fromWeb` would keep it locked for good.
import { Writable } from 'node:stream';
import { misuse } from '../options/checks';
import type { WebDestination } from '../types';

export const isWebDestination = (to: unknown): to is WebDestination =>
  typeof (to as WebDestination | null)?.getWriter === 'function';

/** Locks the stream while `work` runs. */
export async function withWritable<T>(
  stream: WebDestination,
  work: (writable: Writable) => Promise<T>,
): Promise<T> {
  if (stream.locked) throw misuse('the destination is locked: something else is writing to it');
  const writer = stream.getWriter();
  let isLocked = true;
  // A stream may fail with any value, even none.
  const asError = (reason: unknown): Error => (reason ?? new Error('it was cancelled')) as Error;
  const settle = (step: Promise<void>, done: (error?: Error) => void): void =>
    void step.then(
      () => done(),
      (reason: unknown) => done(asError(reason)),
    );
  const writable = new Writable({
    write: (chunk: Buffer, _, done) => settle(writer.write(chunk), done),
    final: (done) => settle(writer.close(), done),
    destroy(error, done) {
      // Not awaited, because it waits for a write that may never end.
      if (error && isLocked) writer.abort(error).catch(() => {});
      done(error);
    },
  });
  writable.on('error', () => {}); // The export reports it.
  const fail = (reason: unknown): void => void (isLocked && writable.destroy(asError(reason)));
  writer.closed.then(() => writable.writableEnded || fail(new Error('it is closed')), fail);
  try {
    return await work(writable);
  } finally {
    isLocked = false;
    writer.releaseLock();
  }
}
