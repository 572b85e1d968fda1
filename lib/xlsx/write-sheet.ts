// Completes a worksheet around the rows that csrc/export/xlsx_writer.c has written to a file.
import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';

export const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
export const MAIN_NAMESPACE = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';

/** Enough for the widths of 16,384 columns. */
const MOST_TRAILER_BYTES = 64 * 1024;
const READ_BYTES = 256 * 1024;
const LEAST_WIDTH = 9;
const PADDING = 2;
const LETTERS = 26;

const FROZEN_HEADER =
  '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>' +
  '<selection pane="bottomLeft" activeCell="A2" sqref="A2"/>';

export interface Sheet {
  name: string;
  hasHeader: boolean;
  /** The file, and how much of it is XML. */
  path: string;
  rowBytes: number;
  /** With the header. */
  rows: number;
  widths: number[];
}

export async function loadSheet(path: string, name: string, hasHeader: boolean): Promise<Sheet> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    const tail = Buffer.alloc(Math.min(size, MOST_TRAILER_BYTES));
    const start = size - tail.length;
    await file.read(tail, 0, tail.length, start);
    const gap = tail.lastIndexOf(0);
    const facts = JSON.parse(tail.toString('utf8', gap + 1)) as Pick<Sheet, 'rows' | 'widths'>;
    return { name, hasHeader, path, rowBytes: start + gap, ...facts };
  } finally {
    await file.close();
  }
}

function columnLetters(index: number): string {
  const last = String.fromCharCode('A'.charCodeAt(0) + (index % LETTERS));
  return index < LETTERS ? last : columnLetters(Math.floor(index / LETTERS) - 1) + last;
}

/** Such as `A1:C9`, or with a `mark` of `$`, `$A$1:$C$9`. */
export function rangeOf({ rows, widths }: Sheet, mark = ''): string {
  const cell = (column: number, row: number): string => mark + columnLetters(column) + mark + row;
  return `${cell(0, 1)}:${cell(widths.length - 1, Math.max(rows, 1))}`;
}

function head(sheet: Sheet): string {
  const columns = sheet.widths.map((content, i) => {
    const width = Math.max(content + PADDING, LEAST_WIDTH);
    return `<col min="${i + 1}" max="${i + 1}" width="${width}" customWidth="1"/>`;
  });
  const pane = sheet.hasHeader ? FROZEN_HEADER : '';
  return (
    `${DECLARATION}<worksheet xmlns="${MAIN_NAMESPACE}"><dimension ref="${rangeOf(sheet)}"/>` +
    `<sheetViews><sheetView workbookViewId="0">${pane}</sheetView></sheetViews>` +
    `<cols>${columns.join('')}</cols><sheetData>`
  );
}

export async function* sheetXml(sheet: Sheet): AsyncGenerator<Buffer> {
  const { path, rowBytes, hasHeader } = sheet;
  yield Buffer.from(head(sheet));
  if (rowBytes > 0) yield* createReadStream(path, { end: rowBytes - 1, highWaterMark: READ_BYTES });
  const filter = hasHeader ? `<autoFilter ref="${rangeOf(sheet)}"/>` : '';
  yield Buffer.from(`</sheetData>${filter}</worksheet>`);
}
