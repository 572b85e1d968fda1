// Splits a MySQL script into its statements.
import { ImpexpError } from '../../errors';
import { Cursor } from '../cursor';
import type { ScriptReader } from '../session';
import { MAX_ROW_BYTES, MAX_STATEMENT_BYTES, type Token } from '../tokens';
import { END, MINUS } from '../bytes';
import { isWordByte } from './characters';
import { ClientCommands } from './client-commands';
import { Ending } from './ending';
import { FastRows } from './fast-rows';
import { gatherStatement, tooLong } from './gather';
import { Insert } from './insert';
import { parseHead } from './insert-head';
import { LookAhead } from './look-ahead';
import { RowReader } from './row-reader';
import { NEEDS_MORE, truncated } from './scanner';
import type { Server } from './server';
import type { Statements } from './statements';
import { isEndOfScript, Tokenizer } from './tokenizer';

const BYTE_ORDER_MARK = Buffer.from('\ufeff');
/** Enough of a comment to tell who wrote the script. */
const COMMENT_BYTES = 200;
const MARIADB_SIGN = /^(-- MariaDB dump|-- Server version.*MariaDB|\/\*M!999999)/;
/** How mysqldump starts an INSERT. */
const DUMPED_HEAD = /^(INSERT|REPLACE) [A-Z ]*INTO `/;

/** Without one of these, other statements would mean something else. */
const UNSKIPPABLE = new Set(['ROLLBACK', 'SET', 'USE']);

const BEFORE_NAME = new Set(['DATABASE', 'EXISTS', 'INTO', 'TABLE', 'TABLES', 'USE']);

/** A string where a name must be. With --compact, an ANSI dump does not say that it is one. */
function showsAnsiQuotes(tokens: Token[]): boolean {
  const at = tokens.findIndex((token) => token.kind !== 'word');
  // An account's name is a string in every mode.
  if (tokens.slice(0, at).some(({ key }) => key === 'USER' || key === 'ROLE')) return false;
  return tokens[at]?.kind === 'string' && BEFORE_NAME.has(tokens[at - 1]?.key ?? '');
}

/** The start of an INSERT, up to its VALUES. A dump may repeat it for every row. */
interface Head {
  bytes: Buffer;
  rows: FastRows | undefined;
}

export class MysqlReader implements ScriptReader {
  readonly #server: Server;
  readonly #statements: Statements;
  readonly #tokenizer: Tokenizer;
  readonly #commands: ClientCommands;
  readonly #ending: Ending;
  readonly #lookAhead: LookAhead;
  /** Of the last statement, if that had rows. */
  #head: Head | undefined;
  #rowReader: RowReader | undefined;
  #hasDefinitions = false;

  constructor(server: Server, statements: Statements) {
    this.#server = server;
    this.#statements = statements;
    this.#lookAhead = new LookAhead(server.session);
    this.#ending = new Ending(server.session);
    this.#tokenizer = new Tokenizer(server.settings);
    this.#commands = new ClientCommands(server.session, this.#tokenizer);
  }

  get line(): number {
    return this.#tokenizer.line;
  }

  read(bytes: Buffer, isLast: boolean): number {
    const tokenizer = this.#tokenizer;
    this.#server.settings.followInput(this.#server.session);
    tokenizer.open(bytes, isLast);
    try {
      while (this.#step()) tokenizer.mark();
      this.#finish();
    } catch (error) {
      if (error !== NEEDS_MORE) throw error;
      tokenizer.backToMark();
      const left = bytes.length - tokenizer.at;
      const limit = this.#rowReader ? MAX_ROW_BYTES : MAX_STATEMENT_BYTES;
      if (left > limit) throw tooLong(this.#rowReader ? 'row' : 'statement', this.line);
    }
    return tokenizer.at;
  }

  /** False at the end of the script. */
  #step(): boolean {
    const tokenizer = this.#tokenizer;
    if (this.#rowReader) {
      const end = this.#rowReader.read();
      this.#rowReader = undefined;
      this.#lookAhead.confirmGuess();
      if (isEndOfScript(end) && this.#looksDumped())
        throw truncated('its last INSERT has no semicolon', end.line);
    } else if (tokenizer.byteAt(tokenizer.at) === END) return false;
    else if (this.#skipBlank()) return true;
    else if (this.#commands.hasQuit) this.#passQuit();
    else if (this.#repeatsHead()) return true;
    else if (this.#commands.take()) this.#head = undefined;
    else this.#readStatement();
    return true;
  }

  #passQuit(): void {
    const token = this.#tokenizer.next();
    if (token.kind === 'end') return;
    throw new ImpexpError('UNSUPPORTED', 'the client would have quit before this statement', {
      line: token.line,
    });
  }

  /** Between statements, the client needs no space after the dashes of a comment. */
  #skipBlank(): boolean {
    const tokenizer = this.#tokenizer;
    const { at, bytes, line } = tokenizer;
    const hasDashes = tokenizer.byteAt(at) === MINUS && tokenizer.byteAt(at + 1) === MINUS;
    if (hasDashes) tokenizer.at = tokenizer.endOfLine(at);
    else if (tokenizer.sees(BYTE_ORDER_MARK)) tokenizer.at += BYTE_ORDER_MARK.length;
    else if (!tokenizer.skipBlank()) return false;
    if (tokenizer.at === at + 1) return true;
    const comment = bytes.toString('latin1', at, Math.min(tokenizer.at, at + COMMENT_BYTES));
    this.#server.settings.isMariadb ||= MARIADB_SIGN.test(comment);
    this.#ending.noteComment(comment, line);
    return true;
  }

  #repeatsHead(): boolean {
    const tokenizer = this.#tokenizer;
    const head = this.#head;
    if (!head?.rows || !tokenizer.sees(head.bytes)) return false;
    const end = tokenizer.at + head.bytes.length;
    if (isWordByte(tokenizer.byteAt(end))) return false;
    tokenizer.moveTo(end);
    if (this.#lookAhead.findsUpsert(tokenizer)) {
      tokenizer.backToMark();
      return false;
    }
    this.#ending.noteContent();
    this.#rowReader = new RowReader(this.#server.session, tokenizer, head.rows);
    return true;
  }

  #readStatement(): void {
    const tokenizer = this.#tokenizer;
    const { isConditional } = tokenizer;
    const tokens: Token[] = [];
    let end = gatherStatement(tokenizer, tokens, true);
    if (!this.#server.settings.hasAnsiQuotes && showsAnsiQuotes(tokens)) {
      this.#server.settings.addMode('ANSI_QUOTES');
      tokenizer.backToMark();
      return;
    }
    if (!end && this.#lookAhead.findsUpsert(tokenizer))
      end = gatherStatement(tokenizer, tokens, false);
    this.#head = undefined;
    if (tokens.length === 0) return;
    if (tokens[0]?.key === 'SET') this.#ending.noteSet(tokens, isConditional);
    else this.#ending.noteContent();
    this.#hasDefinitions ||= tokens[0]?.key === 'CREATE';
    if (end) this.#run(tokens, end);
    else this.#startRows(tokens, isConditional);
  }

  #run(tokens: Token[], end: Token): void {
    const isOpen = isEndOfScript(end);
    const cut = (): Error =>
      truncated('its last statement has no semicolon', tokens[0]?.line ?? end.line);
    if (isOpen && this.#looksDumped()) throw cut();
    try {
      this.#statements.run(tokens);
    } catch (error) {
      if (isOpen && error instanceof ImpexpError && error.code === 'MALFORMED') throw cut();
      if (UNSKIPPABLE.has(tokens[0]?.key ?? '')) throw error;
      this.#server.session.reject(error);
    }
  }

  #startRows(tokens: Token[], wasConditional: boolean): void {
    const tokenizer = this.#tokenizer;
    const { session } = this.#server;
    let rows: FastRows | undefined;
    try {
      const cursor = new Cursor(tokens);
      const { line } = cursor;
      const head = parseHead(session, cursor);
      if (!cursor.acceptOneOf('VALUES', 'VALUE')) throw cursor.unexpected('VALUES');
      rows = new FastRows(new Insert(this.#server, head, line));
    } catch (error) {
      session.reject(error);
    }
    const bytes = Buffer.from(tokenizer.bytes.subarray(tokenizer.markedAt, tokenizer.at));
    this.#head = { bytes, rows: wasConditional === tokenizer.isConditional ? rows : undefined };
    this.#rowReader = new RowReader(session, tokenizer, rows);
  }

  /** A person may leave the last semicolon out, and a dump program never does. */
  #looksDumped(): boolean {
    if (this.#ending.hasHeader || this.#tokenizer.hasConditionals) return true;
    return !this.#hasDefinitions && DUMPED_HEAD.test(this.#head?.bytes.toString('latin1') ?? '');
  }

  #finish(): void {
    if (this.#tokenizer.isConditional) throw truncated('a comment is not closed', this.line);
    this.#ending.check(this.line);
    this.#server.transactions.check(this.line);
    // Another script may follow.
    this.#tokenizer.delimiter = Buffer.from(';');
    this.#commands.hasQuit = false;
    this.#head = undefined;
  }
}
