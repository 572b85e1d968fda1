// Copies the plain bytes of a value four at a time, which the hot loops of both readers start with.

const WORD_BYTES = 4;
/** Times a byte, it gives a word with that byte in each place. */
const EACH_BYTE = 0x01010101;
const HIGH_BITS = 0x80808080 | 0;
const BACKSLASHES = 0x5c * EACH_BYTE;
/** NUL, the tab and the line feed lie below this. */
const FIRST_PLAIN = 0x0b * EACH_BYTE;

const viewOf = ({ buffer, byteOffset, length }: Buffer): DataView =>
  new DataView(buffer, byteOffset, length);

export class PlainBytes {
  readonly #marks: number;
  readonly #refusedBits: number;
  #source: Buffer = Buffer.alloc(0);
  #target: Buffer = this.#source;
  #from = viewOf(this.#source);
  #to = this.#from;

  /** Neither `mark` nor a backslash is plain, nor any byte up to the line feed. */
  constructor(mark: number, wantsAscii: boolean) {
    this.#marks = Math.imul(mark, EACH_BYTE);
    this.#refusedBits = wantsAscii ? HIGH_BITS : 0;
  }

  /**
   * Returns how many bytes it copied. It may leave the last three before `stop`, and may spoil the
   * target as far as a copy of all up to `stop` would reach.
   */
  copy(source: Buffer, start: number, stop: number, target: Buffer, place: number): number {
    if (source !== this.#source || target !== this.#target) this.#open(source, target);
    const from = this.#from;
    const to = this.#to;
    const marks = this.#marks;
    const refusedBits = this.#refusedBits;
    const last = stop - start - WORD_BYTES;
    let count = 0;
    for (; count <= last; count += WORD_BYTES) {
      const word = from.getInt32(start + count, true);
      to.setInt32(place + count, word, true);
      // A subtraction sets the high bit of the first byte that is too small, and of none before it.
      const unmarked = word ^ marks;
      const isMark = (unmarked - EACH_BYTE) & ~unmarked;
      const isOther = (((word ^ BACKSLASHES) - EACH_BYTE) | (word - FIRST_PLAIN)) & ~word;
      const found = ((isMark | isOther) & HIGH_BITS) | (word & refusedBits);
      if (found !== 0) return count + WORD_BYTES - 1 - (Math.clz32(found & -found) >> 3);
    }
    return count;
  }

  #open(source: Buffer, target: Buffer): void {
    if (source !== this.#source) this.#from = viewOf(source);
    if (target !== this.#target) this.#to = viewOf(target);
    this.#source = source;
    this.#target = target;
  }
}
