// Warnings that wait for the end of the script, since their object may yet be dropped.
import type { Relation } from '../../model';
import type { DumpWarningCode, Session } from '../../session';

export interface Note {
  code: DumpWarningCode;
  line: number;
  /** A function words it at the end, and may find nothing to say. */
  message: string | (() => string | undefined);
  /** The note goes when this is dropped. */
  on?: Relation;
}

export class Notes {
  readonly #byKey = new Map<string | symbol, Note>();

  /** A later note with the same key replaces the earlier. */
  add(note: Note, key: string | symbol = Symbol()): void {
    this.#byKey.set(key, note);
  }

  has(key: string): boolean {
    return this.#byKey.has(key);
  }

  /** Returns whether there was such a note. */
  forget(key: string): boolean {
    return this.#byKey.delete(key);
  }

  report(session: Session): void {
    const notes = [...this.#byKey.values()].sort((one, other) => one.line - other.line);
    this.#byKey.clear();
    for (const { code, line, message, on } of notes) {
      const text = typeof message === 'string' ? message : message();
      if (text !== undefined && !on?.isDropped) session.warn(code, line, text);
    }
  }
}

/** The key of an index or a constraint that was left out. */
export const partKey = (on: Relation, name: string): string => `part\0${on.id}\0${name}`;

/** How a warning names an object. Most are in the schema public, which goes without saying. */
export function showPath(path: readonly string[]): string {
  return path.length === 2 && path[0] === 'public' ? (path[1] as string) : path.join('.');
}
