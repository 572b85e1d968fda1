import { primaryBinary } from '../binary';
import { bytes, check, integer, oneOf } from '../options/checks';
import { parseOptions } from '../options/parse';
import type { Specs } from '../options/spec';
import { sampleType, scaleSpecs, type SampleType, type Scales } from './types';

export interface DownsampleOptions extends Scales {
  type: SampleType;
  /** The most points to keep. */
  points: number;
  /** `minmax` (the default) keeps every peak; `lttb` keeps the look of a smooth signal. */
  method?: 'minmax' | 'lttb';
}

export const downsampleSpecs = {
  type: {
    rule: sampleType,
    isRequired: true,
    flag: {
      usage: '--type <type>',
      help: 'char, uchar, or short, ushort, int, uint, bigint, float or double with _le or _be',
      isMandatory: true,
    },
  },
  points: {
    rule: integer(2, 2 ** 31),
    isRequired: true,
    flag: { usage: '--points <n>', help: 'the most to keep of a line' },
  },
  method: {
    rule: oneOf('minmax', 'lttb'),
    default: 'minmax',
    flag: { usage: '--method <name>', help: 'how to choose them; minmax keeps every peak' },
  },
  ...scaleSpecs,
} satisfies Specs<DownsampleOptions>;

/**
 * Picks the samples that keep a long signal's shape.
 *
 * @example
 * const svg = plotSvg(downsample(row.data, { type: 'short_le', points: 2000, xScale: 1 / 500 }));
 */
export function downsample(
  blob: Uint8Array,
  options: DownsampleOptions,
): { x: Float64Array; y: Float64Array } {
  check('the BLOB', blob, bytes);
  const { type, points, method, xScale, xOffset, yScale, yOffset } = parseOptions(
    options,
    downsampleSpecs,
  );
  const room = Math.min(points, blob.length);
  const [x, y] = [new Float64Array(room), new Float64Array(room)];
  const count = primaryBinary().addon.downsample(
    blob,
    type,
    Number(method === 'lttb'),
    points,
    x,
    y,
  );
  return {
    x: x.subarray(0, count).map((index) => index * xScale + xOffset),
    y: y.subarray(0, count).map((sample) => sample * yScale + yOffset),
  };
}
