// Recognises tokens that are only a constant.
import { Cursor } from '../cursor';
import type { ColumnType, Literal } from '../model';
import type { Session } from '../session';
import { MAX_NESTING, type Token } from '../tokens';
import { parseExpression } from './syntax/operators';
import { Parser } from './syntax/parser';
import { literalOfToken } from './syntax/primaries';
import type { Expression } from './syntax/tree';
import { isChar, isNumber } from './term';
import { guarded, Untranslatable } from './untranslatable';

/** The constant after a cast, if that leaves its value as it is. */
function afterCast({ dialect }: Session, literal: Literal, type: ColumnType): Literal | undefined {
  if (literal.kind === 'null') return literal;
  const isText = literal.kind === 'string';
  if (isText && type.kind !== 'text' && /^\s*(now|today|tomorrow|yesterday)\b/i.test(literal.text))
    return undefined;
  const value = dialect.toValue(literal, type, 0);
  if (type.kind === 'boolean') return { kind: 'boolean', value: Number(value) === 1 };
  if (literal.kind === 'bits') return type.kind === 'bit' && !type.size ? literal : undefined;
  if (!('text' in literal)) return undefined;
  const { text } = literal;
  if (isNumber(type) && type.kind !== 'bit') {
    const isSame = /^-?[\d.]+$/.test(text) && Number(text) === Number(value);
    return isSame && type.name !== 'float' ? { kind: 'number', text } : undefined;
  }
  if (!isText || (isChar(type) && text.endsWith(' '))) return undefined;
  // Whatever column takes these reads them in the same way.
  const hasOwnForm = type.kind === 'array' || type.kind === 'binary' || type.kind === 'bit';
  return hasOwnForm || value === text || value === `${text}:00` ? literal : undefined;
}

function literalIn(session: Session, node: Expression, depth: number): Literal | undefined {
  if (node.kind === 'literal') return node.literal;
  if (node.kind !== 'cast' || depth > MAX_NESTING) return undefined;
  const literal = literalIn(session, node.operand, depth + 1);
  return literal && afterCast(session, literal, node.type);
}

/** If the tokens are only a constant, with any sign, parentheses, and casts that do not change it. */
export function literalOf(session: Session, tokens: readonly Token[]): Literal | undefined {
  if (tokens.length === 1) return literalOfToken(tokens[0] as Token);
  try {
    return guarded(() => {
      const cursor = new Cursor(tokens);
      const node = parseExpression(new Parser(session.dialect, cursor));
      return cursor.isAtEnd ? literalIn(session, node, 0) : undefined;
    });
  } catch (error) {
    if (error instanceof Untranslatable) return undefined;
    throw error;
  }
}
