// Where SQLite compares a column's values otherwise than the server: by case, or as text.
import { ImpexpError } from '../../errors';
import type { Column, Table } from '../model';
import type { Session } from '../session';
import { columnPairs, type Reference } from './foreign-keys';
import { groupBy, namesOf, partTitle, titleOf } from './plan';
import { affinityOf } from './types';

/** These keep I and i apart, so NOCASE would find repeats in a key that has none. */
const DOTLESS_I = /turkish|(^|_)(tr|az)[_-]/;

const foldsAscii = ({ type }: Column): boolean =>
  Boolean(type.ignoresCase) && !DOTLESS_I.test(type.collation ?? '');

/** The columns that get NOCASE, because a child 'ABC' may have the parent 'abc'. */
export function caselessColumns(references: readonly Reference[]): Set<Column> {
  const pairs = columnPairs(references).filter(([, parent]) => foldsAscii(parent));
  return new Set(pairs.flat().filter(foldsAscii));
}

/** Columns that refer to one with wide numbers, and so must not round those either. */
export function wideChildren(references: readonly Reference[]): Set<Column> {
  const byParent = groupBy(columnPairs(references), ([, parent]) => parent);
  const wide = new Set([...byParent.keys()].filter((parent) => parent.hasWideValues));
  for (const parent of wide)
    for (const [child] of byParent.get(parent) ?? []) if (!child.counter) wide.add(child);
  return wide;
}

export function warnOfCase(session: Session, table: Table, caseless: ReadonlySet<Column>): void {
  const columns = table.columns.filter(({ type }) => type.ignoresCase && type.kind === 'text');
  const strict = columns.filter((column) => !caseless.has(column));
  const partly = columns.filter((column) => caseless.has(column));
  const changes = [];
  if (strict.length > 0) changes.push(`case now matters in ${namesOf(strict)}`);
  if (partly.length > 0) changes.push(`case now matters beyond ASCII in ${namesOf(partly)}`);
  if (changes.length === 0) return;
  const message = `the server ignored case in the table ${titleOf(session, table)}, but ${changes.join(', and ')}`;
  session.warn('CASE_SENSITIVE', table.line, message);
}

/** Whether a column that SQLite has already would turn a wide number into a rounded one. */
function wouldRound({ type }: Column): boolean {
  if (type.declared === undefined || type.kind === 'real') return false;
  const affinity = affinityOf(type.declared);
  return affinity !== 'text' && affinity !== 'none';
}

/** A column of reals stores a whole number as an integer, and those have one zero. */
export function warnOfZeros(session: Session, table: Table): void {
  for (const column of table.columns.filter(({ hasNegativeZero }) => hasNegativeZero)) {
    const message = `${partTitle(session, table, 'column', column.name)} has 0 where the script has -0`;
    session.warn('VALUES_CHANGED', column.line, message);
  }
}

export function warnOfWideValues(session: Session, table: Table): void {
  for (const column of table.columns.filter(({ hasWideValues }) => hasWideValues)) {
    if (column.type.name === 'varbit') continue;
    const object = partTitle(session, table, 'column', column.name);
    if (wouldRound(column)) {
      const message = `${object} would round some of the script's numbers; declare it as DECIMAL BLOB, or import the tables and their rows from one dump`;
      throw new ImpexpError('UNSUPPORTED', message);
    }
    const message = `${object} has the numbers that SQLite cannot hold exactly as text`;
    session.warn('NUMBERS_AS_TEXT', column.line, message);
  }
}
