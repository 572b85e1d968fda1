// ORDER BY and LIMIT.
import { keysOf } from '../comparisons';
import type { Context } from '../context';
import type { Field } from '../scope';
import { isSameName } from '../scope';
import type { Expression, Ordering, Query } from '../syntax/tree';
import type { Term } from '../term';
import { Untranslatable } from '../untranslatable';

export function sortKey(context: Context, term: Term): string {
  return keysOf(context, [term], 'sort').join();
}

/** NULL is least in SQLite and MySQL, and greatest in PostgreSQL. */
export function directionOf(context: Context, { isDescending, nulls }: Ordering): string {
  const direction = isDescending ? ' DESC' : '';
  if (nulls) return `${direction} NULLS ${nulls}`;
  return context.isMysql ? direction : `${direction} NULLS ${isDescending ? 'FIRST' : 'LAST'}`;
}

/** The result column that a position or a bare name stands for, if it is one. */
export function findResult(context: Context, node: Expression, results: Field[]): Term | undefined {
  if (node.kind === 'literal' && node.literal.kind === 'number') {
    const found = results[Number(node.literal.text) - 1];
    if (!found) throw new Untranslatable(`it has no column number ${node.literal.text}`);
    return found.term;
  }
  if (node.kind !== 'column' || node.path.length > 1) return undefined;
  return results.find(({ name }) => isSameName(name, node.path.join(), context.isMysql))?.term;
}

/** `termOf` translates what is to be sorted by. */
export function orderSql(
  context: Context,
  { order, limit, offset }: Pick<Query, 'order' | 'limit' | 'offset'>,
  termOf: (node: Expression) => Term,
): string {
  const keys = order.flatMap((ordering) => {
    const term = termOf(ordering.expression);
    // A constant sorts nothing, and SQLite would take a number for a position.
    if (isConstant(term)) return [];
    return sortKey(context, term) + directionOf(context, ordering);
  });
  const sorted = keys.length > 0 ? `\nORDER BY ${keys.join(', ')}` : '';
  if (limit === undefined && offset === undefined) return sorted;
  return `${sorted}\nLIMIT ${limit ?? -1}${offset === undefined ? '' : ` OFFSET ${offset}`}`;
}

export function isConstant({ sql, value }: Term): boolean {
  return value !== undefined || /^[-(\d) ]+$/.test(sql);
}
