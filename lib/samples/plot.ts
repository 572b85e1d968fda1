import { types } from 'node:util';
import { badValue, integer, isRecord, string } from '../options/checks';
import { parseOptions } from '../options/parse';
import type { Specs } from '../options/spec';
import { createAxis } from './axis';

export interface Series {
  x: ArrayLike<number> | ArrayLike<bigint>;
  /** NaN and null leave a gap. */
  y: ArrayLike<number | null> | ArrayLike<bigint>;
  label?: string;
}

export interface PlotOptions {
  /** In pixels. Default: 800 by 400. */
  width?: number;
  height?: number;
  title?: string;
  xLabel?: string;
  yLabel?: string;
}

type Point = [x: number, y: number];
interface Line {
  x: Float64Array;
  y: Float64Array;
  label: string;
}

// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];
const DASHES = ['none', '6 3', '2 3'];
const CHARACTER_WIDTH = 7;
const LINE_HEIGHT = 18;
const SWATCH_WIDTH = 22;

const size = integer(160, 20000);

export const plotSpecs = {
  width: { rule: size, default: 800, flag: { usage: '--width <pixels>', help: 'of the picture' } },
  height: {
    rule: size,
    default: 400,
    flag: { usage: '--height <pixels>', help: 'of the picture' },
  },
  title: { rule: string, flag: { usage: '--title <text>', help: 'above the chart' } },
  xLabel: { rule: string, flag: { usage: '--x-label <text>', help: 'below the x axis' } },
  yLabel: { rule: string, flag: { usage: '--y-label <text>', help: 'beside the y axis' } },
} satisfies Specs<PlotOptions>;

const round = (pixels: number): number => Math.round(pixels * 10) / 10;
const stroke = (i: number): string =>
  `stroke="${COLOURS[i % COLOURS.length]}" stroke-dasharray="${DASHES[Math.floor(i / COLOURS.length) % DASHES.length]}"`;

function text(x: number, y: number, content: string, attributes = ''): string {
  const escaped = content
    .replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[<>&"']/g, (c) => `&#${c.charCodeAt(0)};`);
  return `<text x="${round(x)}" y="${round(y)}"${attributes && ` ${attributes}`}>${escaped}</text>`;
}

function shorten(content: string, pixels: number): string {
  const [characters, room] = [[...content], Math.floor(pixels / CHARACTER_WIDTH)];
  return characters.length > room ? `${characters.slice(0, room - 1).join('')}…` : content;
}

function toLine(series: unknown, i: number, all: readonly unknown[]): Line {
  const isList = (value: unknown): value is ArrayLike<unknown> =>
    Array.isArray(value) || types.isTypedArray(value);
  const { x, y, label = all.length > 1 ? `Series ${i + 1}` : '' } = isRecord(series) ? series : {};
  if (!isList(x) || !isList(y) || x.length !== y.length || typeof label !== 'string')
    throw badValue(`series ${i + 1}`, '{ x, y, label? } with two arrays of one length', series);
  const numbers = (values: ArrayLike<unknown>): Float64Array =>
    new Float64Array(values.length).map((_, at) => Number(values[at] ?? NaN));
  return { x: numbers(x), y: numbers(y), label };
}

function range(lines: Line[], axis: 'x' | 'y'): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (const line of lines)
    for (const value of line[axis]) {
      if (!Number.isFinite(value)) continue;
      least = Math.min(least, value);
      most = Math.max(most, value);
    }
  return [least, most];
}

/** Of the points in one column of pixels, these four draw the same picture as all of them. */
interface Column {
  first: Point;
  low: Point;
  high: Point;
  last: Point;
  followsGap: boolean;
}

function columnPath({ first, low, high, last, followsGap }: Column): string {
  const points = [...new Set([first, low, high, last])].map((point) => point.map(round).join(' '));
  if (!followsGap) return `L${points.join(' ')}`;
  const [start, ...rest] = points;
  // h0 lets a point that stands alone show as a dot.
  return `M${start}h0${rest.map((point) => `L${point}`).join('')}`;
}

function thinnedPath(
  { x, y }: Line,
  toX: (x: number) => number,
  toY: (y: number) => number,
): string {
  let path = '';
  let column: Column | undefined;
  let followsGap = true;
  for (let i = 0; i < x.length; i++) {
    const point: Point = [toX(x[i] as number), toY(y[i] as number)];
    if (!Number.isFinite(point[0] + point[1])) {
      followsGap = true;
      continue;
    }
    if (column && Math.floor(point[0]) === Math.floor(column.first[0])) {
      if (point[1] < column.low[1]) column.low = point;
      if (point[1] > column.high[1]) column.high = point;
      column.last = point;
    } else {
      if (column) path += columnPath(column);
      column = { first: point, low: point, high: point, last: point, followsGap };
    }
    followsGap = false;
  }
  return column ? path + columnPath(column) : path;
}

