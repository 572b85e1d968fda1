// Sequences, and the columns that they number.
import { ImpexpError } from '../../../errors';
import { afterRows } from '../../alterations';
import type { Cursor } from '../../cursor';
import type { Column, Counter, Table } from '../../model';
import type { Token } from '../../tokens';
import type { Placed } from './namespace';
import type { Scope, Sequence } from './scope';
import { chooseName, pathInText, readInteger, readMove, within } from './syntax';

/** What may stand around the name in nextval(('s'::text)::regclass)::integer. */
const AROUND_NAME = new Set(['(', ')', '::', '.', 'CAST', 'AS']);
const CAST_NAMES = new Set([
  'pg_catalog',
  'regclass',
  'text',
  'int',
  'integer',
  'int4',
  'bigint',
  'int8',
]);

interface Options {
  step?: bigint;
  least?: bigint;
  greatest?: bigint;
  start?: bigint;
  /** `true` goes back to the start. */
  restart?: bigint | true;
  ownerPath?: string[];
  path?: string[];
}

/** Some versions of Adminer leave out the numbers. */
function acceptNumber(cursor: Cursor, filler = ''): bigint | undefined {
  if (filler) cursor.accept(filler);
  return cursor.isAtEnd || cursor.seesName ? undefined : readInteger(cursor);
}

function readOption(cursor: Cursor, options: Options): void {
  if (cursor.accept('INCREMENT')) options.step = acceptNumber(cursor, 'BY');
  else if (cursor.accept('START')) options.start = acceptNumber(cursor, 'WITH');
  else if (cursor.accept('MINVALUE')) options.least = acceptNumber(cursor);
  else if (cursor.accept('MAXVALUE')) options.greatest = acceptNumber(cursor);
  else if (cursor.accept('CACHE')) acceptNumber(cursor);
  else if (cursor.accept('OWNED', 'BY')) options.ownerPath = cursor.path();
  else if (cursor.accept('SEQUENCE', 'NAME')) options.path = cursor.path();
  else if (cursor.acceptOneOf('AS', 'NO')) cursor.path();
  else if (cursor.accept('RESTART')) {
    const hasValue = cursor.accept('WITH') || cursor.peek().kind === 'number' || cursor.sees('-');
    options.restart = hasValue ? readInteger(cursor) : true;
  } else if (!cursor.acceptOneOf('CYCLE', 'LOGGED', 'UNLOGGED'))
    throw cursor.unexpected('an option of a sequence');
  if (options.step === 0n) throw cursor.error('SQL', 'a sequence cannot have a step of zero');
}

function readOptions(cursor: Cursor): Options {
  const options: Options = {};
  while (!cursor.isAtEnd) readOption(cursor, options);
  return options;
}

function setOwner(scope: Scope, sequence: Sequence, owner: Sequence['owner']): void {
  if (sequence.owner) scope.ownSequences.delete(sequence.owner.column);
  sequence.owner = owner;
  if (owner) scope.ownSequences.set(owner.column, sequence);
}

/** One with rows that SQLite is to number itself, from where the counter stands at the end. */
function findNumberedTable(scope: Scope, counter: Counter): Table | undefined {
  return scope.catalog.tables.find(({ hasRows, columns, givenColumns }) => {
    // A dump gives every column, and may have thousands of tables.
    if (!hasRows || givenColumns?.size === columns.length) return false;
    return columns.some((column) => column.counter === counter && !givenColumns?.has(column));
  });
}

export function moveCounter(scope: Scope, counter: Counter, next: bigint, line: number): void {
  const table = next === counter.next ? undefined : findNumberedTable(scope, counter);
  if (table) throw afterRows(table, `move the sequence ${counter.name}`, line);
  counter.next = next;
  counter.followsRows = false;
  counter.mayDiffer = counter.hasLostRows;
}

/** Lets the counter go on after the greatest value in its column, and at `least` or above. */
export function followRows(
  scope: Scope,
  counter: Counter,
  least: bigint | undefined,
  line: number,
): void {
  if (least !== undefined) moveCounter(scope, counter, least, line);
  else if (counter.step > 0n && !findNumberedTable(scope, counter)) counter.next = 1n;
  counter.followsRows = true;
  counter.mayDiffer = counter.hasLostRows;
}

function applyOptions(scope: Scope, sequence: Sequence, options: Options, line: number): void {
  const { counter } = sequence;
  const { restart, ownerPath } = options;
  counter.step = options.step ?? counter.step;
  sequence.start = options.start ?? sequence.start;
  if (restart !== undefined)
    moveCounter(scope, counter, restart === true ? sequence.start : restart, line);
  if (!ownerPath) return;
  // OWNED BY NONE finds no table.
  const table = ownerPath.length > 1 ? scope.catalog.find(ownerPath.slice(0, -1)) : undefined;
  if (table?.kind !== 'table') return setOwner(scope, sequence, undefined);
  const column = scope.catalog.column(table, ownerPath.at(-1) as string, line);
  setOwner(scope, sequence, { table, column });
}

function addSequence(scope: Scope, place: Placed, options: Options, line: number): Sequence {
  const step = options.step ?? 1n;
  const start = options.start ?? (step > 0n ? (options.least ?? 1n) : (options.greatest ?? -1n));
  const counter = { name: place.name, next: start, step };
  const sequence = scope.sequences.add({ ...place, counter, start, line });
  applyOptions(scope, sequence, options, line);
  return sequence;
}

