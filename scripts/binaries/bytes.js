// What the readers of the three file formats share.

/**
 * @typedef {object} Import
 * @property {string} name
 * @property {string} [library] The one that must supply it, if the file says.
 * @property {boolean} isWeak Whether the file loads without it.
 *
 * @typedef {object} Description
 * @property {string} platform As Node names it, and so the architecture.
 * @property {string} arch
 * @property {boolean} isLibrary
 * @property {boolean} isStripped
 * @property {string} [minimum] The oldest version of glibc, macOS or Windows that loads it.
 * @property {string[]} exports
 * @property {Import[]} imports
 * @property {string[]} libraries
 * @property {string} [signature] 'valid', or what is wrong with it. Only macOS has one.
 */

/** @type {(bytes: Buffer, at: number) => string} The text that ends at a zero byte. */
const textAt = (bytes, at) => bytes.toString('latin1', at, bytes.indexOf(0, at));

/** @type {(bytes: Buffer, at: number) => number} */
const uint64At = (bytes, at) => Number(bytes.readBigUInt64LE(at));

/** @type {(bytes: Buffer, at: number, size: number) => Buffer} Refuses a file that is cut short. */
function part(bytes, at, size) {
  if (at + size > bytes.length) throw new RangeError('a part lies past the end of the file');
  return bytes.subarray(at, at + size);
}

/** @type {(bytes: Buffer, at: number, count: number, size: number) => Buffer[]} */
function table(bytes, at, count, size) {
  const whole = part(bytes, at, count * size);
  return Array.from({ length: count }, (_, i) => part(whole, i * size, size));
}

const byVersion = new Intl.Collator('en', { numeric: true }).compare;

module.exports = { byVersion, part, table, textAt, uint64At };
