// Every format. csrc/job/formats.c is the same list on the native side.
import { misuse } from '../options/checks';
import type { Connection, Destination, Result, Source } from '../types';
import { csv, type CsvWarningCode } from './csv';
import type { Direction, Format } from './format';
import { json, type JsonWarningCode } from './json';
import { sql, type SqlWarningCode } from './sql';
import { xlsx, type XlsxWarningCode } from './xlsx';
import { xml, type XmlWarningCode } from './xml';

export const FORMATS: readonly Format[] = [sql, csv, json, xml, xlsx];

export type FormatWarningCode =
  SqlWarningCode | CsvWarningCode | JsonWarningCode | XmlWarningCode | XlsxWarningCode;

export const formatsWith = (direction: Direction): Format[] =>
  FORMATS.filter((format) => format[direction]);

/** Whether several tables need a file each. */
export const exportsOneTable = ({ holds, exporter }: Format): boolean =>
  holds === 'table' && !exporter?.runTables;

export const extensionsOf = (formats: readonly Format[]): string[] =>
  formats.flatMap((format) => Object.keys(format.extensions));

export const extensionsFor = (direction: Direction): string[] =>
  extensionsOf(formatsWith(direction)).filter(
    (extension) =>
      direction === 'importer' || !formatOf(extension).extensions[extension]?.isImportOnly,
  );

const BY_EXTENSION = new Map(
  FORMATS.flatMap((format) => extensionsOf([format]).map((extension) => [extension, format])),
);

/** `extension` is one of `extensionsOf(FORMATS)`. */
export function formatOf(extension: string): Format {
  const found = BY_EXTENSION.get(extension);
  if (!found) throw new RangeError(`no format has the extension ${extension}`);
  return found;
}

/** The extension by which a file's name tells its format, if it does. */
export function extensionOfName(file: string): string | undefined {
  const extension = /\.(\w+?)(\.gz|\.zst)?$/.exec(file.toLowerCase())?.[1];
  return extension !== undefined && BY_EXTENSION.has(extension) ? extension : undefined;
}

/** Calls the importer of a format that has one. It checks the options. */
export function importAs(
  extension: string,
  db: Connection,
  from: Source,
  options: object,
): Promise<Result> {
  const { importer, title } = formatOf(extension);
  if (!importer) throw misuse(`${title} cannot be imported`);
  return importer.run(db, from, options as never);
}

/** Calls the exporter of a format that has one. It checks the options. */
export function exportAs(
  extension: string,
  db: Connection,
  to: Destination,
  options: object,
): Promise<Result> {
  const { exporter, title } = formatOf(extension);
  if (!exporter) throw misuse(`${title} cannot be exported`);
  return exporter.run(db, to, options as never);
}
