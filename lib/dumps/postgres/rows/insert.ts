// Streams the rows of INSERT … VALUES.
//
// An ON CONFLICT stands after the rows that it is about, so they are first passed over to find it.
// A statement too long for that is streamed as a plain one. If it then proves to have DO NOTHING,
// its rows are right as they are unless one repeats a key, and that fails the import.
import { ImpexpError } from '../../../errors';
import { Cursor } from '../../cursor';
import type { Token } from '../../tokens';
import { runTranslated } from '../changes';
import type { Context, RowReader } from '../context';
import { cutOff, FatalError, malformed } from '../failures';
import { COMMA, END, hasAt, OPEN, SEMICOLON } from '../../bytes';
import { itemsOf } from './constants';
import type { Destination } from './destination';
import { InsertHead, type Tail } from './insert-head';
import { PlainRows } from './plain-rows';

/** How far ahead the end of a statement is looked for. */
export const LOOKAHEAD_BYTES = 8 * 1024 * 1024;

const isValues = ({ key }: Token): boolean => key === 'VALUES';
const isFirst = (): boolean => true;

/** Runs an INSERT whose tokens are all at hand, unless it needs the translator. */
export function runInsert(context: Context, cursor: Cursor): void {
  const tokens = [...cursor.takeUntil(isValues), cursor.peek()];
  const head = cursor.accept('VALUES') && InsertHead.read(context, tokens);
  const isBare = tokens.at(-2)?.key === 'DEFAULT';
  const readRow = (): [number, Token[]] => [cursor.line, isBare ? [] : cursor.group()];
  const rows = head ? cursor.list(readRow) : [];
  const tail = head ? head.tailOf(cursor.rest()) : 'other';
  context.transaction.noteChange();
  if (!head || tail === 'other') return runTranslated(context.session, cursor.tokens);
  for (const [line, row] of rows) {
    if (row.length === 0 && !isBare) throw malformed('this row has no values', line);
    const items = itemsOf(row);
    head.destination(tail === 'ignore', items.length).addItems(items, line);
  }
}

export class Inserts implements RowReader {
  readonly #context: Context;
  readonly #plain: PlainRows;
  /** The last statement's, with its bytes up to the first row, which the next will likely repeat. */
  #last: { head: InsertHead; bytes: Buffer; lines: number } | undefined;
  /** These are about the statement whose rows are being read. */
  #head: InsertHead | undefined;
  #destination: Destination | undefined;
  #tail: Tail | undefined;
  #isAtRow = true;
  #count: number | undefined;
  #line = 0;

  constructor(context: Context) {
    this.#context = context;
    this.#plain = new PlainRows(context);
  }

  /** After any other statement, the same bytes may mean something else. */
  forget(): void {
    this.#last = undefined;
  }

  /** Runs the statement at hand, if it starts as the last one did and has one plain row. */
  runRepeated(): boolean {
    const { source, transaction } = this.#context;
    const head = this.#passLastHead();
    if (head && this.#writePlain(head.usual) && source.bytes[source.at] === SEMICOLON) {
      source.at++;
      source.keep();
      transaction.noteChange();
      this.#endPlain(head.usual);
      return true;
    }
    source.rewind();
    return false;
  }

  /** Returns whether an INSERT with rows for `read` is at hand. If not, nothing is used up. */
  start(): boolean {
    const { source, transaction } = this.#context;
    this.#line = source.line;
    const head = this.#passLastHead() ?? this.#readHead();
    const { at, line } = source;
    const tail = head && this.#lookAhead(head);
    if (!head || tail === 'other') {
      source.rewind();
      return false;
    }
    source.at = at;
    source.line = line;
    transaction.noteChange();
    this.#head = head;
    this.#tail = tail;
    this.#destination = head.destination(tail === 'ignore');
    this.#isAtRow = true;
    this.#count = undefined;
    return true;
  }

  read(): void {
    const { source } = this.#context;
    for (;;) {
      if (this.#isAtRow) this.#readRow();
      if (source.skipBlanks() !== COMMA) return this.#readTail();
      source.at++;
      source.keep();
      this.#isAtRow = true;
    }
  }

  #passLastHead(): InsertHead | undefined {
    const { source } = this.#context;
    const last = this.#last;
    if (!last || !hasAt(source.bytes, source.at, last.bytes)) return undefined;
    source.at += last.bytes.length - 1;
    source.line += last.lines;
    return last.head;
  }

