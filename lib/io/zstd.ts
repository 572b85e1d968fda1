// Node's zstd, which came with 22.15 and 23.8. The types that we build with are older.
import type { Transform } from 'node:stream';
import * as zlib from 'node:zlib';
import { ImpexpError } from '../errors';

interface ZstdOptions {
  chunkSize?: number;
  /** By the numbers in `constants`. */
  params?: Record<number, number>;
}

type ZstdParameter = 'ZSTD_c_compressionLevel' | 'ZSTD_c_checksumFlag' | 'ZSTD_d_windowLogMax';

export interface Zstd {
  createZstdCompress(options?: ZstdOptions): Transform & zlib.Zlib;
  createZstdDecompress(options?: ZstdOptions): Transform & zlib.Zlib;
  constants: Record<ZstdParameter, number>;
}

export const hasZstd = (): boolean => 'createZstdCompress' in zlib;

/** Throws where Node has none. `advice` says what to do instead. */
export function requireZstd(advice: string): Zstd {
  if (hasZstd()) return zlib as unknown as Zstd;
  const problem = `zstd needs Node 22.15, 23.8 or later, and this is ${process.versions.node}`;
  throw new ImpexpError('UNSUPPORTED', `${problem}; ${advice}`);
}
