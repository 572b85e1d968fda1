// Rows are written as they are read, yet an ON DUPLICATE KEY UPDATE after them changes what they
// mean. So an INSERT is skimmed for that clause first. A long one hardly ever has it, and where
// the script can be read again, only its start is skimmed.
import type { Session } from '../session';
import { byteSet, END, LOWER_CASE_BIT, SEMICOLON } from '../bytes';
import { isQuote } from './characters';
import { NEEDS_MORE, type Scanner } from './scanner';

/** How far the clause is looked for. So much of the script is held in memory. */
export const MAX_UPSERT_BYTES = 4 * 1024 * 1024;
/** How far it is looked for before a guess that there is none. */
const GLANCE_BYTES = 2048;

const KEYWORD = Buffer.from('duplicate');
const NOTABLE = byteSet(/['"`#/;dD\\\x80-\xff-]/);

function seesKeyword(scanner: Scanner, at: number): boolean {
  return KEYWORD.every((letter, index) => (scanner.byteAt(at + index) | LOWER_CASE_BIT) === letter);
}

/** The place after the byte at `at`, or after the string or comment that starts there. */
function stepOver(scanner: Scanner, at: number): number {
  if (isQuote(scanner.byteAt(at))) return scanner.endOfQuoted(at);
  if (scanner.startsLineComment(at)) return scanner.endOfLine(at);
  if (!scanner.startsBlockComment(at)) return at + scanner.widthAt(at);
  return scanner.startOfConditional(at) ?? scanner.endOfBlockComment(at);
}

export class LookAhead {
  /** How far it has come, so that it need not start over when more bytes arrive. */
  #skimmed = 0;
  readonly #session: Session;

  constructor(session: Session) {
    this.#session = session;
  }

  /** The statement has ended without the clause. */
  confirmGuess(): void {
    this.#session.isGuessing = false;
  }

  /** Whether the rest of the statement has the word DUPLICATE. The scanner does not move. */
  findsUpsert(scanner: Scanner): boolean {
    const { bytes, delimiter, at: start } = scanner;
    const limit = start + (this.#session.mayGuess ? GLANCE_BYTES : MAX_UPSERT_BYTES);
    const stop = Math.min(limit, bytes.length);
    const delimiterStart = delimiter[0] ?? END;
    let at = start + this.#skimmed;
    this.#skimmed = 0;
    try {
      while (at < stop) {
        const byte = bytes[at] as number;
        if (NOTABLE[byte] === 0 && byte !== delimiterStart) at++;
        else if (byte === SEMICOLON || scanner.sees(delimiter, at)) return false;
        else if (isQuote(byte)) at = scanner.endOfQuoted(at);
        else if (seesKeyword(scanner, at)) return true;
        else at = stepOver(scanner, at);
      }
      if (at < limit && !scanner.isLast) throw NEEDS_MORE;
    } catch (error) {
      // Any other fault is met again when the rows are read, and then has its own line.
      if (error === NEEDS_MORE && bytes.length < limit + KEYWORD.length) {
        this.#skimmed = at - start;
        throw error;
      }
    }
    this.#session.isGuessing = this.#session.mayGuess;
    return false;
  }
}
