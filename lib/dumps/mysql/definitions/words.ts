// Small pieces of MySQL's grammar that many definitions have.
import type { Cursor } from '../../cursor';

/** More than any number of 64 bits has. */
const MAX_DIGITS = 30;
const WHOLE_NUMBER = new RegExp(`^\\d{1,${MAX_DIGITS}}$`);

export const acceptIfExists = (cursor: Cursor): boolean => cursor.accept('IF', 'EXISTS');

export const acceptIfNotExists = (cursor: Cursor): boolean => cursor.accept('IF', 'NOT', 'EXISTS');

/** Whether an item of a list in parentheses, or an action of ALTER TABLE, is over. */
export const seesItemEnd = (cursor: Cursor): boolean =>
  cursor.isAtEnd || cursor.sees(',') || cursor.sees(')');

export function readWhole(cursor: Cursor): bigint {
  const isNegative = cursor.acceptOneOf('-', '+') === '-';
  const { kind, text } = cursor.peek();
  if (kind !== 'number' || !WHOLE_NUMBER.test(text)) throw cursor.unexpected('a whole number');
  cursor.next();
  return isNegative ? -BigInt(text) : BigInt(text);
}

export function readSize(cursor: Cursor): number {
  if (cursor.sees('-')) throw cursor.unexpected('a size');
  return Number(readWhole(cursor));
}

/** The name of a character set, a collation or an engine, which may be a string. In lower case. */
export function readSetting(cursor: Cursor): string {
  cursor.accept('=');
  const text = cursor.peek().kind === 'string' ? cursor.next().text : cursor.name();
  return text.toLowerCase();
}

/** Passes over `[=] value`. */
export function skipValue(cursor: Cursor): void {
  cursor.accept('=');
  if (cursor.sees('(')) cursor.group();
  else if (cursor.isAtEnd || cursor.peek().kind === 'symbol') throw cursor.unexpected('a value');
  else cursor.next();
}

/** Passes over `name = value`, which MariaDB's engines define as they like. */
export function skipEngineOption(cursor: Cursor): boolean {
  if (!cursor.seesName || cursor.peek(1).key !== '=') return false;
  cursor.next();
  skipValue(cursor);
  return true;
}

/** MariaDB's limit on waiting for a lock. */
export function skipWait(cursor: Cursor): void {
  if (cursor.accept('WAIT')) skipValue(cursor);
  else cursor.accept('NOWAIT');
}

/** `user@host`, or a role. */
export function readAccount(cursor: Cursor): string {
  const user = cursor.next().text;
  if (cursor.accept('(', ')')) return user;
  return cursor.peek().kind === 'variable' ? user + cursor.next().text : user;
}

/** Reserved words that only a query or a statement with rows has. */
const ROW_WORDS = new Set(['INSERT', 'REPLACE', 'SELECT', 'TABLE', 'UPDATE', 'DELETE']);

/**
 * Takes a token of a clause that is passed over. Where a semicolon is missing, the next statement
 * must not be passed over with it.
 */
export function skipToken(cursor: Cursor): void {
  if (ROW_WORDS.has(cursor.peek().key)) throw cursor.unexpected('the end of the statement');
  cursor.next();
}

export function skipRest(cursor: Cursor): void {
  while (!cursor.isAtEnd) skipToken(cursor);
}
