// Pulls an export's chunks into a stream. A paused export keeps its connection in an old snapshot,
// so it waits only so long for the stream, and then runs ahead into a temporary file.
import { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Job } from '../connection/job';
import type { Turn } from '../connection/turns';
import { fieldOf, streamError } from '../errors';
import type { Outcome } from '../native';
import { Backlog } from './backlog';
import { createCompressor, type Compression } from './compression';
import type { Sink } from './sink';

/** For all waits together, so that a trickle holds the snapshot no longer than a stall does. */
const PATIENCE_MILLISECONDS = 1000;

type Outlet = Pick<Sink, 'write' | 'finish'>;

/** Waits until it is used up, or until another job wants the connection. */
class Patience {
  #left = PATIENCE_MILLISECONDS;
  #wake = (): void => {};

  constructor(turn: Turn) {
    void turn.contended.then(() => {
      this.#left = 0;
      this.#wake();
    });
  }

  async waitFor(event: Promise<void>): Promise<void> {
    if (this.#left <= 0) return;
    const start = performance.now();
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
      timer = setTimeout(resolve, this.#left);
      void event.then(resolve);
    });
    clearTimeout(timer);
    this.#left -= performance.now() - start;
  }
}

async function park(job: Job, turn: Turn, backlog: Backlog, chunk: Buffer): Promise<void> {
  try {
    await backlog.park(chunk);
  } catch (error) {
    // Without room the export can still go at the stream's pace, but not with a job behind it: the
    // stream may be waiting for that job.
    await job.unlessStopped(Promise.race([backlog.drained, turn.contended]));
    if (!backlog.isEmpty) throw streamError('spool the export to the temporary folder', error);
    backlog.send(chunk);
  }
}

async function pull(job: Job, turn: Turn, first: Outcome, backlog: Backlog): Promise<void> {
  const patience = new Patience(turn);
  const stop = (error: unknown): void => job.stop(error);
  async function pass(chunk: Buffer): Promise<void> {
    if (!backlog.isEmpty) await patience.waitFor(backlog.drained);
    job.signal.throwIfAborted();
    if (backlog.isEmpty) backlog.send(chunk);
    else await park(job, turn, backlog, chunk);
  }
  // One chunk is made while the one before waits its turn and the stream takes a third, so that
  // neither the connection nor the stream waits for a copy.
  let outcome = first;
  while (outcome.state === 'paused') {
    const { chunk, stepping } = job.takeAndStep();
    // A failure of either ends the other, and neither is left running.
    await Promise.all([pass(chunk).catch(stop), stepping.catch(stop)]);
    outcome = await stepping;
  }
  turn.release();
  backlog.send(job.take());
  await backlog.drained;
  job.signal.throwIfAborted();
}

function compressing(job: Job, sink: Sink, compression: Compression): Outlet {
  const compressor = createCompressor(compression);
  const passOn = new Writable({
    write: (chunk: Buffer, _, done) => void sink.write(chunk).then(() => done(), done),
  });
  const flowing = pipeline(compressor, passOn, { signal: job.signal });
  flowing.catch((error: unknown) => job.stop(streamError('compress the export', error)));
  return {
    write: (chunk) =>
      job.unlessStopped(new Promise((resolve) => compressor.write(chunk, () => resolve()))),
    async finish() {
      compressor.end();
      await job.unlessStopped(flowing);
      await sink.finish();
    },
  };
}

/** `first` is the outcome of the job's first step. */
export async function exportToStream(
  job: Job,
  turn: Turn,
  first: Outcome,
  sink: Sink,
  compression?: Compression,
): Promise<void> {
  const outlet = compression ? compressing(job, sink, compression) : sink;
  const backlog = new Backlog(job, async (chunk) => {
    if (chunk.length > 0) await outlet.write(chunk);
  });
  try {
    await pull(job, turn, first, backlog);
    await outlet.finish();
  } catch (error) {
    job.stop(error); // Ends the backlog and the compression.
    throw fieldOf(error, 'code') === 'TRANSACTION_LOST' ? error : job.signal.reason;
  } finally {
    await backlog.close();
  }
}
