// Gathers the tokens of a statement or a row, as psql does: with its variables and its commands.
import { makeToken, type Token } from '../../tokens';
import { cutOff, malformed } from '../failures';
import { DOUBLE_QUOTE, QUOTE, byteSet } from '../../bytes';
import { Lexer, tokenize, type Syntax } from './lexer';
import { addToken, checkSize } from './limits';
import type { Source } from './source';

const VARIABLE_PART = byteSet(/\w/);
/** These send the statement before them, as a semicolon does. */
const SENDERS = /^(?:g|gx|gset(?:\s+\w+)?)\s*$/;

/** Why the gathering of tokens stopped. */
export type Ending = 'semicolon' | 'script' | 'stop';

/** Follows BEGIN ATOMIC … END, in which a semicolon does not end the statement. */
function atomicChange(token: Token, before: Token | undefined, depth: number): number {
  if (before?.key === '.' || before?.key === 'AS') return 0;
  if (token.key === 'ATOMIC' && before?.key === 'BEGIN') return 1;
  if (depth === 0) return 0;
  return Number(token.key === 'CASE') - Number(token.key === 'END');
}

export class Splitter {
  readonly lexer: Lexer;
  readonly #source: Source;
  readonly #syntax: Syntax;
  readonly #variables: ReadonlyMap<string, string>;

  constructor(source: Source, syntax: Syntax, variables: ReadonlyMap<string, string>) {
    this.lexer = new Lexer(source, syntax);
    this.#source = source;
    this.#syntax = syntax;
    this.#variables = variables;
  }

  /** Adds tokens up to the statement's end, or up to one outside brackets that `stops`. */
  gather(tokens: Token[], stops?: (token: Token) => boolean, isRow = false): Ending {
    const { at: start, line } = this.#source;
    let depth = 0;
    let atomicDepth = 0;
    for (;;) {
      const token = this.lexer.next();
      checkSize(this.#source.at - start, isRow, line);
      if (token.kind === 'end') {
        if (depth + atomicDepth > 0) throw cutOff('this statement does not end', line);
        return 'script';
      }
      if (token.key === ';' && depth + atomicDepth === 0) return 'semicolon';
      if (token.key === '\\') return this.#endAtCommand(token.line);
      const value = token.key === ':' && this.#expand();
      if (value) {
        for (const part of value) depth = addToken(tokens, part, depth);
        continue;
      }
      if (depth === 0 && tokens[0]?.key === 'CREATE')
        atomicDepth += atomicChange(token, tokens.at(-1), atomicDepth);
      depth = addToken(tokens, token, depth);
      if (depth === 0 && stops?.(token)) return 'stop';
    }
  }

  #endAtCommand(line: number): Ending {
    const source = this.#source;
    const end = source.endOfLine(source.at);
    const command = source.bytes.toString('latin1', source.at, end);
    source.at = end;
    if (SENDERS.test(command)) return 'semicolon';
    const name = /^\w{0,20}/.exec(command)?.[0];
    this.lexer.fault ??= malformed(`psql's \\${name} in a statement is never run`, line);
    return 'semicolon';
  }

  /** After a colon: name, 'name' or "name", if \set has given that a value. */
  #expand(): Token[] | undefined {
    if (this.#variables.size === 0) return undefined;
    const source = this.#source;
    const quote = source.byte(source.at);
    const isQuoted = quote === QUOTE || quote === DOUBLE_QUOTE;
    const start = source.at + Number(isQuoted);
    let end = start;
    while (VARIABLE_PART[source.byte(end)]) end++;
    const value = this.#variables.get(source.bytes.toString('latin1', start, end));
    if (value === undefined || (isQuoted && source.byte(end) !== quote)) return undefined;
    source.at = end + Number(isQuoted);
    if (isQuoted) return [makeToken(quote === QUOTE ? 'string' : 'name', value, source.line)];
    return tokenize(value, this.#syntax.hasStandardStrings, source.line);
  }
}
