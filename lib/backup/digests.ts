// Hashes the stream that csrc/export/checksum/ writes, part by part.
import { createHash, type Hash } from 'node:crypto';
import { Writable } from 'node:stream';

/** In the order in which a table's checksum takes them. */
export const PARTS = ['definition', 'indexes', 'triggers', 'content', 'rowids', 'counter'] as const;
export type Part = (typeof PARTS)[number];
export type TableType = 'table' | 'virtual' | 'view';

export interface Digested {
  name: Buffer;
  type: TableType;
  rows: number;
  hashes: Partial<Record<Part, Hash>>;
}

const LINE_FEED = 0x0a;
const SIZE_END = 17; // In a batch's line: after the + and 16 digits.

export const newHash = (): Hash => createHash('sha256');

export class Digests extends Writable {
  readonly tables: Digested[] = [];
  userVersion = 0;
  applicationId = 0;
  #line = '';
  #part: Part = 'definition';
  #hash = newHash();
  #bytesLeft = 0;

  override _write(chunk: Buffer, _encoding: string, done: () => void): void {
    for (let rest = chunk; rest.length > 0;)
      rest = this.#bytesLeft > 0 ? this.#takeValues(rest) : this.#takeLine(rest);
    done();
  }

  #takeValues(bytes: Buffer): Buffer {
    const values = bytes.subarray(0, this.#bytesLeft);
    this.#hash.update(values);
    this.#bytesLeft -= values.length;
    return bytes.subarray(values.length);
  }

  #takeLine(bytes: Buffer): Buffer {
    const found = bytes.indexOf(LINE_FEED);
    const end = found < 0 ? bytes.length : found;
    this.#line += bytes.toString('latin1', 0, end);
    if (found >= 0) {
      this.#obey(this.#line);
      this.#line = '';
    }
    return bytes.subarray(end + 1);
  }

  #obey(line: string): void {
    const table = this.tables.at(-1) as Digested;
    const [word, first, second] = line.split(' ');
    if (line.startsWith('+')) {
      this.#bytesLeft = parseInt(line.slice(1, SIZE_END), 16);
      if (this.#part === 'content') table.rows += parseInt(line.slice(SIZE_END), 16);
    } else if (word === 'header') {
      this.userVersion = Number(first);
      this.applicationId = Number(second);
    } else if (first === undefined) {
      this.#part = word as Part;
      this.#hash = table.hashes[this.#part] ??= newHash();
    } else {
      const name = Buffer.from(first, 'hex');
      this.tables.push({ name, type: word as TableType, rows: 0, hashes: {} });
    }
  }
}
