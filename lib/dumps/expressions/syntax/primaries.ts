// Parses what operators work on: constants, columns, CASE, arrays and parentheses.
import type { Literal } from '../../model';
import type { Token } from '../../tokens';
import { unsupported } from '../untranslatable';
import { parseCall } from './calls';
import { parseExpression, parseList } from './operators';
import type { Parser } from './parser';
import { parseQuery } from './queries';
import type { Case, Expression } from './tree';

/** Functions that need no parentheses. */
const BARE_CALL =
  /^(CURRENT_(DATE|TIME|TIMESTAMP|USER|ROLE|SCHEMA|CATALOG)|LOCALTIME(STAMP)?|SESSION_USER)$/;
const MYSQL_BARE_CALL = /^UTC_(DATE|TIME|TIMESTAMP)$/;
const TYPED_CONSTANT = /^(DATE|TIME|TIMESTAMP)$/;
const INTERVAL_FIELD = /^(YEAR|MONTH|DAY|HOUR|MINUTE|SECOND)$/;

export function literalOfToken({ kind, key, text, bytes }: Token): Literal | undefined {
  if (kind === 'string') return { kind, text, bytes };
  if (kind === 'number' || kind === 'bits') return { kind, text };
  if (kind === 'bytes' && bytes) return { kind, bytes };
  if (key === 'NULL') return { kind: 'null' };
  if (key === 'TRUE' || key === 'FALSE') return { kind: 'boolean', value: key === 'TRUE' };
  return undefined;
}

export function stringOf(text: string): Expression {
  return { kind: 'literal', literal: { kind: 'string', text } };
}

export function parseParenthesised(parser: Parser): Expression {
  const { cursor } = parser;
  cursor.expect('(');
  const inside: Expression = parser.seesQuery()
    ? { kind: 'subquery', query: parseQuery(parser) }
    : parseExpression(parser);
  if (cursor.sees(',')) throw unsupported('a row of values');
  cursor.expect(')');
  return inside;
}

export function parsePrimary(parser: Parser): Expression {
  const { cursor, isMysql } = parser;
  const token = cursor.peek();
  const literal = literalOfToken(token);
  if (literal) {
    cursor.next();
    if (cursor.peek().kind === 'string') throw unsupported('strings side by side');
    return { kind: 'literal', literal };
  }
  if (token.kind === 'variable') throw unsupported(`the variable ${token.text}`);
  if (cursor.sees('(')) return parseParenthesised(parser);
  if (cursor.accept('CASE')) return parseCase(parser);
  if (cursor.sees('EXISTS', '(')) {
    cursor.next();
    return { kind: 'exists', query: parser.parenthesised(() => parseQuery(parser)) };
  }
  if (!isMysql && cursor.accept('ARRAY', '[')) {
    const items = cursor.sees(']') ? [] : parseList(parser);
    cursor.expect(']');
    return { kind: 'array', items };
  }
  if (isMysql && cursor.accept('INTERVAL')) {
    const amount = parseExpression(parser);
    return { kind: 'interval', amount, unit: cursor.name().toLowerCase() };
  }
  return parsePrefixedString(parser) ?? parseNamed(parser);
}

/** A string after a type or a character set. */
function parsePrefixedString(parser: Parser): Expression | undefined {
  const { cursor, dialect, isMysql } = parser;
  const { kind, key } = cursor.peek();
  const after = cursor.peek(1);
  const hasZone = TYPED_CONSTANT.test(key) && after.key.startsWith('WITH');
  if (kind !== 'word' || (after.kind !== 'string' && !hasZone)) return undefined;
  if (isMysql && key.startsWith('_')) {
    const isSame = key.startsWith('_UTF8') || /^[ -~]*$/.test(after.text);
    if (!isSame) throw unsupported(`text in the character set ${key.slice(1).toLowerCase()}`);
    cursor.next();
    return parser.nested(() => parsePrimary(parser));
  }
  if (!parser.seesFreeName || (isMysql && !TYPED_CONSTANT.test(key))) return undefined;
  const type = dialect.parseType(cursor);
  if (cursor.peek().kind !== 'string') throw cursor.unexpected('a string');
  const { text } = cursor.next();
  if (key === 'INTERVAL' && INTERVAL_FIELD.test(cursor.peek().key)) {
    if (!/^-?\d+$/.test(text)) throw unsupported('an interval with fields');
    return { kind: 'cast', operand: stringOf(`${text} ${cursor.next().text}`), type };
  }
  if (!isMysql) return { kind: 'cast', operand: stringOf(text), type };
  // MySQL's constant has as many digits of a second as are written.
  const size = /\.(\d+)$/.exec(text)?.[1]?.length;
  return { kind: 'cast', operand: stringOf(text), type: { ...type, size, hasZone: false } };
}

function parseNamed(parser: Parser): Expression {
  const { cursor, isMysql } = parser;
  const { key, line } = cursor.peek();
  if (!parser.seesFreeName && cursor.peek(1).key !== '(') throw cursor.unexpected('a value');
  const path = cursor.path();
  if (cursor.sees('(')) return parseCall(parser, path);
  const isCall = BARE_CALL.test(key) || (isMysql ? MYSQL_BARE_CALL.test(key) : key === 'USER');
  if (isCall && path.length === 1) return { kind: 'call', name: key.toLowerCase(), args: [] };
  return { kind: 'column', path, line };
}

function parseCase(parser: Parser): Case {
  const { cursor } = parser;
  const operand = cursor.sees('WHEN') ? undefined : parseExpression(parser);
  const branches: Case['branches'] = [];
  do {
    cursor.expect('WHEN');
    const when = parseExpression(parser);
    cursor.expect('THEN');
    branches.push({ when, then: parseExpression(parser) });
  } while (cursor.sees('WHEN'));
  const otherwise = cursor.accept('ELSE') ? parseExpression(parser) : undefined;
  cursor.expect('END');
  return { kind: 'case', operand, branches, otherwise };
}
