// The objects that SQLite has no place for. None is ever run, and each is named in one warning.
import type { Cursor } from '../../cursor';
import type { Token } from '../../tokens';
import { showPath } from './notes';
import type { Scope } from './scope';
import { readTarget } from './syntax';
import { defineByRule } from './views';

/** Where one starts like another, the longer comes first. */
const KINDS = [
  'ACCESS METHOD',
  'AGGREGATE',
  'CAST',
  'COLLATION',
  'CONVERSION',
  'DEFAULT CONVERSION',
  'DEFAULT PRIVILEGES',
  'EVENT TRIGGER',
  'EXTENSION',
  'FOREIGN DATA WRAPPER',
  'FOREIGN TABLE',
  'FUNCTION',
  'GROUP',
  'LANGUAGE',
  'LARGE OBJECT',
  'OPERATOR CLASS',
  'OPERATOR FAMILY',
  'OPERATOR',
  'POLICY',
  'PROCEDURAL LANGUAGE',
  'PROCEDURE',
  'PUBLICATION',
  'ROLE',
  'ROUTINE',
  'RULE',
  'SERVER',
  'STATISTICS',
  'SUBSCRIPTION',
  'SYSTEM',
  'TABLESPACE',
  'TEXT SEARCH CONFIGURATION',
  'TEXT SEARCH DICTIONARY',
  'TEXT SEARCH PARSER',
  'TEXT SEARCH TEMPLATE',
  'TRANSFORM',
  'TRIGGER',
  'USER MAPPING',
  'USER',
].map((kind) => kind.split(' '));
/** Their names count within one table. */
const OF_TABLES = new Set(['trigger', 'rule', 'policy']);
/** Several may share a name, so the DROP of one says nothing of the others. */
const OVERLOADED = new Set(['function', 'procedure', 'aggregate', 'operator']);
/** These have no name, and are known by what follows. */
const NAMELESS = new Set(['cast', 'transform', 'user mapping']);
const SHOWN_TOKENS = 12;
const NO_PROGRAMS = "SQLite cannot run a server's programs";
const NO_ACCOUNTS = 'SQLite has no accounts';
const REASONS = new Map([
  ...['aggregate', 'event trigger', 'extension', 'function', 'procedure', 'rule', 'trigger'].map(
    (kind) => [kind, NO_PROGRAMS] as const,
  ),
  ...['group', 'policy', 'role', 'user'].map((kind) => [kind, NO_ACCOUNTS] as const),
  ['foreign table', 'its rows lie outside the database'],
]);

const reasonFor = (kind: string): string => REASONS.get(kind) ?? 'SQLite has no such objects';

function readKind(cursor: Cursor): string | undefined {
  return KINDS.find((keys) => cursor.accept(...keys))
    ?.join(' ')
    .toLowerCase();
}

/** Words as the script has them, without strings, which may be passwords. */
function show(tokens: readonly Token[]): string {
  const shown = tokens.filter(({ kind }) => kind !== 'string').slice(0, SHOWN_TOKENS);
  const text = shown.map((token) => token.text).join(' ');
  return text.replace(/ ?([.(]) ?| ([,)])/g, '$1$2');
}

function readName(cursor: Cursor, kind: string): string {
  if (!NAMELESS.has(kind) && kind !== 'operator') return showPath(cursor.path());
  if (kind === 'cast') return `of ${show(cursor.group())}`;
  return show(cursor.takeUntil(({ key }) => key === '(' || key === 'OPTIONS'));
}

function leaveOut(scope: Scope, what: string, line: number, reason: string): void {
  if (scope.notes.has(what)) return;
  const message = `the ${what} was left out, because ${reason}`;
  scope.notes.add({ code: 'OBJECT_LEFT_OUT', line, message }, what);
}

function keyOnTable(scope: Scope, kind: string, name: string, path: string[]): string {
  return [kind, name, scope.catalog.find(path)?.id ?? path.join('.')].join('\0');
}

