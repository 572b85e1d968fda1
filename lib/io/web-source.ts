// The web platform's sources, as the bytes or the Readable that the rest of an import knows.
import { isReadable, Readable } from 'node:stream';
import { types } from 'node:util';
import { streamError } from '../errors';
import type { Source, WebBlob, WebBody, WebStream } from '../types';

export type PlainSource = Exclude<Source, ArrayBufferLike | WebBlob | WebBody | WebStream>;

const refusal = (reason: unknown): Error => streamError('read the input', reason);

// By shape, since these classes also come from other realms and from packages such as undici.
const hasMethod = (from: object, name: string): boolean =>
  typeof (from as Record<string, unknown>)[name] === 'function';
const isBody = (from: object): from is WebBody => 'bodyUsed' in from && 'body' in from;
const isBlob = (from: object): from is WebBlob => 'size' in from && hasMethod(from, 'stream');
const isStream = (from: object): from is WebStream => hasMethod(from, 'getReader');

/** A stream that is over would pass for an empty input. */
export function checkUnreadWebStream(from: object): void {
  if (!isStream(from)) return;
  if (from.locked) throw refusal('the stream is locked to another reader');
  const stream = from as unknown as Readable; // Node's two checks know web streams too.
  if (Readable.isDisturbed(stream) && isReadable(stream) === false)
    throw refusal('it was already read to its end, or cancelled');
}

/** Readable.fromWeb would take a chunk that is null for the end, and so import a part. */
function fromStream(stream: WebStream): Readable {
  checkUnreadWebStream(stream);
  let reader: ReturnType<WebStream['getReader']> | undefined;
  const readable: Readable = new Readable({
    objectMode: true,
    highWaterMark: 0, // Reading ahead would let the producer reuse a chunk before it is copied.
    read() {
      reader ??= stream.getReader();
      reader.read().then(
        ({ done, value }) => {
          if (done || value) readable.push(done ? null : value);
          else if (value === '') readable.push(value);
          else readable.destroy(refusal('a chunk is neither bytes nor a string'));
        },
        (error: unknown) => readable.destroy(refusal(error)),
      );
    },
    destroy(error, done) {
      (reader ?? stream).cancel(error).catch(() => {});
      done(error);
    },
  });
  return readable;
}

function fromBody({ ok, status, statusText, bodyUsed, body }: WebBody): PlainSource {
  if (ok === false) {
    // A body that nobody reads keeps its connection open.
    if (body && isStream(body)) body.cancel().catch(() => {});
    throw refusal(`the response has the HTTP status ${status} ${statusText ?? ''}`.trimEnd());
  }
  if (bodyUsed) throw refusal('its body was already used');
  return body ? plainSource(body as Source) : new Uint8Array();
}

function fromBuffer(buffer: ArrayBufferLike): Uint8Array {
  try {
    return new Uint8Array(buffer);
  } catch {
    throw refusal('the ArrayBuffer was transferred');
  }
}

/** Anything that is none of the web's sources is returned as it is. */
export function plainSource(from: Source): PlainSource {
  if (typeof from !== 'object' || from === null) return from;
  if (types.isAnyArrayBuffer(from)) return fromBuffer(from);
  if (isBody(from)) return fromBody(from);
  if (isBlob(from)) return plainSource(from.stream() as Source);
  return isStream(from) ? fromStream(from) : from;
}
