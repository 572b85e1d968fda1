// Makes counters go on where the server's stood. SQLite counts only a table's one integer key, and
// only by 1, so a trigger numbers any other column.
import { ImpexpError } from '../../errors';
import type { Column, Counter, Table } from '../model';
import { placeholderOf, quoteName } from '../names';
import { fitsInteger } from '../numbers';
import { sqlOfValue } from '../sql-value';
import { isInPrimaryKey, isRequired } from './defaults';
import { fold } from './namespace';
import {
  groupBy,
  isLeftToDefault,
  leaveOut,
  partTitle,
  type Plan,
  type SchemaStatement,
} from './plan';

const NUMBER_KINDS = new Set(['integer', 'decimal', 'real']);
const ROWID_NAMES = ['rowid', '_rowid_', 'oid'];

interface Counted {
  table: Table;
  column: Column;
  counter: Counter;
}

/**
 * How each column with a working counter is numbered: as the rowid, or by a trigger that replaces
 * NULL or, where NULL is a value that must stay, the default MARK.
 */
export type Numbering = Map<Column, 'rowid' | 'null' | 'mark'>;

/** A trigger cannot tell a NULL that was given from a column that was left out, but for this. */
export const MARK = "'next'";

const countedIn = (table: Table): Counted[] =>
  table.columns.flatMap((column) =>
    column.counter ? [{ table, column, counter: column.counter }] : [],
  );

function rowidNameOf({ columns }: Table): string | undefined {
  return ROWID_NAMES.find((alias) => !columns.some(({ name }) => fold(name) === alias));
}

/** Why SQLite cannot number the column in any way, if so. */
function obstacleOf({ column, counter }: Counted): string | undefined {
  if (!NUMBER_KINDS.has(column.type.kind)) return 'the column does not hold numbers';
  if (column.hasWideValues || !fitsInteger(counter.next - counter.step))
    return "its numbers are beyond SQLite's integers";
  return undefined;
}

function canBeRowid({ table, column, counter }: Counted, isShared: boolean): boolean {
  const parts = table.indexes.find(({ kind }) => kind === 'primary')?.parts ?? [];
  const isKey = parts.length === 1 && parts[0]?.column === column;
  const isWhole = column.type.kind === 'integer' || column.type.scale === 0;
  // The script's own rows must get the very numbers that the server would give them.
  const isAlike = counter.step === 1n && !isShared;
  const countsUp = counter.step > 0n && counter.next > 0n;
  return isKey && isWhole && countsUp && (isAlike || !isLeftToDefault(table, column));
}

/** AUTO_INCREMENT takes a NULL to ask for a number, and a sequence does not. */
function keepsNull({ session }: Plan, { table, column, counter }: Counted): boolean {
  const isSequence = session.dialect.name === 'postgres' || counter.isSequence === true;
  return isSequence && !isRequired(column) && !isInPrimaryKey(table, column);
}

/** Has the table go on at `next` or later. Only one with AUTOINCREMENT has such a counter. */
function raiseSequence(plan: Plan, { table, column }: Counted, next: bigint): SchemaStatement[] {
  const last = next - 1n;
  if (last <= 0n || !fitsInteger(last)) return [];
  const name = sqlOfValue(plan.names.find(table.id) as string);
  const add = `INSERT INTO sqlite_sequence(name, seq) SELECT name, 0 FROM sqlite_schema
    WHERE name = ${name} AND type = 'table' AND instr(upper(sql), 'AUTOINCREMENT')
    AND NOT EXISTS (SELECT 1 FROM sqlite_sequence WHERE name = ${name}) LIMIT 1`;
  const raise = `UPDATE sqlite_sequence SET seq = max(seq, ${last}) WHERE name = ${name}`;
  return [add, raise].map((sql) => ({ sql, line: column.line }));
}

function setSequence(plan: Plan, counted: Counted): void {
  const { first, next } = counted.counter;
  if (first !== undefined) plan.before.push(...raiseSequence(plan, counted, first));
  plan.after.push(...raiseSequence(plan, counted, next));
}

function warnOfRowid(
  { session }: Plan,
  { table, column, counter }: Counted,
  isShared: boolean,
): void {
  const changes = [];
  if (counter.step !== 1n) changes.push(`steps by 1 instead of ${counter.step}`);
  if (isShared) changes.push(`no longer shares ${counter.name} with other columns`);
  if (changes.length === 0) return;
  const object = partTitle(session, table, 'column', column.name);
  session.warn('OBJECT_CHANGED', column.line, `the counter of ${object} ${changes.join(' and ')}`);
}

