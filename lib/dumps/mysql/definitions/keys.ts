// Reads indexes, foreign keys and checks. They name their columns, which may be defined later.
import type { Cursor } from '../../cursor';
import type { Check, Index, KeyAction } from '../../model';
import type { Token } from '../../tokens';
import { acceptIfNotExists, readSize, skipEngineOption, skipValue } from './words';

export interface WrittenPart {
  name?: string;
  expression?: Token[];
  isDescending?: boolean;
  prefixLength?: number;
}

export interface WrittenIndex {
  is: 'index';
  kind: Index['kind'];
  name?: string;
  parts: WrittenPart[];
  /** FULLTEXT or the like, which SQLite's indexes cannot be. */
  special?: string;
  isOptional?: boolean;
  line: number;
}

export interface WrittenReference {
  is: 'reference';
  name?: string;
  /** Of the index that the server makes for it. */
  indexName?: string;
  columns: string[];
  parentPath: string[];
  parentColumns: string[];
  onDelete?: KeyAction;
  onUpdate?: KeyAction;
  isOptional?: boolean;
  line: number;
}

export interface WrittenCheck extends Check {
  is: 'check';
  /** MariaDB names a column's check after the column. */
  columnName?: string;
  isOptional?: boolean;
}

export type WrittenKey = WrittenIndex | WrittenReference | WrittenCheck;

const ACTIONS: KeyAction[] = ['CASCADE', 'SET NULL', 'SET DEFAULT', 'RESTRICT', 'NO ACTION'];
const CONSTRAINT_KINDS = new Set(['PRIMARY', 'UNIQUE', 'FOREIGN', 'CHECK']);
const KEY_STARTS = new Set([
  ...CONSTRAINT_KINDS,
  'CONSTRAINT',
  'KEY',
  'INDEX',
  'FULLTEXT',
  'SPATIAL',
]);
const FLAGS = ['VISIBLE', 'INVISIBLE', 'IGNORED', 'CLUSTERING'];
const VALUED_OPTIONS = [
  'USING',
  'TYPE',
  'COMMENT',
  'KEY_BLOCK_SIZE',
  'ENGINE_ATTRIBUTE',
  'SECONDARY_ENGINE_ATTRIBUTE',
];

/** VECTOR is no reserved word, so a column may have that name. */
export function seesKey(cursor: Cursor): boolean {
  if (KEY_STARTS.has(cursor.peek().key)) return true;
  return ['KEY', 'INDEX', '('].some((next) => cursor.sees('VECTOR', next));
}

function readPart(cursor: Cursor, index: WrittenIndex): WrittenPart {
  const part: WrittenPart = cursor.sees('(')
    ? { expression: cursor.group() }
    : { name: cursor.name() };
  if (part.name !== undefined && cursor.accept('(')) {
    part.prefixLength = readSize(cursor);
    cursor.expect(')');
  }
  if (cursor.acceptOneOf('ASC', 'DESC') === 'DESC') part.isDescending = true;
  if (cursor.accept('WITHOUT', 'OVERLAPS')) index.special = 'WITHOUT OVERLAPS';
  return part;
}

function skipIndexOption(cursor: Cursor): boolean {
  if (cursor.accept('WITH', 'PARSER') || cursor.acceptOneOf(...VALUED_OPTIONS)) {
    skipValue(cursor);
    return true;
  }
  return (
    skipEngineOption(cursor) ||
    cursor.accept('NOT', 'IGNORED') ||
    Boolean(cursor.acceptOneOf(...FLAGS))
  );
}

/** From an index's kind up to its name. */
export function readIndexHead(cursor: Cursor): WrittenIndex {
  const index: WrittenIndex = { is: 'index', kind: 'plain', parts: [], line: cursor.line };
  if (cursor.accept('PRIMARY')) index.kind = 'primary';
  else if (cursor.accept('UNIQUE')) index.kind = 'unique';
  else index.special = cursor.acceptOneOf('FULLTEXT', 'SPATIAL', 'VECTOR');
  cursor.acceptOneOf('KEY', 'INDEX');
  index.isOptional = acceptIfNotExists(cursor);
  if (cursor.seesName && !cursor.sees('USING')) index.name = cursor.name();
  if (cursor.acceptOneOf('USING', 'TYPE')) cursor.name();
  return index;
}

