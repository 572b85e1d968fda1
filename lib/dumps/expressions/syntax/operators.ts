// Parses expressions by the precedence of each dialect's operators.
import { unsupported } from '../untranslatable';
import type { Parser } from './parser';
import { parseParenthesised, parsePrimary } from './primaries';
import { parseQuery } from './queries';
import type { Expression } from './tree';

/** From the loosest to the tightest. */
export enum Level {
  Any,
  Or,
  Xor,
  And,
  Not,
  Is,
  Comparison,
  Predicate,
  Other,
  BitAnd,
  Shift,
  Sum,
  Product,
  Power,
  Pipes,
  Sign,
  Postfix,
}

function levels(...rows: [Level, string][]): Map<string, Level> {
  return new Map(rows.flatMap(([level, keys]) => keys.split(' ').map((key) => [key, level])));
}

const COMMON: [Level, string][] = [
  [Level.Or, 'OR'],
  [Level.And, 'AND'],
  [Level.Comparison, '= <> != < <= > >='],
  [Level.Predicate, 'NOT IN BETWEEN LIKE'],
  [Level.Sum, '+ -'],
  [Level.Product, '* / %'],
  [Level.Power, '^'],
];
const MYSQL = levels(
  ...COMMON,
  [Level.Xor, 'XOR'],
  [Level.Comparison, 'IS <=>'],
  [Level.Predicate, 'REGEXP RLIKE'],
  [Level.Other, '|'],
  [Level.BitAnd, '&'],
  [Level.Shift, '<< >>'],
  [Level.Product, 'DIV MOD'],
  [Level.Pipes, '||'],
  [Level.Postfix, 'COLLATE -> ->>'],
);
const POSTGRES = levels(
  ...COMMON,
  [Level.Is, 'IS ISNULL NOTNULL'],
  [Level.Predicate, 'ILIKE SIMILAR'],
  [Level.Pipes, 'AT COLLATE'],
  [Level.Postfix, ':: ['],
);
const PUNCTUATION = new Set(['(', ')', ']', ',', '.', ';', ':']);
const LIKE_OPERATOR = /^(!?)~~(\*?)$/;
const SYNONYMS = new Map([
  ['!=', '<>'],
  ['MOD', '%'],
]);

const not = (operand: Expression): Expression => ({ kind: 'unary', operator: 'NOT', operand });

function nextOperator({ cursor, dialect, isMysql }: Parser): [string, Level | undefined] {
  const { key, kind } = cursor.peek();
  if (!isMysql) {
    const isOperator = kind === 'symbol' && !PUNCTUATION.has(key);
    return [key, POSTGRES.get(key) ?? (isOperator ? Level.Other : undefined)];
  }
  if (key === '&&') return ['AND', Level.And];
  if (key === '||' && !dialect.hasMode('PIPES_AS_CONCAT')) return ['OR', Level.Or];
  return [key, MYSQL.get(key)];
}

/** Takes the operators that bind tighter than `floor`. */
export function parseExpression(parser: Parser, floor = Level.Any): Expression {
  return parser.nested(() => {
    let left = parsePrefixed(parser);
    for (;;) {
      const [key, level] = nextOperator(parser);
      if (level === undefined || level <= floor) return left;
      parser.cursor.next();
      left = parseInfix(parser, left, key, level);
    }
  });
}

export const parseList = (parser: Parser): Expression[] =>
  parser.cursor.list(() => parseExpression(parser));

function parsePrefixed(parser: Parser): Expression {
  const { cursor, dialect, isMysql } = parser;
  if (cursor.accept('NOT')) {
    const isTight = isMysql && dialect.hasMode('HIGH_NOT_PRECEDENCE');
    return not(parseExpression(parser, isTight ? Level.Sign : Level.Not));
  }
  if (isMysql && cursor.accept('!')) return not(parseExpression(parser, Level.Sign));
  if (isMysql && cursor.accept('BINARY')) {
    const operand = parseExpression(parser, Level.Sign);
    return { kind: 'cast', operand, type: { kind: 'binary', name: 'varbinary' } };
  }
  const operator = cursor.acceptOneOf('-', '+');
  if (!operator) return parsePrimary(parser);
  const operand = parseExpression(parser, Level.Sign);
  if (operand.kind !== 'literal' || operand.literal.kind !== 'number')
    return { kind: 'unary', operator, operand };
  if (operator === '+') return operand;
  const { text } = operand.literal;
  const negated = text.startsWith('-') ? text.slice(1) : `-${text}`;
  return { kind: 'literal', literal: { kind: 'number', text: negated } };
}

