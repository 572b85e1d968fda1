// Aggregates and window functions.
import { decimal, quotient } from '../arithmetic';
import { text } from '../casts';
import { choice, grouped, keysOf } from '../comparisons';
import { textSql } from '../constants';
import type { Context } from '../context';
import type { Call, Window } from '../syntax/tree';
import { BIGINT, BOOLEAN, constantText, DECIMAL, DOUBLE, isString, isWhole } from '../term';
import { listOf, number, scaleOf, whole, type Term } from '../term';
import { translate, translateCondition } from '../translate';
import { unsupported, Untranslatable } from '../untranslatable';
import { directionOf, sortKey } from './order';

/** Writes the call with these arguments, and with its FILTER and OVER. */
type Write = (name: string, args: string) => string;
type Aggregate = (context: Context, write: Write, args: Term[], call: Call) => Term;

function single([arg, ...others]: Term[], { name }: Call): Term {
  if (arg && others.length === 0) return arg;
  throw unsupported(`the function ${name} with these arguments`);
}

function distinct(context: Context, term: Term, { isDistinct }: Call): string {
  return isDistinct ? `DISTINCT ${grouped(context, term)}` : term.sql;
}

const count: Aggregate = (context, write, args, call) => {
  const counted = args.length === 0 ? '*' : distinct(context, single(args, call), call);
  return { sql: write('count', counted), type: BIGINT };
};

const sum: Aggregate = (context, write, args, call) => {
  const term = number(single(args, call));
  const { type, isInexact } = term;
  const scale = isInexact ? undefined : scaleOf(type);
  const total = (sql: string): string => write('sum', distinct(context, { ...term, sql }, call));
  if (type.kind === 'real') return { sql: total(`CAST(${term.sql} AS REAL)`), type, isInexact };
  if (isWhole(type)) {
    const isDecimal = context.isMysql || type.name === 'bigint';
    return { sql: total(term.sql), type: isDecimal ? { ...DECIMAL, scale: 0 } : BIGINT };
  }
  if (!scale) return decimal(context, total(term.sql), [term], scale);
  // Whole numbers add up without an error, however many they are.
  const sql = `(${total(`round(${term.sql} * 1e${scale})`)} / 1e${scale})`;
  return { sql, type: { ...DECIMAL, scale, size: type.size }, isComputed: true };
};

const average: Aggregate = (context, write, args, call) => {
  const term = number(single(args, call));
  const sql = write('avg', distinct(context, term, call));
  return term.type.kind === 'real' ? { sql, type: DOUBLE } : quotient(context, sql, term.type);
};

function extreme(name: string): Aggregate {
  return (context, write, args, call) => {
    const given = single(args, call);
    // MySQL compares the labels of an enum here.
    const term = context.isMysql && given.type.labels ? text(context, given) : given;
    const { type, isInexact, isComputed } = term;
    const [key = ''] = keysOf(context, [term], 'sort');
    if (type.kind === 'timestamp' && key !== term.sql)
      return {
        sql: `replace(${write(name, key)} || '+00:00', 'infinity+00:00', 'infinity')`,
        type,
      };
    if (key !== term.sql && (type.labels || !isString(type)))
      throw unsupported(`${name} of values of the type ${type.name}`);
    const compared = isString(type) ? grouped(context, term) : term.sql;
    return { sql: write(name, compared), type, isInexact, isComputed };
  };
}

function ofTruths(name: string): Aggregate {
  return (_, write, args, call) => ({
    sql: write(name, whole(single(args, call)).sql),
    type: BOOLEAN,
  });
}

/** What string_agg and group_concat join, and the SQL of what they put between. */
function piecesOf(context: Context, args: Term[], call: Call): [Term, string] {
  const [first, second] = args;
  if (call.name === 'string_agg' && first && second)
    return [text(context, first), textSql(constantText(second, 'a separator'))];
  const separator =
    call.separator && constantText(translate(context, call.separator), 'a separator');
  return [text(context, single(args, call)), textSql(separator ?? ',')];
}

