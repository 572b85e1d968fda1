// Parses SELECT, with its joins, set operations and common tables.
import type { Token } from '../../tokens';
import { unsupported } from '../untranslatable';
import { parseExpression, parseList } from './operators';
import type { Parser } from './parser';
import type { Body, CommonTable, Item, Join, Ordering, Query, Select, Source } from './tree';

export function parseQuery(parser: Parser): Query {
  return parser.nested(() => {
    const { cursor } = parser;
    const hasTables = cursor.accept('WITH');
    const isRecursive = hasTables && cursor.accept('RECURSIVE');
    const commonTables = hasTables ? cursor.list(() => parseCommonTable(parser)) : [];
    const parseIntersection = (): Body => parseChain(parser, ['INTERSECT'], parseOperand);
    const body = parseChain(parser, ['UNION', 'EXCEPT'], parseIntersection);
    const order = cursor.sees('ORDER') ? parseOrder(parser) : [];
    return { kind: 'query', commonTables, isRecursive, body, order, ...parseLimit(parser) };
  });
}

function parseCommonTable(parser: Parser): CommonTable {
  const { cursor } = parser;
  const name = cursor.name();
  const columnNames = cursor.sees('(') ? cursor.names() : undefined;
  cursor.expect('AS');
  if (!cursor.accept('MATERIALIZED')) cursor.accept('NOT', 'MATERIALIZED');
  return { name, columnNames, query: parser.parenthesised(() => parseQuery(parser)) };
}

function parseChain(parser: Parser, keys: string[], parse: (parser: Parser) => Body): Body {
  const { cursor } = parser;
  let left = parse(parser);
  for (let key = cursor.acceptOneOf(...keys); key; key = cursor.acceptOneOf(...keys)) {
    const isAll = cursor.acceptOneOf('ALL', 'DISTINCT') === 'ALL';
    if (isAll && key !== 'UNION') throw unsupported(`${key} ALL`);
    left = { kind: 'compound', operator: isAll ? 'UNION ALL' : key, left, right: parse(parser) };
  }
  return left;
}

function parseOperand(parser: Parser): Body {
  if (!parser.cursor.sees('(')) return parseSelect(parser);
  return parser.parenthesised(() => parseQuery(parser));
}

export function parseOrder(parser: Parser): Ordering[] {
  const { cursor } = parser;
  cursor.expect('ORDER', 'BY');
  return cursor.list(() => {
    const expression = parseExpression(parser);
    const isDescending = cursor.acceptOneOf('ASC', 'DESC') === 'DESC';
    const nulls = cursor.accept('NULLS') ? cursor.acceptOneOf('FIRST', 'LAST') : undefined;
    return { expression, isDescending, nulls };
  });
}

function parseLimit(parser: Parser): Pick<Query, 'limit' | 'offset'> {
  const { cursor } = parser;
  const parseCount = (): string | undefined => (cursor.accept('ALL') ? undefined : parser.digits());
  let limit = cursor.accept('LIMIT') ? parseCount() : undefined;
  if (limit && parser.isMysql && cursor.accept(',')) return { offset: limit, limit: parseCount() };
  const offset = cursor.accept('OFFSET') ? parser.digits() : undefined;
  if (offset) cursor.acceptOneOf('ROW', 'ROWS');
  if (cursor.accept('LIMIT')) limit = parseCount();
  if (cursor.accept('FETCH')) {
    cursor.acceptOneOf('FIRST', 'NEXT');
    limit = cursor.peek().kind === 'number' ? parser.digits() : '1';
    cursor.acceptOneOf('ROW', 'ROWS');
    cursor.expect('ONLY');
  }
  return { limit, offset };
}

