// Parses UPDATE, DELETE and INSERT.
import { unsupported } from '../untranslatable';
import { parseExpression } from './operators';
import type { Parser } from './parser';
import { parseQuery, parseSource, parseSources } from './queries';
import type { Expression, Query, Source, TableSource } from './tree';

/** Undefined stands for DEFAULT. */
export type Given = Expression | undefined;

export interface Assignment {
  path: string[];
  value: Given;
}

export interface Upsert {
  /** PostgreSQL's columns or constraint of the key. */
  columns?: string[];
  constraint?: string;
  /** None for DO NOTHING. */
  assignments: Assignment[];
  where?: Expression;
  /** The name of the row that was to be inserted. */
  rowName?: string;
}

export interface Insert {
  kind: 'insert';
  target: TableSource;
  isReplace: boolean;
  columns?: string[];
  rows: Query | Given[][];
  upsert?: Upsert;
}

export interface Alteration {
  kind: 'update' | 'delete';
  target: TableSource;
  assignments: Assignment[];
  /** PostgreSQL's FROM or USING. */
  others?: Source;
  where?: Expression;
}

const parseGiven = (parser: Parser): Given =>
  parser.cursor.accept('DEFAULT') ? undefined : parseExpression(parser);

const parseWhere = (parser: Parser): Given =>
  parser.cursor.accept('WHERE') ? parseExpression(parser) : undefined;

function parseAssignments(parser: Parser): Assignment[] {
  const { cursor } = parser;
  return cursor.list(() => {
    const path = cursor.path();
    cursor.expect('=');
    return { path, value: parseGiven(parser) };
  });
}

function parseAlteration(parser: Parser, kind: Alteration['kind']): Alteration {
  const { cursor, isMysql } = parser;
  if (cursor.sees('IGNORE')) throw unsupported('IGNORE');
  if (kind === 'delete') cursor.expect('FROM');
  const target = parseSource(parser);
  if (target.kind !== 'table') throw cursor.unexpected('a table');
  if (kind === 'update') cursor.expect('SET');
  const assignments = kind === 'update' ? parseAssignments(parser) : [];
  const hasOthers = !isMysql && cursor.accept(kind === 'update' ? 'FROM' : 'USING');
  const others = hasOthers ? parseSources(parser) : undefined;
  return { kind, target, assignments, others, where: parseWhere(parser) };
}

function parseUpsert(parser: Parser): Upsert | undefined {
  const { cursor } = parser;
  const rowName = parser.isMysql && cursor.accept('AS') ? cursor.name() : undefined;
  if (cursor.accept('ON', 'DUPLICATE', 'KEY', 'UPDATE'))
    return { assignments: parseAssignments(parser), rowName };
  if (!cursor.accept('ON', 'CONFLICT')) return undefined;
  const constraint = cursor.accept('ON', 'CONSTRAINT') ? cursor.name() : undefined;
  const columns = cursor.sees('(') ? cursor.names() : undefined;
  if (cursor.accept('DO', 'NOTHING')) return { columns, constraint, assignments: [] };
  cursor.expect('DO', 'UPDATE', 'SET');
  const assignments = parseAssignments(parser);
  return { columns, constraint, assignments, where: parseWhere(parser), rowName: 'excluded' };
}

function parseRows(parser: Parser): Pick<Insert, 'columns' | 'rows'> {
  const { cursor } = parser;
  if (parser.isMysql && cursor.accept('SET')) {
    const assignments = parseAssignments(parser);
    const columns = assignments.map(({ path }) => path.at(-1) as string);
    return { columns, rows: [assignments.map(({ value }) => value)] };
  }
  const columns = cursor.sees('(') && !parser.seesQuery(1) ? cursor.names() : undefined;
  cursor.accept('OVERRIDING', 'SYSTEM', 'VALUE');
  if (!cursor.acceptOneOf('VALUES', 'VALUE')) return { columns, rows: parseQuery(parser) };
  const parseRow = (): Given[] => parser.parenthesised(() => cursor.list(() => parseGiven(parser)));
  return { columns, rows: cursor.list(parseRow) };
}

function parseInsert(parser: Parser, isReplace: boolean): Insert {
  const { cursor } = parser;
  const ignores = parser.isMysql && cursor.accept('IGNORE');
  cursor.accept('INTO');
  const path = cursor.path();
  const alias = cursor.accept('AS') ? cursor.name() : undefined;
  const target: TableSource = { kind: 'table', path, alias, isOnly: false };
  const rows = parseRows(parser);
  const upsert = parseUpsert(parser) ?? (ignores ? { assignments: [] } : undefined);
  return { kind: 'insert', target, isReplace, ...rows, upsert };
}

export function parseChange(parser: Parser): Insert | Alteration {
  const { cursor } = parser;
  const verb = cursor.acceptOneOf('UPDATE', 'DELETE', 'INSERT', 'REPLACE');
  if (!verb) throw unsupported(`${cursor.peek().key} before a change`);
  if (parser.isMysql) cursor.acceptOneOf('LOW_PRIORITY', 'HIGH_PRIORITY', 'DELAYED');
  const change =
    verb === 'INSERT' || verb === 'REPLACE'
      ? parseInsert(parser, verb === 'REPLACE')
      : parseAlteration(parser, verb === 'UPDATE' ? 'update' : 'delete');
  // What it returns goes to the client alone.
  if (cursor.accept('RETURNING')) cursor.rest();
  cursor.expectEnd();
  return change;
}
