// One standard deflate or gzip stream, made on several threads. The input is cut at fixed offsets,
// so the output depends neither on how it arrives nor on the number of threads.
import { Transform, type TransformCallback } from 'node:stream';
import { crc32 } from 'node:zlib';
import { deflateBlock, WINDOW_BYTES, type Block } from './deflate-block';
import { inPoolShare, POOL_SHARE } from './pool-share';

export const BLOCK_BYTES = 1024 * 1024;
/** Twice the threads, so that they have work while the oldest block is awaited. */
const MOST_PENDING_BLOCKS = 2 * POOL_SHARE;
const NOTHING = Buffer.alloc(0);

/** The signature, the method deflate, no flags, no time, no hint of the level, and Unix. */
const GZIP_HEADER = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3];
const GZIP_TRAILER_BYTES = 8;
const GZIP_SIZE_OFFSET = 4;

export class ParallelDeflate extends Transform {
  /** The CRC-32 and the size of the input, once the stream has ended. */
  crc = 0;
  size = 0;
  readonly #level?: number;
  readonly #pending: Promise<Buffer>[] = [];
  #parts: Buffer[] = [];
  #room = BLOCK_BYTES;
  #history: Buffer = NOTHING;

  constructor(level?: number) {
    super();
    this.#level = level;
  }

  override _transform(chunk: Buffer, _: BufferEncoding, done: TransformCallback): void {
    this.#take(chunk).then(() => done(), done);
  }

  override _flush(done: TransformCallback): void {
    this.#startBlock(true);
    this.#passOn(0).then(() => done(null, this.trailer()), done);
  }

  protected trailer(): Buffer | undefined {
    return undefined;
  }

  async #take(chunk: Buffer): Promise<void> {
    let rest = chunk;
    while (rest.length >= this.#room && !this.destroyed) {
      this.#parts.push(rest.subarray(0, this.#room));
      rest = rest.subarray(this.#room);
      this.#startBlock(false);
      await this.#passOn(MOST_PENDING_BLOCKS - 1);
    }
    if (this.destroyed) return;
    // A copy, because the writer may use its chunk again.
    this.#parts.push(Buffer.from(rest));
    this.#room -= rest.length;
  }

  #startBlock(isLast: boolean): void {
    const bytes = Buffer.concat(this.#parts);
    const block: Block = { history: this.#history, bytes, isLast };
    this.#parts = [];
    this.#room = BLOCK_BYTES;
    this.#history = bytes.subarray(-WINDOW_BYTES);
    const packed = inPoolShare(async () =>
      this.destroyed ? NOTHING : deflateBlock(block, this.#level),
    );
    packed.catch((error: unknown) => this.destroy(error as Error));
    this.#pending.push(packed);
    // While the threads work. Given an empty buffer, zlib may forget the value so far.
    if (bytes.length > 0) this.crc = crc32(bytes, this.crc);
    this.size += bytes.length;
  }

  /** Passes on the oldest blocks until only `most` are pending. */
  async #passOn(most: number): Promise<void> {
    while (this.#pending.length > most) this.push(await this.#pending.shift());
  }
}

/** A single gzip member. */
export class ParallelGzip extends ParallelDeflate {
  #hasHeader = false;

  override _transform(chunk: Buffer, encoding: BufferEncoding, done: TransformCallback): void {
    this.#begin();
    super._transform(chunk, encoding, done);
  }

  override _flush(done: TransformCallback): void {
    this.#begin();
    super._flush(done);
  }

  protected override trailer(): Buffer {
    const trailer = Buffer.alloc(GZIP_TRAILER_BYTES);
    trailer.writeUInt32LE(this.crc);
    trailer.writeUInt32LE(this.size % 2 ** 32, GZIP_SIZE_OFFSET);
    return trailer;
  }

  /** Not before there is input, since a first byte tells the reader that the export has started. */
  #begin(): void {
    if (!this.#hasHeader) this.push(Buffer.from(GZIP_HEADER));
    this.#hasHeader = true;
  }
}
