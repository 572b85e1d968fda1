// Reads PostgreSQL's definitions into the catalog.
import type { Cursor } from '../../cursor';
import type { ColumnType, Counter, Table } from '../../model';
import type { Session } from '../../session';
import { alterTable } from './alter-table';
import { createTable } from './create-table';
import { alterDomain, createDomain } from './domains';
import { drop } from './drops';
import { alterIndex, createIndex } from './indexes';
import { alterOther, createOther, dropOther, leaveOutGrant, leaveOutRemark } from './left-out';
import { settlePartitions } from './partitions';
import { alterSchema, createSchema } from './schemas';
import { Scope } from './scope';
import {
  alterSequence,
  createSequence,
  settleInexactCounters,
  warnOfUnusedSequences,
} from './sequences';
import { runSetval } from './setval';
import { pathInText } from './syntax';
import { parseType } from './types';
import { alterType, createCollation, createType } from './user-types';
import { alterView, createView } from './views';

function create(scope: Scope, cursor: Cursor): boolean {
  const replaces = cursor.accept('OR', 'REPLACE');
  cursor.acceptOneOf('GLOBAL', 'LOCAL', 'UNLOGGED');
  const isTemporary = cursor.acceptOneOf('TEMP', 'TEMPORARY') !== undefined;
  if (cursor.accept('TABLE')) createTable(scope, cursor, isTemporary);
  else if (cursor.accept('INDEX')) createIndex(scope, cursor, false);
  else if (cursor.accept('UNIQUE', 'INDEX')) createIndex(scope, cursor, true);
  else if (cursor.accept('SEQUENCE')) createSequence(scope, cursor);
  else if (cursor.accept('VIEW')) createView(scope, cursor, { replaces });
  else if (cursor.accept('RECURSIVE', 'VIEW'))
    createView(scope, cursor, { replaces, isRecursive: true });
  else if (cursor.accept('MATERIALIZED', 'VIEW'))
    createView(scope, cursor, { isMaterialized: true });
  else if (cursor.accept('TYPE')) createType(scope, cursor);
  else if (cursor.accept('DOMAIN')) createDomain(scope, cursor);
  else if (cursor.accept('COLLATION')) createCollation(scope, cursor);
  else if (cursor.accept('SCHEMA')) createSchema(cursor);
  else if (cursor.accept('DATABASE')) cursor.rest();
  else return createOther(scope, cursor);
  return true;
}

function alter(scope: Scope, cursor: Cursor): boolean {
  if (cursor.accept('TABLE')) alterTable(scope, cursor);
  else if (cursor.accept('INDEX')) alterIndex(scope, cursor);
  else if (cursor.accept('SEQUENCE')) alterSequence(scope, cursor);
  else if (cursor.accept('VIEW') || cursor.accept('MATERIALIZED', 'VIEW')) alterView(scope, cursor);
  else if (cursor.accept('TYPE')) alterType(scope, cursor);
  else if (cursor.accept('DOMAIN')) alterDomain(scope, cursor);
  else if (cursor.accept('SCHEMA')) alterSchema(scope, cursor);
  else if (cursor.accept('DATABASE')) cursor.rest();
  else return alterOther(scope, cursor);
  return true;
}

function dispatch(scope: Scope, cursor: Cursor): boolean {
  if (cursor.accept('CREATE')) return create(scope, cursor);
  if (cursor.accept('ALTER')) return alter(scope, cursor);
  if (cursor.accept('SELECT')) return runSetval(scope, cursor);
  if (cursor.accept('DROP', 'DATABASE') || cursor.accept('REASSIGN', 'OWNED')) cursor.rest();
  else if (cursor.accept('DROP')) return drop(scope, cursor) || dropOther(scope, cursor);
  // It becomes a plain view, which is always fresh.
  else if (cursor.accept('REFRESH', 'MATERIALIZED', 'VIEW')) cursor.rest();
  else if (cursor.acceptOneOf('GRANT', 'REVOKE')) leaveOutGrant(scope, cursor);
  else if (cursor.accept('COMMENT')) leaveOutRemark(scope, cursor, 'comments');
  else if (cursor.accept('SECURITY', 'LABEL')) leaveOutRemark(scope, cursor, 'security labels');
  else return false;
  return true;
}

export class PostgresDefinitions {
  readonly #scope: Scope;

  constructor(session: Session) {
    this.#scope = new Scope(session);
  }

  /** Handles a whole statement. Returns false, with the cursor unmoved, if it is no definition. */
  run(cursor: Cursor): boolean {
    const start = cursor.position;
    const isHandled = dispatch(this.#scope, cursor);
    if (isHandled) cursor.expectEnd();
    else cursor.position = start;
    return isHandled;
  }

  parseType(cursor: Cursor): ColumnType {
    return parseType(this.#scope, cursor);
  }

  /** `name` is as nextval's argument has it. */
  findCounter(name: string): Counter | undefined {
    return this.#scope.sequences.find(pathInText(name))?.counter;
  }

  /** For TRUNCATE … RESTART IDENTITY. */
  restartCounters(table: Table): void {
    for (const column of table.columns) {
      const sequence = this.#scope.ownSequences.get(column);
      if (!sequence) continue;
      const { counter, start } = sequence;
      Object.assign(counter, { next: start, followsRows: false, mayDiffer: counter.hasLostRows });
    }
  }

  /** Call it at the end of the script. It warns of what was left out. */
  finish(): void {
    settlePartitions(this.#scope);
    settleInexactCounters(this.#scope);
    warnOfUnusedSequences(this.#scope);
    this.#scope.notes.report(this.#scope.session);
  }
}
