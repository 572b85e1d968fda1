// Puts a file for each table into a folder: all of them, or none.
import * as fs from 'node:fs';
import { dirname, join, toNamespacedPath } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { atExit } from '../connection/at-exit';
import type { Job } from '../connection/job';
import { streamError } from '../errors';
import { createCompressor, SUFFIXES, type Compression } from '../io/compression';
import type { Result } from '../types';
import { prefixOf } from './export-names';
import { syncEach, syncFile, syncNames } from './export-sync';
import { stageTables, type Series, type Staged, type StagedFile } from './export-tables';

/** Told of each folder that an export makes, for a caller who may have to kill the process. */
export type OnMade = (path: string) => void;

const PERMISSION_BITS = 0o777;

function writingTo<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw streamError(`write ${path}`, cause);
  }
}

function identityOf(path: string): string | undefined {
  const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.dev}:${stats.ino}`;
}

/** The permissions of the file that is to be replaced, if there is one. */
function checkTarget(path: string, databases: (string | undefined)[]): number | undefined {
  const old = fs.lstatSync(path, { bigint: true, throwIfNoEntry: false });
  if (!old) return undefined;
  // A link could lead out of the folder.
  if (!old.isFile()) throw new Error('it is a link or a folder, not a plain file');
  if (databases.includes(`${old.dev}:${old.ino}`)) throw new Error('it is the database');
  fs.accessSync(path, fs.constants.W_OK);
  return Number(old.mode) & PERMISSION_BITS;
}

/** Returns the topmost folder that it had to make, if any. */
function makeFolder(folder: string): string | undefined {
  if (fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false)
    throw new Error('it is a file, but several tables need a folder');
  const made = fs.mkdirSync(folder, { recursive: true });
  if (made === undefined) return undefined;
  // On Windows, Node answers in the long form of the path, but callers compare it with `folder`.
  let top = folder;
  while (top !== dirname(top) && toNamespacedPath(top).length > toNamespacedPath(made).length)
    top = dirname(top);
  return top;
}

/** Removes `folder` and its parents up to `top`, as far as they are empty. */
function removeEmpty(folder: string, top: string): void {
  for (let path = folder; path.length >= top.length; path = dirname(path)) {
    if (fs.readdirSync(path).length > 0) return;
    fs.rmdirSync(path);
  }
}

async function compress(
  file: StagedFile,
  compression: Compression,
  signal: AbortSignal,
): Promise<void> {
  const plain = file.path;
  file.path += SUFFIXES[compression.method];
  const packed = fs.createWriteStream(file.path);
  await pipeline(fs.createReadStream(plain), createCompressor(compression), packed, { signal });
  fs.rmSync(plain);
}

async function moveIn(
  { signal }: Job,
  folder: string,
  { files, databases }: Staged,
  compression: Compression | undefined,
): Promise<void> {
  const prefix = prefixOf(folder);
  const identities = databases.map(identityOf);
  const prepare = async <T>(file: StagedFile, action: () => T | Promise<T>): Promise<T> => {
    try {
      signal.throwIfAborted();
      return await action();
    } catch (cause) {
      signal.throwIfAborted();
      throw streamError(`write ${prefix}${file.name}`, cause);
    }
  };
  const modes = new Map<StagedFile, number | undefined>();
  signal.throwIfAborted();
  for (const file of files) {
    const target = prefix + file.name;
    const mode = writingTo(target, () => checkTarget(target, identities));
    modes.set(file, mode);
  }
  if (compression)
    for (const file of files) await prepare(file, () => compress(file, compression, signal));
  // Before any is moved, or a crash could lose both a file and the one that it replaces.
  await syncEach(files, (file) => prepare(file, () => syncFile(file.path, modes.get(file))));
  signal.throwIfAborted();
  // Synchronous, so that no exit or cancellation comes between two files.
  for (const { path, name } of files) {
    const target = prefix + name;
    writingTo(target, () => fs.renameSync(path, target));
  }
}

/** `folder` is absolute. */
export async function fillFolder(
  job: Job,
  folder: string,
  series: Series,
  compression: Compression | undefined,
  onMade: OnMade,
): Promise<Result & { files: string[] }> {
  const turn = await job.takeTurn();
  const top = writingTo(folder, () => makeFolder(folder));
  if (top) onMade(top);
  let staging: string | undefined;
  let isFilled = false;
  const cleanUp = (): void => {
    try {
      if (staging) fs.rmSync(staging, { recursive: true, force: true });
      if (top && !isFilled) removeEmpty(folder, top);
    } catch {
      // A leftover must not hide how the export ended.
    }
  };
  const forget = atExit(cleanUp);
  try {
    staging = writingTo(folder, () => fs.mkdtempSync(join(folder, '.impexp-')));
    onMade(staging);
    const staged = await stageTables(job, series, staging);
    turn.release();
    await moveIn(job, folder, staged, compression);
    isFilled = true;
    await syncNames(folder, top);
    return { ...staged.result, files: staged.files.map(({ name }) => name) };
  } finally {
    forget();
    cleanUp();
  }
}
