// Brings an export's files to the disk, so that a crash after its success loses none of them.
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { fieldOf } from '../errors';

/** Syncs that overlap share the file system's commits. More would only wait for Node's threads. */
const SYNCS_AT_ONCE = 8;
/** Some file systems cannot sync at all, which is no reason to refuse them. */
const CANNOT_SYNC: unknown[] = ['EINVAL', 'ENOTSUP'];

/** Only the sync waits for the disk, so only that is worth the trip to one of Node's threads. */
async function syncPath(path: string, flags: string, mode?: number): Promise<void> {
  const fd = fs.openSync(path, flags);
  try {
    if (mode !== undefined) fs.fchmodSync(fd, mode);
    const error = await new Promise<Error | null>((resolve) => fs.fsync(fd, resolve));
    if (error && !CANNOT_SYNC.includes(fieldOf(error, 'code'))) throw error;
  } finally {
    fs.closeSync(fd);
  }
}

/** Gives the file `mode` first, if there is one. */
export const syncFile = (path: string, mode?: number): Promise<void> => syncPath(path, 'r+', mode);

/** Runs `sync` on several items at a time. Fails only once none is running, so no file is open. */
export async function syncEach<T>(items: T[], sync: (item: T) => Promise<void>): Promise<void> {
  const waiting = items.values();
  const errors: unknown[] = [];
  const work = async (): Promise<void> => {
    for (const item of waiting) {
      if (errors.length > 0) return;
      await sync(item).catch((error: unknown) => errors.push(error));
    }
  };
  await Promise.all(Array.from({ length: SYNCS_AT_ONCE }, work));
  if (errors.length > 0) throw errors[0];
}

/** Syncs the names in `folder`, and those of the new folders from `top` down to it. */
export async function syncNames(folder: string, top: string | undefined): Promise<void> {
  const folders = [folder];
  for (let path = folder; top && path.length >= top.length; path = dirname(path))
    folders.push(dirname(path));
  // The files are in place and whole, so a folder that cannot be synced is not a failure.
  await Promise.allSettled(folders.map((path) => syncPath(path, 'r')));
}
