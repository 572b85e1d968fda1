// A private file of entries, as csrc/import/entries.h reads them: a kind, a size and a body.
import { closeSync, createReadStream, openSync, writeFileSync } from 'node:fs';
import { streamError } from '../errors';
import { Window } from './window';

/** csrc/import/script/translated.h has the same list, and each one's layout. */
export enum Kind {
  End = 0,
  Statement = 1,
  Rows = 2,
  Skip = 3,
  Row = 4,
}

/** Of a line or a count. */
export const COUNT_BYTES = 6;
const SIZE_BYTES = 4;
const HEAD_BYTES = 1 + SIZE_BYTES;
const FLUSH_BYTES = 256 * 1024;
const USUAL_CAPACITY = 2 * FLUSH_BYTES;
export const SPOOLING = 'spool the input to the temporary folder';

/** It blocks to write, as RecordSpool does and for the same reason. */
export class EntryFile {
  bytes = Buffer.allocUnsafe(USUAL_CAPACITY);
  size = 0;
  /** Where the entry that is being written starts. All before it are whole. */
  #start = 0;
  #descriptor?: number;

  constructor(readonly path: string) {}

  reserve(extra: number): void {
    if (this.size + extra <= this.bytes.length) return;
    const grown = Buffer.allocUnsafe(Math.max(this.size + extra, this.size * 2));
    this.bytes.copy(grown, 0, 0, this.size);
    this.bytes = grown;
  }

  /** Forgets an entry that was begun and not ended. */
  begin(kind: Kind): void {
    this.size = this.#start;
    this.reserve(HEAD_BYTES);
    this.bytes[this.size] = kind;
    this.size += HEAD_BYTES;
  }

  addNumber(number: number, size: number): void {
    this.reserve(size);
    this.size = this.bytes.writeUIntLE(number, this.size, size);
  }

  addText(text: string): void {
    this.reserve(Buffer.byteLength(text));
    this.size += this.bytes.write(text, this.size);
  }

  get bodySize(): number {
    return this.size - this.#start - HEAD_BYTES;
  }

  end(): void {
    this.bytes.writeUInt32LE(this.bodySize, this.#start + 1);
    this.#start = this.size;
    if (this.size >= FLUSH_BYTES) this.#flush();
  }

  /** Makes the file whole. */
  finish(): void {
    this.begin(Kind.End);
    this.end();
    this.#flush();
    this.close();
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }

  #flush(): void {
    try {
      this.#descriptor ??= openSync(this.path, 'w');
      writeFileSync(this.#descriptor, this.bytes.subarray(0, this.size));
    } catch (error) {
      throw streamError(SPOOLING, error);
    }
    this.size = 0;
    this.#start = 0;
    if (this.bytes.length > USUAL_CAPACITY) this.bytes = Buffer.allocUnsafe(USUAL_CAPACITY);
  }
}

/** Shows each entry of a finished file to `visit`. */
export async function readEntries(
  path: string,
  signal: AbortSignal,
  visit: (kind: Kind, body: Buffer) => void,
): Promise<void> {
  const window = new Window((bytes) => {
    let at = 0;
    while (at + HEAD_BYTES <= bytes.length) {
      const end = at + HEAD_BYTES + bytes.readUInt32LE(at + 1);
      if (end > bytes.length) break;
      visit(bytes.readUInt8(at), bytes.subarray(at + HEAD_BYTES, end));
      at = end;
    }
    return at;
  });
  for await (const chunk of createReadStream(path, { highWaterMark: FLUSH_BYTES })) {
    signal.throwIfAborted();
    window.add(chunk as Buffer);
  }
  window.end();
}
