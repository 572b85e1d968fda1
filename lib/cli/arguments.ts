// Turns a command's arguments into a request, or refuses them before anything is opened.
import { statSync } from 'node:fs';
import { exportFormatOfName, isSnapshotFormat } from '../files/export-place';
import { misuse } from '../options/checks';
import { extensionOfName, formatOf } from '../formats';
import { kindOfFormat, SNAPSHOT } from '../files/import-kinds';
import type { Flag } from './flag';
import { exportFlags, importFlags, verifyFlags } from './flags';
import { chooseFormat } from './formats';
import {
  DEFAULT_BUSY_MILLISECONDS,
  STANDARD_STREAM,
  type Common,
  type ExportRequest,
  type ImportRequest,
  type Options,
  type PlotRequest,
  type VerifyRequest,
} from './request';

/** The flags that the user gave. */
export type Given = Options & Partial<Pick<Common, 'driver' | 'busyTimeout' | 'unicode'>>;

function common(database: string, file: string, given: Given): Common {
  if (!database || !file)
    throw misuse(`the name of the ${database ? 'file' : 'database'} is empty`);
  if (database === STANDARD_STREAM) throw misuse('the database must be a file, and comes first');
  const { driver, busyTimeout = DEFAULT_BUSY_MILLISECONDS, unicode, ...options } = given;
  return { database, file, driver, busyTimeout, unicode, options };
}

/** What was given, by the library's names. Refuses a flag that is not for this format. */
function optionsOf(flags: Flag[], given: Options, format?: string): Options {
  const options: Options = {};
  for (const flag of flags) {
    const key = flag.attributeName();
    if (!Object.hasOwn(given, key)) continue;
    if (format && flag.formats?.includes(format) === false)
      throw misuse(`${flag.long} applies to ${flag.formats.join(', ')}, but this is ${format}`);
    options[flag.option ?? key] = flag.sets ?? given[key];
  }
  return options;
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

function exportFormat(database: string, file: string, named?: string): string {
  // With the arguments swapped, a snapshot would replace the database.
  const looksSwapped = extensionOfName(database) && !extensionOfName(file);
  const format = named ?? (looksSwapped ? undefined : exportFormatOfName(file));
  if (!format || !isSnapshotFormat(format)) return chooseFormat('exporter', database, file, format);
  if (file === STANDARD_STREAM) throw misuse('a snapshot must go to a file');
  return format;
}

export function exportRequest(database: string, file: string, given: Given): ExportRequest {
  const base = common(database, file, given);
  const { format: named, table = [], where = [], ...rest } = base.options;
  const format = exportFormat(database, file, named as string | undefined);
  const tables = pairTables(table as string[], where as string[]);
  if (isSnapshotFormat(format) && tables.length > 0)
    throw misuse('a snapshot holds the whole database; leave out --table');
  // These are options of a snapshot too, which is not among the flags' formats.
  const { gzip, zstd, level, schema, ...others } = rest;
  const options = { gzip, zstd, level, schema, ...optionsOf(exportFlags, others, format) };
  return { ...base, command: 'export', format, tables, options };
}

function isDirectory(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false; // The import itself says what is wrong.
  }
}

export function importRequest(database: string, files: string[], given: Given): ImportRequest {
  const base = common(database, files.includes('') ? '' : (files[0] as string), given);
  const { format, foreignKeys, ...rest } = base.options;
  const named = format as string | undefined;
  if (!named && extensionOfName(database) && !files.some(extensionOfName))
    throw misuse(`the database comes first, and then ${database}`);
  // Only the library can tell the formats of several files, or of those in a folder or a zip.
  const byName = files.length === 1 && !isDirectory(base.file) && extensionOfName(base.file);
  const options = optionsOf(importFlags, rest, byName && !named ? byName : undefined);
  if (files.includes(STANDARD_STREAM)) {
    if (files.length > 1) throw misuse('standard input cannot be one of several files');
    if (!named) throw misuse('standard input has no name; give --format');
    if (kindOfFormat(named) === SNAPSHOT) throw misuse('a snapshot must be a file');
    if (formatOf(named).holds === 'table' && options.table === undefined)
      throw misuse('standard input has no name; give --table');
  }
  return {
    ...base,
    command: 'import',
    files,
    foreignKeys: foreignKeys === true,
    options: named ? { ...options, format: named } : options,
  };
}

export function plotRequest(database: string, file: string, given: Given): PlotRequest {
  const base = common(database, file, given);
  if (file !== STANDARD_STREAM && !/\.svg$/i.test(file))
    throw misuse(`plot writes SVG, but ${file} does not end in .svg`);
  return { ...base, command: 'plot' };
}

export function verifyRequest(database: string, file: string, given: Given): VerifyRequest {
  if (file === STANDARD_STREAM) throw misuse('verify reads the backup from a file');
  const base = common(database, file, given);
  return { ...base, options: optionsOf(verifyFlags, base.options), command: 'verify' };
}
