// What the name of an export's target says: its format, and whether it is a folder or a zip.
import { statSync } from 'node:fs';
import { sep } from 'node:path';
import { extensionOfName, extensionsFor } from '../formats';
import { misuse } from '../options/checks';

const SNAPSHOT_EXTENSIONS = ['db', 'sqlite', 'sqlite3'];

export const isSnapshotFormat = (format: string): boolean => SNAPSHOT_EXTENSIONS.includes(format);

/** Those that can also go to a stream. */
export const streamFormats = (): string[] => extensionsFor('exporter');

export const exportFormats = (): string[] => [...streamFormats(), ...SNAPSHOT_EXTENSIONS];

export function isFolderName(name: string): boolean {
  if (name.endsWith('/') || name.endsWith(sep)) return true;
  try {
    return statSync(name).isDirectory();
  } catch {
    return false; // The export itself says what is wrong.
  }
}

/** For an export that cannot have a file for each table. */
export function refuseFolder(name: string, what: string): void {
  if (isFolderName(name))
    throw misuse(`${name} names a folder, but ${what} goes into one file; give that file's name`);
}

export const isZipName = (name: string): boolean => /\.zip$/i.test(name) && !isFolderName(name);

/** A zip holds CSV unless it has a name such as `tables.json.zip`. */
export function exportFormatOfName(name: string): string | undefined {
  if (isZipName(name)) return extensionOfName(name.replace(/\.zip$/i, '')) ?? 'csv';
  const extension = /\.(\w+?)(\.gz|\.zst)?$/.exec(name.toLowerCase())?.[1];
  return exportFormats().find((known) => known === extension);
}
