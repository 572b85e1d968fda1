// The formats by the names that files and --format give them.
import { basename } from 'node:path';
import { misuse } from '../options/checks';

const FORMATS = {
  sql: { family: 'sql' },
  csv: { family: 'csv' },
  tsv: { family: 'csv', delimiter: '\t' },
  json: { family: 'json' },
  jsonl: { family: 'json', layout: 'lines' },
  ndjson: { family: 'json', layout: 'lines' },
  xml: { family: 'xml' },
} as const;

export type Format = keyof typeof FORMATS;
export const FORMAT_NAMES = Object.keys(FORMATS) as Format[];

export interface FormatTraits {
  /** Which of the library's functions serves it. */
  family: (typeof FORMATS)[Format]['family'];
  delimiter?: string;
  layout?: string;
}

export const traitsOf = (format: Format): FormatTraits => FORMATS[format];

export function formatOfName(file: string): Format | undefined {
  const extension = /\.(\w+?)(\.gz)?$/.exec(file.toLowerCase())?.[1];
  return FORMAT_NAMES.find((format) => format === extension);
}

/** `data/2024.sales.csv.gz` gives `2024.sales`. */
export const stemOf = (file: string): string =>
  basename(file)
    .replace(/(?<=.)\.gz$/i, '')
    .replace(/(?<=.)\.[^.]*$/, '');

export function chooseFormat(database: string, file: string, given?: Format): Format {
  const format = given ?? formatOfName(file);
  if (format) return format;
  if (formatOfName(database)) throw misuse(`the database comes first, and then ${database}`);
  throw misuse(
    `the name ${file} does not tell the format; give --format with one of ${FORMAT_NAMES.join(', ')}`,
  );
}
