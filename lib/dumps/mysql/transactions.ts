// Follows the script's transactions. The import is one transaction of its own, so all that matters
// is whether the server would have kept every change.
import type { Cursor } from '../cursor';
import { truncated } from './scanner';

export class Transactions {
  isAutocommit = true;
  /** From BEGIN to COMMIT, even where a definition in between has made the server commit. */
  #awaitsCommit = false;
  #isOpen = false;
  #hasLocks = false;
  /** How many statements have changed rows since the last commit. */
  #changes = 0;
  readonly #savepoints = new Map<string, number>();

  noteChange(): void {
    if (this.#isOpen || !this.isAutocommit) this.#changes++;
  }

  /** As the server does before a definition, among others. */
  commit(): void {
    this.#isOpen = false;
    this.#changes = 0;
    this.#savepoints.clear();
  }

  setAutocommit(isOn: boolean): void {
    if (isOn && !this.isAutocommit) this.commit();
    this.isAutocommit = isOn;
  }

  /** False if the statement is not about transactions or locks. */
  run(cursor: Cursor): boolean {
    if (cursor.accept('START', 'TRANSACTION') || this.#acceptsBegin(cursor)) this.#restart(true);
    else if (cursor.accept('COMMIT')) this.#finish(cursor);
    else if (cursor.accept('ROLLBACK')) this.#rollBack(cursor);
    else if (cursor.accept('SAVEPOINT'))
      this.#savepoints.set(cursor.name().toLowerCase(), this.#changes);
    else if (cursor.sees('LOCK') || cursor.sees('UNLOCK')) this.#lock(cursor);
    else return cursor.accept('RELEASE', 'SAVEPOINT');
    return true;
  }

  check(line: number): void {
    if (this.#awaitsCommit || this.#changes > 0)
      throw truncated('its last transaction has no COMMIT', line);
  }

  /** With more after it, BEGIN starts a block of statements. */
  #acceptsBegin(cursor: Cursor): boolean {
    return cursor.tokens.length === 1 ? cursor.accept('BEGIN') : cursor.accept('BEGIN', 'WORK');
  }

  #restart(isOpen: boolean): void {
    this.commit();
    this.#isOpen = isOpen;
    this.#awaitsCommit = isOpen;
  }

  #finish(cursor: Cursor): void {
    cursor.accept('WORK');
    this.#restart(false);
    this.#isOpen = cursor.accept('AND', 'CHAIN');
    cursor.accept('AND', 'NO', 'CHAIN');
    if (!cursor.accept('RELEASE')) cursor.accept('NO', 'RELEASE');
    cursor.expectEnd();
  }

  #lock(cursor: Cursor): void {
    const isLocking = cursor.next().key === 'LOCK';
    if (!cursor.acceptOneOf('TABLES', 'TABLE', 'INSTANCE')) throw cursor.unexpected('TABLES');
    if (!isLocking) cursor.expectEnd();
    if (isLocking || this.#hasLocks) this.commit();
    this.#hasLocks = isLocking;
  }

  #rollBack(cursor: Cursor): void {
    cursor.accept('WORK');
    const isPartial = cursor.accept('TO');
    cursor.accept('SAVEPOINT');
    const kept = isPartial ? this.#savepoints.get(cursor.name().toLowerCase()) : 0;
    if (kept === undefined) throw cursor.error('SQL', 'there is no such savepoint');
    if (kept !== this.#changes) {
      const message = 'this ROLLBACK would undo changes of rows; take those out of the script';
      throw cursor.error('UNSUPPORTED', message);
    }
    if (!isPartial) this.#finish(cursor);
  }
}
