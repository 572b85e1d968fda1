// MySQL's and MariaDB's definitions: sends each statement to the parser of its kind.
import type { Cursor } from '../../cursor';
import type { ColumnType } from '../../model';
import type { Session } from '../../session';
import { alterTable } from './alter-table';
import { collate, collationOf } from './collations';
import { Context } from './context';
import { createTable } from './create-table';
import { createIndex, dropNamedIndex } from './indexes';
import {
  acceptLeftOutKind,
  createTrigger,
  dropTrigger,
  leaveOut,
  leaveOutPrivileges,
  warnOfTriggers,
} from './left-out';
import {
  alterDatabase,
  createDatabase,
  defineView,
  dropDatabase,
  dropRelations,
  renameTables,
} from './relations';
import {
  alterSequence,
  createSequence,
  dropSequences,
  setSequence,
  warnOfSequences,
} from './sequences';
import { readType } from './types';
import { acceptIfExists, readAccount, skipRest, skipValue } from './words';

const INDEX_KINDS = ['UNIQUE', 'FULLTEXT', 'SPATIAL', 'VECTOR'];

/** Passes over what may stand before the kind of object, and means nothing to SQLite. */
function skipPreamble(cursor: Cursor): void {
  for (;;) {
    if (cursor.accept('DEFINER', '=')) readAccount(cursor);
    else if (cursor.accept('ALGORITHM') || cursor.accept('SQL', 'SECURITY')) skipValue(cursor);
    else if (!cursor.acceptOneOf('AGGREGATE', 'ONLINE', 'OFFLINE', 'IGNORE')) return;
  }
}

export class MysqlDefinitions {
  readonly #context: Context;

  constructor(session: Session) {
    this.#context = new Context(session);
  }

  /** Runs a whole statement. If it is no definition, returns false with the cursor unmoved. */
  run(cursor: Cursor): boolean {
    const start = cursor.position;
    const isRun = this.#dispatch(cursor);
    if (!isRun) cursor.position = start;
    return isRun;
  }

  /** As a cast has it, where text without a character set takes the connection's. */
  parseType(cursor: Cursor): ColumnType {
    const { type, collating } = readType(this.#context.session, cursor);
    return collate(type, collationOf(collating, undefined));
  }

  /** Call it after the last statement, for what depends on the whole script. */
  finish(): void {
    const context = this.#context;
    const { catalog } = context;
    warnOfTriggers(context);
    warnOfSequences(context);
    for (const table of catalog.tables) {
      for (const { parent } of table.foreignKeys)
        parent.name = catalog.findTable([parent.schema, parent.name])?.name ?? parent.name;
      if (table.columns.length > 0) continue;
      catalog.drop(table);
      const message = `the table ${context.label(table)} was left out, because the script gives it no columns`;
      context.warn('OBJECT_LEFT_OUT', table.line, message);
    }
  }

  #dispatch(cursor: Cursor): boolean {
    const context = this.#context;
    const { line } = cursor;
    if (cursor.accept('CREATE')) return this.#create(cursor, line);
    if (cursor.accept('ALTER')) return this.#alter(cursor, line);
    if (cursor.accept('DROP')) return this.#drop(cursor);
    if (cursor.accept('RENAME', 'TABLE') || cursor.accept('RENAME', 'TABLES'))
      renameTables(context, cursor);
    else if (cursor.accept('RENAME', 'USER')) leaveOut(context, cursor, 'USER', line);
    else if (cursor.sees('GRANT') || cursor.sees('REVOKE')) leaveOutPrivileges(context, cursor);
    else if (cursor.accept('DO', 'SETVAL') || cursor.accept('SELECT', 'SETVAL'))
      setSequence(context, cursor);
    else return false;
    return true;
  }

  #create(cursor: Cursor, line: number): boolean {
    const context = this.#context;
    const replaces = cursor.accept('OR', 'REPLACE');
    const isTemporary = cursor.accept('TEMPORARY');
    skipPreamble(cursor);
    const isIndex = cursor.sees('INDEX') || INDEX_KINDS.some((kind) => cursor.sees(kind, 'INDEX'));
    if (isIndex) createIndex(context, cursor, replaces);
    else if (cursor.accept('TABLE')) createTable(context, cursor, { replaces, isTemporary, line });
    else if (cursor.accept('VIEW')) defineView(context, cursor, replaces, line);
    else if (cursor.acceptOneOf('DATABASE', 'SCHEMA')) createDatabase(context, cursor, replaces);
    else if (cursor.accept('SEQUENCE')) createSequence(context, cursor);
    else if (cursor.accept('TRIGGER')) createTrigger(context, cursor, line);
    else {
      const kind = acceptLeftOutKind(cursor);
      if (kind === undefined) return false;
      leaveOut(context, cursor, kind, line);
    }
    return true;
  }

  #alter(cursor: Cursor, line: number): boolean {
    const context = this.#context;
    skipPreamble(cursor);
    if (cursor.accept('TABLE')) alterTable(context, cursor, line);
    else if (cursor.accept('VIEW')) defineView(context, cursor, true, line);
    else if (cursor.acceptOneOf('DATABASE', 'SCHEMA')) alterDatabase(context, cursor);
    else if (cursor.accept('SEQUENCE')) alterSequence(context, cursor);
    else {
      const kind = acceptLeftOutKind(cursor);
      if (kind === undefined) return false;
      acceptIfExists(cursor);
      leaveOut(context, cursor, kind, line);
    }
    return true;
  }

  #drop(cursor: Cursor): boolean {
    const context = this.#context;
    const isTemporary = cursor.accept('TEMPORARY');
    if (cursor.acceptOneOf('TABLE', 'TABLES')) dropRelations(context, cursor, 'table', isTemporary);
    else if (cursor.accept('VIEW')) dropRelations(context, cursor, 'view', false);
    else if (cursor.accept('INDEX')) dropNamedIndex(context, cursor);
    else if (cursor.acceptOneOf('DATABASE', 'SCHEMA')) dropDatabase(context, cursor);
    else if (cursor.accept('SEQUENCE')) dropSequences(context, cursor);
    else if (cursor.accept('TRIGGER')) dropTrigger(context, cursor);
    else if (acceptLeftOutKind(cursor)) skipRest(cursor);
    else return false;
    return true;
  }
}