export function createSequence(scope: Scope, cursor: Cursor): void {
  const mayExist = cursor.accept('IF', 'NOT', 'EXISTS');
  const { line } = cursor;
  const place = scope.catalog.place(cursor.path());
  const options = readOptions(cursor);
  const known = scope.sequences.find([place.schema, place.name]);
  if (!known) addSequence(scope, place, options, line);
  else if (!mayExist) applyOptions(scope, known, { ...options, restart: options.start }, line);
}

/** The cursor is past the sequence's name. */
export function changeSequence(scope: Scope, cursor: Cursor, sequence: Sequence): void {
  const path = readMove(cursor, sequence);
  if (path) {
    scope.sequences.move(sequence, scope.catalog.place(path));
    sequence.counter.name = sequence.name;
  } else if (cursor.sees('OWNER') || cursor.sees('SET')) cursor.rest();
  else applyOptions(scope, sequence, readOptions(cursor), cursor.line);
}

/** A dump of rows alone sets t_id_seq, which is the counter of the table t that SQLite has. */
function existingSequence(
  scope: Scope,
  path: readonly string[],
  line: number,
): Sequence | undefined {
  const place = scope.catalog.place(path);
  for (const { index } of place.name.matchAll(/_/g)) {
    const table = scope.catalog.findTable([place.schema, place.name.slice(0, index)]);
    const column = table?.isExisting ? table.columns.find(({ counter }) => counter) : undefined;
    if (column?.counter && place.name.slice(index) === `_${column.name}_seq`)
      return { ...place, counter: column.counter, start: 1n, line };
  }
  return undefined;
}

/** Some tools use a sequence that they never create, so its first use creates it. */
export function sequenceAt(scope: Scope, path: readonly string[], line: number): Sequence {
  return (
    scope.sequences.find(path) ??
    existingSequence(scope, path, line) ??
    addSequence(scope, scope.catalog.place(path), {}, line)
  );
}

export function alterSequence(scope: Scope, cursor: Cursor): void {
  const mayLack = cursor.accept('IF', 'EXISTS');
  const path = cursor.path();
  if (!scope.sequences.find(path) && (mayLack || cursor.sees('OWNER'))) cursor.rest();
  else changeSequence(scope, cursor, sequenceAt(scope, path, cursor.line));
}

/** Gives a serial or an identity its sequence. */
export function numberColumn(
  scope: Scope,
  table: Table,
  column: Column,
  options: Options = {},
): Sequence {
  const { schema } = table;
  const isTaken = (name: string): boolean => scope.sequences.has({ schema, name });
  const name = options.path?.at(-1) ?? chooseName(table.name, [column.name], 'seq', isTaken);
  const sequence = addSequence(scope, { schema, name }, options, column.line);
  setOwner(scope, sequence, { table, column });
  column.counter = sequence.counter;
  column.isNotNull = true;
  return sequence;
}

/** The cursor is past AS IDENTITY. */
export function readIdentity(scope: Scope, cursor: Cursor, table: Table, column: Column): void {
  const options = cursor.sees('(') ? readOptions(within(cursor.group(), cursor)) : {};
  numberColumn(scope, table, column, options).isIdentity = true;
}

/** Reads a run of SET GENERATED, SET with an option of a sequence, and RESTART. */
export function alterIdentity(scope: Scope, cursor: Cursor, column: Column): void {
  const options: Options = {};
  while (cursor.accept('SET') || cursor.sees('RESTART')) {
    if (cursor.accept('GENERATED', 'ALWAYS') || cursor.accept('GENERATED', 'BY', 'DEFAULT'))
      continue;
    readOption(cursor, options);
  }
  const sequence = scope.ownSequences.get(column);
  if (!sequence) throw cursor.error('SQL', `the column ${column.name} is no identity`);
  applyOptions(scope, sequence, options, cursor.line);
}

/** The counter of a default that is a call of nextval, and no more. */
export function counterOf(scope: Scope, tokens: readonly Token[] = []): Counter | undefined {
  const isFiller = ({ key, kind, text }: Token): boolean =>
    AROUND_NAME.has(key) || (kind !== 'string' && CAST_NAMES.has(text));
  const [call, name, more] = tokens.filter((token) => !isFiller(token));
  if (call?.text !== 'nextval' || call.kind === 'string') return undefined;
  if (name?.kind !== 'string' || more) return undefined;
  return sequenceAt(scope, pathInText(name.text), name.line).counter;
}

export function dropOwnSequence(scope: Scope, column: Column): void {
  const sequence = scope.ownSequences.get(column);
  if (sequence) scope.sequences.drop(sequence);
  scope.ownSequences.delete(column);
}

/** Rows must not get other numbers than the server gave them. */
export function settleInexactCounters(scope: Scope): void {
  for (const [counter, line] of scope.inexactCounters) {
    const table = findNumberedTable(scope, counter);
    if (table) {
      const message = `cannot number the rows of ${table.name} from where this setval puts ${counter.name}; give it a number, or the plain max of its column`;
      throw new ImpexpError('UNSUPPORTED', message, { line });
    }
    const message = `the sequence ${counter.name} goes on right after the greatest value in its column, and not where setval puts it`;
    scope.notes.add({ code: 'OBJECT_CHANGED', line, message });
  }
}

export function warnOfUnusedSequences(scope: Scope): void {
  const columns = scope.catalog.tables.flatMap((table) => table.columns);
  const used = new Set(columns.map((column) => column.counter));
  for (const { counter, name, line } of scope.sequences.all) {
    if (used.has(counter)) continue;
    const message = `the sequence ${name} was left out, because it numbers no column that the script defines; its next value was ${counter.next}`;
    scope.notes.add({ code: 'OBJECT_LEFT_OUT', line, message });
  }
}
