// The kinds of compressed input, by their first bytes.
import { gunzip } from './gunzip';
import { isZstd, unzstd } from './unzstd';

export interface Unpacker {
  name: 'gzip' | 'zstd';
  unpack: (chunks: AsyncGenerator<Buffer>) => AsyncGenerator<Buffer>;
}

/** Enough to tell each kind. */
export const MAGIC_BYTES = 4;

export function unpackerOf(head: Buffer): Unpacker | undefined {
  if (head[0] === 0x1f && head[1] === 0x8b) return { name: 'gzip', unpack: gunzip };
  return isZstd(head) ? { name: 'zstd', unpack: unzstd } : undefined;
}