  #readHead(): InsertHead | undefined {
    const { source, splitter } = this.#context;
    const { at, line } = source;
    const tokens = [splitter.lexer.next()];
    if (tokens[0]?.key !== 'INSERT' || splitter.gather(tokens, isValues) !== 'stop')
      return undefined;
    if (source.skipBlanks() !== OPEN || splitter.lexer.fault) return undefined;
    let head: InsertHead | undefined;
    try {
      head = InsertHead.read(this.#context, tokens);
    } catch (error) {
      // The statement is read again as a whole, and rejected then.
      if (!this.#context.session.skips) throw error;
    }
    const bytes = Buffer.from(source.bytes.subarray(at, source.at + 1));
    this.#last = head && { head, bytes, lines: source.line - line };
    return head;
  }

  /** Gives undefined if the tail is too far away. */
  #lookAhead(head: InsertHead): Tail | undefined {
    const { source, splitter } = this.#context;
    const limit = source.at + LOOKAHEAD_BYTES;
    for (;;) {
      if (source.skipBlanks() !== OPEN) return this.#missingRow();
      if (!this.#plain.skip() && splitter.gather([], isFirst, true) !== 'stop') return 'other';
      if (source.skipBlanks() !== COMMA) break;
      if (source.at++ > limit) return undefined;
    }
    if (source.byte(source.at) === SEMICOLON) return 'plain';
    const tokens: Token[] = [];
    if (splitter.gather(tokens) === 'script') return 'other';
    return head.tailOf(tokens);
  }

  #missingRow(): Tail {
    const { source } = this.#context;
    if (source.byte(source.at) === END) throw cutOff('this INSERT does not end', this.#line);
    return 'other';
  }

  /** A bad value is left to the slow way too, which knows where its row ends. */
  #writePlain(destination: Destination): boolean {
    try {
      return destination.fields.length > 0 && this.#plain.write(destination);
    } catch (error) {
      if (error instanceof ImpexpError && error.code === 'MALFORMED') return false;
      throw error;
    }
  }

  #endPlain(destination: Destination): void {
    try {
      destination.endRow();
    } catch (error) {
      this.#context.reject(error);
    }
  }

  #readRow(): void {
    const { source, splitter } = this.#context;
    if (source.skipBlanks() !== OPEN) {
      this.#missingRow();
      throw new FatalError('MALFORMED', 'expected a row after the comma', { line: source.line });
    }
    const { line } = source;
    const destination = this.#destination as Destination;
    const tokens: Token[] = [];
    const isPlain = this.#writePlain(destination);
    splitter.lexer.fault = undefined;
    if (!isPlain && splitter.gather(tokens, isFirst, true) !== 'stop')
      throw new FatalError('MALFORMED', 'this row does not end', { line });
    source.keep();
    this.#isAtRow = false;
    if (isPlain) {
      this.#count = destination.fields.length;
      return this.#endPlain(destination);
    }
    try {
      splitter.lexer.throwFault();
      this.#addItems(itemsOf(new Cursor(tokens).group()), line);
    } catch (error) {
      this.#context.reject(error);
    }
  }

  /** The first row tells how many values all have. */
  #addItems(items: Token[][], line: number): void {
    if (items.length === 0) throw malformed('this row has no values', line);
    const head = this.#head as InsertHead;
    const destination = head.destination(this.#tail === 'ignore', this.#count ?? items.length);
    destination.addItems(items, line);
    this.#destination = destination;
    this.#count = items.length;
  }

  #readTail(): void {
    const { source, splitter } = this.#context;
    const tokens: Token[] = [];
    splitter.lexer.fault = undefined;
    if (source.byte(source.at) === SEMICOLON) source.at++;
    else splitter.gather(tokens);
    const { fault } = splitter.lexer as { fault?: ImpexpError };
    if (fault) throw fault;
    const tail = this.#tail ?? this.#head?.tailOf(tokens);
    if (tail !== 'other') return;
    const message = `${tokens[0]?.key} … comes after more than ${LOOKAHEAD_BYTES} bytes of rows; split this INSERT`;
    throw new FatalError('UNSUPPORTED', message, { line: this.#line });
  }
}
