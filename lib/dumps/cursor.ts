// Walks over the tokens of one statement, or of a part of it.
import { ImpexpError, type ErrorCode } from '../errors';
import { SHOWN_CHARACTERS, makeToken, type Token } from './tokens';

const OPENERS = new Set(['(', '[']);
const CLOSERS = new Set([')', ']']);

function describe(token: Token): string {
  if (token.kind === 'end') return 'the end of the statement';
  if (token.kind === 'bytes') return 'a binary value';
  return JSON.stringify(token.text.slice(0, SHOWN_CHARACTERS));
}

export class Cursor {
  /** The index of the next token. A parser may set it back. */
  position = 0;
  readonly tokens: readonly Token[];
  readonly #end: Token;

  /** `tokens` has no delimiter and no token of the kind `end`. `line` serves if it is empty. */
  constructor(tokens: readonly Token[], line = 0) {
    this.tokens = tokens;
    this.#end = makeToken('end', '', tokens.at(-1)?.line ?? line);
  }

  get isAtEnd(): boolean {
    return this.position >= this.tokens.length;
  }

  get line(): number {
    return this.peek().line;
  }

  peek(ahead = 0): Token {
    return this.tokens[this.position + ahead] ?? this.#end;
  }

  next(): Token {
    if (this.isAtEnd) throw this.unexpected('more');
    const token = this.peek();
    this.position++;
    return token;
  }

  /** Whether these keywords or symbols come next, in this order. */
  sees(...keys: string[]): boolean {
    return keys.every((key, ahead) => this.peek(ahead).key === key);
  }

  accept(...keys: string[]): boolean {
    const isThere = this.sees(...keys);
    if (isThere) this.position += keys.length;
    return isThere;
  }

  /** Takes whichever of these comes next, if any. */
  acceptOneOf<Key extends string>(...keys: Key[]): Key | undefined {
    return keys.find((key) => this.accept(key));
  }

  expect(...keys: string[]): void {
    if (!this.accept(...keys)) throw this.unexpected(keys.join(' '));
  }

  expectEnd(): void {
    if (!this.isAtEnd) throw this.unexpected('the end of the statement');
  }

  get seesName(): boolean {
    const { kind } = this.peek();
    return kind === 'word' || kind === 'name';
  }

  name(): string {
    if (!this.seesName) throw this.unexpected('a name');
    return this.next().text;
  }

  /** Names with dots between them. */
  path(): string[] {
    const names = [this.name()];
    while (this.accept('.')) names.push(this.name());
    return names;
  }

  /** One or more items with commas between them. */
  list<Item>(read: () => Item): Item[] {
    const items = [read()];
    while (this.accept(',')) items.push(read());
    return items;
  }

  /** (a, b) */
  names(): string[] {
    this.expect('(');
    const names = this.list(() => this.name());
    this.expect(')');
    return names;
  }

  /** Takes tokens up to an unmatched closing bracket, or one that `stops` outside brackets. */
  takeUntil(stops: (token: Token) => boolean = (): boolean => false): Token[] {
    const start = this.position;
    let depth = 0;
    for (; !this.isAtEnd; this.position++) {
      const token = this.peek();
      if (depth === 0 && (CLOSERS.has(token.key) || stops(token))) break;
      if (OPENERS.has(token.key)) depth++;
      if (CLOSERS.has(token.key)) depth--;
    }
    return this.tokens.slice(start, this.position);
  }

  /** Takes a pair of parentheses, and returns what is between them. */
  group(): Token[] {
    this.expect('(');
    const inside = this.takeUntil();
    this.expect(')');
    return inside;
  }

  rest(): Token[] {
    const rest = this.tokens.slice(this.position);
    this.position = this.tokens.length;
    return rest;
  }

  error(code: ErrorCode, message: string): ImpexpError {
    return new ImpexpError(code, message, { line: this.line });
  }

  unexpected(wanted: string): ImpexpError {
    return this.error('MALFORMED', `expected ${wanted}, and found ${describe(this.peek())}`);
  }
}
