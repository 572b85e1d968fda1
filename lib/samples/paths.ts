import { primaryBinary } from '../binary';
import { bytes, check, checkOptions, finite, oneOf, type Rule } from '../options/checks';
import { ImpexpError } from '../errors';
import { sampleType, scaleRules, type SampleType, type Scales } from './types';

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

function path(
  blob: Uint8Array,
  style: keyof typeof STYLES,
  options: Tk3dPathOptions & BltVectorOptions,
  extraRules: Record<string, Rule> = {},
): string | null {
  check('the BLOB', blob, bytes);
  options = checkOptions(options, { type: sampleType, ...scaleRules, ...extraRules });
  const {
    type = 'char',
    axis,
    xScale = 1,
    xOffset = 0,
    yScale = 1,
    yOffset = 0,
    z = 0,
    zScale = 1,
    zOffset = 0,
  } = options;
  const text = primaryBinary().addon.path(
    blob,
    type,
    STYLES[axis ?? style],
    xScale,
    xOffset,
    yScale,
    yOffset,
    z * zScale + zOffset,
  );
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
  path(blob, 'svg', options);

/**
 * The coordinates of a line on a Tk canvas, or null for fewer than two points.
 *
 * @example
 * tkPath(Buffer.of(1, 2), { type: 'char', xScale: 10 }); // '0 1 10 2'
 */
export const tkPath = (blob: Uint8Array, options: PathOptions = {}): string | null =>
  path(blob, 'tk', options);

/**
 * As `tkPath`, with a third coordinate.
 *
 * @example
 * tk3dPath(Buffer.of(1, 2), { type: 'char', z: 7 }); // '0 1 7 1 2 7'
 */
export const tk3dPath = (blob: Uint8Array, options: Tk3dPathOptions = {}): string | null =>
  path(blob, 'tk3d', options, { z: finite, zScale: finite, zOffset: finite });

/**
 * The values of one axis, for a BLT vector.
 *
 * @example
 * bltVector(Buffer.of(1, 2), { type: 'char', yScale: 2 }); // '2 4'
 */
export const bltVector = (blob: Uint8Array, options: BltVectorOptions = {}): string =>
  path(blob, 'y', options, { axis: oneOf('x', 'y') }) as string;
