// Statements that change rows, other than an INSERT of constants.
import { ImpexpError } from '../../../errors';
import type { Cursor } from '../../cursor';
import type { Session } from '../../session';
import { Context } from '../context';
import { checkLimits } from '../limits';
import { checkWhole, translateSource } from '../queries/sources';
import { Scope } from '../scope';
import { parseChange, type Alteration } from '../syntax/changes';
import { Parser } from '../syntax/parser';
import { translateWhere } from '../translate';
import { guarded, Untranslatable } from '../untranslatable';
import { assignmentsSql, refuseActions, targetOf, type Target } from './assignments';
import { insertSql } from './insert';

function alterationSql(context: Context, target: Target, change: Alteration): string {
  checkWhole(context, target.table, change.target.isOnly);
  const others = change.others && translateSource(context, change.others);
  const from = others ? ` FROM ${others.sql}` : '';
  return context.within(new Scope([...target.fields, ...(others?.fields ?? [])]), () => {
    const where = change.where ? ` WHERE ${translateWhere(context, change.where)}` : '';
    if (change.kind === 'delete') {
      refuseActions(context, target.table);
      return `DELETE FROM ${target.sql}${others ? ` WHERE EXISTS (SELECT 1${from}${where})` : where}`;
    }
    const assignments = assignmentsSql(context, target, change.assignments);
    // SQLite's subquery would see the rows that were changed so far, unless there is a FROM. In
    // old versions that goes for one in the WHERE too.
    const snapshot = context.uses.has(target.table) ? ' FROM (SELECT 1)' : '';
    return `UPDATE ${target.sql} SET ${assignments}${from || snapshot}${where}`;
  });
}

function run(session: Session, cursor: Cursor, line: number): void {
  const change = guarded(() => parseChange(new Parser(session.dialect, cursor)));
  const context = new Context(session, 'change');
  context.checksAscii = change.kind !== 'insert';
  const target = targetOf(context, change.target, line);
  const { table } = target;
  const statements =
    change.kind === 'insert'
      ? insertSql(context, target, change)
      : [alterationSql(context, target, change)];
  statements.forEach(checkLimits);
  for (const sql of [...context.checks, ...statements]) session.output.statement(sql, table, line);
  if (change.kind === 'insert') table.hasRows = true;
  context.warn(`a change of the rows of ${table.name}`, line);
}

export function translateChange(session: Session, cursor: Cursor): void {
  const { line } = cursor;
  try {
    run(session, cursor, line);
  } catch (error) {
    if (error instanceof ImpexpError && !error.line)
      throw new ImpexpError(error.code, error.message, { line });
    if (!(error instanceof Untranslatable)) throw error;
    const message = `this statement changes rows and cannot be run, because ${error.message}`;
    throw new ImpexpError('UNSUPPORTED', message, { line });
  }
}
