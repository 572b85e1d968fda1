// Reads a zip within limits. An entry's name is only ever a label: its bytes go to a private file.
import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { promisify } from 'node:util';
import { crc32, createInflateRaw } from 'node:zlib';
import type * as Yauzl from 'yauzl';
import type { Job } from '../connection/job';
import { fieldOf, ImpexpError, messageOf, streamError } from '../errors';
import { peek, spool } from '../io/input';
import { MAGIC_BYTES, unpackerOf } from '../io/unpackers';
import type { UnpackLimit } from './unpack-limit';

// Loaded on first use: most programs never meet a zip.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const yauzl = (): typeof Yauzl => require('yauzl') as typeof Yauzl;

export const MAX_ZIP_ENTRIES = 10_000;

const CHUNK_BYTES = 1024 * 1024;
const STORED = 0;
const DEFLATED = 8;
/** A zip made on Unix keeps each file's mode in the upper half of its attributes. */
const MODE_SHIFT = 16;
const TYPE_BITS = 0o170000;
const LINK_TYPE = 0o120000;

export interface ZipEntry {
  /** With forward slashes. A folder's ends in one. */
  name: string;
  isLink: boolean;
  header: Yauzl.Entry;
}

function zipError(cause: unknown): Error {
  const isOfSystem = /^E[A-Z]+$/.test(fieldOf(cause, 'code') ?? '');
  if (isOfSystem || cause instanceof ImpexpError) return streamError('read the zip', cause);
  return new ImpexpError('MALFORMED', `the zip is damaged or cut off: ${messageOf(cause)}`, {
    cause,
  });
}

function nameOf({ generalPurposeBitFlag, fileNameRaw, extraFields }: Yauzl.Entry): string {
  // macOS and Linux write UTF-8 without setting the flag that says so.
  const name = isUtf8(fileNameRaw)
    ? fileNameRaw.toString()
    : yauzl().getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false);
  return name.replaceAll('\\', '/');
}

function listEntries(file: Yauzl.ZipFile): Promise<ZipEntry[]> {
  if (file.entryCount > MAX_ZIP_ENTRIES)
    throw new ImpexpError(
      'LIMIT',
      `the zip has ${file.entryCount} entries, and the limit is ${MAX_ZIP_ENTRIES}; ` +
        'unpack it and import the folder',
    );
  return new Promise((resolve, reject) => {
    const entries: ZipEntry[] = [];
    file.on('error', reject);
    file.on('end', () => resolve(entries));
    file.on('entry', (header: Yauzl.Entry) => {
      const type = (header.externalFileAttributes >>> MODE_SHIFT) & TYPE_BITS;
      entries.push({ name: nameOf(header), isLink: type === LINK_TYPE, header });
      file.readEntry();
    });
    file.readEntry();
  });
}

function checkReadable(header: Yauzl.Entry): void {
  if (header.isEncrypted())
    throw new ImpexpError('UNSUPPORTED', 'the zip is encrypted; unpack it and import the folder');
  if (header.compressionMethod !== STORED && header.compressionMethod !== DEFLATED)
    throw new ImpexpError(
      'UNSUPPORTED',
      `the zip uses compression method ${header.compressionMethod}; unpack it and import the folder`,
    );
}

export class Zip {
  private constructor(
    private readonly path: string,
    private readonly file: Yauzl.ZipFile,
    private readonly limit: UnpackLimit,
    readonly entries: readonly ZipEntry[],
  ) {}

  /** The zip is open until `work` ends. */
  static async using<T>(
    path: string,
    limit: UnpackLimit,
    work: (zip: Zip) => Promise<T>,
  ): Promise<T> {
    const open = promisify<string, Yauzl.Options, Yauzl.ZipFile>(yauzl().open);
    const options = { lazyEntries: true, autoClose: false, decodeStrings: false };
    let file: Yauzl.ZipFile | undefined;
    let entries: ZipEntry[];
    try {
      file = await open(path, options);
      entries = await listEntries(file);
    } catch (cause) {
      file?.close();
      throw zipError(cause);
    }
    try {
      return await work(new Zip(path, file, limit, entries));
    } finally {
      file.close();
    }
  }

  /**
   * Counts the stated sizes against the limit, before any is unpacked. That is enough, because
   * an entry fails as soon as it outgrows its stated size.
   */
  reserve(entries: readonly ZipEntry[]): void {
    for (const { header } of entries) this.limit.spend(header.uncompressedSize);
  }

  /** Unpacks a reserved entry to a private file, and returns its path. */
  async unpack(job: Job, { header }: ZipEntry): Promise<string> {
    checkReadable(header);
    const [, path] = await spool(job, '', this.#plainChunks(header), job.scratch.newName());
    return path;
  }

  /** A reserved entry that is small enough for memory. */
  async read({ header }: ZipEntry): Promise<Buffer> {
    checkReadable(header);
    const chunks: Buffer[] = [];
    for await (const chunk of this.#checkedChunks(header)) chunks.push(chunk);
    return Buffer.concat(chunks);
  }

  /** yauzl's own streams have small chunks, each of which costs a trip to the thread pool. */
  async #open(header: Yauzl.Entry): Promise<AsyncIterable<Buffer> | Buffer[]> {
    const local = await this.file.readLocalFileHeaderPromise(header, { minimal: true });
    if (header.compressedSize === 0) return [];
    const start = local.fileDataStart;
    const end = start + header.compressedSize - 1;
    const packed = createReadStream(this.path, { start, end, highWaterMark: CHUNK_BYTES });
    if (header.compressionMethod === STORED) return packed;
    // Whoever reads the last stream hears of any failure.
    return pipeline(packed, createInflateRaw({ chunkSize: CHUNK_BYTES }), () => {});
  }

  async *#checkedChunks(header: Yauzl.Entry): AsyncGenerator<Buffer> {
    let checksum = 0;
    let size = 0;
    try {
      for await (const chunk of await this.#open(header)) {
        size += chunk.length;
        if (size > header.uncompressedSize) throw new Error('too many bytes for its stated size');
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
    } catch (cause) {
      throw zipError(cause);
    }
    if (size < header.uncompressedSize) throw zipError('too few bytes for its stated size');
    if (checksum !== header.crc32) throw zipError('the checksum does not match');
  }

  /** A compressed file inside a zip is unpacked here, where it counts against the limit. */
  async *#plainChunks(header: Yauzl.Entry): AsyncGenerator<Buffer> {
    const [head, chunks] = await peek(this.#checkedChunks(header), MAGIC_BYTES);
    const outer = unpackerOf(head);
    if (!outer) {
      yield* chunks;
      return;
    }
    try {
      const [innerHead, inner] = await peek(outer.unpack(chunks), MAGIC_BYTES);
      const nested = unpackerOf(innerHead);
      for await (const chunk of inner) {
        if (nested)
          throw new ImpexpError('UNSUPPORTED', `it is ${nested.name} inside ${outer.name}`);
        this.limit.spend(chunk.length);
        yield chunk;
      }
    } catch (cause) {
      throw streamError('read it', cause);
    }
  }
}
