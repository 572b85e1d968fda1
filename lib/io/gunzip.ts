// Unpacks every member of a gzip file. zlib's own stream ends at the first zero byte after a member
// and drops the rest in silence, though tapes and block devices pad each member with zeros.
import { createGunzip } from 'node:zlib';

const OUTPUT_BYTES = 256 * 1024;

type Chunks = AsyncGenerator<Buffer>;

async function nextOf(chunks: Chunks): Promise<Buffer | undefined> {
  const next = await chunks.next();
  return next.done ? undefined : next.value;
}

/** Unpacks from `first` up to padding or the end. Returns what it left of the last chunk read. */
async function* untilPadding(first: Buffer, chunks: Chunks): AsyncGenerator<Buffer, Buffer> {
  const inflater = createGunzip({ chunkSize: OUTPUT_BYTES });
  let last = first;
  let bytesGiven = 0;
  const unused = (): Buffer => last.subarray(last.length - (bytesGiven - inflater.bytesWritten));
  async function feed(): Promise<void> {
    for (let chunk: Buffer | undefined = first; chunk; chunk = await nextOf(chunks)) {
      last = chunk;
      bytesGiven += chunk.length;
      await new Promise((resolve) => inflater.write(last, resolve));
      if (inflater.destroyed || unused().length > 0) return;
    }
    inflater.end();
  }
  feed().catch((error: unknown) => inflater.destroy(error as Error));
  yield* inflater as AsyncIterable<Buffer>;
  return unused();
}

/** Anything after a member but zeros or another member is an error. */
export async function* gunzip(chunks: Chunks): Chunks {
  try {
    let chunk = await nextOf(chunks);
    while (chunk) {
      const start = chunk.findIndex((byte) => byte !== 0);
      if (start < 0) chunk = await nextOf(chunks);
      else chunk = yield* untilPadding(chunk.subarray(start), chunks);
    }
  } finally {
    // Not awaited: it queues behind a read that a stalled source may never answer.
    chunks.return(undefined).catch(() => {});
  }
}
