// Hands a change of rows to the translator, and follows what it does to the table's counters.
import { Cursor } from '../cursor';
import { translateChange } from '../expressions';
import type { Table } from '../model';
import { wholeOf } from '../schema/partitions';
import type { Session } from '../session';
import type { Token } from '../tokens';
import { isName, readTarget } from './definitions/syntax';
import { leaveToSqlite, noteDeletion } from './rows/counters';

export const CHANGES = new Set(['INSERT', 'UPDATE', 'DELETE']);

/** After the table's name. Gives undefined if the INSERT lists no columns. */
function listedNames(cursor: Cursor): string[] | undefined {
  if (cursor.accept('AS')) cursor.name();
  const tokens = cursor.sees('(') ? cursor.group() : [];
  const isList = tokens.every((token, at) => (at % 2 === 0 ? isName(token) : token.key === ','));
  return isList && tokens.length > 0 ? tokens.filter(isName).map(({ text }) => text) : undefined;
}

function followInsert(table: Table, cursor: Cursor, line: number): void {
  const names = listedNames(cursor);
  const saysDefault = cursor.rest().some(({ key }) => key === 'DEFAULT');
  for (const { name, counter } of table.columns) {
    if (!counter) continue;
    if (saysDefault || (names && !names.includes(name))) leaveToSqlite(counter, line);
    else counter.mayDiffer = true;
  }
}

/** After the table's name. A new value in a counter's column takes the place of an old one. */
function followUpdate(table: Table, cursor: Cursor): void {
  cursor.takeUntil(({ key }) => key === 'SET');
  const tokens = cursor.takeUntil(({ key }) => key === 'WHERE' || key === 'FROM');
  const assigned = tokens.filter(
    (_, at) => ['SET', ','].includes(tokens[at - 1]?.key ?? '') && tokens[at + 1]?.key === '=',
  );
  for (const { name, counter } of table.hasRows ? table.columns : [])
    if (counter && assigned.some(({ text }) => text === name))
      Object.assign(counter, { hasLostRows: true, mayDiffer: true });
}

export function runTranslated(session: Session, tokens: readonly Token[]): void {
  const cursor = new Cursor(tokens);
  const { line } = cursor;
  cursor.takeUntil(({ key }) => CHANGES.has(key));
  const verb = cursor.acceptOneOf(...CHANGES);
  cursor.acceptOneOf('INTO', 'FROM');
  const named = cursor.seesName && session.catalog.findTable(readTarget(cursor).path);
  if (named && !named.isExisting) {
    const table = wholeOf(named);
    if (verb === 'INSERT') followInsert(table, cursor, line);
    else if (verb === 'UPDATE') followUpdate(table, cursor);
    else noteDeletion(table);
  }
  translateChange(session, new Cursor(tokens));
}
