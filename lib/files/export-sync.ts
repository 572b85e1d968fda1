// Brings an export's files to the disk, so that a crash after its success loses none of them.
import { open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { fieldOf } from '../errors';

/** Syncs that overlap share the file system's commits. More would only wait for Node's threads. */
const SYNCS_AT_ONCE = 8;
/** Some file systems cannot sync at all, which is no reason to refuse them. */
const CANNOT_SYNC: unknown[] = ['EINVAL', 'ENOTSUP'];

/** Gives the file `mode` first, if there is one. */
export async function syncFile(path: string, mode?: number): Promise<void> {
  const handle = await open(path, 'r+');
  try {
    if (mode !== undefined) await handle.chmod(mode);
    await handle.sync().catch((error: unknown) => {
      if (!CANNOT_SYNC.includes(fieldOf(error, 'code'))) throw error;
    });
  } finally {
    await handle.close();
  }
}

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

async function syncFolder(path: string): Promise<void> {
  const handle = await open(path, 'r');
  await handle.sync().finally(() => handle.close());
}

/** Syncs the names in `folder`, and those of the new folders from `top` down to it. */
export async function syncNames(folder: string, top: string | undefined): Promise<void> {
  const folders = [folder];
  for (let path = folder; top && path.length >= top.length; path = dirname(path))
    folders.push(dirname(path));
  // The files are in place and whole, so a folder that cannot be synced is not a failure.
  await Promise.allSettled(folders.map(syncFolder));
}