/** The parts in parentheses, and the options after them. */
export function readIndexBody(cursor: Cursor, index: WrittenIndex): void {
  cursor.expect('(');
  index.parts = cursor.list(() => readPart(cursor, index));
  cursor.expect(')');
  while (skipIndexOption(cursor));
}

function readAction(cursor: Cursor): KeyAction {
  const action = ACTIONS.find((each) => cursor.accept(...each.split(' ')));
  if (!action) throw cursor.unexpected(`one of ${ACTIONS.join(', ')}`);
  return action;
}

/** From REFERENCES on. */
export function readReference(cursor: Cursor, columns: string[], name?: string): WrittenReference {
  const { line } = cursor;
  cursor.expect('REFERENCES');
  const parentPath = cursor.path();
  const parentColumns = cursor.sees('(') ? cursor.names() : [];
  if (parentColumns.length > 0 && parentColumns.length !== columns.length)
    throw cursor.error('SQL', 'a foreign key has another number of columns than it refers to');
  const key: WrittenReference = { is: 'reference', name, columns, parentPath, parentColumns, line };
  if (cursor.accept('MATCH')) cursor.name();
  for (;;) {
    if (cursor.accept('ON', 'DELETE')) key.onDelete = readAction(cursor);
    else if (cursor.sees('ON', 'UPDATE') && !seesClock(cursor, 2)) {
      cursor.expect('ON', 'UPDATE');
      key.onUpdate = readAction(cursor);
    } else return key;
  }
}

/** A column's own ON UPDATE may follow its REFERENCES. */
function seesClock(cursor: Cursor, ahead: number): boolean {
  return /^(CURRENT_TIMESTAMP|NOW|LOCALTIME(STAMP)?)$/.test(cursor.peek(ahead).key);
}

/** From CHECK on. */
export function readCheck(cursor: Cursor, name?: string): WrittenCheck {
  const { line } = cursor;
  cursor.expect('CHECK');
  const check: WrittenCheck = { is: 'check', name, expression: cursor.group(), line };
  if (cursor.accept('NOT', 'ENFORCED')) check.isUnverified = true;
  else cursor.accept('ENFORCED');
  return check;
}

/** What follows the word CONSTRAINT, which need not be a name. */
export function readConstraintName(cursor: Cursor): string | undefined {
  return CONSTRAINT_KINDS.has(cursor.peek().key) ? undefined : cursor.name();
}

function readForeignKey(cursor: Cursor, name: string | undefined): WrittenReference {
  const isOptional = acceptIfNotExists(cursor);
  const indexName = cursor.seesName ? cursor.name() : undefined;
  const columns: string[] = [];
  cursor.expect('(');
  do {
    columns.push(cursor.name());
    cursor.acceptOneOf('ASC', 'DESC');
  } while (cursor.accept(','));
  cursor.expect(')');
  return { ...readReference(cursor, columns, name), indexName, isOptional };
}

export function readKey(cursor: Cursor): WrittenKey {
  const isConstraint = cursor.accept('CONSTRAINT');
  const isOptional = isConstraint && acceptIfNotExists(cursor);
  const name = isConstraint ? readConstraintName(cursor) : undefined;
  if (cursor.sees('CHECK')) return { ...readCheck(cursor, name), isOptional };
  if (cursor.accept('FOREIGN', 'KEY')) return readForeignKey(cursor, name);
  if (!seesKey(cursor)) throw cursor.unexpected('a key or a check');
  const index = readIndexHead(cursor);
  readIndexBody(cursor, index);
  index.name ??= name;
  return index;
}
