import { primaryBinary } from '../binary';
import { bytes, check, checkOptions, integer, oneOf } from '../options/checks';
import { sampleType, scaleRules, type SampleType, type Scales } from './types';

export interface DownsampleOptions extends Scales {
  type: SampleType;
  /** The most points to keep. */
  points: number;
  /** `minmax` (the default) keeps every peak; `lttb` keeps the look of a smooth signal. */
  method?: 'minmax' | 'lttb';
}

const rules = {
  type: sampleType,
  points: integer(2, 2 ** 31),
  method: oneOf('minmax', 'lttb'),
  ...scaleRules,
};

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
  options = checkOptions(options, rules, ['type', 'points']);
  const { type, points, method, xScale = 1, xOffset = 0, yScale = 1, yOffset = 0 } = options;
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