function createOnTable(scope: Scope, cursor: Cursor, kind: string, name: string): void {
  const { line } = cursor;
  const events = cursor.takeUntil(({ key }) => key === (kind === 'rule' ? 'TO' : 'ON'));
  cursor.next();
  const { path } = readTarget(cursor);
  if (kind === 'rule' && events.at(-1)?.key === 'SELECT')
    return defineByRule(scope, cursor, path, line);

  const on = scope.catalog.find(path);
  const isOnInsert = events.some(({ key }) => key === 'INSERT');
  const changesNow = (): number =>
    (on?.kind === 'table' ? scope.familyOf(on) : []).reduce(
      (sum, it) => sum + (it.changes ?? 0),
      0,
    );
  const changesBefore = changesNow();
  const message = (): string => {
    const text = `the ${kind} ${name} of ${on?.name ?? showPath(path)} was left out, because ${reasonFor(kind)}`;
    if (!isOnInsert || changesNow() === changesBefore) return text;
    return `${text}; on the server it would have acted on the rows that the script inserts after it`;
  };
  scope.notes.add(
    { code: 'OBJECT_LEFT_OUT', line, message, on },
    keyOnTable(scope, kind, name, path),
  );
}

/** The cursor is past CREATE and OR REPLACE. Returns whether it is one of these kinds. */
export function createOther(scope: Scope, cursor: Cursor): boolean {
  const { line } = cursor;
  cursor.acceptOneOf('CONSTRAINT', 'TRUSTED');
  const kind = readKind(cursor);
  if (!kind) return false;
  cursor.accept('IF', 'NOT', 'EXISTS');
  if (kind === 'foreign table') {
    const path = cursor.path();
    scope.foreignTables.add(scope.catalog.place(path));
    leaveOut(scope, `${kind} ${showPath(path)}`, line, reasonFor(kind));
  } else {
    const name = readName(cursor, kind);
    if (OF_TABLES.has(kind)) createOnTable(scope, cursor, kind, name);
    // Every database has that language, and old dumps create it.
    else if (name !== 'plpgsql') leaveOut(scope, `${kind} ${name}`, line, reasonFor(kind));
  }
  cursor.rest();
  return true;
}

/** The object has its warning from where it was created. */
export function alterOther(scope: Scope, cursor: Cursor): boolean {
  const { line } = cursor;
  const kind = readKind(cursor);
  if (!kind) return false;
  if (kind === 'default privileges')
    leaveOut(scope, 'change of default privileges', line, NO_ACCOUNTS);
  // Supabase makes its publication beforehand, so a script only alters it.
  if (kind === 'publication') leaveOut(scope, `${kind} ${cursor.name()}`, line, reasonFor(kind));
  cursor.rest();
  return true;
}

export function dropOther(scope: Scope, cursor: Cursor): boolean {
  const kind = readKind(cursor);
  if (!kind) return false;
  cursor.accept('IF', 'EXISTS');
  const name = readName(cursor, kind);
  if (OF_TABLES.has(kind)) {
    cursor.expect('ON');
    scope.notes.forget(keyOnTable(scope, kind, name, cursor.path()));
  } else if (!OVERLOADED.has(kind)) scope.notes.forget(`${kind} ${name}`);
  cursor.rest();
  return true;
}

export function leaveOutRowSecurity(scope: Scope, path: string[], line: number): void {
  leaveOut(scope, `row security of ${showPath(path)}`, line, NO_ACCOUNTS);
}

/** GRANT and REVOKE, with one warning for each object. */
export function leaveOutGrant(scope: Scope, cursor: Cursor): void {
  const { line } = cursor;
  const isEnd = ({ key }: Token): boolean => key === 'TO' || key === 'FROM';
  const granted = cursor.takeUntil((token) => token.key === 'ON' || isEnd(token));
  if (cursor.accept('ON')) {
    cursor.accept('TABLE');
    leaveOut(scope, `grant of rights on ${show(cursor.takeUntil(isEnd))}`, line, NO_ACCOUNTS);
  } else leaveOut(scope, `grant of the role ${show(granted)}`, line, NO_ACCOUNTS);
  cursor.rest();
}

/** COMMENT ON and SECURITY LABEL. Those on a table's columns share the table's warning. */
export function leaveOutRemark(scope: Scope, cursor: Cursor, what: string): void {
  const { line } = cursor;
  cursor.takeUntil(({ key }) => key === 'ON');
  cursor.expect('ON');
  const kind = cursor.acceptOneOf('TABLE', 'VIEW', 'COLUMN');
  const path = kind ? cursor.path() : [];
  cursor.rest();
  const on =
    kind && scope.catalog.find(kind === 'COLUMN' && path.length > 1 ? path.slice(0, -1) : path);
  if (!on || scope.notes.has(`${what}\0${on.id}`)) return;
  const message = `the ${what} on ${on.name} and its columns were left out, because SQLite keeps none`;
  scope.notes.add({ code: 'OBJECT_LEFT_OUT', line, message, on }, `${what}\0${on.id}`);
}
