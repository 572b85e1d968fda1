// Translates the servers' expressions and queries into SQL that has the same meaning in SQLite.
// It is an allow-list: a wrong translation is worse than none.
//
//   tokens → syntax/ → tree → translate.ts, functions/, queries/ → terms, which are typed SQL
//
// No name of the script is written out. Tables and columns become placeholders, aliases are our
// own, and only functions of our choosing are called. Where SQLite can only come close, as in the
// case of letters beyond ASCII, the translation is kept with a warning.
import { Cursor } from '../cursor';
import type { Column, ColumnType, Table } from '../model';
import type { Session } from '../session';
import type { Token } from '../tokens';
import { store } from './casts';
import { Context } from './context';
import { chain, checkLimits } from './limits';
import { fieldsOf, Scope, termOfColumn, type Field } from './scope';
import { parseExpression } from './syntax/operators';
import { Parser } from './syntax/parser';
import type { Expression } from './syntax/tree';
import { translate, translateCondition } from './translate';
import { guarded } from './untranslatable';

export { translateChange } from './changes';
export { literalOf } from './literals';
export { translateView } from './queries/views';
export { Untranslatable } from './untranslatable';

export interface Usage {
  purpose: 'default' | 'check' | 'generated' | 'index' | 'value';
  table?: Table;
  /** A domain's VALUE. */
  valueColumn?: Column;
  /** The type that the result is stored as. */
  into?: ColumnType;
  /** What a warning calls it, such as "the check positive of items". */
  title?: string;
  /** The column that stores it. It is marked if the result may be a number that SQLite would round. */
  target?: Column;
}

const SUBJECTS = {
  default: 'a default',
  check: 'a check',
  generated: 'a generated column',
  index: 'an index',
  value: 'a computed value',
};

function visibleFields({ purpose, table, valueColumn }: Usage): Field[] {
  if (valueColumn) return [{ name: 'value', term: termOfColumn(valueColumn) }];
  if (!table || purpose === 'default' || purpose === 'value') return [];
  const fields = fieldsOf(table);
  const qualified = table.formerNames.flatMap((qualifier) =>
    fields.map((field) => ({ ...field, qualifier, needsQualifier: true })),
  );
  return [...fields.map((field) => ({ ...field, qualifier: table.name })), ...qualified];
}

/** A doubt about one part of an AND leaves the others in force. */
function checkSql(context: Context, node: Expression): string {
  const parts = node.kind === 'logic' && node.operator === 'AND' ? node.operands : [node];
  const tests = parts.map((part) => {
    context.doubts.clear();
    const sql = translateCondition(context, part);
    if (context.doubts.size === 0) return sql;
    return `CASE WHEN ${chain([...context.doubts], 'OR')} THEN 1 ELSE ${sql} END`;
  });
  return chain(tests, 'AND');
}

/** The SQL needs no parentheses as an operand. Throws Untranslatable. */
export function translateExpression(
  session: Session,
  tokens: readonly Token[],
  usage: Usage,
): string {
  const { purpose, table, into } = usage;
  const context = new Context(session, purpose);
  context.scope = new Scope(visibleFields(usage));
  const sql = guarded(() => {
    const cursor = new Cursor(tokens);
    const node = parseExpression(new Parser(session.dialect, cursor));
    cursor.expectEnd();
    if (purpose === 'check') return checkSql(context, node);
    const term = translate(context, node);
    const result = into ? store(context, term, into) : term;
    if (result.isWide && usage.target) usage.target.hasWideValues = true;
    return result.sql;
  });
  checkLimits(sql);
  const title = usage.title ?? SUBJECTS[purpose] + (table ? ` of ${table.name}` : '');
  context.warn(title, tokens[0]?.line ?? 0);
  return sql;
}
