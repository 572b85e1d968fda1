import { mkdtempSync, rmSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { atExit } from './at-exit';

/** A temporary folder that only this user can read, made on first use and gone by exit. */
export class Scratch {
  #folder?: string;
  #forget?: () => void;
  #namesGiven = 0;

  /** A name for `file` that it has not given before. */
  newName(): string {
    return `part-${++this.#namesGiven}`;
  }

  file(name: string): string {
    const folder = (this.#folder ??= mkdtempSync(join(tmpdir(), 'sqlite-impexp-')));
    this.#forget ??= atExit(() => {
      try {
        rmSync(folder, { recursive: true });
      } catch {
        // Windows keeps a library that is still loaded.
      }
    });
    return join(folder, name);
  }

  /** Never fails: a leftover must not turn a finished job into a failed one. */
  async remove(): Promise<void> {
    if (this.#folder) await rm(this.#folder, { recursive: true }).then(this.#forget, () => {});
  }
}
