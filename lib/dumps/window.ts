// Gives chunks to a reader that uses only whole statements or rows, and keeps the rest for it.
import { MAX_ROW_BYTES } from './tokens';

/** Returns how many bytes it used. */
type Read = (bytes: Buffer, isLast: boolean) => number;

export class Window {
  /** How many bytes the reader left when it last read. */
  unused = 0;
  readonly #read: Read;
  #chunks: Buffer[] = [];
  #size = 0;

  constructor(read: Read) {
    this.#read = read;
  }

  /** Keeps `chunk`, which must not change. */
  add(chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.#size += chunk.length;
    // The reader starts a long statement over each time, which doubling keeps linear.
    if (this.#size >= 2 * this.unused || this.#size > MAX_ROW_BYTES) this.#offer(false);
  }

  end(): void {
    this.#offer(true);
  }

  #offer(isLast: boolean): void {
    const bytes = Buffer.concat(this.#chunks, this.#size);
    this.#chunks = [];
    const rest = bytes.subarray(this.#read(bytes, isLast));
    this.#chunks.push(rest);
    this.#size = rest.length;
    this.unused = rest.length;
  }
}
