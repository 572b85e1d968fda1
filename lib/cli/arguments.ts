// Turns a command's arguments into a request, or refuses them before anything is opened.
import { statSync } from 'node:fs';
import { sep } from 'node:path';
import { misuse } from '../options/checks';
import { exportFlags, importFlags, type Flag } from './flags';
import { chooseFormat, formatOfName, stemOf, traitsOf, type Format } from './formats';
import {
  STANDARD_STREAM,
  type Common,
  type ExportRequest,
  type ImportRequest,
  type Options,
  type PlotRequest,
} from './request';

/** The flags that the user gave. */
export type Given = Options & Partial<Pick<Common, 'driver' | 'busyTimeout'>>;

function common(database: string, file: string, given: Given): Common {
  if (!database || !file)
    throw misuse(`the name of the ${database ? 'file' : 'database'} is empty`);
  if (database === STANDARD_STREAM) throw misuse('the database must be a file, and comes first');
  const { driver, busyTimeout = 5000, ...options } = given;
  return { database, file, driver, busyTimeout, options };
}

function checkFlagsApply(flags: Flag[], options: Options, format: Format): void {
  for (const flag of flags)
    if (flag.attributeName() in options && flag.formats?.includes(format) === false)
      throw misuse(`${flag.long} applies to ${flag.formats.join(', ')}, but this is ${format}`);
}

function isDirectory(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false; // The export itself says what is wrong.
  }
}

function pairTables(names: string[], conditions: string[]): ExportRequest['tables'] {
  if (conditions.length > 0 && names.length === 0) throw misuse('--where needs --table');
  if (conditions.length > 1 && conditions.length !== names.length)
    throw misuse('give one --where for all tables, or one for each --table');
  const folded = names.map((name) => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase()));
  const twice = names.find((_, i) => folded.indexOf(folded[i] as string) < i);
  if (twice !== undefined) throw misuse(`--table ${twice} is given twice`);
  return names.map((name, i) => ({ name, where: conditions[i] ?? conditions[0] }));
}

export function exportRequest(database: string, file: string, given: Given): ExportRequest {
  const base = common(database, file, given);
  const { format: named, table = [], where = [], schemaOnly, dataOnly, ...flags } = base.options;
  const format = chooseFormat(database, file, named as Format | undefined);
  checkFlagsApply(exportFlags, base.options, format);
  const { family, ...implied } = traitsOf(format);
  const tables = pairTables(table as string[], where as string[]);
  const content = schemaOnly ? 'schema' : dataOnly ? 'data' : undefined;

  // A name such as out.csv promises one file, so it never becomes a folder.
  const isFolder =
    family !== 'sql' &&
    flags.query === undefined &&
    file !== STANDARD_STREAM &&
    (file.endsWith('/') ||
      file.endsWith(sep) ||
      isDirectory(file) ||
      (tables.length !== 1 && !formatOfName(file)));
  const options = { ...implied, ...flags, content };
  return { ...base, command: 'export', format, tables, isFolder, options };
}

export function importRequest(database: string, file: string, given: Given): ImportRequest {
  const base = common(database, file, given);
  const { format: named, foreignKeys, ...flags } = base.options;
  const format = chooseFormat(database, file, named as Format | undefined);
  checkFlagsApply(importFlags, base.options, format);
  const { family, delimiter } = traitsOf(format);
  if (family !== 'sql' && flags.table === undefined) {
    if (file === STANDARD_STREAM) throw misuse('standard input has no name; give --table');
    flags.table = stemOf(file);
  }
  const options = { delimiter, ...flags };
  return { ...base, command: 'import', format, foreignKeys: foreignKeys === true, options };
}

export function plotRequest(database: string, file: string, given: Given): PlotRequest {
  const base = common(database, file, given);
  if (file !== STANDARD_STREAM && !/\.svg$/i.test(file))
    throw misuse(`plot writes SVG, but ${file} does not end in .svg`);
  return { ...base, command: 'plot' };
}
