// Turns any source into what the native side reads: a regular file, or bytes. An import must never
// wait for JavaScript while it holds the connection, so everything else is spooled first.
import { createReadStream, createWriteStream, existsSync, statSync } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline as flow } from 'node:stream/promises';
import { types } from 'node:util';
import { asBuffer, badValue, misuse, pathOf } from '../options/checks';
import type { Job } from '../connection/job';
import { ImpexpError, streamError } from '../errors';
import type { Setting } from '../native';
import type { Source } from '../types';
import { MAGIC_BYTES, unpackerOf, type Unpacker } from './unpackers';
import { plainSource, type PlainSource } from './web-source';

const CHUNK_BYTES = 256 * 1024;
/** The native side takes a copy, so more than this goes through a file. */
const MAX_DIRECT_BYTES = 8 * 1024 * 1024;

const LOOKS_LIKE_CONTENT = /\n|^(create|insert) .*\(|^\[?\{"|^<.*>$/i;

/** A stream that is over would pass for an empty input. */
export function checkUnread(stream: Readable): void {
  if (!stream.destroyed && !stream.readableEnded) return;
  // It may be about to emit the error that we report, which without a listener ends the process.
  if (stream.errored) stream.once('error', () => {});
  const state = stream.readableEnded ? 'it was already read to its end' : 'it was destroyed';
  throw streamError('read the input', stream.errored ?? state);
}

function adviceFor(source: unknown): string {
  if (types.isPromise(source)) return '; await it first';
  return Array.isArray(source) ? '; importRows takes an array of objects' : '';
}

export function checkSource(given: Source): PlainSource {
  const from = plainSource(given);
  if (from instanceof Readable) checkUnread(from);
  const isChunked = typeof from === 'object' && from !== null && Symbol.asyncIterator in from;
  const source = isChunked || types.isUint8Array(from) ? from : pathOf(from);
  if (!source) {
    const expected = 'a path, a file URL, bytes, a Blob, a Response or an async iterable';
    throw misuse(badValue('the source', expected, from).message + adviceFor(from));
  }
  if (typeof from === 'string' && LOOKS_LIKE_CONTENT.test(from) && !existsSync(from))
    throw new ImpexpError(
      'FILE_NOT_FOUND',
      'a string names a file, and there is no such file; to import text, pass Buffer.from(text)',
    );
  return source;
}

/** How the native side can read the source as it is, if it can. */
export function directInput(from: Source): Setting | undefined {
  if (types.isUint8Array(from))
    return from.length <= MAX_DIRECT_BYTES ? ['bytes', from] : undefined;
  if (typeof from !== 'string') return undefined;
  try {
    const stats = statSync(from);
    if (!stats.isFile() && !stats.isDirectory()) return undefined;
  } catch {
    // The import itself says what is wrong.
  }
  return ['path', from];
}

async function* rawChunks(source: Source): AsyncGenerator<Buffer> {
  const from = plainSource(source);
  if (types.isUint8Array(from)) {
    for (let at = 0; at < from.length; at += CHUNK_BYTES)
      yield asBuffer(from.subarray(at, at + CHUNK_BYTES));
    return;
  }
  const isPath = typeof from === 'string' || from instanceof URL;
  let held = ''; // The first half of a surrogate pair.
  const chunks = isPath ? createReadStream(from, { highWaterMark: CHUNK_BYTES }) : from;
  for await (const chunk of chunks) {
    if (typeof chunk === 'string') {
      const text = held + chunk;
      held = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
      yield Buffer.from(text.slice(0, text.length - held.length));
    } else if (types.isUint8Array(chunk))
      yield isPath ? asBuffer(chunk) : Buffer.from(chunk); // Another producer may reuse it.
    else throw badValue('each chunk of the source', 'bytes or a string', chunk);
  }
  if (held) yield Buffer.from(held);
}

/** The first `size` bytes, or all if there are fewer, and the whole again. */
export async function peek(
  chunks: AsyncGenerator<Buffer>,
  size: number,
): Promise<[Buffer, AsyncGenerator<Buffer>]> {
  let head = Buffer.alloc(0);
  while (head.length < size) {
    const next = await chunks.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* whole(): AsyncGenerator<Buffer> {
    try {
      yield head;
      yield* chunks;
    } finally {
      await chunks.return(undefined);
    }
  }
  return [head, whole()];
}

/** Closing any descriptor of a file releases all of the process's locks on it, SQLite's too. */
async function refuseOwnFile(job: Job, path: string): Promise<void> {
  await job.start([
    ['kind', 'checkInput'],
    ['path', path],
  ]);
}

/** Of a source that can be read again. */
export async function packingOf(job: Job, from: Source): Promise<Unpacker['name'] | undefined> {
  if (typeof from === 'string') await refuseOwnFile(job, from);
  const chunks = rawChunks(from);
  const [head] = await peek(chunks, MAGIC_BYTES);
  await chunks.return(undefined);
  return unpackerOf(head)?.name;
}

/** The source's bytes, unpacked if they are compressed. The job's progress is then measured in them. */
export async function* readChunks(job: Job, from: Source): AsyncGenerator<Buffer> {
  if (typeof from === 'string') await refuseOwnFile(job, from);
  job.inputBytes = 0;
  try {
    const [head, chunks] = await peek(rawChunks(from), MAGIC_BYTES);
    for await (const chunk of unpackerOf(head)?.unpack(chunks) ?? chunks) {
      job.inputBytes += chunk.length;
      yield chunk;
    }
  } catch (error) {
    throw streamError(`read ${typeof from === 'string' ? from : 'the input'}`, error);
  }
}

/** Lets `look` read as much as it likes of a source that can be read again. */
export async function inspect<T>(
  job: Job,
  from: Source,
  look: (chunks: AsyncGenerator<Buffer>) => Promise<T>,
): Promise<T> {
  const chunks = readChunks(job, from);
  try {
    return await job.unlessStopped(look(chunks));
  } finally {
    await chunks.return(undefined);
    job.inputBytes = 0;
  }
}

/** Writes `chunks`, which come from `from`, to a private file. */
export async function spool(
  job: Job,
  from: Source,
  chunks: AsyncIterable<Buffer | string>,
  name = 'input',
): Promise<readonly ['path', string]> {
  const { signal } = job;
  // The stream may fail before it is first read, or after we gave up on it.
  if (from instanceof Readable) from.on('error', () => {});
  try {
    const path = job.scratch.file(name);
    const file = createWriteStream(path, { highWaterMark: CHUNK_BYTES });
    await job.unlessStopped(flow(chunks, file, { signal }));
    return ['path', path];
  } catch (error) {
    if (from instanceof Readable) from.destroy();
    signal.throwIfAborted();
    throw streamError('spool the input to the temporary folder', error);
  }
}
