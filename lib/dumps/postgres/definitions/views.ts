// Views, materialized or not.
import { afterRows } from '../../alterations';
import { Cursor } from '../../cursor';
import type { Relation, View } from '../../model';
import { makeToken, type Token } from '../../tokens';
import type { Scope } from './scope';
import { readMove } from './syntax';

const ENDINGS = [
  'WITH DATA',
  'WITH NO DATA',
  'WITH CHECK OPTION',
  'WITH LOCAL CHECK OPTION',
  'WITH CASCADED CHECK OPTION',
].map((ending) => ending.split(' '));
/** The words that end a list of tables. */
const AFTER_TABLES = new Set([
  'SELECT',
  'WHERE',
  'GROUP',
  'HAVING',
  'WINDOW',
  'ORDER',
  'LIMIT',
  'VALUES',
]);

export interface ViewForm {
  replaces?: boolean;
  isRecursive?: boolean;
  isMaterialized?: boolean;
}

/** The tables and views after FROM and JOIN, which a DROP … CASCADE takes the view along with. */
function sourcesOf(scope: Scope, query: Token[]): Set<Relation> {
  const sources = new Set<Relation>();
  const cursor = new Cursor(query);
  // For each open parenthesis, whether tables are being listed in it.
  const listing = [false];
  while (!cursor.isAtEnd) {
    const { key } = cursor.next();
    const isListing = listing.pop() ?? false;
    if (key === ')') continue;
    const startsList = key === 'FROM' || key === 'JOIN' || key === 'TABLE';
    listing.push(startsList || (isListing && !AFTER_TABLES.has(key)));
    if (key === '(') listing.push(isListing);
    const isBeforeTable = startsList || (isListing && [',', '(', 'ONLY'].includes(key));
    if (!isBeforeTable || !cursor.seesName || cursor.peek(1).key === '(') continue;
    const isQualified = cursor.peek(1).key === '.';
    const path = isQualified ? [cursor.peek().text, cursor.peek(2).text] : [cursor.peek().text];
    const found = scope.catalog.find(path);
    if (found) sources.add(found);
  }
  return sources;
}

function readQuery(cursor: Cursor): Token[] {
  if (cursor.isAtEnd) throw cursor.unexpected('a query');
  const tokens = cursor.rest();
  const ending = ENDINGS.find((keys) =>
    keys.every((key, at) => tokens.at(at - keys.length)?.key === key),
  );
  return ending ? tokens.slice(0, -ending.length) : tokens;
}

/** WITH RECURSIVE name (columns) AS (query) SELECT columns FROM name */
function spellRecursion(name: string, columns: string[], query: Token[], line: number): Token[] {
  const word = (text: string): Token => makeToken('word', text, line);
  const symbol = (text: string): Token => makeToken('symbol', text, line);
  const self = makeToken('name', name, line);
  const list = columns.flatMap((each) => [symbol(','), makeToken('name', each, line)]).slice(1);
  const head = [word('with'), word('recursive'), self, symbol('('), ...list, symbol(')')];
  const body = [word('as'), symbol('('), ...query, symbol(')')];
  return [...head, ...body, word('select'), ...list, word('from'), self];
}

function define(
  scope: Scope,
  path: string[],
  query: Token[],
  line: number,
  replaces = false,
): View {
  const { catalog } = scope;
  const { schema, name } = catalog.place(path);
  const old = catalog.find([schema, name]);
  const view = replaces && old?.kind === 'view' ? old : catalog.addView(path, query, line);
  if (replaces && view !== old) scope.replacingViews.add(view);
  view.query = query;
  view.line = line;
  view.searchPath = catalog.searchPath.map((each) => catalog.place([each, name]).schema);
  scope.sources.set(view, sourcesOf(scope, query));
  return view;
}

export function createView(scope: Scope, cursor: Cursor, form: ViewForm): void {
  const { line } = cursor;
  const mayExist = cursor.accept('IF', 'NOT', 'EXISTS');
  const path = cursor.path();
  const columnNames = cursor.sees('(') || form.isRecursive ? cursor.names() : undefined;
  cursor.takeUntil((token) => token.key === 'AS');
  cursor.expect('AS');
  let query = readQuery(cursor);
  if (mayExist && scope.catalog.has(path)) return;
  if (form.isRecursive)
    query = spellRecursion(path.at(-1) as string, columnNames ?? [], query, line);
  const view = define(scope, path, query, line, form.replaces);
  view.columnNames = columnNames;
  if (form.isMaterialized) view.isMaterialized = true;
}

/** The rule _RETURN, by which pg_dump before 10 turns an empty table into a view. */
export function defineByRule(scope: Scope, cursor: Cursor, path: string[], line: number): void {
  const standIn = scope.catalog.find(path);
  cursor.expect('DO', 'INSTEAD');
  const query = readQuery(cursor);
  if (standIn?.kind !== 'table') return void define(scope, path, query, line, true);
  if (standIn.hasRows) throw afterRows(standIn, 'turn a table into a view', line);
  scope.catalog.drop(standIn);
  const view = define(scope, [standIn.schema, standIn.name], query, line);
  view.columnNames = standIn.columns.map((column) => column.name);
}

/** The cursor is past the view's name. */
export function changeView(scope: Scope, cursor: Cursor, view: View): void {
  const { line } = cursor;
  const path = readMove(cursor, view);
  if (path) return scope.catalog.rename(view, path, line);
  if (!cursor.accept('RENAME')) return void cursor.rest();
  cursor.accept('COLUMN');
  const old = cursor.name();
  cursor.expect('TO');
  const name = cursor.name();
  if (view.columnNames?.includes(old)) {
    view.columnNames = view.columnNames.map((each) => (each === old ? name : each));
    return;
  }
  const message = `the column ${old} of the view ${view.name} was not renamed to ${name}`;
  scope.notes.add({ code: 'OBJECT_CHANGED', line, message, on: view });
}

export function alterView(scope: Scope, cursor: Cursor): void {
  cursor.accept('IF', 'EXISTS');
  const view = scope.catalog.find(cursor.path());
  if (view?.kind === 'view') changeView(scope, cursor, view);
  else cursor.rest();
}
