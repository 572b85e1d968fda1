// Where records wait for the native side: in memory while they are few, and then in a private file.
import { closeSync, openSync, writeFileSync } from 'node:fs';
import type { Scratch } from '../connection/scratch';
import { streamError } from '../errors';
import type { Setting } from '../native';
import type { RecordWriter } from './records';

const BATCH_BYTES = 1024 * 1024;

/**
 * Writes straight from the writer's memory, and so has to block for it. A stream would need a copy
 * of each batch, and those make V8 collect the whole heap, with all of the caller's rows in it.
 */
export class RecordSpool {
  readonly #writer: RecordWriter;
  readonly #scratch: Scratch;
  #path?: string;
  #descriptor?: number;

  constructor(writer: RecordWriter, scratch: Scratch) {
    this.#writer = writer;
    this.#scratch = scratch;
  }

  flushIfFull(): void {
    if (this.#writer.size >= BATCH_BYTES) this.#write(this.#writer.lend());
  }

  /** Ends the records, and says where the native side finds them. */
  finish(): Setting {
    const last = this.#writer.finish();
    if (this.#path === undefined) return ['bytes', last];
    this.#write(last);
    return ['path', this.#path];
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
  }

  #write(bytes: Buffer): void {
    try {
      this.#path ??= this.#scratch.file('records');
      this.#descriptor ??= openSync(this.#path, 'w');
      writeFileSync(this.#descriptor, bytes);
    } catch (error) {
      throw streamError('spool the input to the temporary folder', error);
    }
  }
}
