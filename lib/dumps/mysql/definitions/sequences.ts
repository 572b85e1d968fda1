// MariaDB's sequences. One that gives a column its default becomes that column's counter.
import { Cursor } from '../../cursor';
import type { Column, Table } from '../../model';
import type { Context, Sequence } from './context';
import { acceptIfExists, acceptIfNotExists, readWhole, skipToken } from './words';

type Settings = Partial<
  Record<'START' | 'INCREMENT' | 'MINVALUE' | 'MAXVALUE' | 'RESTART', bigint>
> & { restarts?: boolean };

const keyOf = (schema: string, name: string): string => `${schema}\0${name}`;

/** The dump of one database does not say its name, and yet its defaults have that name. */
function findSequence(context: Context, path: readonly string[]): Sequence | undefined {
  const { schema, name } = context.catalog.place(path);
  return context.sequences.get(keyOf(schema, name)) ?? context.sequences.get(keyOf('', name));
}

function readSettings(cursor: Cursor): Settings {
  const settings: Settings = {};
  while (!cursor.isAtEnd) {
    const word = cursor.acceptOneOf('START', 'INCREMENT', 'MINVALUE', 'MAXVALUE', 'RESTART');
    if (!word) {
      skipToken(cursor);
      continue;
    }
    if (word === 'RESTART') settings.restarts = true;
    cursor.acceptOneOf('WITH', 'BY', '=');
    if (cursor.peek().kind === 'number' || cursor.sees('-')) settings[word] = readWhole(cursor);
  }
  return settings;
}

/** From after the word SEQUENCE, as in the next two. */
export function createSequence(context: Context, cursor: Cursor): void {
  const { line } = cursor;
  const isOptional = acceptIfNotExists(cursor);
  const { schema, name } = context.catalog.place(cursor.path());
  const settings = readSettings(cursor);
  if (isOptional && context.sequences.has(keyOf(schema, name))) return;
  // An increment of 0 means the server's setting, which is 1 unless it is in a cluster.
  const step = (settings.INCREMENT ?? 0n) === 0n ? 1n : (settings.INCREMENT as bigint);
  const start =
    settings.START ?? (step > 0n ? (settings.MINVALUE ?? 1n) : (settings.MAXVALUE ?? -1n));
  const counter = { name, next: start, step, isSequence: true };
  context.sequences.set(keyOf(schema, name), { counter, start, line });
}

export function alterSequence(context: Context, cursor: Cursor): void {
  acceptIfExists(cursor);
  const sequence = findSequence(context, cursor.path());
  const settings = readSettings(cursor);
  if (!sequence) return;
  sequence.start = settings.START ?? sequence.start;
  if (settings.INCREMENT) sequence.counter.step = settings.INCREMENT;
  if (settings.restarts) sequence.counter.next = settings.RESTART ?? sequence.start;
}

export function dropSequences(context: Context, cursor: Cursor): void {
  acceptIfExists(cursor);
  for (const path of cursor.list(() => cursor.path())) {
    const { schema, name } = context.catalog.place(path);
    context.sequences.delete(keyOf(schema, name));
  }
  cursor.expectEnd();
}

/** From after SETVAL, which never sets a sequence back. */
export function setSequence(context: Context, cursor: Cursor): void {
  cursor.expect('(');
  const counter = findSequence(context, cursor.path())?.counter;
  cursor.expect(',');
  const value = readWhole(cursor);
  const isUsed = !cursor.accept(',') || !['0', 'false'].includes(cursor.next().text.toLowerCase());
  cursor.takeUntil();
  cursor.expect(')');
  cursor.expectEnd();
  if (!counter) return;
  const next = isUsed ? value + counter.step : value;
  if ((next - counter.next) * counter.step > 0n) counter.next = next;
}

/** The sequence whose next value is the whole default of an integer column. */
export function findDefaultSequence(
  context: Context,
  table: Table,
  column: Column,
): Sequence | undefined {
  if (!column.default || column.type.kind !== 'integer') return undefined;
  const cursor = new Cursor(column.default.filter(({ key }) => key !== '(' && key !== ')'));
  if (!cursor.accept('NEXTVAL') && !cursor.accept('NEXT', 'VALUE', 'FOR')) return undefined;
  if (!cursor.seesName) return undefined;
  const path = cursor.path();
  return cursor.isAtEnd ? findSequence(context, [table.schema, ...path]) : undefined;
}

export function warnOfSequences(context: Context): void {
  const used = new Set(
    context.catalog.tables.flatMap(({ columns }) => columns.map(({ counter }) => counter)),
  );
  for (const { counter, line } of context.sequences.values()) {
    if (used.has(counter)) continue;
    const message = `the sequence ${counter.name} was left out, because it numbers no column; its next value is ${counter.next}`;
    context.warn('OBJECT_LEFT_OUT', line, message);
  }
}
