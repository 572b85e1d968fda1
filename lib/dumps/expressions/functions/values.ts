// Functions of numbers, those that choose among values, and generators of UUIDs.
import type { ColumnType } from '../../model';
import { calculate, roundTo, roundToEven, settled } from '../arithmetic';
import { condition } from '../casts';
import { choice, compare, keysOf, unify } from '../comparisons';
import type { Context } from '../context';
import { chain } from '../limits';
import { BIGINT, constantInteger, DECIMAL, DOUBLE, INTEGER, isNumber, isWhole } from '../term';
import { number, repeated, truth, type Term } from '../term';
import { unsupported } from '../untranslatable';
import { both, MANY, mysql, postgres, type Entry } from './entry';

const UUID: ColumnType = { kind: 'text', name: 'uuid' };
/** From here on every double is whole. */
const WHOLE_DOUBLES = 2 ** 52;

const randomHex = (digits: number): string => `substr(hex(randomblob(6)), 1, ${digits})`;

/** One of version 4. MySQL's own are of version 1, and as unique. */
function uuid(context: Context): Term {
  context.allowChanging('a new UUID');
  const variant = "substr('89ab', 1 + (random() & 3), 1)";
  const parts = [randomHex(8), "'-'", randomHex(4), "'-4'", randomHex(3), "'-'", variant];
  const sql = `lower${chain([...parts, randomHex(3), "'-'", randomHex(12)], '||')}`;
  return { sql, type: UUID };
}

function round(context: Context, arg: Term, places?: Term): Term {
  const term = number(arg);
  const scale = places ? constantInteger(places, 'a number of digits') : 0;
  if (scale < 0) throw unsupported('rounding to tens');
  if (context.isMysql && isWhole(term.type)) return term;
  if (term.type.kind !== 'real') return roundTo(term, scale);
  if (scale > 0) throw unsupported('rounding of a double to digits');
  return { sql: roundToEven(term), type: DOUBLE };
}

/** SQLite's floor and ceil are not in every build. */
function toWhole(direction: 'down' | 'up' | 'inward'): Entry['translate'] {
  return (context, arg) => {
    const term = number(arg);
    if (isWhole(term.type)) return context.isMysql ? term : { sql: term.sql, type: DOUBLE };
    // 0.3 / 0.1 is a little less than 3 in doubles.
    const isNear = term.isInexact && term.type.kind === 'decimal';
    const sql = isNear ? settled(repeated(term)) : repeated(term);
    const cut = `CAST(${sql} AS INTEGER)`;
    const step = { down: ` - (${sql} < ${cut})`, up: ` + (${sql} > ${cut})`, inward: '' };
    const result = `CASE WHEN abs(${sql}) < ${WHOLE_DOUBLES} THEN ${cut}${step[direction]} ELSE ${sql} END`;
    const type = term.type.kind === 'real' ? DOUBLE : { ...DECIMAL, scale: 0 };
    return { sql: result, type, isInexact: term.isInexact };
  };
}

function coalesce(context: Context, ...args: Term[]): Term {
  const write = (values: string[]): string =>
    values.length > 1 ? `coalesce(${values.join(', ')})` : values.join();
  return choice(context, args, write);
}

function extreme(name: string): Entry['translate'] {
  return (context, ...args) => {
    const { terms } = unify(context, args);
    const keys = keysOf(context, terms, 'order');
    if (keys.some((key, at) => key !== terms[at]?.sql))
      throw unsupported('the greatest or least of such values');
    return choice(context, terms, (values) => {
      if (context.isMysql) return `${name}(${values.join(', ')})`;
      // PostgreSQL passes over NULL, so another value stands in for it.
      const all = terms.map(repeated).join(', ');
      return `${name}(${values.map((sql) => `coalesce(${sql}, ${all})`).join(', ')})`;
    });
  };
}

function nullIf(context: Context, left: Term, right: Term): Term {
  const isEqual = compare(context, '=', left, right).sql;
  const sql = `CASE WHEN ${isEqual} THEN NULL ELSE ${repeated(left)} END`;
  // PostgreSQL promotes the first number to the type of the second.
  const isPromoted = !context.isMysql && isNumber(left.type);
  const { type } = isPromoted ? unify(context, [left, right]) : left;
  return { sql, type, isInexact: left.isInexact, isComputed: left.isComputed };
}

function countNulls(test: string): Entry['translate'] {
  return (_, ...args) => {
    const tests = args.map(({ sql }) => `(${sql} ${test})`);
    return { sql: chain(tests, '+'), type: INTEGER };
  };
}

export const VALUE_FUNCTIONS: Entry[] = [
  both('abs', [1, 1], (_, arg) => {
    const { sql, type, isInexact, isComputed } = number(arg);
    return { sql: `abs(${sql})`, type, isInexact, isComputed };
  }),
  both('sign', [1, 1], (context, arg) => {
    const inPostgres = arg.type.kind === 'decimal' ? { ...DECIMAL, scale: 0 } : DOUBLE;
    return { sql: `sign(${number(arg).sql})`, type: context.isMysql ? BIGINT : inPostgres };
  }),
  both('round', [1, 2], round),
  both('floor', [1, 1], toWhole('down')),
  both('ceil ceiling', [1, 1], toWhole('up')),
  postgres('trunc', [1, 1], toWhole('inward')),
  both('mod', [2, 2], (context, left, right) => calculate(context, '%', left, right)),
  both('coalesce', [1, MANY], coalesce),
  mysql('ifnull', [2, 2], coalesce),
  mysql('isnull', [1, 1], (_, arg) => truth(`${arg.sql} IS NULL`)),
  mysql('if', [3, 3], (context, test, ...values) => {
    const when = condition(context, test);
    return choice(context, values, ([yes, no]) => `CASE WHEN ${when} THEN ${yes} ELSE ${no} END`);
  }),
  both('nullif', [2, 2], nullIf),
  both('greatest', [2, MANY], extreme('max')),
  both('least', [2, MANY], extreme('min')),
  postgres('num_nulls', [1, MANY], countNulls('IS NULL')),
  postgres('num_nonnulls', [1, MANY], countNulls('IS NOT NULL')),
  mysql('uuid', [0, 0], uuid),
  postgres('gen_random_uuid uuid_generate_v4', [0, 0], uuid),
];
