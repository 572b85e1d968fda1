// Follows a script's transactions. The import is one of its own, so nothing can be undone.
import type { Cursor } from '../cursor';
import { cutOff, FatalError } from './failures';
import type { Settings } from './settings';

interface Mark {
  /** The savepoint's, or none for the start of the transaction. */
  name?: string;
  changes: number;
  line: number;
}

export class Transaction {
  #changes = 0;
  #marks: Mark[] = [];
  readonly #settings: Settings;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  get isOpen(): boolean {
    return this.#marks.length > 0;
  }

  /** For each statement that a ROLLBACK would have to undo. */
  noteChange(): void {
    this.#changes++;
  }

  /** Returns whether the statement is one about transactions. */
  run(cursor: Cursor): boolean {
    const { line } = cursor;
    if (cursor.sees('PREPARE', 'TRANSACTION') || cursor.peek(1).key === 'PREPARED') {
      if (!cursor.acceptOneOf('PREPARE', 'COMMIT', 'ROLLBACK')) return false;
      throw new FatalError('UNSUPPORTED', 'prepared transactions are not supported', { line });
    }
    if (cursor.accept('BEGIN') || cursor.accept('START', 'TRANSACTION')) {
      // Without its semicolon, it would swallow the next statement.
      if (
        !cursor.isAtEnd &&
        !/^(WORK|TRANSACTION|ISOLATION|READ|NOT|DEFERRABLE)$/.test(cursor.peek().key)
      )
        throw cursor.unexpected('the end of the statement');
      if (!this.isOpen) this.#mark(line);
    } else if (cursor.accept('SAVEPOINT')) this.#mark(line, cursor.name());
    else if (cursor.accept('RELEASE')) this.#marks.length = this.#find(cursor);
    else if (cursor.acceptOneOf('COMMIT', 'END')) this.#end(cursor);
    else if (cursor.acceptOneOf('ROLLBACK', 'ABORT')) this.#rollBack(cursor);
    else return false;
    return true;
  }

  /** The server would drop what an open transaction did. */
  disconnect(): void {
    const [first] = this.#marks;
    if (first) throw cutOff('the transaction that begins here is never committed', first.line);
  }

  #mark(line: number, name?: string): void {
    this.#marks.push({ name, changes: this.#changes, line });
  }

  #find(cursor: Cursor): number {
    cursor.accept('SAVEPOINT');
    const name = cursor.name();
    const at = this.#marks.findLastIndex((mark) => mark.name === name);
    if (at < 0) throw cursor.error('SQL', `there is no savepoint ${name}`);
    return at;
  }

  #end(cursor: Cursor): void {
    cursor.acceptOneOf('WORK', 'TRANSACTION');
    const chains = cursor.accept('AND', 'CHAIN');
    cursor.accept('AND', 'NO', 'CHAIN');
    cursor.expectEnd();
    this.#marks = [];
    this.#settings.endTransaction();
    if (chains) this.#mark(cursor.line);
  }

  #rollBack(cursor: Cursor): void {
    cursor.acceptOneOf('WORK', 'TRANSACTION');
    const isPartial = cursor.accept('TO');
    const at = isPartial ? this.#find(cursor) : 0;
    const mark = this.#marks[at];
    if (mark && mark.changes !== this.#changes) {
      const message = `this ROLLBACK would undo what the script did since line ${mark.line}; take those statements out`;
      throw new FatalError('UNSUPPORTED', message, { line: cursor.line });
    }
    if (isPartial) this.#marks.length = at + 1;
    else this.#end(cursor);
  }
}
