// Tells a whole dump from one that is cut off between two statements, by what its program writes
// at the start and at the end.
import type { Session } from '../session';
import type { Token } from '../tokens';
import { truncated } from './scanner';

interface Program {
  name: string;
  first: RegExp;
  last: RegExp;
  lastInWords: string;
}

const PROGRAMS: Program[] = [
  {
    name: 'the dump program',
    // Up to its version 10.10, mysqldump wrote no last line.
    first: /^-- (MySQL|MariaDB) dump (?!\d\.|10\.(\d|10)\s)\d/,
    last: /^-- Dump completed/,
    lastInWords: '"-- Dump completed"',
  },
  {
    name: 'Adminer',
    first: /^-- Adminer [4-9].* dump\s*$/,
    last: /^-- \d{4}-\d\d-\d\d \d\d:\d\d:\d\d/,
    lastInWords: 'a comment with the time',
  },
];

const PHPMYADMIN = /^-- phpMyAdmin SQL Dump/;
/** Earlier ones did not always restore the settings that they saved. */
const RESTORING_PHPMYADMIN = /^-- version ([4-9]|\d\d)\./;

/** What it writes, in any language, in place of a table that it could not read. */
const PHPMYADMIN_FAULT = /^-- .* (\S+\.\S+?) ?: \(?#(\d{4}) - /;
const HEIDISQL = /^-- HeidiSQL [^:]*: +(9|\d\d)\./;
/** The dump programs, HeidiSQL and Sequel Ace save one of each of these, as no person would. */
const SAVED_NOTES = ['@OLD_SQL_NOTES', '@OLD_NOTE_VERBOSITY'];
const SAVED_CHECKS = ['@OLD_UNIQUE_CHECKS', '@OLD_FOREIGN_KEY_CHECKS'];

export class Ending {
  /** A comment has named the program that wrote the script. */
  hasHeader = false;
  #open: Program | undefined;
  #followsPhpMyAdmin = false;
  #isPhpMyAdmin = false;
  #isHeidiSql = false;
  #hasContent = false;
  /** The variables in which a dump has saved settings that it has yet to restore. */
  readonly #saved = new Set<string>();
  /** One of them that it restores only after all its content. */
  #lastToRestore: string | undefined;

  readonly #session: Session;

  constructor(session: Session) {
    this.#session = session;
  }

  /** For each comment of one line between statements. */
  noteComment(text: string, line: number): void {
    if (this.#open?.last.test(text)) {
      this.#open = undefined;
      this.#lastToRestore = undefined;
      this.#saved.clear();
    }
    const program = PROGRAMS.find(({ first }) => first.test(text));
    const isPhpMyAdmin = PHPMYADMIN.test(text);
    const isHeidiSql = HEIDISQL.test(text);
    if (program || isPhpMyAdmin || isHeidiSql) {
      // Of dumps that were joined, each must be whole.
      if (this.#hasContent) this.check(line);
      this.#isHeidiSql = isHeidiSql;
      this.hasHeader = true;
      this.#open = program;
      this.#hasContent = false;
      this.#isPhpMyAdmin = false;
    }
    this.#isPhpMyAdmin ||= this.#followsPhpMyAdmin && RESTORING_PHPMYADMIN.test(text);
    this.#followsPhpMyAdmin = isPhpMyAdmin;
    if (this.hasHeader) this.#warnOfFault(text, line);
  }

  /** For each statement other than SET. */
  noteContent(): void {
    this.#hasContent = true;
  }

  /** For each SET. Without comments, a dump shows its end by restoring what it saved. */
  noteSet(tokens: readonly Token[], isConditional: boolean): void {
    tokens.forEach(({ kind, text }, index) => {
      if (kind !== 'variable' || !text.startsWith('@OLD_')) return;
      if (tokens[index + 1]?.key !== '=') this.#restore(text);
      else if (isConditional) this.#save(text);
    });
  }

  check(line: number): void {
    if (this.#open)
      throw truncated(`${this.#open.name} ends it with ${this.#open.lastInWords}`, line);
    const isOnlyPreamble = !this.#hasContent && this.#saved.size > 0;
    if (this.#lastToRestore !== undefined || isOnlyPreamble)
      throw truncated('a dump ends by restoring the settings that it saved at its start', line);
  }

  #warnOfFault(comment: string, line: number): void {
    const [, table, code] = PHPMYADMIN_FAULT.exec(comment) ?? [];
    if (table === undefined) return;
    const name = Buffer.from(table, 'latin1').toString();
    const message = `the dump lacks the rows or the definition of ${name}, because its program met the server's error ${code}`;
    this.#session.warn('OBJECT_LEFT_OUT', line, message);
  }

  #save(variable: string): void {
    this.#saved.add(variable);
    const marksEnd =
      (SAVED_NOTES.includes(variable) && SAVED_CHECKS.some((each) => this.#saved.has(each))) ||
      (this.#isPhpMyAdmin && variable === '@OLD_COLLATION_CONNECTION') ||
      (this.#isHeidiSql && variable === '@OLD_CHARACTER_SET_CLIENT');
    if (marksEnd) this.#lastToRestore = variable;
  }

  #restore(variable: string): void {
    this.#saved.delete(variable);
    if (variable === this.#lastToRestore) this.#lastToRestore = undefined;
  }
}
