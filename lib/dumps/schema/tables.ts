// The CREATE TABLE statements, with one column a line.
import { ImpexpError } from '../../errors';
import type { Column, Table } from '../model';
import { placeholderOf, quoteName } from '../names';
import { columnChecks, tableChecks } from './checks';
import {
  caselessColumns,
  warnOfCase,
  warnOfWideValues,
  warnOfZeros,
  wideChildren,
} from './comparison';
import { chooseNumbering, MARK, planCounters, type Numbering } from './counters';
import { isInPrimaryKey, isRequired, planDefault, takesNullAsNow, type Default } from './defaults';
import { referenceClause, resolveReferences, type Reference } from './foreign-keys';
import { planGenerated } from './generated';
import { planIndexes, primaryColumns } from './indexes';
import { distinctNames } from './namespace';
import { columnList, groupBy, titleOf, type Plan } from './plan';
import { declaredType } from './types';

/** SQLite's usual limit. */
const MAX_COLUMNS = 2000;
const FILLER_NAME = 'unused';

/** What is settled for all tables before any is written, since one may depend on another. */
interface Choices {
  defaults: Map<Column, Default | undefined>;
  generated: Map<Column, string>;
  references: Map<Table, Reference[]>;
  numbering: Numbering;
  caseless: Set<Column>;
  wide: Set<Column>;
}

function choose(plan: Plan): Choices {
  const { session, tables } = plan;
  const defaults = new Map<Column, Default | undefined>();
  for (const table of tables)
    for (const column of table.columns) defaults.set(column, planDefault(session, table, column));
  const generated = new Map(tables.flatMap((table) => [...planGenerated(plan, table)]));
  const references = resolveReferences(plan);
  return {
    defaults,
    generated,
    references: groupBy(references, ({ table }) => table),
    numbering: chooseNumbering(plan),
    caseless: caselessColumns(references),
    wide: wideChildren(references),
  };
}

function columnLine(plan: Plan, choices: Choices, table: Table, column: Column): string {
  const name = placeholderOf(column);
  const type = declaredType(choices.wide.has(column) ? { ...column, hasWideValues: true } : column);
  if (plan.emptied.has(column)) return `${name} ${type}`;

  const numbering = choices.numbering.get(column);
  const given = choices.defaults.get(column);
  const words = [name, numbering === 'rowid' ? 'INTEGER' : type];
  if (choices.caseless.has(column)) words.push('COLLATE NOCASE');
  if ((isRequired(column) || isInPrimaryKey(table, column)) && numbering !== 'null') {
    words.push('NOT NULL');
    if (takesNullAsNow(plan.session, column, given)) words.push('ON CONFLICT REPLACE');
  }
  if (numbering === 'rowid') words.push('PRIMARY KEY AUTOINCREMENT');
  if (numbering === 'mark') words.push(`DEFAULT ${MARK}`);
  if (given) words.push(`DEFAULT ${given.sql}`);
  const generated = choices.generated.get(column);
  if (generated) words.push(generated);
  return [...words, ...columnChecks(plan, choices.numbering, table, column)].join(' ');
}

/** None or one: SQLite needs a column that is not generated. */
function fillerLine({ session }: Plan, { generated }: Choices, table: Table): string[] {
  if (!table.columns.every((column) => generated.has(column))) return [];
  const name = distinctNames([...table.columns.map((each) => each.name), FILLER_NAME]).at(-1);
  const message = `the table ${titleOf(session, table)} got the column ${name}, because SQLite needs one that can be written`;
  session.warn('OBJECT_CHANGED', table.line, message);
  return [quoteName(name as string)];
}

function createTable(plan: Plan, choices: Choices, table: Table): string {
  const { columns, line } = table;
  if (columns.length > MAX_COLUMNS) {
    const message = `the table ${table.name} has ${columns.length} columns, and SQLite allows ${MAX_COLUMNS}`;
    throw new ImpexpError('LIMIT', message, { line });
  }
  const key = primaryColumns(table).filter((column) => choices.numbering.get(column) !== 'rowid');
  const lines = [
    ...columns.map((column) => columnLine(plan, choices, table, column)),
    ...fillerLine(plan, choices, table),
    ...(key.length > 0 ? [`PRIMARY KEY (${columnList(key)})`] : []),
    ...(choices.references.get(table) ?? []).map(referenceClause),
    ...tableChecks(plan, choices.numbering, table),
  ];
  return `CREATE TABLE ${placeholderOf(table)} (\n  ${lines.join(',\n  ')}\n)`;
}

function warnOfInheritance({ session }: Plan, table: Table): void {
  const parents = (table.inherits ?? []).map((parent) => titleOf(session, parent)).join(', ');
  if (!parents) return;
  const message = `the table ${titleOf(session, table)} stands alone, so a query of ${parents} does not show its rows`;
  session.warn('OBJECT_CHANGED', table.line, message);
}

export function planTables(plan: Plan): void {
  const { session, tables } = plan;
  const choices = choose(plan);
  for (const table of tables) {
    plan.before.push({ sql: createTable(plan, choices, table), line: table.line });
    planIndexes(plan, table);
    if (table.isTemporary) continue;
    warnOfWideValues(session, table);
    warnOfZeros(session, table);
    warnOfCase(session, table, choices.caseless);
    warnOfInheritance(plan, table);
  }
  planCounters(plan, choices.numbering);
}
