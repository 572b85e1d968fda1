// Views, each translated once, however many others read it.
import { Cursor } from '../../cursor';
import type { Relation, View } from '../../model';
import { quoteName } from '../../names';
import { distinctNames } from '../../schema/namespace';
import type { Session } from '../../session';
import { flagsOf } from '../comparisons';
import { Context } from '../context';
import { checkLimits } from '../limits';
import type { Field } from '../scope';
import { Parser } from '../syntax/parser';
import { parseQuery } from '../syntax/queries';
import { guarded, Untranslatable } from '../untranslatable';
import { translateQuery } from './query';
import { renamed } from './sources';

export interface TranslatedView {
  /** The SELECT. */
  sql: string;
  columnNames: string[];
  uses: Relation[];
}

interface Outcome extends TranslatedView {
  fields: Field[];
  tableCount: number;
}

const outcomes = new WeakMap<View, Outcome | Untranslatable>();

function translate(session: Session, view: View, outer?: Context): Outcome {
  const cursor = new Cursor(view.query, view.line);
  const query = parseQuery(new Parser(session.dialect, cursor));
  // What may follow, such as WITH CHECK OPTION, is about changing rows.
  if (!cursor.sees('WITH')) cursor.expectEnd();
  const context = new Context(session, 'view', outer);
  context.view = view;
  const rows = translateQuery(context, query);
  const fields = renamed(rows.fields, view.columnNames);
  const columnNames = fields.map(({ name }) => name);
  if (columnNames.some((name) => name.includes('\0')))
    throw new Untranslatable("a column's name holds a NUL");
  const sql = checkLimits(rows.sql);
  context.warn(`the view ${view.name}`, view.line);
  return { sql, columnNames, uses: [...context.uses], fields, tableCount: context.tableCount };
}

function outcomeOf(session: Session, view: View, outer?: Context): Outcome | Untranslatable {
  const known = outcomes.get(view);
  if (known) return known;
  outcomes.set(view, new Untranslatable('it reads itself'));
  const { catalog } = session;
  const { database } = catalog;
  catalog.database = catalog.databaseOf(view.schema);
  let outcome: Outcome | Untranslatable;
  try {
    outcome = guarded(() => translate(session, view, outer));
  } catch (error) {
    if (!(error instanceof Untranslatable)) throw error;
    outcome = error;
  } finally {
    catalog.database = database;
  }
  outcomes.set(view, outcome);
  return outcome;
}

export function translateView(session: Session, view: View): TranslatedView {
  const outcome = outcomeOf(session, view);
  if (outcome instanceof Untranslatable) throw outcome;
  const { sql, columnNames, uses } = outcome;
  return { sql, columnNames, uses };
}

export function fieldsOfView(context: Context, view: View): Field[] {
  const outcome = outcomeOf(context.session, view, context);
  if (outcome instanceof Untranslatable)
    throw new Untranslatable(`it reads the view ${view.name}, which was left out`);
  context.countTables(outcome.tableCount - 1);
  const names = distinctNames(outcome.columnNames);
  return outcome.fields.map(({ name, term }, at) => {
    const sql = quoteName(names[at] as string);
    return { name, term: { sql, type: term.type, ...flagsOf([term]) } };
  });
}
