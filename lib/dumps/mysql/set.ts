// The statement SET.
import type { Cursor } from '../cursor';
import type { Literal } from '../model';
import type { Token } from '../tokens';
import type { Server } from './server';
import { settingName } from './variables';

/** These settings decide which values rows get, in ways that are not followed here. */
const HARMLESS_VALUES = new Map([
  ['auto_increment_increment', '1'],
  ['auto_increment_offset', '1'],
  ['identity', undefined],
  ['insert_id', undefined],
  ['last_insert_id', undefined],
  ['system_versioning_insert_history', '0'],
]);
const FOLLOWED = new Set(['sql_mode', 'character_set_client', 'time_zone', 'autocommit']);
const OTHER_STATEMENTS = ['TRANSACTION', 'PASSWORD', 'ROLE', 'DEFAULT', 'RESOURCE'];

/** Undefined for the setting's default. */
function textOf(server: Server, cursor: Cursor, name: string, tokens: Token[]): string | undefined {
  const [first] = tokens;
  if (tokens.length === 1 && (first?.kind === 'word' || first?.kind === 'name'))
    return first.key === 'DEFAULT' ? undefined : first.text;
  const value = server.variables.evaluate(tokens);
  // The end of a dump restores from variables, which are NULL if its start was left out.
  if (value?.kind === 'null') return undefined;
  if (value?.kind === 'string' || value?.kind === 'number') return value.text;
  throw cursor.error('UNSUPPORTED', `only the server could work out this value of ${name}`);
}

function changeSetting(server: Server, cursor: Cursor, name: string, tokens: Token[]): void {
  if (!FOLLOWED.has(name) && !HARMLESS_VALUES.has(name)) return;
  const text = textOf(server, cursor, name, tokens);
  const { settings, transactions } = server;
  if (name === 'sql_mode') settings.setModes(text);
  else if (name === 'character_set_client') settings.setCharset(text, cursor.line);
  else if (name === 'time_zone') settings.setZone(text, cursor.line);
  else if (name === 'autocommit') transactions.setAutocommit(!/^(0|off|false)$/i.test(text ?? ''));
  else if (text !== undefined && text !== HARMLESS_VALUES.get(name))
    throw cursor.error(
      'UNSUPPORTED',
      `the setting ${name} changes what rows mean, and is not followed`,
    );
}

const takeItem = (cursor: Cursor): Token[] => cursor.takeUntil(({ key }) => key === ',');

/** The values for the script's variables. All are worked out before any is assigned. */
type Assigned = Map<string, Literal | undefined>;

function assign(server: Server, cursor: Cursor, isGlobal: boolean, assigned: Assigned): void {
  if (
    cursor.acceptOneOf('NAMES', 'CHARSET') ??
    (cursor.accept('CHARACTER', 'SET') || cursor.accept('CHAR', 'SET'))
  ) {
    cursor.accept('=');
    changeSetting(server, cursor, 'character_set_client', [cursor.next()]);
    takeItem(cursor);
    return;
  }
  const isVariable = cursor.peek().kind === 'variable';
  const name = isVariable ? cursor.next().text : cursor.path().join('.');
  if (!cursor.acceptOneOf('=', ':=')) throw cursor.unexpected('=');
  const value = takeItem(cursor);
  if (value.length === 0) throw cursor.unexpected('a value');
  if (isVariable && !name.startsWith('@@')) assigned.set(name, server.variables.evaluate(value));
  else if (isVariable || !isGlobal) changeSetting(server, cursor, settingName(name), value);
}

/** The cursor is after the word SET. */
export function runSet(server: Server, cursor: Cursor): void {
  if (cursor.sees('STATEMENT'))
    throw cursor.error('UNSUPPORTED', 'SET STATEMENT is not understood');
  // A scope holds until the next is named. Global settings do not reach this connection.
  let isGlobal = false;
  const assigned: Assigned = new Map();
  do {
    if (cursor.acceptOneOf('GLOBAL', 'PERSIST', 'PERSIST_ONLY')) isGlobal = true;
    else if (cursor.acceptOneOf('SESSION', 'LOCAL', 'OPTION')) isGlobal = false;
    if (cursor.acceptOneOf(...OTHER_STATEMENTS)) return;
    assign(server, cursor, isGlobal, assigned);
  } while (cursor.accept(','));
  cursor.expectEnd();
  for (const [name, value] of assigned) server.variables.set(name, value);
}
