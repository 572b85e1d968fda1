// The limits on what becomes tokens in memory.
import { MAX_NESTING, MAX_ROW_BYTES, MAX_STATEMENT_BYTES, type Token } from '../../tokens';
import { FatalError } from '../failures';

/** A token takes about a hundred bytes of memory. */
const MAX_TOKENS = 4_000_000;
const DEPTH_CHANGES = new Map([
  ['(', 1],
  ['[', 1],
  [')', -1],
  [']', -1],
]);

export function checkSize(bytes: number, isRow: boolean, line: number): void {
  const most = isRow ? MAX_ROW_BYTES : MAX_STATEMENT_BYTES;
  if (bytes <= most) return;
  const what = isRow ? 'row' : 'statement';
  throw new FatalError('LIMIT', `this ${what} is longer than ${most} bytes`, { line });
}

/** Returns the `depth` of brackets after the token. */
export function addToken(tokens: Token[], token: Token, depth: number): number {
  const { line } = tokens[0] ?? token;
  const deeper = Math.max(0, depth + (DEPTH_CHANGES.get(token.key) ?? 0));
  if (deeper > MAX_NESTING)
    throw new FatalError('LIMIT', `brackets nest more than ${MAX_NESTING} deep`, { line });
  if (tokens.push(token) > MAX_TOKENS)
    throw new FatalError('LIMIT', `this has more than ${MAX_TOKENS} words and symbols`, { line });
  return deeper;
}
