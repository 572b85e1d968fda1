// In its parallel mode node-sqlite3 lets queries overtake a waiting exec, without end on a busy
// connection. So while one of our calls is being overtaken, the connection is put in serial mode.
import { setImmediate } from 'node:timers/promises';
import { isMainThread } from 'node:worker_threads';
import { override } from './override';

export interface Scheduler {
  get(sql: string, done: (error: Error | null) => void): void;
  serialize(scope?: () => void): unknown;
  parallelize(scope?: () => void): unknown;
}

type HasBegun = () => boolean;

const CHECK_MILLISECONDS = 4;
/**
 * node-sqlite3 aborts the process if a worker is terminated while a callback is due, and a needless
 * probe's is due until the job ends. So a worker waits longer, until it knows its connection is busy.
 */
const WORKER_CHECK_MILLISECONDS = 1000;

export class RightOfWay {
  readonly #db: Scheduler;
  readonly #waiting = new Set<HasBegun>();
  #timer?: NodeJS.Timeout;
  #interval = isMainThread ? CHECK_MILLISECONDS : WORKER_CHECK_MILLISECONDS;
  #isProbing = false;
  /** Settles once the driver is done with the last probe. */
  #probed?: Promise<void>;
  /** Whether the serial mode is of our making. */
  #isHolding = false;
  #unwatchMode?: () => void;

  constructor(db: Scheduler) {
    this.#db = db;
  }

  /** Sees to it that `call`, which is in the driver's queue, gets its turn. */
  async claim(call: Promise<void>, hasBegun?: HasBegun): Promise<void> {
    let isOver = false;
    this.#waiting.add(() => isOver || hasBegun?.() === true);
    this.#timer ??= setInterval(() => this.#check(), this.#interval).unref();
    try {
      await call;
    } finally {
      isOver = true;
      this.#dropBegun();
      // Behind a probe the application's next exec would wait, and its queries would overtake that.
      await this.#probed;
    }
  }

  #hurry(): void {
    this.#interval = CHECK_MILLISECONDS;
    clearInterval(this.#timer);
    this.#timer = setInterval(() => this.#check(), this.#interval).unref();
  }

  #check(): void {
    this.#dropBegun();
    if (this.#waiting.size > 0 && !this.#isHolding && !this.#isProbing) this.#probe();
  }

  #dropBegun(): void {
    for (const hasBegun of this.#waiting) if (hasBegun()) this.#waiting.delete(hasBegun);
    if (this.#waiting.size > 0) return;
    clearInterval(this.#timer);
    this.#timer = undefined;
    const wasHolding = this.#isHolding;
    this.#letGo();
    if (wasHolding) this.#db.parallelize();
  }

  /** The mode cannot be read, but only in the parallel one can a later query finish first. */
  #probe(): void {
    const earlier = [...this.#waiting];
    this.#isProbing = true;
    const serialize = this.#watchMode();
    let answered = (): void => {};
    // The driver counts a query as running until its callback has returned.
    this.#probed = new Promise<void>((resolve) => (answered = resolve)).then(() => setImmediate());
    this.#db.get('SELECT 1', (error) => {
      answered();
      this.#isProbing = false;
      const hasOvertaken = !error && earlier.some((hasBegun) => !hasBegun());
      if (!hasOvertaken || !this.#unwatchMode) return this.#letGo();
      this.#isHolding = true;
      if (this.#interval !== CHECK_MILLISECONDS) this.#hurry();
      serialize();
    });
  }

  /** A mode that the application chooses meanwhile must stand. Returns an unwatched `serialize`. */
  #watchMode(): () => void {
    const serialize = this.#db.serialize.bind(this.#db);
    const parallelize = this.#db.parallelize.bind(this.#db);
    const watched = (method: typeof serialize) => (scope?: () => void) => {
      if (!scope) this.#letGo();
      return scope ? method(scope) : method();
    };
    this.#unwatchMode = override(this.#db, {
      serialize: watched(serialize),
      parallelize: watched(parallelize),
    });
    return serialize;
  }

  #letGo(): void {
    this.#unwatchMode?.();
    this.#unwatchMode = undefined;
    this.#isHolding = false;
  }
}
