import { finite, rule } from '../options/checks';
import type { Specs } from '../options/spec';

/** For each type of sample, the typed array that holds it. */
export interface SampleArrays {
  char: Int8Array;
  uchar: Uint8Array;
  short_le: Int16Array;
  short_be: Int16Array;
  ushort_le: Uint16Array;
  ushort_be: Uint16Array;
  int_le: Int32Array;
  int_be: Int32Array;
  uint_le: Uint32Array;
  uint_be: Uint32Array;
  bigint_le: BigInt64Array;
  bigint_be: BigInt64Array;
  float: Float32Array;
  float_le: Float32Array;
  float_be: Float32Array;
  double: Float64Array;
  double_le: Float64Array;
  double_be: Float64Array;
}

export type SampleType = keyof SampleArrays;

/** A coordinate is its index or sample, times the scale, plus the offset. */
export interface Scales<Value = number> {
  xScale?: Value;
  xOffset?: Value;
  yScale?: Value;
  yOffset?: Value;
}

type ArrayClass<T extends SampleType> = {
  BYTES_PER_ELEMENT: number;
  new (length: number): SampleArrays[T];
};

const ARRAYS: { [T in SampleType]: ArrayClass<T> } = {
  char: Int8Array,
  uchar: Uint8Array,
  short_le: Int16Array,
  short_be: Int16Array,
  ushort_le: Uint16Array,
  ushort_be: Uint16Array,
  int_le: Int32Array,
  int_be: Int32Array,
  uint_le: Uint32Array,
  uint_be: Uint32Array,
  bigint_le: BigInt64Array,
  bigint_be: BigInt64Array,
  float: Float32Array,
  float_le: Float32Array,
  float_be: Float32Array,
  double: Float64Array,
  double_le: Float64Array,
  double_be: Float64Array,
};

export const arrayClassOf = <T extends SampleType>(type: T): ArrayClass<T> =>
  ARRAYS[type.toLowerCase() as T];

export const sampleType = rule<SampleType>(
  `one of ${Object.keys(ARRAYS).join(', ')}`,
  (value) => typeof value === 'string' && Object.hasOwn(ARRAYS, value.toLowerCase()),
);

export const scaleSpecs = {
  xScale: {
    rule: finite,
    default: 1,
    flag: { usage: '--x-scale <n>', help: "multiplies a sample's index" },
  },
  xOffset: {
    rule: finite,
    default: 0,
    flag: { usage: '--x-offset <n>', help: 'is then added to it' },
  },
  yScale: {
    rule: finite,
    default: 1,
    flag: { usage: '--y-scale <n>', help: "multiplies a sample's value" },
  },
  yOffset: {
    rule: finite,
    default: 0,
    flag: { usage: '--y-offset <n>', help: 'is then added to it' },
  },
} satisfies Specs<Scales>;