function parseSelect(parser: Parser): Select {
  const { cursor } = parser;
  cursor.expect('SELECT');
  if (cursor.sees('DISTINCT', 'ON')) throw unsupported('DISTINCT ON');
  const isDistinct = cursor.acceptOneOf('DISTINCT', 'ALL') === 'DISTINCT';
  const items = cursor.list(() => parseItem(parser));
  const hasNoTable = parser.isMysql && cursor.accept('FROM', 'DUAL');
  const from = !hasNoTable && cursor.accept('FROM') ? parseSources(parser) : undefined;
  const where = cursor.accept('WHERE') ? parseExpression(parser) : undefined;
  const groups = cursor.accept('GROUP', 'BY') ? parseList(parser) : [];
  if (cursor.sees('WITH', 'ROLLUP')) throw unsupported('ROLLUP');
  const having = cursor.accept('HAVING') ? parseExpression(parser) : undefined;
  return { kind: 'select', isDistinct, items, from, where, groups, having };
}

/** Tokens as they were most likely written, which is MySQL's name for an item without an alias. */
function spell(tokens: readonly Token[]): string {
  const words = tokens.map(({ kind, text }) => (kind === 'string' ? `'${text}'` : text));
  return words.join(' ').replace(/ ?([(.]) ?| ([),])/g, '$1$2');
}

function parseItem(parser: Parser): Item {
  const { cursor } = parser;
  if (cursor.accept('*')) return { kind: 'star' };
  const start = cursor.position;
  while (cursor.seesName && cursor.peek(1).key === '.') {
    const qualifier = cursor.name();
    cursor.next();
    if (cursor.accept('*')) return { kind: 'star', qualifier };
  }
  cursor.position = start;
  const expression = parseExpression(parser);
  const end = cursor.position;
  const alias = parser.alias();
  const text = alias ?? spell(cursor.tokens.slice(start, end));
  return { kind: 'value', expression, alias, text };
}

export function parseSources(parser: Parser): Source {
  const sources = parser.cursor.list(() => parseJoins(parser));
  return sources.reduce((left, right) => ({ kind: 'join', side: 'INNER', left, right }));
}

function parseJoins(parser: Parser): Source {
  const { cursor } = parser;
  let left = parseSource(parser);
  for (;;) {
    const isNatural = cursor.accept('NATURAL');
    const side = cursor.acceptOneOf('LEFT', 'RIGHT', 'FULL');
    const word = side ? cursor.accept('OUTER') : cursor.acceptOneOf('INNER', 'CROSS');
    if (!cursor.acceptOneOf('JOIN', 'STRAIGHT_JOIN')) {
      if (isNatural || side || word) throw cursor.unexpected('JOIN');
      return left;
    }
    const join: Join = { kind: 'join', side: side ?? 'INNER', left, right: parseSource(parser) };
    if (isNatural) join.using = 'natural';
    else if (cursor.accept('USING')) join.using = cursor.names();
    else if (!cursor.sees('ON', 'DUPLICATE') && !cursor.sees('ON', 'CONFLICT'))
      join.on = cursor.accept('ON') ? parseExpression(parser) : undefined;
    left = join;
  }
}

export function parseSource(parser: Parser): Source {
  const { cursor } = parser;
  const parseNames = (): { alias?: string; columnNames?: string[] } => {
    const alias = parser.alias();
    return { alias, columnNames: alias && cursor.sees('(') ? cursor.names() : undefined };
  };
  if (cursor.sees('LATERAL')) throw unsupported('LATERAL');
  if (cursor.sees('(', 'VALUES')) throw unsupported('VALUES as a table');
  if (cursor.sees('(')) {
    if (!parser.seesQuery(1)) return parser.parenthesised(() => parseSources(parser));
    const query = parser.parenthesised(() => parseQuery(parser));
    return { kind: 'derived', query, ...parseNames() };
  }
  const isOnly = !parser.isMysql && cursor.accept('ONLY');
  const path = cursor.path();
  if (cursor.sees('(')) throw unsupported(`the function ${path.join('.')}`);
  return { kind: 'table', path, isOnly, ...parseNames() };
}
