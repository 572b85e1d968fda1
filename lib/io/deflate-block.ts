// Deflates one block of a stream, so that the blocks' results can simply be joined.
import { promisify } from 'node:util';
import { constants, deflateRaw, type ZlibOptions } from 'node:zlib';

/** How far back deflate can refer. */
export const WINDOW_BYTES = 32 * 1024;

export interface Block {
  /** The end of the block before, which this one may refer to. */
  history: Buffer;
  bytes: Buffer;
  isLast: boolean;
}

/** The lowest level that packs text as tightly as the gzip program does. */
const THOROUGH: ZlibOptions = { level: 6 };
/** Ignores short matches. Among digits they are chance, so there it is both faster and tighter. */
const FOR_DIGITS: ZlibOptions = { level: 4, strategy: constants.Z_FILTERED };

const SAMPLE_BYTES = 16 * 1024;
/** Below this, trying both settings costs more than it can save. */
const LEAST_SAMPLED_BYTES = 16 * SAMPLE_BYTES;
/** More than deflate adds to a block that does not shrink. */
const SPARE_OUTPUT_BYTES = 1024;

const deflate = promisify(deflateRaw);

function deflateWith({ history, bytes, isLast }: Block, settings: ZlibOptions): Promise<Buffer> {
  return deflate(bytes, {
    ...settings,
    memLevel: constants.Z_MAX_MEMLEVEL,
    dictionary: history.length > 0 ? history : undefined,
    // A sync flush ends on a whole byte, and leaves the stream open.
    finishFlush: isLast ? constants.Z_FINISH : constants.Z_SYNC_FLUSH,
    // Room for all of it, or the thread would wait for JavaScript in between.
    chunkSize: bytes.length + SPARE_OUTPUT_BYTES,
  });
}

/** Tries both on the middle of the block. Only the bytes decide, never the clock. */
async function chooseSettings(bytes: Buffer): Promise<ZlibOptions> {
  if (bytes.length < LEAST_SAMPLED_BYTES) return THOROUGH;
  const middle = Math.floor(bytes.length / 2);
  const sample: Block = {
    history: bytes.subarray(middle - WINDOW_BYTES, middle),
    bytes: bytes.subarray(middle, middle + SAMPLE_BYTES),
    isLast: true,
  };
  const thorough = await deflateWith(sample, THOROUGH);
  const forDigits = await deflateWith(sample, FOR_DIGITS);
  return forDigits.length < thorough.length ? FOR_DIGITS : THOROUGH;
}

/** Without a `level`, the block's content chooses the settings. */
export async function deflateBlock(block: Block, level?: number): Promise<Buffer> {
  const settings = level === undefined ? await chooseSettings(block.bytes) : { level };
  const packed = await deflateWith(block, settings);
  // A copy, so that a reader who keeps it does not keep all the unused room.
  return Buffer.from(packed);
}