function parseInfix(parser: Parser, left: Expression, key: string, level: Level): Expression {
  const { cursor } = parser;
  switch (key) {
    case 'AND':
    case 'OR': {
      const right = parseExpression(parser, level);
      if (left.kind !== 'logic' || left.operator !== key)
        return { kind: 'logic', operator: key, operands: [left, right] };
      left.operands.push(right);
      return left;
    }
    case 'IS':
      return parseIs(parser, left, level);
    case 'ISNULL':
    case 'NOTNULL':
      return { kind: 'is', operand: left, what: 'NULL', isNegated: key === 'NOTNULL' };
    case 'NOT':
      return not(parsePredicate(parser, left, cursor.next().key));
    case '::':
      return { kind: 'cast', operand: left, type: parser.dialect.parseType(cursor) };
    case 'COLLATE':
      return { kind: 'collate', operand: left, collation: cursor.path().at(-1) as string };
    case 'AT':
      cursor.expect('TIME', 'ZONE');
      return { kind: 'call', name: 'timezone', args: [parseExpression(parser, level), left] };
    case '[':
      throw unsupported('a subscript');
  }
  if (level === Level.Predicate) return parsePredicate(parser, left, key);
  const operator = SYNONYMS.get(key) ?? key;
  const quantifier = cursor.peek(1).key === '(' && cursor.acceptOneOf('ANY', 'SOME', 'ALL');
  if (quantifier) {
    const set = parseParenthesised(parser);
    return { kind: 'quantified', operator, isAll: quantifier === 'ALL', operand: left, set };
  }
  const right = parseExpression(parser, level);
  const [isLike, bang, star] = LIKE_OPERATOR.exec(key) ?? [];
  if (!isLike) return { kind: 'binary', operator, left, right };
  const like: Expression = { kind: 'like', operand: left, pattern: right, ignoresCase: !!star };
  return bang ? not(like) : like;
}

function parseIs(parser: Parser, operand: Expression, level: Level): Expression {
  const { cursor } = parser;
  const isNegated = cursor.accept('NOT');
  if (cursor.accept('DISTINCT', 'FROM')) {
    const right = parseExpression(parser, level);
    const same: Expression = { kind: 'binary', operator: '<=>', left: operand, right };
    return isNegated ? same : not(same);
  }
  const what = cursor.acceptOneOf('NULL', 'TRUE', 'FALSE', 'UNKNOWN');
  if (!what) throw unsupported(`IS ${cursor.peek().key}`);
  return { kind: 'is', operand, what: what === 'UNKNOWN' ? 'NULL' : what, isNegated };
}

function parsePredicate(parser: Parser, operand: Expression, key: string): Expression {
  const { cursor } = parser;
  const parseOperand = (): Expression => parseExpression(parser, Level.Predicate);
  if (key === 'IN') {
    const set = parser.parenthesised<Expression>(() =>
      parser.seesQuery()
        ? { kind: 'subquery', query: parseQuery(parser) }
        : { kind: 'array', items: parseList(parser) },
    );
    return { kind: 'quantified', operator: '=', isAll: false, operand, set };
  }
  if (key === 'BETWEEN') {
    const low = parseOperand();
    cursor.expect('AND');
    return { kind: 'between', operand, low, high: parseOperand() };
  }
  if (key !== 'LIKE' && key !== 'ILIKE') throw unsupported(key);
  const pattern = parseOperand();
  const escape = cursor.accept('ESCAPE') ? parseOperand() : undefined;
  return { kind: 'like', operand, pattern, escape, ignoresCase: key === 'ILIKE' };
}
