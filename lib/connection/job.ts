// One typed call: its turn on the connection, its native job, its signal and its progress.
import { setImmediate } from 'node:timers/promises';
import { isMainThread } from 'node:worker_threads';
import { atExit } from './at-exit';
import { abortError, ImpexpError, messageOf } from '../errors';
import type { Binary, NativeJob, Outcome, Setting } from '../native';
import { Scratch } from './scratch';
import type { Connection, JobOptions, Progress, Result, Warning } from '../types';
import { driverError, type Watch } from './drivers';
import { Link, newJobId } from './link';
import { isRefusal, whileReserved } from './reserved';
import type { Turn } from './turns';

const PROGRESS_MILLISECONDS = 200;
/** Timers are not exact. */
const LEAST_PROGRESS_GAP = PROGRESS_MILLISECONDS * 0.9;

const REFUSED: Warning = {
  code: 'NOT_RUN',
  message: 'onProgress was cut short, because it used the connection while the job held it',
};

export class Job {
  readonly link: Link;
  readonly scratch = new Scratch();
  readonly warnings: Warning[] = [];
  /** The size of an input that reaches the native side converted. */
  inputBytes = 0;
  /** Of an import of several inputs: each one's name for messages, and its size for progress. */
  parts: readonly { name: string; size: number }[] = [];
  readonly #options: JobOptions;
  readonly #stopping = new AbortController();
  #turn?: Turn;
  #native?: NativeJob;
  #id = 0;
  #reportedAt = 0;
  #stepStartedAt = 0;
  #onlyReads = false;
  #isTranslated = false;

  private constructor(db: Connection, options: JobOptions) {
    this.link = Link.to(db);
    this.#options = options;
  }