/** What follows a trigger's event. It gives `least`, or the number after those in use. */
function triggerBody(
  plan: Plan,
  counted: Counted,
  sharers: readonly Counted[],
  least: bigint,
): string {
  const { table, column, counter } = counted;
  const [on, target] = [placeholderOf(table), placeholderOf(column)];
  const furthest = counter.step > 0n ? 'max' : 'min';
  const candidates = sharers.map((each) => {
    const name = placeholderOf(each.column);
    // Every number is less than any text.
    const numbers = keepsNull(plan, each) ? ` WHERE ${name} < ${MARK}` : '';
    return `((SELECT ${furthest}(${name}) + ${counter.step} FROM ${placeholderOf(each.table)}${numbers}))`;
  });
  const asks = `${target} IS ${keepsNull(plan, counted) ? MARK : 'NULL'}`;
  const rowid = rowidNameOf(table);
  const isNewRow = rowid ? `${rowid} = new.${rowid}` : asks;
  return `ON ${on} WHEN new.${asks} BEGIN
  UPDATE ${on} SET ${target} = (SELECT ${furthest}(column1) FROM (VALUES
    ${[`(${least})`, ...candidates].join(',\n    ')}
  )) WHERE ${isNewRow};
END`;
}

function addTrigger(plan: Plan, counted: Counted, sharers: readonly Counted[]): void {
  const { session, names, before, after } = plan;
  const { table, column, counter } = counted;
  const { line } = column;
  const name = names.invent(table, column.name, 'counter');
  const events = new Map([[name, 'INSERT']]);
  // An upsert's excluded row and a foreign key's SET DEFAULT bring the default to an UPDATE.
  if (keepsNull(plan, counted))
    events.set(names.invent(table, column.name, 'recounter'), `UPDATE OF ${placeholderOf(column)}`);
  const create = (among: readonly Counted[], least: bigint): SchemaStatement[] =>
    Array.from(events, ([each, event]) => ({
      sql: `CREATE TRIGGER ${quoteName(each)} AFTER ${event} ${triggerBody(plan, counted, among, least)}`,
      line,
    }));
  // The readers number rows of values themselves, but not those of an INSERT with a SELECT.
  const isEarly = counter.first !== undefined || isLeftToDefault(table, column);
  // Without an index, each new row would read the whole table.
  if (!table.indexes.some(({ parts, where }) => parts[0]?.column === column && !where)) {
    const index = quoteName(names.invent(table, column.name, 'idx'));
    const sql = `CREATE INDEX ${index} ON ${placeholderOf(table)} (${placeholderOf(column)})`;
    (isEarly ? before : after).push({ sql, line });
  }
  if (isEarly) {
    before.push(...create(sharers, counter.first ?? counter.next));
    for (const each of events.keys()) after.push({ sql: `DROP TRIGGER ${quoteName(each)}`, line });
  }
  if (table.isTemporary) return;
  const lasting = sharers.filter((each) => !each.table.isTemporary);
  after.push(...create(lasting, counter.next));
  const asking = keepsNull(plan, counted) ? `has the default ${MARK}` : 'allows NULL';
  const message = `${partTitle(session, table, 'column', column.name)} ${asking}, which the trigger ${name} replaces with the next number, because SQLite counts only a primary key of one column, by 1`;
  session.warn('OBJECT_CHANGED', line, message);
}

function dropCounter({ session }: Plan, { table, column }: Counted, reason: string): void {
  const object = `the counter of ${partTitle(session, table, 'column', column.name)}`;
  if (isLeftToDefault(table, column))
    throw new ImpexpError('UNSUPPORTED', `rows need ${object}, but ${reason}`, {
      line: column.line,
    });
  leaveOut(session, column.line, object, reason);
}

function sharingOf({ tables }: Plan): Counted[][] {
  const groups = groupBy(tables.flatMap(countedIn), ({ counter }) => counter);
  return [...groups.values()];
}

export function chooseNumbering(plan: Plan): Numbering {
  const numbering: Numbering = new Map();
  for (const sharers of sharingOf(plan))
    for (const counted of sharers) {
      const obstacle = obstacleOf(counted);
      if (obstacle) dropCounter(plan, counted, obstacle);
      else if (canBeRowid(counted, sharers.length > 1)) numbering.set(counted.column, 'rowid');
      else numbering.set(counted.column, keepsNull(plan, counted) ? 'mark' : 'null');
    }
  return numbering;
}

/** Call it once all tables are in the plan. */
export function planCounters(plan: Plan, numbering: Numbering): void {
  for (const sharers of sharingOf(plan)) {
    const numbered = sharers.filter(({ column }) => numbering.has(column));
    for (const counted of numbered) {
      if (numbering.get(counted.column) !== 'rowid') {
        addTrigger(plan, counted, numbered);
        continue;
      }
      setSequence(plan, counted);
      warnOfRowid(plan, counted, sharers.length > 1);
    }
  }
  for (const table of plan.session.catalog.existing.values())
    for (const counted of countedIn(table))
      if (counted.counter.next !== counted.counter.first)
        plan.after.push(...raiseSequence(plan, counted, counted.counter.next));
}
