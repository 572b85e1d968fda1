// The chunks that a stream has yet to take, in order. Those that it is not ready for can wait in a
// temporary file, from which it is fed while the export goes on.
import { open, type FileHandle } from 'node:fs/promises';
import type { Job } from '../connection/job';
import { streamError } from '../errors';

type Write = (chunk: Buffer) => Promise<void>;

export class Backlog {
  /** Resolves when the stream has taken all so far, or the job was stopped. Never rejects. */
  drained = Promise.resolve();
  readonly #job: Job;
  readonly #write: Write;
  #chunks = 0;
  #file?: FileHandle;
  #fileBytes = 0;

  constructor(job: Job, write: Write) {
    this.#job = job;
    this.#write = write;
  }

  get isEmpty(): boolean {
    return this.#chunks === 0;
  }

  /** Adds a chunk that stays in memory. */
  send(chunk: Buffer): void {
    this.#add(() => this.#write(chunk));
  }

  /** Adds a chunk by way of the file. If that fails, nothing is added. */
  async park(chunk: Buffer): Promise<void> {
    const file = (this.#file ??= await open(this.#job.scratch.file('export'), 'w+'));
    const position = this.#fileBytes;
    for (let done = 0; done < chunk.length;) {
      const { bytesWritten } = await file.write(chunk, done, chunk.length - done, position + done);
      done += bytesWritten;
    }
    this.#fileBytes += chunk.length;
    this.#addFromFile(file, position, chunk.length);
  }

  async close(): Promise<void> {
    await this.#file?.close().catch(() => {});
  }

  /** Apart from `park`, whose chunk a closure there would keep in memory. */
  #addFromFile(file: FileHandle, position: number, size: number): void {
    this.#add(async () => {
      const chunk = Buffer.allocUnsafe(size);
      for (let done = 0; done < size;) {
        const { bytesRead } = await file.read(chunk, done, size - done, position + done);
        if (bytesRead === 0) throw new Error('its temporary file was cut short');
        done += bytesRead;
      }
      await this.#write(chunk);
    });
  }

  #add(pass: () => Promise<void>): void {
    this.#chunks++;
    this.drained = this.drained.then(async () => {
      try {
        if (!this.#job.signal.aborted) await pass();
      } catch (error) {
        this.#job.stop(streamError('write the export', error));
      }
      this.#chunks--;
    });
  }
}
