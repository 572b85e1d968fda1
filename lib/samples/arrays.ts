import { types } from 'node:util';
import { primaryBinary } from '../binary';
import { asBuffer, badValue, bytes, check } from '../options/checks';
import { arrayClassOf, sampleType, type SampleArrays, type SampleType } from './types';

/**
 * Copies a BLOB's samples into the typed array that matches `type`. Leftover bytes are ignored.
 *
 * @example
 * const volts: Int16Array = decodeSamples(row.data, 'short_be');
 */
export function decodeSamples<T extends SampleType>(blob: Uint8Array, type: T): SampleArrays[T] {
  check('the BLOB', blob, bytes);
  check('the type', type, sampleType);
  const SampleArray = arrayClassOf(type);
  const samples = new SampleArray(Math.floor(blob.length / SampleArray.BYTES_PER_ELEMENT));
  primaryBinary().addon.decode(blob, type, asBuffer(samples));
  return samples;
}

/**
 * Packs numbers into a BLOB. A value that the type cannot hold is an error.
 *
 * @example
 * db.run('INSERT INTO waves(data) VALUES (?)', encodeSamples([0, 120, -7], 'short_le'));
 */
export function encodeSamples(
  values: ArrayLike<number> | ArrayLike<bigint>,
  type: SampleType,
): Buffer {
  check('the type', type, sampleType);
  if (!Array.isArray(values) && !types.isTypedArray(values))
    throw badValue('the values', 'an array or a typed array', values);
  const list = values as ArrayLike<unknown>;
  const misfit = (i: number): Error =>
    badValue(`values[${i}]`, `a number that ${type} holds`, list[i]);
  const isBig = /^big/i.test(type);
  const wide = isBig ? new BigInt64Array(list.length) : new Float64Array(list.length);
  for (let i = 0; i < list.length; i++) {
    const value = list[i];
    if (typeof value !== 'bigint' && !(isBig ? Number.isInteger(value) : typeof value === 'number'))
      throw misfit(i);
    wide[i] = isBig ? BigInt(value as number) : Number(value);
    if (isBig && wide[i] !== BigInt(value as number)) throw misfit(i);
  }
  const blob = Buffer.alloc(list.length * arrayClassOf(type).BYTES_PER_ELEMENT);
  const failed = primaryBinary().addon.encode(blob, type, wide);
  if (failed >= 0) throw misfit(failed);
  return blob;
}
