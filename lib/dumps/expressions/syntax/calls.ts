// Parses calls, also those with keywords between their arguments, and windows.
import type { ColumnType } from '../../model';
import { unsupported } from '../untranslatable';
import { Level, parseExpression, parseList } from './operators';
import type { Parser } from './parser';
import { stringOf } from './primaries';
import { parseOrder } from './queries';
import type { Call, Expression, Window } from './tree';

/** An extension puts these into any schema. */
const UUID_GENERATORS = new Set(['uuid_generate_v4', 'gen_random_uuid']);
const TRIMS = { LEADING: 'ltrim', TRAILING: 'rtrim', BOTH: 'btrim' };

const call = (name: string, ...args: Expression[]): Call => ({ kind: 'call', name, args });

function nameOf({ isMysql }: Parser, path: string[]): string {
  const last = path.at(-1) as string;
  if (isMysql) return path.join('.').toLowerCase();
  return path[0] === 'pg_catalog' || UUID_GENERATORS.has(last) ? last : path.join('.');
}

export function parseCall(parser: Parser, path: string[]): Expression {
  const { cursor } = parser;
  const name = nameOf(parser, path);
  cursor.expect('(');
  const parsed = parseKeywordForm(parser, name) ?? parseArguments(parser, name);
  cursor.expect(')');
  if (parsed.kind !== 'call') return parsed;
  if (cursor.accept('FILTER', '(', 'WHERE')) {
    parsed.filter = parseExpression(parser);
    cursor.expect(')');
  }
  if (cursor.sees('WITHIN', 'GROUP')) throw unsupported(`the function ${name}`);
  if (!cursor.accept('OVER')) return parsed;
  if (!cursor.sees('(')) throw unsupported('a named window');
  return { ...parsed, window: parser.parenthesised(() => parseWindow(parser)) };
}

function parseArguments(parser: Parser, name: string): Call {
  const { cursor } = parser;
  if (cursor.sees(')') || (name === 'count' && cursor.accept('*'))) return call(name);
  if (parser.seesQuery() && !cursor.sees('(')) throw unsupported(`${name} of a query`);
  const isDistinct = cursor.acceptOneOf('DISTINCT', 'ALL') === 'DISTINCT';
  const args = parseList(parser);
  if (name === 'substring' || name === 'substr') {
    if (cursor.accept('FROM')) args.push(parseExpression(parser));
    if (args.length === 2 && cursor.accept('FOR')) args.push(parseExpression(parser));
  }
  const order = cursor.sees('ORDER') ? parseOrder(parser) : undefined;
  const separator = cursor.accept('SEPARATOR') ? parseExpression(parser) : undefined;
  return { kind: 'call', name, args, isDistinct, order, separator };
}

function parseKeywordForm(parser: Parser, name: string): Expression | undefined {
  const { cursor, isMysql } = parser;
  if (name === 'cast' || (isMysql && name === 'convert')) {
    const operand = parseExpression(parser);
    if (cursor.accept('USING')) return { kind: 'cast', operand, type: parseCharacterSet(parser) };
    cursor.expect(name === 'cast' ? 'AS' : ',');
    return { kind: 'cast', operand, type: parseCastType(parser) };
  }
  if (name === 'extract') {
    const field = stringOf(cursor.next().text);
    cursor.expect('FROM');
    return call(name, field, parseExpression(parser));
  }
  if (name === 'position') {
    const first = parseExpression(parser, Level.Predicate);
    if (cursor.accept(',')) return call('strpos', first, parseExpression(parser));
    cursor.expect('IN');
    return call(isMysql ? 'instr' : 'strpos', parseExpression(parser), first);
  }
  return name === 'trim' ? parseTrim(parser) : undefined;
}

function parseTrim(parser: Parser): Call {
  const { cursor } = parser;
  const name = TRIMS[cursor.acceptOneOf('LEADING', 'TRAILING', 'BOTH') ?? 'BOTH'];
  if (cursor.accept('FROM')) return { kind: 'call', name, args: parseList(parser) };
  const args = parseList(parser);
  if (cursor.accept('FROM')) args.unshift(parseExpression(parser));
  return { kind: 'call', name, args };
}

function parseCharacterSet({ cursor }: Parser): ColumnType {
  const name = cursor.name().toLowerCase();
  if (!name.startsWith('utf8')) throw unsupported(`the character set ${name}`);
  return { kind: 'text', name: 'varchar', ignoresCase: true };
}

/** MySQL's casts have types of their own. */
function parseCastType(parser: Parser): ColumnType {
  const { cursor, dialect, isMysql } = parser;
  if (!isMysql) return dialect.parseType(cursor);
  const sign = cursor.acceptOneOf('SIGNED', 'UNSIGNED');
  if (sign) {
    cursor.acceptOneOf('INTEGER', 'INT');
    return { kind: 'integer', name: 'bigint', isUnsigned: sign === 'UNSIGNED' };
  }
  if (cursor.accept('BINARY') || cursor.accept('CHAR', 'CHARSET', 'BINARY'))
    return { kind: 'binary', name: 'varbinary' };
  if (!cursor.accept('CHAR')) return dialect.parseType(cursor);
  const size = cursor.sees('(') ? Number(parser.parenthesised(() => parser.digits())) : undefined;
  if (cursor.accept('CHARSET') || cursor.accept('CHARACTER', 'SET')) parseCharacterSet(parser);
  return { kind: 'text', name: 'varchar', size, ignoresCase: true };
}

function parseWindow(parser: Parser): Window {
  const { cursor } = parser;
  const partition = cursor.accept('PARTITION', 'BY') ? parseList(parser) : [];
  const order = cursor.sees('ORDER') ? parseOrder(parser) : [];
  const unit = cursor.acceptOneOf('ROWS', 'RANGE');
  if (!unit) return { partition, order };
  const parseBound = (): string => {
    if (cursor.accept('CURRENT', 'ROW')) return 'CURRENT ROW';
    const isUnbounded = cursor.accept('UNBOUNDED');
    if (!isUnbounded && unit === 'RANGE') throw unsupported('a window over a range of values');
    const distance = isUnbounded ? 'UNBOUNDED' : parser.digits();
    if (cursor.accept('PRECEDING')) return `${distance} PRECEDING`;
    cursor.expect('FOLLOWING');
    return `${distance} FOLLOWING`;
  };
  if (!cursor.accept('BETWEEN')) return { partition, order, frame: `${unit} ${parseBound()}` };
  const start = parseBound();
  cursor.expect('AND');
  return { partition, order, frame: `${unit} BETWEEN ${start} AND ${parseBound()}` };
}
