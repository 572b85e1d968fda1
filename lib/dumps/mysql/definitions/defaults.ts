// Where a column's default ends, and the defaults that the server supplies itself.
import type { Cursor } from '../../cursor';
import type { Column } from '../../model';
import { makeToken, type Token } from '../../tokens';

const OPERATORS = ['+', '-', '*', '/', '%', '|', '&', '^', '<<', '>>', '||', 'DIV', 'MOD'];
const QUOTED = new Set(['string', 'bytes', 'bits']);
/** A word that belongs to the constant after it: a type or a character set. */
const INTRODUCER = /^(DATE|TIME|TIMESTAMP|N|_\w+)$/;

/** What rows get for a NOT NULL column without a default that is added after them. */
const ZEROS = new Map([
  ['integer', '0'],
  ['decimal', '0'],
  ['real', '0'],
  ['bit', '0'],
  ['text', ''],
  ['binary', ''],
  ['date', '0000-00-00'],
  ['time', '00:00:00'],
  ['timestamp', '0000-00-00 00:00:00'],
]);
const NUMERIC = new Set(['integer', 'decimal', 'real', 'bit']);
/** Their zeros are other than those of their kinds. */
const OWN_ZEROS = new Set(['uuid', 'inet4', 'inet6', 'vector']);

function skipOperand(cursor: Cursor): void {
  while (cursor.acceptOneOf('-', '+', '~'));
  if (INTRODUCER.test(cursor.peek().key) && QUOTED.has(cursor.peek(1).kind)) cursor.next();
  if (cursor.sees('(')) {
    cursor.group();
  } else if (cursor.accept('NEXT', 'VALUE', 'FOR') || cursor.seesName) {
    const isNull = cursor.sees('NULL');
    cursor.path();
    if (!isNull && cursor.sees('(')) cursor.group();
  } else if (cursor.isAtEnd || cursor.peek().kind === 'symbol') {
    throw cursor.unexpected('a default');
  } else if (cursor.next().kind === 'string') {
    while (cursor.peek().kind === 'string') cursor.next();
  }
}

/** Nothing marks its end, and the next attribute may be NULL or NOT NULL. */
export function readDefault(cursor: Cursor): Token[] {
  const start = cursor.position;
  do {
    const isInterval = cursor.accept('INTERVAL');
    skipOperand(cursor);
    if (isInterval) cursor.name();
  } while (cursor.acceptOneOf(...OPERATORS));
  return cursor.tokens.slice(start, cursor.position);
}

export function stringDefault(text: string, line: number): Token[] {
  return [makeToken('string', text, line, Buffer.from(text))];
}

/** A NOT NULL enum has its first label, also in the strict modes. */
export function implicitDefault({ type, isNotNull, generated, line }: Column): Token[] | undefined {
  const first = type.name === 'enum' ? type.labels?.[0] : undefined;
  return isNotNull && !generated && first !== undefined ? stringDefault(first, line) : undefined;
}

/** Undefined if the type has no plain zero. */
export function zeroDefault({ type, line }: Column): Token[] | undefined {
  const zero = OWN_ZEROS.has(type.name) ? undefined : ZEROS.get(type.kind);
  if (zero === undefined) return undefined;
  return NUMERIC.has(type.kind) ? [makeToken('number', zero, line)] : stringDefault(zero, line);
}