  /** Runs `work`, and leaves nothing behind however it ends. */
  static async run<T>(
    db: Connection,
    options: JobOptions,
    work: (job: Job) => Promise<T>,
  ): Promise<T> {
    const job = new Job(db, options);
    const { signal, onProgress } = options;
    const abort = (): void => job.stop(abortError(signal as AbortSignal));
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    const timer = onProgress && setInterval(() => job.#report(), PROGRESS_MILLISECONDS / 2).unref();
    // Node waits for the thread pool when it exits.
    const forget = atExit(() => job.#native?.release());
    try {
      return await work(job);
    } finally {
      clearInterval(timer);
      signal?.removeEventListener('abort', abort);
      job.#release();
      job.#turn?.release();
      forget();
      await job.scratch.remove();
    }
  }

  /** Aborted, with the error as its reason, once the job is to stop. */
  get signal(): AbortSignal {
    return this.#stopping.signal;
  }

  /** Makes the job fail with `reason`, unless it is past the point of no return. */
  stop(reason: unknown): void {
    this.#native?.cancel();
    this.#stopping.abort(reason);
  }

  /** Waits for `promise`, or throws once the job is stopped, provided that `mayLeave` then agrees. */
  async unlessStopped<T>(promise: Promise<T>, mayLeave = (): boolean => true): Promise<T> {
    let leave = (): void => {};
    const left = new Promise<never>((_, reject) => {
      leave = () => mayLeave() && reject(this.signal.reason as Error);
    });
    if (this.signal.aborted) leave();
    this.signal.addEventListener('abort', leave);
    try {
      return await Promise.race([left, promise]);
    } finally {
      this.signal.removeEventListener('abort', leave);
    }
  }

  async takeTurn(): Promise<Turn> {
    const turn = (this.#turn ??= this.link.turns.take());
    await this.unlessStopped(turn.granted);
    return turn;
  }

  /** Reading the input is now half of the progress. `readBytes` are of a reading that is done. */
  beginTranslating(readBytes = 0): void {
    this.#native?.release();
    this.#native = undefined;
    this.parts = [];
    this.inputBytes = readBytes;
    this.#isTranslated = true;
  }

  /** For an input that the native side is to read itself after all. */
  endTranslating(): void {
    this.parts = [];
    this.inputBytes = 0;
    this.#isTranslated = false;
  }

  /** Makes the native job and runs its first step. */
  async start(settings: readonly Setting[]): Promise<Outcome> {
    this.signal.throwIfAborted();
    this.#create(await this.unlessStopped(this.link.binary()), settings);
    try {
      return await this.step();
    } catch (error) {
      // node:sqlite can close and open again behind the same object, and another copy of this
      // package can have taken the function's name.
      const isLost = /no such function: impexp_job|did not run/.test(messageOf(error));
      // The failure of a job that did run may quote the same words from its input.
      if (!isLost || this.#native?.steps()) throw error;
      this.#create(await this.link.load({}), settings);
      return this.step();
    }
  }

  async step(): Promise<Outcome> {
    const native = this.#native as NativeJob;
    if (this.link.driver.isSync) await setImmediate();
    this.signal.throwIfAborted();
    const steps = native.steps();
    const hasRun = (): boolean => native.steps() !== steps;
    const hasBegun = (): boolean => native.state() === 'running' || hasRun();
    this.#stepStartedAt = performance.now();
    const stepping = this.#exec({ hasBegun, hasRun }).catch((error: unknown) =>
      driverError(error, 'SQL'),
    );
    // A step still in the driver's queue will find itself cancelled and do nothing.
    const error = await this.unlessStopped(
      stepping,
      () => !['running', 'done'].includes(native.state()),
    );
    const outcome = native.outcome();
    const { failure } = outcome;
    if (failure && failure.code !== 'TRANSACTION_LOST') this.signal.throwIfAborted();
    if (failure) {
      const file = this.parts[this.currentPart]?.name;
      throw new ImpexpError(failure.code, failure.message, { ...failure, file });
    }
    if (error && outcome.state !== 'done') throw error;
    if (native.steps() === steps)
      throw new ImpexpError(
        'FORBIDDEN',
        'the connection did not run the job; its authorizer must allow SELECT and the function impexp_job',
      );
    for (const { part = 0, ...warning } of outcome.warnings) {
      const file = this.parts[part - 1]?.name;
      this.warnings.push(file === undefined ? warning : { ...warning, file });
    }
    return outcome;
  }

  /** The index of the input that is being read or has failed; -1 for none in particular. */
  get currentPart(): number {
    return (this.#native?.progress().part ?? 0) - 1;
  }

  take(): Buffer {
    return (this.#native as NativeJob).take();
  }

  /** The last step's chunk, and the next step, which is under way while the chunk is copied. */
  takeAndStep(): { chunk: Buffer; stepping: Promise<Outcome> } {
    let stepping!: Promise<Outcome>;
    const chunk = (this.#native as NativeJob).take(() => {
      stepping = this.step();
      stepping.catch(() => {}); // Nobody gets it if the copy fails.
    });
    return { chunk, stepping };
  }

  /** Reports progress a last time. The work stands by now, so the callback cannot fail it. */
  finish(): Result {
    const { rows, bytes: nativeBytes } = this.#progress();
    this.#reportedAt = -Infinity;
    this.#report();
    this.#reportedAt = Infinity; // Packing the output may follow, as another native job.
    return { rows, bytes: this.inputBytes || nativeBytes, warnings: this.warnings };
  }

  #create({ addon }: Binary, settings: readonly Setting[]): void {
    const { isSync, allowsCallbacks, mayHaveAuthorizer } = this.link.driver;
    const onTick =
      allowsCallbacks && this.#options.onProgress ? () => this.#reportInsideStep() : undefined;
    this.#onlyReads = settings.some(([name, value]) => name === 'kind' && value === 'export');
    this.#native?.release();
    this.#id = newJobId();
    this.#native = new addon.Job(
      this.#id,
      [
        ['interruptible', BigInt(!isSync)],
        ['mayHaveAuthorizer', BigInt(mayHaveAuthorizer)],
        ...settings,
      ],
      onTick,
    );
    if (!isSync && !isMainThread) this.#native.endWithThread();
  }

  #exec(watch?: Watch): Promise<void> {
    // Some versions cannot read a UTF-16 schema for the first time from inside a function. Without
    // `main`, the pragma would need a lock on every attached database.
    const statements = ['PRAGMA main.table_info(sqlite_master)', `SELECT impexp_job(${this.#id})`];
    const { driver } = this.link;
    if (this.#onlyReads && driver.read) return driver.read(statements);
    return driver.exec(statements.join('; '), watch);
  }

  #release(): void {
    const state = this.#native?.state();
    this.#native?.release();
    // Any step on the connection finalizes the statements of released jobs. It is not awaited,
    // because the application's own queries may be ahead of it.
    if (state === 'paused') this.#exec().catch(() => {});
  }

  #progress(): Progress {
    const { rows, bytes, totalBytes } = this.#native?.progress() ?? { rows: 0, bytes: 0 };
    if (this.parts.length > 0) return { rows, ...this.#progressOfParts(bytes) };
    if (!totalBytes)
      return { rows, bytes: this.#isTranslated ? Math.floor(this.inputBytes / 2) : bytes };
    if (!this.inputBytes) return { rows, bytes, totalBytes };
    const share = this.#isTranslated ? (1 + bytes / totalBytes) / 2 : bytes / totalBytes;
    return { rows, bytes: Math.round(share * this.inputBytes), totalBytes: this.inputBytes };
  }

  /** The native side counts only the current input, and may take the inputs in any order. */
  #progressOfParts(currentBytes: number): Omit<Progress, 'rows'> {
    const { earlierBytes = 0 } = this.#native?.progress() ?? {};
    const totalBytes = this.parts.reduce((sum, { size }) => sum + size, 0);
    const isDone = this.#native?.state() === 'done';
    return {
      bytes: isDone ? totalBytes : Math.min(earlierBytes + currentBytes, totalBytes),
      totalBytes,
    };
  }

  /** A short step leaves the report to the timer, which finds the connection free. */
  #reportInsideStep(): void {
    if (performance.now() - this.#stepStartedAt < LEAST_PROGRESS_GAP) return;
    whileReserved(this.link.driver.db, () => this.#report(true));
  }

  #report(isInsideStep = false): void {
    if (this.signal.aborted || performance.now() - this.#reportedAt < LEAST_PROGRESS_GAP) return;
    this.#reportedAt = performance.now();
    try {
      this.#options.onProgress?.(this.#progress());
    } catch (error) {
      if (!isInsideStep || !isRefusal(error)) this.stop(error);
      else if (!this.warnings.some(({ message }) => message === REFUSED.message))
        this.warnings.push({ ...REFUSED });
    }
  }
}
