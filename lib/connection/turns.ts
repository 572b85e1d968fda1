// Jobs on one connection take turns, in order. A connection has one read transaction, so a job that
// ran in the pause of an export would see that export's old snapshot, or change what it reads.

export interface Turn {
  /** Resolves when the job may start. */
  granted: Promise<void>;
  /** Resolves when another job waits behind this one. */
  contended: Promise<void>;
  /** Also gives up a turn that was not granted yet. Calling it again is harmless. */
  release(): void;
}

interface Entry {
  grant: () => void;
  contend: () => void;
}

export class Turns {
  #queue: Entry[] = [];

  take(): Turn {
    const entry = {} as Entry;
    const granted = new Promise<void>((resolve) => (entry.grant = resolve));
    const contended = new Promise<void>((resolve) => (entry.contend = resolve));
    this.#queue.at(-1)?.contend();
    this.#queue.push(entry);
    this.#queue[0]?.grant();
    const release = (): void => {
      this.#queue = this.#queue.filter((other) => other !== entry);
      this.#queue[0]?.grant();
    };
    return { granted, contended, release };
  }
}
