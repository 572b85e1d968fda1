// Reads a script piece by piece. Where the bytes end inside a statement or a row, NEEDS_MORE is
// thrown before anything has changed, and that statement or row starts again with the next piece.
import { ImpexpError } from '../../errors';
import type { ScriptReader } from '../session';
import type { Token } from '../tokens';
import type { Context, RowReader } from './context';
import type { Databases } from './databases';
import { cutOff, NEEDS_MORE } from './failures';
import type { Psql } from './psql';
import { Inserts } from './rows/insert';
import { runStatement } from './statements';
import { BACKSLASH, END, hasAt } from '../bytes';

const BYTE_ORDER_MARK = Buffer.from('\ufeff');
/** The first and the last comment of pg_dump, and of pg_dumpall. */
const FRAME = /^-- PostgreSQL database (cluster )?dump( complete)?$/;
const MAX_FRAME_BYTES = 50;
const TITLES = ['-- PostgreSQL database dump', '-- PostgreSQL database cluster dump'];
const TITLE_LINE = 2;

const isCutTitle = (comment: string): boolean =>
  comment.startsWith('-- P') && TITLES.some((title) => title.startsWith(comment));

export class Reader implements ScriptReader {
  readonly #context: Context;
  readonly #databases: Databases;
  readonly #psql: Psql;
  readonly #inserts: Inserts;
  #rows: RowReader | undefined;
  /** The first line of each kind of dump that has begun and not ended. */
  readonly #openDumps = new Map<string, number>();
  #isDump = false;
  #hasWarnedOfRest = false;

  constructor(context: Context, databases: Databases, psql: Psql) {
    this.#context = context;
    this.#databases = databases;
    this.#psql = psql;
    this.#inserts = new Inserts(context);
  }

  get line(): number {
    return this.#context.source.keptLine;
  }

  read(bytes: Buffer, isLast: boolean): number {
    const source = this.#context.source.take(bytes, isLast);
    try {
      while (this.#step()) source.keep();
    } catch (error) {
      if (error !== NEEDS_MORE) throw error;
      return source.kept;
    }
    this.#finish();
    return bytes.length;
  }

  /** Returns false at the end of the script. */
  #step(): boolean {
    const { source, splitter } = this.#context;
    splitter.lexer.fault = undefined;
    this.#rows?.read();
    this.#rows = undefined;
    source.keep();
    const byte = source.skipSpace();
    if (byte === END) return false;
    source.keep();
    if (this.#inserts.runRepeated() || this.#passComment()) return true;
    if (this.#psql.hasQuit) this.#passRest();
    else if (byte !== BACKSLASH && this.#inserts.start()) this.#rows = this.#inserts;
    else {
      this.#inserts.forget();
      try {
        this.#rows = byte === BACKSLASH ? this.#psql.run() : this.#readStatement();
      } catch (error) {
        this.#context.reject(error);
      }
    }
    return true;
  }

  #passComment(): boolean {
    const { source } = this.#context;
    const { bytes, at, line } = source;
    if (source.byte(at) === BYTE_ORDER_MARK[0]) source.byte(at + BYTE_ORDER_MARK.length - 1);
    if (hasAt(bytes, at, BYTE_ORDER_MARK)) source.at += BYTE_ORDER_MARK.length;
    else if (!source.skipComment()) return false;
    if (source.at - at >= MAX_FRAME_BYTES) return true;
    const comment = bytes.toString('latin1', at, source.at).trimEnd();
    const mayBeTitle = line === TITLE_LINE || this.#isDump;
    if (mayBeTitle && source.isLast && source.at === bytes.length && isCutTitle(comment))
      throw cutOff('its last line does not end', line);
    const frame = FRAME.exec(comment);
    if (!frame) return true;
    const [, kind = '', isComplete] = frame;
    if (isComplete) this.#openDumps.delete(kind);
    else {
      this.#refuseOpenDump(this.#openDumps.get(kind));
      this.#openDumps.set(kind, line);
      this.#isDump = true;
    }
    return true;
  }

  #passRest(): void {
    const { session, source } = this.#context;
    if (!this.#hasWarnedOfRest)
      session.warn('NOT_RUN', source.line, 'what follows \\q was not run');
    this.#hasWarnedOfRest = true;
    source.passLine(source.endOfLine(source.at));
  }

  #readStatement(): RowReader | undefined {
    const { source, splitter } = this.#context;
    const { line } = source;
    const tokens: Token[] = [];
    splitter.lexer.fault = undefined;
    // psql runs a last statement without its semicolon, but the dump programs write none.
    const isOpen = splitter.gather(tokens) === 'script';
    if (isOpen && this.#isDump) throw cutOff('this statement does not end', line);
    try {
      splitter.lexer.throwFault();
      return runStatement(this.#context, this.#databases, tokens);
    } catch (error) {
      const lacksEnd =
        error instanceof ImpexpError && error.message.endsWith('found the end of the statement');
      throw isOpen && lacksEnd ? cutOff('this statement does not end', line) : error;
    }
  }

  #refuseOpenDump(start: number | undefined): void {
    if (start === undefined) return;
    const what = `the dump that begins on line ${start} lacks its closing line "dump complete"`;
    throw cutOff(what, this.#context.source.line);
  }

  #finish(): void {
    for (const start of this.#openDumps.values()) this.#refuseOpenDump(start);
    this.#context.transaction.disconnect();
    this.#context.source.keep();
    this.#psql.hasQuit = false;
    this.#isDump = false;
  }
}
