// Unpacks every frame of a zstd file. Node's stream cannot be left to find their ends: that of Node 22
// takes a cut-off frame for a whole one and drops the frames after the first, and later ones still
// pass over junk. So the frames are walked here (RFC 8878), and each gets a stream of its own.
import { pipeline } from 'node:stream';
import { fieldOf, ImpexpError, messageOf } from '../errors';
import { requireZstd, type Zstd } from './zstd';

const OUTPUT_BYTES = 256 * 1024;
const MAGIC_BYTES = 4;
const FRAME_MAGIC = 0xfd2fb528;
/** With any value in its low four bits. */
const SKIPPABLE_MAGIC = 0x184d2a50;
const SKIPPED_SIZE_BYTES = 4;
const BLOCK_HEADER_BYTES = 3;
const CHECKSUM_BYTES = 4;
/** A block of this type holds one byte, whatever size it states. */
const REPEATED_BYTE = 1;

// The first byte of a frame's header.
const IS_SINGLE_SEGMENT = 0x20;
const HAS_CHECKSUM = 0x04;
const DICTIONARY_ID_BYTES = [0, 1, 2, 4] as const;
const CONTENT_SIZE_BYTES = [0, 2, 4, 8] as const;

type Chunks = AsyncGenerator<Buffer>;
type TwoBits = 0 | 1 | 2 | 3;

const isSkippable = (magic: Buffer): boolean => (magic.readUInt32LE() & ~0xf) === SKIPPABLE_MAGIC;

export const isZstd = (head: Buffer): boolean =>
  head.length >= MAGIC_BYTES && (head.readUInt32LE() === FRAME_MAGIC || isSkippable(head));

const cutOff = (): ImpexpError => new ImpexpError('TRUNCATED', 'the zstd data is cut off');

/** Hands out exact numbers of bytes, however the chunks fall. */
class Bytes {
  #rest: Buffer = Buffer.alloc(0);

  constructor(private readonly chunks: Chunks) {}

  async hasMore(): Promise<boolean> {
    while (this.#rest.length === 0) {
      const next = await this.chunks.next();
      if (next.done) return false;
      this.#rest = next.value;
    }
    return true;
  }

  /** At least one byte, and at most `size`. */
  async #some(size: number): Promise<Buffer> {
    if (!(await this.hasMore())) throw cutOff();
    const piece = this.#rest.subarray(0, size);
    this.#rest = this.#rest.subarray(piece.length);
    return piece;
  }

  async take(size: number): Promise<Buffer> {
    const pieces: Buffer[] = [];
    for (let left = size; left > 0;) {
      const piece = await this.#some(left);
      pieces.push(piece);
      left -= piece.length;
    }
    return Buffer.concat(pieces);
  }

  async skip(size: number): Promise<void> {
    for (let left = size; left > 0;) left -= (await this.#some(left)).length;
  }
}

/** What follows the first byte of a frame's header. */
function headerBytes(descriptor: number): number {
  const contentSize = CONTENT_SIZE_BYTES[(descriptor >> 6) as TwoBits];
  const dictionaryId = DICTIONARY_ID_BYTES[(descriptor & 3) as TwoBits];
  // A single segment always states its size, and any other frame the size of its window.
  return dictionaryId + (descriptor & IS_SINGLE_SEGMENT ? contentSize || 1 : contentSize + 1);
}

/** The packed bytes of the frame whose `magic` has been read. */
async function* frame(magic: Buffer, input: Bytes): Chunks {
  const first = await input.take(1);
  const descriptor = first.readUInt8();
  yield Buffer.concat([magic, first, await input.take(headerBytes(descriptor))]);
  for (let isLast = false; !isLast;) {
    const header = await input.take(BLOCK_HEADER_BYTES);
    const fields = header.readUIntLE(0, BLOCK_HEADER_BYTES);
    const type = (fields >> 1) & 3;
    isLast = (fields & 1) === 1;
    yield Buffer.concat([header, await input.take(type === REPEATED_BYTE ? 1 : fields >> 3)]);
  }
  if (descriptor & HAS_CHECKSUM) yield await input.take(CHECKSUM_BYTES);
}

function explain(cause: unknown): unknown {
  const code = fieldOf(cause, 'code') ?? '';
  if (!/^(ZSTD|Z)_/.test(code)) return cause;
  if (code.endsWith('windowTooLarge')) {
    const message = 'the zstd data needs a window of more than 128 MiB; unpack it first';
    return new ImpexpError('LIMIT', message, { cause });
  }
  if (code.endsWith('dictionary_wrong'))
    return new ImpexpError('UNSUPPORTED', 'the zstd data needs a dictionary; unpack it first');
  return new ImpexpError('MALFORMED', `the zstd data is damaged: ${messageOf(cause)}`, { cause });
}

async function* unpackFrame(zstd: Zstd, packed: Chunks): Chunks {
  const unpacker = zstd.createZstdDecompress({ chunkSize: OUTPUT_BYTES });
  try {
    // A failure on either side comes out of the unpacker.
    yield* pipeline(packed, unpacker, () => {}) as AsyncIterable<Buffer>;
  } catch (error) {
    throw explain(error);
  }
}

/** Anything after a frame but another frame is an error. */
export async function* unzstd(chunks: Chunks): Chunks {
  try {
    const zstd = requireZstd('unpack the input first');
    const input = new Bytes(chunks);
    let hasFrame = false;
    while (await input.hasMore()) {
      const magic = await input.take(MAGIC_BYTES);
      if (!isZstd(magic))
        throw new ImpexpError('MALFORMED', 'the zstd data is damaged: other bytes follow a frame');
      if (isSkippable(magic)) {
        await input.skip((await input.take(SKIPPED_SIZE_BYTES)).readUInt32LE());
      } else {
        hasFrame = true;
        yield* unpackFrame(zstd, frame(magic, input));
      }
    }
    if (!hasFrame) throw cutOff();
  } finally {
    // Not awaited: it queues behind a read that a stalled source may never answer.
    chunks.return(undefined).catch(() => {});
  }
}
