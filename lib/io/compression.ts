// Which compression an export gets, by its options and its name, and the stream that does it.
import type { Transform } from 'node:stream';
import { check, integer, misuse } from '../options/checks';
import type { CompressionOptions } from '../options/common';
import { ParallelGzip } from './deflate';
import { requireZstd } from './zstd';

export interface Compression {
  method: 'gzip' | 'zstd';
  level?: number;
}

export const SUFFIXES = { gzip: '.gz', zstd: '.zst' } as const;

const MOST_DEFLATE_LEVEL = 9;
const DEFAULT_ZSTD_LEVEL = 3;
const ZSTD_CHUNK_BYTES = 256 * 1024;
const WITHOUT_ZSTD = 'use gzip, or a name that ends in .gz';

/** An option comes before the name. */
export function methodOf(
  { gzip, zstd }: CompressionOptions,
  path = '',
): Compression['method'] | undefined {
  if (gzip && zstd) throw misuse('give the option gzip or zstd, not both');
  if (gzip) return 'gzip';
  if (zstd) return 'zstd';
  const name = path.toLowerCase();
  if (gzip === undefined && name.endsWith(SUFFIXES.gzip)) return 'gzip';
  if (zstd === undefined && name.endsWith(SUFFIXES.zstd)) return 'zstd';
  return undefined;
}

/** The option's own rule allows the levels of zstd, which has more. */
export function checkDeflateLevel(level: number | undefined, what: string): void {
  if (level !== undefined)
    check(`the option level of ${what}`, level, integer(1, MOST_DEFLATE_LEVEL));
}

/** Throws if it cannot be done, so call it before anything is written. */
export function compressionOf(options: CompressionOptions, path?: string): Compression | undefined {
  const { level } = options;
  const method = methodOf(options, path);
  if (method === 'gzip') checkDeflateLevel(level, 'gzip');
  else if (method === 'zstd') requireZstd(WITHOUT_ZSTD);
  else if (level !== undefined)
    throw misuse('nothing is compressed, so the option level needs the option gzip or zstd');
  return method && { method, level };
}

export function createCompressor({ method, level }: Compression): Transform {
  if (method === 'gzip') return new ParallelGzip(level);
  const zstd = requireZstd(WITHOUT_ZSTD);
  const params = {
    [zstd.constants.ZSTD_c_compressionLevel]: level ?? DEFAULT_ZSTD_LEVEL,
    [zstd.constants.ZSTD_c_checksumFlag]: 1,
  };
  return zstd.createZstdCompress({ chunkSize: ZSTD_CHUNK_BYTES, params });
}
