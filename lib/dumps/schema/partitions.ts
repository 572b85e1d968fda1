// Makes a partitioned table and its partitions one table, with the rules that hold for all its rows.
import { ImpexpError } from '../../errors';
import type { Check, Column, ForeignKey, Index, Table } from '../model';
import type { Session } from '../session';
import type { Token } from '../tokens';
import { groupBy, leaveOut, titleOf } from './plan';

const SHOWN_NAMES = 10;

function shortList(names: readonly string[]): string {
  const others = names.length - SHOWN_NAMES;
  return names.slice(0, SHOWN_NAMES).join(', ') + (others > 0 ? ` and ${others} more` : '');
}

/** The table that holds this one's rows. */
export function wholeOf(table: Table): Table {
  let whole = table;
  while (whole.partitionOf) whole = whole.partitionOf;
  return whole;
}

const spell = (tokens?: readonly Token[]): string[] | undefined =>
  tokens?.map(({ kind, text }) => `${kind === 'string' ? "'" : ' '}${text}`);

// Each of these is equal for two rules that say the same, whatever their names.
const checkMeaning = (check: Check): string =>
  JSON.stringify([spell(check.expression), check.isUnverified]);

function keyMeaning({ columns, parent, onDelete, onUpdate }: ForeignKey): string {
  return JSON.stringify([columns.map(({ name }) => name), parent, onDelete, onUpdate]);
}

function indexMeaning({ kind, parts, where }: Index): string {
  const keys = parts.map(({ column, expression }) => column?.name ?? spell(expression));
  return JSON.stringify([kind === 'plain', keys, spell(where)]);
}

/** The partitions' rules that the whole lacks, with those that mean the same together. */
function ownRules<Rule>(
  whole: Table,
  partitions: readonly Table[],
  rulesOf: (table: Table) => Rule[],
  meaningOf: (rule: Rule) => string,
): { table: Table; rule: Rule }[][] {
  const all = partitions.flatMap((table) => rulesOf(table).map((rule) => ({ table, rule })));
  const groups = groupBy(all, ({ rule }) => meaningOf(rule));
  for (const rule of rulesOf(whole)) groups.delete(meaningOf(rule));
  return [...groups.values()];
}

function merge(session: Session, whole: Table, partitions: readonly Table[]): void {
  const split = new Set(partitions.map(({ partitionOf }) => partitionOf));
  const leaves = partitions.filter((partition) => !split.has(partition));
  const inWhole = (column: Column): Column =>
    session.catalog.column(whole, column.name, column.line);

  type Group<Rule> = { table: Table; rule: Rule }[];
  function titleOfRules(kind: string, group: Group<Check | ForeignKey | Index>): string {
    const names = group.map(({ table, rule }) => rule.name ?? `one of ${table.name}`);
    return `the ${kind} ${shortList(names)} in the partitions of ${titleOf(session, whole)}`;
  }
  function drop(kind: string, group: Group<Check | ForeignKey | Index>): undefined {
    const reason = 'it does not hold across all partitions';
    leaveOut(session, group[0]?.rule.line ?? whole.line, titleOfRules(kind, group), reason);
    return undefined;
  }
  function isInAll(group: Group<unknown>): boolean {
    const holders = new Set(group.map(({ table }) => table));
    // A rule of a partition holds for those that it is split into.
    const isHeld = (table?: Table): boolean =>
      table !== undefined && (holders.has(table) || isHeld(table.partitionOf));
    return leaves.every(isHeld);
  }
  function ifInAll<Rule extends Check | ForeignKey>(
    kind: string,
    group: Group<Rule>,
  ): Rule | undefined {
    return isInAll(group) ? group[0]?.rule : drop(kind, group);
  }
  function widen(group: Group<Index>): Index | undefined {
    const index = group[0]?.rule;
    if (index?.kind === 'plain') {
      const message = `${titleOfRules('index', group)} covers the rows of all partitions`;
      if (!isInAll(group)) session.warn('OBJECT_CHANGED', index.line, message);
      return index;
    }
    // Values that are unique in each partition may still repeat among them.
    if (!whole.reliesOnKeys && !partitions.some(({ reliesOnKeys }) => reliesOnKeys))
      return drop('unique key', group);
    const message = `${titleOfRules('unique key', group)} decides which rows stay, and SQLite cannot have it, because it does not hold across all partitions`;
    throw new ImpexpError('UNSUPPORTED', message, { line: index?.line });
  }

  for (const group of ownRules(whole, partitions, (each) => each.checks, checkMeaning)) {
    const check = ifInAll('check', group);
    if (check) whole.checks.push(check);
  }
  for (const group of ownRules(whole, partitions, (each) => each.foreignKeys, keyMeaning)) {
    const key = ifInAll('foreign key', group);
    if (key) whole.foreignKeys.push({ ...key, columns: key.columns.map(inWhole) });
  }
  for (const group of ownRules(whole, partitions, (each) => each.indexes, indexMeaning)) {
    const index = widen(group);
    if (!index) continue;
    const parts = index.parts.map((part) => ({
      ...part,
      column: part.column && inWhole(part.column),
    }));
    // Its name would tell of one partition.
    whole.indexes.push({ ...index, parts, name: undefined });
  }
  for (const column of partitions.flatMap(({ columns }) => columns))
    if (column.hasWideValues) inWhole(column).hasWideValues = true;
}

export function mergePartitions(session: Session): void {
  const all = session.catalog.tables.filter((table) => table.partitionOf);
  for (const [whole, partitions] of groupBy(all, wholeOf)) {
    merge(session, whole, partitions);
    const list = shortList(partitions.map((each) => titleOf(session, each)));
    const message = `the table ${titleOf(session, whole)} holds the rows of its partitions, which were not created: ${list}`;
    session.warn('OBJECT_CHANGED', whole.line, message);
  }
}
