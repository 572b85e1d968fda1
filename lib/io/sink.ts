// A stream of the caller's, from the start of an export to its end. `pipeline` would not do: it
// misses failed writes and leaves listeners when it must not end the stream, and hangs or throws on
// one that is already over.
import { finished, Transform, Writable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import type { Job } from '../connection/job';
import { ImpexpError, streamError } from '../errors';

/** How long to wait for a failing stream to emit its error. */
const CLOSING_MILLISECONDS = 250;

// The caller may mean to read a PassThrough only after the export, which would then wait for ever.
// So one that nobody has begun to read is given the export to hold, up to a limit.
const READER_MILLISECONDS = 1000;
const MOST_UNREAD_MEGABYTES = 128;
const MEGABYTE = 1024 * 1024;
/** How long an export past that limit waits for a reader. */
const LAST_CHANCE_MILLISECONDS = 30_000;

const hasNoReader = (stream: Writable): boolean =>
  stream instanceof Transform && stream.readableFlowing === null && !stream.readableDidRead;

export class Sink {
  readonly #job: Job;
  readonly #stream: Writable;
  readonly #name: string;
  readonly #ends: boolean;
  readonly #over: Promise<void>;
  #unwatch = (): void => {};
  #onDrain = (): void => {};
  #lastWrite?: Promise<void>;
  #isEnding = false;
  #hasWaitedForReader = false;

  /** Stops the job as soon as the stream fails. `name` is for messages. */
  constructor(job: Job, stream: Writable, name: string, ends: boolean) {
    this.#job = job;
    this.#stream = stream;
    this.#name = name;
    this.#ends = ends;
    this.#over = new Promise((resolve) => {
      this.#unwatch = finished(stream, { readable: false }, (error) => {
        if (error || !this.#isEnding) this.#fail(error ?? 'it has ended');
        resolve();
      });
    });
    stream.on('drain', this.#drained);
    this.#checkOpen();
  }

  /** Resolves when the stream wants more. */
  async write(chunk: Buffer): Promise<void> {
    this.#checkOpen();
    this.#job.signal.throwIfAborted();
    const drained = new Promise<void>((resolve) => (this.#onDrain = resolve));
    if (!this.#send(chunk)) await this.#waitFor(drained);
  }

  /** Resolves when all is written. */
  async finish(): Promise<void> {
    if (this.#ends) {
      this.#job.signal.throwIfAborted();
      this.#isEnding = true;
      this.#stream.end();
    }
    // A corked stream writes nothing until its owner, who may be waiting for us, uncorks it.
    const lastWrite = this.#stream.writableCorked ? undefined : this.#lastWrite;
    await this.#waitFor(Promise.resolve(this.#ends ? this.#over : lastWrite));
    this.#job.signal.throwIfAborted();
  }

  /** Runs `work`, which fills the stream, and then lets go of the stream. */
  async use(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      // So that no reader takes a part for the whole.
      if (this.#ends) this.#stream.destroy?.(error as Error);
      throw error;
    } finally {
      await this.#leave();
    }
  }

  readonly #drained = (): void => this.#onDrain();

  /** Waits for `event`, unless that needs a reader and there is none. */
  async #waitFor(event: Promise<void>): Promise<void> {
    const stream = this.#stream;
    const isFull = stream.writableLength > MOST_UNREAD_MEGABYTES * MEGABYTE;
    if (hasNoReader(stream) && (isFull || !this.#hasWaitedForReader)) {
      await this.#waitAtMost(event, isFull ? LAST_CHANCE_MILLISECONDS : READER_MILLISECONDS);
    }
    if (!hasNoReader(stream)) return this.#job.unlessStopped(event);
    if (!isFull) return;
    const advice = 'read it while the export runs, or use exportStream';
    const problem = `nobody reads the stream, which holds ${MOST_UNREAD_MEGABYTES} MB by now`;
    this.#job.stop(new ImpexpError('LIMIT', `${problem}; ${advice}`));
    this.#job.signal.throwIfAborted();
  }

  async #waitAtMost(event: Promise<void>, milliseconds: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise((resolve) => (timer = setTimeout(resolve, milliseconds, true)));
    try {
      if (await this.#job.unlessStopped(Promise.race([event, late])))
        this.#hasWaitedForReader = true;
    } finally {
      clearTimeout(timer);
    }
  }

  #send(chunk: Buffer): boolean {
    const stream: NodeJS.WritableStream = this.#stream;
    // Others may never call back, such as a response behind compressing middleware.
    if (!(stream instanceof Writable)) return stream.write(chunk);
    let written = (): void => {};
    this.#lastWrite = new Promise((resolve) => (written = resolve));
    return stream.write(chunk, (error) => {
      if (error) this.#fail(error);
      written();
    });
  }

  #checkOpen(): void {
    const { errored, writableEnded, destroyed } = this.#stream;
    if (errored) this.#fail(errored);
    else if (writableEnded) this.#fail('it has ended');
    else if (destroyed) this.#fail('premature close');
  }

  #fail(cause: unknown): void {
    this.#job.stop(streamError(`write ${this.#name}`, cause));
  }

  /** An error that is emitted without a listener ends the process. */
  async #leave(): Promise<void> {
    const stream = this.#stream;
    stream.off('drain', this.#drained);
    if (!stream.errored && !stream.destroyed) return this.#unwatch();
    const left = this.#over.then(() => setImmediate()).then(this.#unwatch);
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise((resolve) => (timer = setTimeout(resolve, CLOSING_MILLISECONDS)));
    await Promise.race([left, late]);
    clearTimeout(timer);
  }
}