/** Returns its elements and its height. What does not fit in `rows` is counted instead. */
function legend(
  lines: Line[],
  left: number,
  top: number,
  width: number,
  rows: number,
): [string[], number] {
  const parts: string[] = [];
  let [x, row] = [0, 0];
  for (const [i, { label }] of lines.entries()) {
    if (!label) continue;
    const shown = shorten(label, width - SWATCH_WIDTH);
    const itemWidth = SWATCH_WIDTH + shown.length * CHARACTER_WIDTH;
    if (x > 0 && x + itemWidth > width) [x, row] = [0, row + 1];
    const y = top + row * LINE_HEIGHT + 12;
    if (row === rows) {
      parts.push(text(left, y, `and ${lines.length - i} more`));
      break;
    }
    parts.push(
      `<path d="M${left + x} ${y - 4}h16" ${stroke(i)} stroke-width="2"/>`,
      text(left + x + SWATCH_WIDTH, y, shown),
    );
    x += itemWidth + 16;
  }
  return [parts, parts.length > 0 ? (row + 1) * LINE_HEIGHT + 4 : 0];
}

/**
 * A finished line chart, as an SVG document.
 *
 * @example
 * writeFileSync('wave.svg', plotSvg({ x: [0, 1, 2], y: [5, 7, 6] }, { title: 'Level' }));
 */
export function plotSvg(series: Series | readonly Series[], options: PlotOptions = {}): string {
  const { width, height, title, xLabel, yLabel } = parseOptions(options, plotSpecs);
  const lines = [series].flat().map(toLine);
  const yAxis = createAxis(...range(lines, 'y'), Math.max(2, height / 60), true);
  const xAxis = createAxis(...range(lines, 'x'), Math.max(3, width / 100), false);
  const widest = (labels: { label: string }[]): number =>
    Math.max(0, ...labels.map(({ label }) => label.length)) * CHARACTER_WIDTH;
  const left = Math.min(width / 2, 16 + widest(yAxis.ticks) + (yLabel ? LINE_HEIGHT : 0));
  const right = width - Math.min(width / 4, 8 + widest(xAxis.ticks) / 2);
  const [legendParts, legendHeight] = legend(
    lines,
    left,
    title ? 32 : 10,
    right - left,
    Math.floor(height / 120),
  );
  const top = (title ? 36 : 14) + legendHeight;
  const bottom = height - 28 - (xLabel ? LINE_HEIGHT : 0);
  const toX = (x: number): number => left + xAxis.position(x) * (right - left);
  const toY = (y: number): number => bottom - yAxis.position(y) * (bottom - top);
  const grid = [
    ...xAxis.ticks.map(({ value }) => `M${round(toX(value))} ${top}V${bottom + 4}`),
    ...yAxis.ticks.map(({ value }) => `M${left - 4} ${round(toY(value))}H${right}`),
  ];
  // Long labels would run into each other.
  const every = Math.ceil(((widest(xAxis.ticks) + 8) * xAxis.ticks.length) / (right - left));
  const MIDDLE = 'text-anchor="middle"';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12" fill="#333">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    title &&
      text(
        width / 2,
        22,
        shorten(title, width * 0.75),
        `${MIDDLE} font-size="15" font-weight="bold"`,
      ),
    ...legendParts,
    `<path d="${grid.join('')}" stroke="#e2e2e2"/>`,
    `<path d="M${left} ${top}V${bottom}H${right}" stroke="#666" fill="none"/>`,
    ...xAxis.ticks.map(
      ({ value, label }, i) => i % every === 0 && text(toX(value), bottom + 18, label, MIDDLE),
    ),
    ...yAxis.ticks.map(({ value, label }) =>
      text(left - 8, toY(value) + 4, label, 'text-anchor="end"'),
    ),
    xLabel && text((left + right) / 2, height - 8, xLabel, MIDDLE),
    yLabel && text(-(top + bottom) / 2, 16, yLabel, `${MIDDLE} transform="rotate(-90)"`),
    '<g fill="none" stroke-width="1.25" stroke-linejoin="round" stroke-linecap="round">',
    ...lines.map(
      (line, i) => `<path class="series" ${stroke(i)} d="${thinnedPath(line, toX, toY)}"/>`,
    ),
    '</g>\n</svg>\n',
  ]
    .filter(Boolean)
    .join('\n');
}