const join: Aggregate = (context, write, args, call) => {
  const [piece, separator] = piecesOf(context, args, call);
  const { type } = piece;
  if (!call.order && !call.isDistinct)
    return { sql: write('group_concat', `${piece.sql}, ${separator}`), type };
  if (call.window) throw unsupported(`${call.name} with an order over a window`);
  // Before version 3.44 SQLite cannot sort inside an aggregate. So the pieces are gathered with
  // their keys as JSON, and a query around this one sorts and joins them.
  const order = call.order ?? [];
  const keys = order.map(({ expression }) => {
    const key = translate(context, expression);
    if (key.value !== undefined || key.type.kind === 'binary') throw unsupported('such an order');
    return sortKey(context, key);
  });
  const sorted = order.map((ordering, at) => {
    const collation = / COLLATE \w+$/.exec(keys[at] as string)?.[0] ?? '';
    return `(value ->> ${at + 1})${collation}${directionOf(context, ordering)}`;
  });
  const value = { sql: '(value ->> 0)', type };
  const groups = call.isDistinct ? ` GROUP BY ${grouped(context, value)}` : '';
  const orderBy = sorted.length > 0 ? ` ORDER BY ${sorted.join(', ')}` : '';
  const finish = (gathered: string): string => {
    const pieces = `SELECT ${value.sql} AS piece FROM json_each(${gathered})${groups}${orderBy}`;
    // The LIMIT keeps SQLite from dropping the order.
    return `(SELECT group_concat(piece, ${separator}) FROM (${pieces} LIMIT -1))`;
  };
  const entry = `json_array(${[`${piece.sql} || ''`, ...keys].join(', ')})`;
  return { sql: write('json_group_array', entry), type, finish };
};

const rank: Aggregate = (_, write, args, { name }) => {
  if (args.length !== (name === 'ntile' ? 1 : 0)) throw unsupported(`${name} with these arguments`);
  return { sql: write(name, listOf(args.map(whole))), type: BIGINT };
};

const neighbour: Aggregate = (context, write, args, call) => {
  const [value, distance, fallback] = args;
  const most = call.name.endsWith('_value') ? 1 : 3;
  if (!value || args.length > most) throw unsupported(`${call.name} with these arguments`);
  return choice(context, fallback ? [value, fallback] : [value], ([first, ...rest]) => {
    return write(
      call.name,
      [first, ...(distance ? [whole(distance).sql] : []), ...rest].join(', '),
    );
  });
};

const AGGREGATES = new Map<string, Aggregate>([
  ['count', count],
  ['sum', sum],
  ['avg', average],
  ['min', extreme('min')],
  ['max', extreme('max')],
  ['bool_and', ofTruths('min')],
  ['every', ofTruths('min')],
  ['bool_or', ofTruths('max')],
  ['string_agg', join],
  ['group_concat', join],
]);
const WINDOW_FUNCTIONS = new Map<string, Aggregate>([
  ...['row_number', 'rank', 'dense_rank', 'ntile'].map((name) => [name, rank] as const),
  ...['lag', 'lead', 'first_value', 'last_value'].map((name) => [name, neighbour] as const),
]);

function windowSql(context: Context, { partition, order, frame }: Window): string {
  const groups = partition.map((each) => grouped(context, translate(context, each)));
  const keys = order.map(
    (each) => sortKey(context, translate(context, each.expression)) + directionOf(context, each),
  );
  const clauses = [
    groups.length > 0 && `PARTITION BY ${groups.join(', ')}`,
    keys.length > 0 && `ORDER BY ${keys.join(', ')}`,
    frame,
  ];
  return ` OVER (${clauses.filter(Boolean).join(' ')})`;
}

function findAggregate({ isMysql }: Context, { name, window }: Call): Aggregate | undefined {
  // In PostgreSQL that one can only be the script's own.
  if (name === 'group_concat' && !isMysql) return undefined;
  return AGGREGATES.get(name) ?? (window && WINDOW_FUNCTIONS.get(name));
}

/** Undefined if the call is of another kind. */
export function translateAggregate(context: Context, call: Call): Term | undefined {
  const aggregate = findAggregate(context, call);
  if (!aggregate) return undefined;
  const { scope } = context;
  const { allowsAggregates, allowsWindows, ownUses, outerUses } = scope;
  const { name, window, filter } = call;
  if (!(window ? allowsWindows : allowsAggregates))
    throw new Untranslatable(`it uses ${name} where SQLite does not allow it`);
  if (window && (call.isDistinct || (filter && !AGGREGATES.has(name))))
    throw unsupported(`${name} over such a window`);
  scope.allowsWindows = false;
  scope.allowsAggregates &&= window !== undefined;
  const args = call.args.map((arg) => translate(context, arg));
  if (!window && scope.ownUses === ownUses && scope.outerUses > outerUses)
    throw unsupported(`${name} of the columns of an outer query`);
  const where = filter ? ` FILTER (WHERE ${translateCondition(context, filter)})` : '';
  const over = window ? windowSql(context, window) : '';
  const term = aggregate(context, (as, inside) => `${as}(${inside})${where}${over}`, args, call);
  Object.assign(scope, { allowsAggregates, allowsWindows });
  scope.hasAggregates ||= !window;
  if (term.finish && call !== scope.wholeItem)
    throw unsupported(`${name} with DISTINCT or ORDER BY inside another expression`);
  return term;
}
