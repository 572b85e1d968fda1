// Writes a zip from start to end, with each entry deflated on several threads.
import { pipeline, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { ParallelDeflate } from './deflate';
import * as records from './zip-records';

export interface ZipEntry {
  name: string;
  /** A function is called when the entry's turn comes. */
  content: Buffer | (() => AsyncIterable<Buffer>);
  /** To within a megabyte. */
  roughSize: number;
  isForExcel?: boolean;
  mode?: number;
  modified?: Date;
}

type Chunks = AsyncGenerator<Buffer>;

/** A plain file that its owner and its group may write. */
const DEFAULT_MODE = 0o100664;
/** From here on, an entry may pass 4 GiB. Deflate adds up to 1.3 MB to what does not shrink. */
const HUGE_BYTES = 2 ** 32 - 2 ** 21;

/** Fills in the checksum and the sizes as it goes. */
async function* deflated({ content }: ZipEntry, facts: records.EntryFacts, level?: number): Chunks {
  const deflate = new ParallelDeflate(level);
  const source = Readable.from(Buffer.isBuffer(content) ? [content] : content(), {
    objectMode: false,
  });
  // A failure also destroys the last stream, which is where the loop learns of it.
  pipeline(source, deflate, () => {});
  for await (const chunk of deflate as AsyncIterable<Buffer>) {
    facts.packedSize += chunk.length;
    yield chunk;
  }
  facts.crc = deflate.crc;
  facts.size = deflate.size;
}

async function* entryBytes(entry: ZipEntry, facts: records.EntryFacts, level?: number): Chunks {
  if (facts.isStreamed) {
    yield records.localHeader(facts);
    yield* deflated(entry, facts, level);
    yield records.descriptor(facts);
  } else {
    const packed = await buffer(deflated(entry, facts, level));
    yield records.localHeader(facts);
    yield packed;
  }
}

/** Leaving the loop over it closes the entry that is being read. */
export async function* zipBytes(entries: Iterable<ZipEntry>, level?: number): Chunks {
  const listing: Buffer[] = [];
  let offset = 0;
  for (const entry of entries) {
    const facts: records.EntryFacts = {
      name: Buffer.from(entry.name),
      mode: entry.mode ?? DEFAULT_MODE,
      modified: entry.modified,
      mayBeHuge: entry.roughSize >= HUGE_BYTES,
      isForExcel: entry.isForExcel ?? false,
      isStreamed: !Buffer.isBuffer(entry.content),
      crc: 0,
      size: 0,
      packedSize: 0,
      offset,
    };
    for await (const chunk of entryBytes(entry, facts, level)) {
      offset += chunk.length;
      yield chunk;
    }
    listing.push(records.directoryEntry(facts));
  }
  const directory = Buffer.concat(listing);
  yield Buffer.concat([directory, records.directoryEnd(listing.length, directory.length, offset)]);
}
