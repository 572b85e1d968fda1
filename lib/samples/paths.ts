import { primaryBinary } from '../binary';
import { bytes, check, finite, oneOf } from '../options/checks';
import { parseOptions } from '../options/parse';
import type { Specs } from '../options/spec';
import { ImpexpError } from '../errors';
import { sampleType, scaleSpecs, type SampleType, type Scales } from './types';

export interface PathOptions extends Scales {
  /** Default: `char`. */
  type?: SampleType;
}

export interface Tk3dPathOptions extends PathOptions {
  /** The same for every point. Default: 0. */
  z?: number;
  zScale?: number;
  zOffset?: number;
}

export interface BltVectorOptions extends PathOptions {
  /** Default: `y`. */
  axis?: 'x' | 'y';
}

/** As path_style in csrc/samples/path.h. */
const STYLES = { svg: 0, tk: 1, tk3d: 2, x: 3, y: 4 };

const pathSpecs = {
  type: { rule: sampleType, default: 'char' },
  ...scaleSpecs,
} satisfies Specs<PathOptions>;

const tk3dSpecs = {
  ...pathSpecs,
  z: { rule: finite, default: 0 },
  zScale: { rule: finite, default: 1 },
  zOffset: { rule: finite, default: 0 },
} satisfies Specs<Tk3dPathOptions>;

const bltSpecs = {
  ...pathSpecs,
  axis: { rule: oneOf('x', 'y'), default: 'y' },
} satisfies Specs<BltVectorOptions>;

function path(
  blob: Uint8Array,
  style: keyof typeof STYLES,
  { type, xScale, xOffset, yScale, yOffset }: Required<PathOptions>,
  z = 0,
): string | null {
  check('the BLOB', blob, bytes);
  const { addon } = primaryBinary();
  const text = addon.path(blob, type, STYLES[style], xScale, xOffset, yScale, yOffset, z);
  if (text === undefined)
    throw new ImpexpError('LIMIT', 'the text would be longer than 500 MB; downsample first');
  return text;
}

/**
 * The `d` attribute of an SVG path, or null for fewer than two points.
 *
 * @example
 * svgPath(Buffer.of(1, 2, 3), { type: 'char' }); // 'M 0 1 L 1 2 2 3'
 */
export const svgPath = (blob: Uint8Array, options: PathOptions = {}): string | null =>
  path(blob, 'svg', parseOptions(options, pathSpecs));

/**
 * The coordinates of a line on a Tk canvas, or null for fewer than two points.
 *
 * @example
 * tkPath(Buffer.of(1, 2), { type: 'char', xScale: 10 }); // '0 1 10 2'
 */
export const tkPath = (blob: Uint8Array, options: PathOptions = {}): string | null =>
  path(blob, 'tk', parseOptions(options, pathSpecs));

/**
 * As `tkPath`, with a third coordinate.
 *
 * @example
 * tk3dPath(Buffer.of(1, 2), { type: 'char', z: 7 }); // '0 1 7 1 2 7'
 */
export function tk3dPath(blob: Uint8Array, options: Tk3dPathOptions = {}): string | null {
  const parsed = parseOptions(options, tk3dSpecs);
  return path(blob, 'tk3d', parsed, parsed.z * parsed.zScale + parsed.zOffset);
}

/**
 * The values of one axis, for a BLT vector.
 *
 * @example
 * bltVector(Buffer.of(1, 2), { type: 'char', yScale: 2 }); // '2 4'
 */
export function bltVector(blob: Uint8Array, options: BltVectorOptions = {}): string {
  const parsed = parseOptions(options, bltSpecs);
  return path(blob, parsed.axis, parsed) as string;
}
