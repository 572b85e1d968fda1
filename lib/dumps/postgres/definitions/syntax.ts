// Small pieces of grammar that many definitions share.
import { Cursor } from '../../cursor';
import type { Token } from '../../tokens';
import { cutName, MAX_NAME_BYTES } from '../text/lexer';
import type { Placed } from './namespace';

/** Those of a bigint, with room for a sign and underscores. */
const MAX_INTEGER_CHARACTERS = 40;
const INTEGER = /^(\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i;
const NAME_IN_TEXT = /"((?:[^"]|"")*)"|([^\s."]+)/g;

export const isName = (token: Token): boolean => token.kind === 'word' || token.kind === 'name';

export function readString(cursor: Cursor): string {
  if (cursor.peek().kind !== 'string') throw cursor.unexpected('a string');
  return cursor.next().text;
}

export function integerOf(text: string): bigint | undefined {
  const digits = text.replaceAll('_', '');
  const isInteger = digits.length <= MAX_INTEGER_CHARACTERS && INTEGER.test(digits);
  return isInteger ? BigInt(digits) : undefined;
}

export function readInteger(cursor: Cursor): bigint {
  const isNegative = cursor.acceptOneOf('-', '+') === '-';
  const { kind, text } = cursor.peek();
  const value = kind === 'number' ? integerOf(text) : undefined;
  if (value === undefined) throw cursor.unexpected('an integer');
  cursor.next();
  return isNegative ? -value : value;
}

/** Takes parentheses with an expression in them. */
export function readExpression(cursor: Cursor): Token[] {
  if (cursor.sees('(', ')')) throw cursor.unexpected('an expression');
  return cursor.group();
}

export function skipGroup(cursor: Cursor): void {
  if (cursor.sees('(')) cursor.group();
}

/** Returns whether it was CASCADE. */
export function readCascade(cursor: Cursor): boolean {
  return cursor.acceptOneOf('CASCADE', 'RESTRICT') === 'CASCADE';
}

/** A table's name, with the ONLY before it or the star after it. */
export function readTarget(cursor: Cursor): { path: string[]; isOnly: boolean } {
  const isOnly = cursor.accept('ONLY');
  const isWrapped = isOnly && cursor.accept('(');
  const path = cursor.path();
  if (isWrapped) cursor.expect(')');
  cursor.accept('*');
  return { path, isOnly };
}

/** Reads RENAME TO or SET SCHEMA, if one comes next, and returns the object's new path. */
export function readMove(cursor: Cursor, { schema, name }: Placed): string[] | undefined {
  if (cursor.accept('RENAME', 'TO')) return [schema, cursor.name()];
  if (cursor.accept('SET', 'SCHEMA')) return [cursor.name(), name];
  return undefined;
}

/** The names in a string such as 'public."Order_id_seq"'. */
export function pathInText(text: string): string[] {
  const fold = (word: string): string => word.replace(/[A-Z]+/g, (part) => part.toLowerCase());
  const names = [...text.matchAll(NAME_IN_TEXT)].map(([whole, quoted]) =>
    cutName(quoted?.replaceAll('""', '"') ?? fold(whole)),
  );
  return names.length > 0 ? names : [''];
}

/** The same tokens without the parentheses around all of them. */
export function unwrap(tokens: readonly Token[]): readonly Token[] {
  let pairs = 0;
  while (tokens[pairs]?.key === '(' && tokens.at(-1 - pairs)?.key === ')') pairs++;
  const inside = tokens.slice(pairs, tokens.length - pairs);
  // In (a) + (b), the outer two are no pair.
  let depth = 0;
  let lowest = 0;
  for (const { key } of inside) {
    if (key === '(') depth++;
    if (key === ')') depth--;
    lowest = Math.min(lowest, depth);
  }
  const wrapping = Math.max(0, pairs + lowest);
  return tokens.slice(wrapping, tokens.length - wrapping);
}

/** A cursor for part of a statement. */
export const within = (tokens: readonly Token[], outer: Cursor): Cursor =>
  new Cursor(tokens, outer.line);

/** The name that the server makes up, such as t_a_b_key, by which a script may later drop it. */
export function chooseName(
  table: string,
  columns: readonly string[],
  label: string,
  isTaken: (name: string) => boolean,
): string {
  const middle = columns.join('_');
  for (let attempt = 0; ; attempt++) {
    const suffix = `${label}${attempt || ''}`;
    const room = MAX_NAME_BYTES - suffix.length - (middle ? 2 : 1);
    // The longer of the two parts is shortened first.
    const share = Math.max(Math.ceil(room / 2), room - Buffer.byteLength(middle));
    const tableBytes = Math.min(Buffer.byteLength(table), share);
    const parts = [cutName(table, tableBytes), cutName(middle, room - tableBytes), suffix];
    const name = parts.filter(Boolean).join('_');
    if (!isTaken(name)) return name;
  }
}
