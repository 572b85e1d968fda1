// CHECK constraints: a table's own, and those that stand for a column's enum or domain.
import { translateExpression, Untranslatable } from '../expressions';
import type { Check, Column, Table } from '../model';
import { placeholderOf, quoteName } from '../names';
import { sqlOfValue } from '../sql-value';
import { MARK, type Numbering } from './counters';
import { attempt, enclosed, leaveOut, partTitle, withoutEmptied, type Plan } from './plan';

export const constraintName = (name?: string): string =>
  name === undefined ? '' : `CONSTRAINT ${quoteName(name)} `;

/** A row that waits for its number is checked when the trigger gives it. */
function sparingMarks(numbering: Numbering, { columns }: Table, sql: string): string {
  const marked = columns.filter((column) => numbering.get(column) === 'mark').map(placeholderOf);
  const waits = marked.filter((name) => sql.includes(name)).map((name) => `${name} IS ${MARK}`);
  return waits.length > 0 ? [...waits, enclosed(sql)].join(' OR ') : sql;
}

/** None or one. `valueColumn` is given for the check of a domain. */
function clauseOf(
  plan: Plan,
  numbering: Numbering,
  table: Table,
  check: Check,
  valueColumn?: Column,
): string[] {
  const { session, emptied } = plan;
  const place = valueColumn ? `.${valueColumn.name}` : '';
  const title = partTitle(session, table, 'check', check.name) + place;
  const sql = attempt(() => {
    if (check.isUnverified)
      throw new Untranslatable('the server has not checked its rows against it');
    const context = { purpose: 'check', table, valueColumn, title } as const;
    return withoutEmptied(emptied, translateExpression(session, check.expression, context));
  });
  if (!(sql instanceof Untranslatable))
    return [`${constraintName(check.name)}CHECK ${enclosed(sparingMarks(numbering, table, sql))}`];
  leaveOut(session, valueColumn?.line ?? check.line, title, sql.message);
  return [];
}

export const tableChecks = (plan: Plan, numbering: Numbering, table: Table): string[] =>
  table.checks.flatMap((check) => clauseOf(plan, numbering, table, check));

function enumCheck(column: Column): string[] {
  const { kind, name, labels } = column.type;
  if (kind !== 'text' || name === 'set' || !labels) return [];
  const allowed = new Set(column.hasInvalidLabels ? [...labels, ''] : labels);
  // SQLite takes NULL IN () to be false.
  if (allowed.size === 0) return [`CHECK (${placeholderOf(column)} IS NULL)`];
  return [`CHECK (${placeholderOf(column)} IN (${[...allowed].map(sqlOfValue).join(', ')}))`];
}

export function columnChecks(
  plan: Plan,
  numbering: Numbering,
  table: Table,
  column: Column,
): string[] {
  const { domains = [], element } = column.type;
  if (element?.labels ?? element?.domains?.some(({ checks }) => checks.length > 0)) {
    const object = `the check of the elements of ${partTitle(plan.session, table, 'column', column.name)}`;
    leaveOut(plan.session, column.line, object, 'a CHECK cannot look into an array');
  }
  const ofDomains = domains.flatMap(({ checks }) => checks);
  return [
    ...enumCheck(column),
    ...ofDomains.flatMap((each) => clauseOf(plan, numbering, table, each, column)),
  ];
}
