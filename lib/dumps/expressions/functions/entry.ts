// The form of a function's entry in the lists of those that are translated.
import type { DialectName } from '../../model';
import type { Context } from '../context';
import type { Term } from '../term';

export interface Entry {
  /** With spaces between them. */
  names: string;
  /** The one that has it with this meaning, unless both do. */
  dialect?: DialectName;
  /** The fewest and the most arguments. */
  counts: [number, number];
  translate: (context: Context, ...args: Term[]) => Term;
}

export const MANY = Infinity;

export function both(names: string, counts: Entry['counts'], translate: Entry['translate']): Entry {
  return { names, counts, translate };
}

export function mysql(...entry: Parameters<typeof both>): Entry {
  return { ...both(...entry), dialect: 'mysql' };
}

export function postgres(...entry: Parameters<typeof both>): Entry {
  return { ...both(...entry), dialect: 'postgres' };
}
