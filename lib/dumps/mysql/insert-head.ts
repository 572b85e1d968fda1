// The part of an INSERT or a REPLACE that comes before its rows.
import type { Cursor } from '../cursor';
import type { Column, Table } from '../model';
import type { RowTarget } from '../output';
import type { Session } from '../session';
import type { Token } from '../tokens';

export interface InsertHead {
  table: Table;
  /** As the statement lists them, if it does. */
  columns: Column[] | undefined;
  onConflict: RowTarget['onConflict'];
}

const BEFORE_TABLE = new Set(['INSERT', 'REPLACE', 'IGNORE', 'INTO', '.']);
const OTHER_SOURCES = new Set(['SELECT', 'SET', 'WITH', 'TABLE']);

export const startsInsert = (token: Token | undefined): boolean =>
  token?.key === 'INSERT' || token?.key === 'REPLACE';

/** Whether the rows of an INSERT would come after these tokens. A name may be `value` too. */
export function endsHead(tokens: readonly Token[]): boolean {
  const { key } = tokens.at(-1) as Token;
  if ((key !== 'VALUES' && key !== 'VALUE') || !startsInsert(tokens[0])) return false;
  const before = (tokens.at(-2) as Token).key;
  return !BEFORE_TABLE.has(before);
}

export function parseColumn({ catalog }: Session, table: Table, cursor: Cursor): Column {
  const { line } = cursor;
  return catalog.column(table, cursor.path().at(-1) as string, line);
}

export function parseHead(session: Session, cursor: Cursor): InsertHead {
  const { line } = cursor;
  let onConflict: InsertHead['onConflict'] =
    cursor.next().key === 'REPLACE' ? 'replace' : undefined;
  cursor.acceptOneOf('LOW_PRIORITY', 'DELAYED', 'HIGH_PRIORITY');
  if (cursor.accept('IGNORE')) onConflict ??= 'ignore';
  cursor.accept('INTO');
  const table = session.catalog.table(cursor.path(), line);
  if (cursor.accept('PARTITION')) cursor.group();
  const isQuery = OTHER_SOURCES.has(cursor.peek(1).key) || cursor.sees('(', '(');
  if (cursor.accept('(', ')') || !cursor.sees('(') || isQuery)
    return { table, columns: undefined, onConflict };
  cursor.expect('(');
  const columns = cursor.list(() => parseColumn(session, table, cursor));
  cursor.expect(')');
  return { table, columns, onConflict };
}
