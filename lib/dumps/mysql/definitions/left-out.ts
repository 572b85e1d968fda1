// Triggers, routines, accounts and the like, which are never run and only named in warnings.
import type { Cursor } from '../../cursor';
import { isComma } from '../../tokens';
import type { Context } from './context';
import { acceptIfExists, acceptIfNotExists, readAccount } from './words';

const PROGRAMS = ['PROCEDURE', 'FUNCTION', 'EVENT', 'PACKAGE BODY', 'PACKAGE', 'LIBRARY'];
const ACCOUNTS = ['USER', 'ROLE'];
const SERVER_OBJECTS = [
  'SERVER',
  'TABLESPACE',
  'UNDO TABLESPACE',
  'LOGFILE GROUP',
  'RESOURCE GROUP',
  'SPATIAL REFERENCE SYSTEM',
  'COMPRESSION_DICTIONARY',
  'INSTANCE',
];
const KINDS = [...PROGRAMS, ...ACCOUNTS, ...SERVER_OBJECTS];

/** Takes the words for one of these kinds of object, if they come next. */
export function acceptLeftOutKind(cursor: Cursor): string | undefined {
  return KINDS.find((kind) => cursor.accept(...kind.split(' ')));
}

/** Only the names, since a password may follow each. */
function readAccounts(cursor: Cursor): string[] {
  return cursor.list(() => {
    const account = readAccount(cursor);
    cursor.takeUntil(isComma);
    return account;
  });
}

function readNames(context: Context, cursor: Cursor, kind: string): string[] {
  if (ACCOUNTS.includes(kind)) return readAccounts(cursor);
  if (!cursor.seesName) return [cursor.next().text];
  const path = cursor.path();
  return [PROGRAMS.includes(kind) ? context.label(context.catalog.place(path)) : path.join('.')];
}

/** From after the words for its kind. */
export function leaveOut(context: Context, cursor: Cursor, kind: string, line: number): void {
  acceptIfNotExists(cursor);
  const reason = PROGRAMS.includes(kind)
    ? "SQLite cannot run a server's programs"
    : 'only a server has such a thing';
  for (const name of readNames(context, cursor, kind))
    context.warn(
      'OBJECT_LEFT_OUT',
      line,
      `the ${kind.toLowerCase()} ${name} was left out, because ${reason}`,
    );
  cursor.rest();
}

/** A whole GRANT or REVOKE. */
export function leaveOutPrivileges(context: Context, cursor: Cursor): void {
  const { line } = cursor;
  cursor.takeUntil(({ key }) => key === 'TO' || key === 'FROM');
  if (!cursor.acceptOneOf('TO', 'FROM')) throw cursor.unexpected('TO or FROM');
  for (const account of readAccounts(cursor))
    context.warn(
      'OBJECT_LEFT_OUT',
      line,
      `the privileges of ${account} were left out, because SQLite has no accounts`,
    );
  cursor.rest();
}

/** From after the word TRIGGER. Its warning waits until it is known whether rows came after it. */
export function createTrigger(context: Context, cursor: Cursor, line: number): void {
  const { catalog } = context;
  acceptIfNotExists(cursor);
  const ownPath = cursor.path();
  cursor.takeUntil(({ key }) => key === 'ON');
  cursor.expect('ON');
  const path = [...ownPath.slice(0, -1), ...cursor.path()];
  cursor.rest();
  const tableName = path.at(-1) as string;
  const table = catalog.findTable(path);
  const name = context.label(catalog.place(ownPath));
  context.triggers.push({ name, table, tableName, changesBefore: table?.changes ?? 0, line });
}

export function dropTrigger(context: Context, cursor: Cursor): void {
  acceptIfExists(cursor);
  const name = context.label(context.catalog.place(cursor.path()));
  cursor.expectEnd();
  for (const trigger of context.triggers)
    if (trigger.name === name) trigger.changesAfter ??= trigger.table?.changes ?? 0;
}

export function warnOfTriggers(context: Context): void {
  for (const { name, table, tableName, changesBefore, changesAfter, line } of context.triggers) {
    const wasPassedOver = (changesAfter ?? table?.changes ?? 0) > changesBefore;
    const isGone = changesAfter !== undefined || table?.isDropped;
    if (isGone && !wasPassedOver) continue;
    const message = `the trigger ${name} on ${tableName} was left out, because SQLite cannot run a server's programs`;
    const effect =
      '; the script changes rows of that table after it, and on the server it could have acted on them';
    context.warn('OBJECT_LEFT_OUT', line, wasPassedOver ? message + effect : message);
  }
}
