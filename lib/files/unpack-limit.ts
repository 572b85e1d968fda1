// Apart from zip.ts, whose typings need yauzl's: the package's own typings lead here.
import { ImpexpError } from '../errors';

export const DEFAULT_UNPACKED_BYTES = 2 ** 30;

/** What one import may unpack, of all its archives together. */
export class UnpackLimit {
  #spent = 0;

  constructor(private readonly most: number) {}

  spend(bytes: number): void {
    this.#spent += bytes;
    if (this.#spent <= this.most) return;
    const limit = this.most.toLocaleString('en-US');
    throw new ImpexpError(
      'LIMIT',
      `the zip unpacks to more than ${limit} bytes; the option maxUnpackedBytes raises the limit`,
    );
  }
}
