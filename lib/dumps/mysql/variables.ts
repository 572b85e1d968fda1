// The script's own variables, and the constants that are made from them.
import { ImpexpError } from '../../errors';
import { Cursor } from '../cursor';
import { literalOf } from '../expressions';
import type { Literal } from '../model';
import type { Session } from '../session';
import { makeToken, MAX_STATEMENT_BYTES, type Token } from '../tokens';

const NULL: Literal = { kind: 'null' };
/** Calls within calls, as in CONCAT(REPLACE(@@sql_mode, …), …). */
const MOST_CALLS = 8;
/** In all, since each variable may double the one before. Past it, calls are left to SQLite. */
const MAX_BUILT_CHARACTERS = MAX_STATEMENT_BYTES;

export function tokensOf(literal: Literal, line: number): Token[] {
  if (literal.kind === 'null') return [makeToken('word', 'NULL', line)];
  if (literal.kind === 'boolean') return [makeToken('word', String(literal.value), line)];
  if (literal.kind === 'bytes') return [makeToken('bytes', '', line, literal.bytes)];
  if (literal.kind === 'string') return [makeToken('string', literal.text, line, literal.bytes)];
  const unsigned = makeToken(literal.kind, literal.text.replace(/^[+-]/, ''), line);
  if (!literal.text.startsWith('-')) return [unsigned];
  const symbol = (text: string): Token => makeToken('symbol', text, line);
  return [symbol('('), symbol('-'), unsigned, symbol(')')];
}

/** A system variable's name without its signs and its scope. A global one keeps its scope. */
export const settingName = (text: string): string =>
  text.toLowerCase().replace(/^@@((session|local)\.)?/, '');

export class Variables {
  /** What LAST_INSERT_ID() gives. Undefined where only SQLite will know it. */
  lastInsertId: bigint | undefined = 0n;
  /** Undefined for a value that only the server could work out. */
  readonly #values = new Map<string, Literal | undefined>();
  readonly #session: Session;
  readonly #readSetting: (name: string) => string | undefined;
  #builtCharacters = 0;

  constructor(session: Session, readSetting: (name: string) => string | undefined) {
    this.#session = session;
    this.#readSetting = readSetting;
  }

  set(name: string, value: Literal | undefined): void {
    this.#values.set(name.toLowerCase(), value);
  }

  /** The tokens with constants in place of variables. Throws if one's value is not known. */
  fill(tokens: readonly Token[]): Token[] {
    const filled = this.#fillKnown(tokens);
    const unknown = filled.find(({ kind, key }) => kind === 'variable' || key === 'LAST_INSERT_ID');
    if (!unknown) return filled;
    const message = `only the server could work out the value of ${unknown.text} here`;
    throw new ImpexpError('UNSUPPORTED', message, { line: unknown.line });
  }

  /** Undefined unless the tokens are a constant. */
  evaluate(tokens: readonly Token[]): Literal | undefined {
    return this.#fold(this.#fillKnown(tokens), MOST_CALLS);
  }

  #valueOf({ kind, text }: Token): Literal | undefined {
    if (kind !== 'variable') return undefined;
    const name = text.toLowerCase();
    if (!name.startsWith('@@')) return this.#values.has(name) ? this.#values.get(name) : NULL;
    const setting = this.#readSetting(settingName(name));
    return setting === undefined ? undefined : { kind: 'string', text: setting };
  }

  #fillKnown(tokens: readonly Token[]): Token[] {
    const filled: Token[] = [];
    for (const cursor = new Cursor(tokens); !cursor.isAtEnd;) {
      const token = cursor.peek();
      if (this.lastInsertId !== undefined && cursor.accept('LAST_INSERT_ID', '(', ')')) {
        filled.push(makeToken('number', String(this.lastInsertId), token.line));
        continue;
      }
      cursor.next();
      const value = cursor.sees(':=') ? undefined : this.#valueOf(token);
      filled.push(...(value ? tokensOf(value, token.line) : [token]));
    }
    return filled;
  }

  #fold(tokens: readonly Token[], depth: number): Literal | undefined {
    const literal = literalOf(this.#session, [...tokens]);
    if (literal || depth === 0) return literal;
    const cursor = new Cursor(tokens);
    const name = cursor.acceptOneOf('CONCAT', 'REPLACE', 'IFNULL', 'UNHEX', 'CONV', 'SELECT') ?? '';
    if (name === 'SELECT') return this.#fold(cursor.rest(), depth - 1);
    if (!cursor.accept('(')) return undefined;
    const parts = cursor.list(() => cursor.takeUntil(({ key }) => key === ','));
    if (!cursor.accept(')')) return undefined;
    // Adminer writes bits as CONV('101', 2, 10) + 0.
    if (name === 'CONV' && cursor.peek(1).text === '0' && cursor.accept('+')) cursor.next();
    if (!cursor.isAtEnd) return undefined;
    const values = parts.map((part) => this.#fold(part, depth - 1));
    if (name === '') return values.length === 1 ? values[0] : undefined;
    if (name === 'IFNULL') return values[0]?.kind === 'null' ? values[1] : values[0];
    const texts = values.flatMap((value) =>
      value?.kind === 'string' || (value?.kind === 'number' && /^(0|[1-9]\d*)$/.test(value.text))
        ? [value.text]
        : [],
    );
    return texts.length === values.length ? this.#call(name, texts) : undefined;
  }

  #call(name: string, texts: string[]): Literal | undefined {
    const [text = '', second = '', third = ''] = texts;
    if (name === 'UNHEX') {
      const isHex = texts.length === 1 && text.length % 2 === 0 && !/[^\da-f]/i.test(text);
      return isHex ? { kind: 'bytes', bytes: Buffer.from(text, 'hex') } : undefined;
    }
    if (name === 'CONV') {
      const isBits = /^[01]{1,64}$/.test(text) && second === '2' && third === '10';
      return isBits ? { kind: 'number', text: String(BigInt(`0b${text}`)) } : undefined;
    }
    if (name === 'REPLACE' && (texts.length !== 3 || second === '')) return undefined;
    const parts = name === 'CONCAT' ? texts : text.split(second);
    const joint = name === 'CONCAT' ? '' : third;
    const size = parts.reduce((sum, part) => sum + part.length + joint.length, 0);
    if (this.#builtCharacters + size > MAX_BUILT_CHARACTERS) return undefined;
    this.#builtCharacters += size;
    return { kind: 'string', text: parts.join(joint) };
  }
}
