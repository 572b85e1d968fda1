// Views and databases, and dropping and renaming tables.
import { dropRelation, refuseExisting } from '../../alterations';
import type { Cursor } from '../../cursor';
import type { Relation } from '../../model';
import type { Token } from '../../tokens';
import { acceptCollating, collationOf, type Collating } from './collations';
import type { Context } from './context';
import { acceptIfExists, acceptIfNotExists, skipRest, skipToken, skipWait } from './words';

const CHECK_OPTIONS = [
  ['WITH', 'CHECK', 'OPTION'],
  ['WITH', 'CASCADED', 'CHECK', 'OPTION'],
  ['WITH', 'LOCAL', 'CHECK', 'OPTION'],
];

/** The dump programs drop a name both as a table and as a view, so the other kind stays. */
export function dropIfDefined(
  context: Context,
  path: readonly string[],
  kind: Relation['kind'],
  line: number,
): void {
  const relation = context.catalog.find(path);
  if (!relation) context.catalog.dropUnknown(path);
  else if (relation.kind === kind) dropRelation(context.session, relation, line);
}

/** From after the word TABLE or VIEW. A dump may drop what only its own server had. */
export function dropRelations(
  context: Context,
  cursor: Cursor,
  kind: Relation['kind'],
  isTemporary: boolean,
): void {
  const { line } = cursor;
  acceptIfExists(cursor);
  const paths = cursor.list(() => cursor.path());
  skipWait(cursor);
  cursor.acceptOneOf('RESTRICT', 'CASCADE');
  cursor.expectEnd();
  for (const path of paths) {
    const found = context.catalog.find(path);
    if (!isTemporary || (found?.kind === 'table' && found.isTemporary))
      dropIfDefined(context, path, kind, line);
  }
}

export function renameRelation(
  context: Context,
  relation: Relation,
  path: readonly string[],
  line: number,
): void {
  if (relation.kind === 'table') refuseExisting(relation, line);
  if (context.catalog.find(path) !== relation) context.catalog.rename(relation, path, line);
}

/** From after RENAME TABLE. */
export function renameTables(context: Context, cursor: Cursor): void {
  const { catalog } = context;
  const isOptional = acceptIfExists(cursor);
  const renamings = cursor.list(() => {
    const { line } = cursor;
    const from = cursor.path();
    skipWait(cursor);
    cursor.expect('TO');
    return { from, to: cursor.path(), line };
  });
  cursor.expectEnd();
  for (const { from, to, line } of renamings) {
    if (isOptional && !catalog.has(from)) continue;
    renameRelation(context, catalog.find(from) ?? catalog.table(from, line), to, line);
  }
}

/** It is about writing through the view, which SQLite does not do. */
function withoutCheckOption(query: Token[]): Token[] {
  const option = CHECK_OPTIONS.find((words) =>
    words.every((word, at) => query.at(at - words.length)?.key === word),
  );
  return option ? query.slice(0, -option.length) : query;
}

/** From after the word VIEW, of CREATE or ALTER. */
export function defineView(
  context: Context,
  cursor: Cursor,
  replaces: boolean,
  line: number,
): void {
  const { catalog } = context;
  const isOptional = acceptIfNotExists(cursor);
  const path = cursor.path();
  const columnNames = cursor.sees('(') ? cursor.names() : undefined;
  cursor.expect('AS');
  if (cursor.isAtEnd) throw cursor.unexpected('a query');
  const query = withoutCheckOption(cursor.rest());
  if (isOptional && catalog.has(path)) return;
  if (replaces) dropIfDefined(context, path, 'view', line);
  catalog.addView(path, query, line).columnNames = columnNames;
}

/** The other options, such as ENCRYPTION and COMMENT, mean nothing here. */
function readDatabaseOptions(context: Context, cursor: Cursor, name: string): void {
  const said: Collating = {};
  while (!cursor.isAtEnd) if (!acceptCollating(cursor, said)) skipToken(cursor);
  const collation = collationOf(said, context.collations.get(name));
  if (collation !== undefined) context.collations.set(name, collation);
}

function emptyDatabase(context: Context, name: string, line: number): void {
  const { catalog, session } = context;
  context.collations.delete(name);
  for (const relation of [...catalog.views, ...catalog.tables])
    if (relation.schema === name) dropRelation(session, relation, line);
}

export function createDatabase(context: Context, cursor: Cursor, replaces: boolean): void {
  const isOptional = acceptIfNotExists(cursor);
  const name = cursor.name();
  if (replaces) emptyDatabase(context, name, cursor.line);
  if (isOptional && context.collations.has(name)) skipRest(cursor);
  else readDatabaseOptions(context, cursor, name);
}

export function alterDatabase(context: Context, cursor: Cursor): void {
  const isCurrent = ['DEFAULT', 'CHARACTER', 'CHARSET', 'COLLATE'].includes(cursor.peek().key);
  readDatabaseOptions(
    context,
    cursor,
    isCurrent ? context.catalog.place(['']).schema : cursor.name(),
  );
}

export function dropDatabase(context: Context, cursor: Cursor): void {
  acceptIfExists(cursor);
  const name = cursor.name();
  cursor.expectEnd();
  emptyDatabase(context, name, cursor.line);
}
