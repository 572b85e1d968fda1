// Gathers the tokens of a statement, or of a row, within the limits.
import { ImpexpError } from '../../errors';
import { MAX_NESTING, MAX_ROW_BYTES, MAX_STATEMENT_BYTES, type Token } from '../tokens';
import { SEMICOLON } from '../bytes';
import { endsHead } from './insert-head';
import { Body, closesBlock, hasBody } from './routines';
import { truncated } from './scanner';
import { endsStatement, isEndOfScript, type Tokenizer } from './tokenizer';

/** A token takes far more memory than its bytes. */
export const MAX_TOKENS = 2_000_000;

export function tooLong(what: 'statement' | 'row', line: number): ImpexpError {
  const bytes = what === 'row' ? MAX_ROW_BYTES : MAX_STATEMENT_BYTES;
  return new ImpexpError('LIMIT', `a ${what} may have ${bytes} bytes and ${MAX_TOKENS} tokens`, {
    line,
  });
}

/** The depth of parentheses after `token`. */
function depthAfter({ key, line }: Token, depth: number): number {
  if (key !== '(') return key === ')' ? depth - 1 : depth;
  if (depth < MAX_NESTING) return depth + 1;
  throw new ImpexpError('LIMIT', `parentheses nest more than ${MAX_NESTING} deep`, { line });
}

/** Makes sure that no other statement is passed over with a body. */
function checkedEnd(tokens: readonly Token[], end: Token, body: Body): Token {
  if (closesBlock(tokens) && (body.openBlocks <= 0 || !isEndOfScript(end))) return end;
  const { line } = tokens[0] as Token;
  if (isEndOfScript(end) && body.openBlocks > 0) throw truncated('a BEGIN has no END', line);
  const message = 'cannot tell where this body ends; put the delimiter right after its END';
  throw new ImpexpError('UNSUPPORTED', message, { line });
}

/**
 * Adds tokens up to the end of the statement, and returns that end. With `stopsAtRows`, it stops
 * after the VALUES of an INSERT, and returns nothing.
 */
export function gatherStatement(
  tokenizer: Tokenizer,
  tokens: Token[],
  stopsAtRows: boolean,
): Token | undefined {
  const { delimiter } = tokenizer;
  const hasOwnDelimiter = delimiter.length > 1 || delimiter[0] !== SEMICOLON;
  let depth = 0;
  let mayHaveRows = stopsAtRows;
  let isCompound: boolean | undefined;
  let body: Body | undefined;
  for (;;) {
    const token = tokenizer.next();
    const line = tokens[0]?.line ?? token.line;
    if (tokens.length > MAX_TOKENS || tokenizer.at - tokenizer.markedAt > MAX_STATEMENT_BYTES)
      throw tooLong('statement', line);
    if (endsStatement(token)) {
      isCompound ??= hasBody(tokens);
      if (!isCompound) return token;
      body ??= new Body(tokenizer.settings.hasMode('ORACLE'));
      body.follow(tokens);
      // The server runs what follows a body, though the client's delimiter comes only later.
      const goesOn = body.openBlocks > 0 || (hasOwnDelimiter && body.isLoose);
      if (!goesOn || token.text !== ';') return checkedEnd(tokens, token, body);
      tokens.push({ ...token, kind: 'symbol', key: ';' });
      continue;
    }
    tokens.push(token);
    depth = depthAfter(token, depth);
    if (token.key === 'SELECT' || token.key === 'SET') mayHaveRows = false;
    if (mayHaveRows && depth === 0 && endsHead(tokens)) return undefined;
  }
}

/** The tokens up to the parenthesis that closes a row, or else the statement's end. */
export function gatherRow(tokenizer: Tokenizer, line: number): Token[] | Token {
  const tokens: Token[] = [];
  for (let depth = 1; ;) {
    const token = tokenizer.next();
    if (endsStatement(token)) return token;
    if (tokens.length > MAX_TOKENS || tokenizer.at - tokenizer.markedAt > MAX_ROW_BYTES)
      throw tooLong('row', line);
    depth = depthAfter(token, depth);
    if (depth === 0) return tokens;
    tokens.push(token);
  }
}
