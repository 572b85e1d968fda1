// Translates the tree of an expression. Whatever is not listed here is refused.
import { calculate } from './arithmetic';
import { cast, condition } from './casts';
import { choice, compare, COMPARISONS, keysOf, unify } from './comparisons';
import { adapt, constant, termOfLiteral } from './constants';
import type { Context } from './context';
import { translateCall } from './functions';
import { daysBetween } from './functions/dates';
import { JSON_OPERATORS, jsonOperation } from './functions/json';
import { concatenate } from './functions/strings';
import { chain, checkArguments } from './limits';
import { local, mysqlInterval, postgresInterval, shift } from './moments';
import { translateLike, translateQuantified } from './predicates';
import { translateQuery, translateSubquery } from './queries/query';
import type { Case, Expression } from './syntax/tree';
import { BOOLEAN, DATE, isDated, isString, listOf, number, repeated, TEXT } from './term';
import { truth, unlessNull, whole, type Term } from './term';
import { unsupported, Untranslatable } from './untranslatable';

type Node<Kind> = Expression & { kind: Kind };

const ARITHMETIC = new Set(['+', '-', '*', '/', '%', 'DIV', '&', '|']);

export function translate(context: Context, node: Expression): Term {
  return context.nested(() => translateNode(context, node));
}

export function translateCondition(context: Context, node: Expression): string {
  return condition(context, translate(context, node));
}

/** MySQL's IS NULL has a meaning of its own here. */
export function translateWhere(context: Context, node: Expression): string {
  const waiting = context.isMysql ? [node] : [];
  for (const each of waiting) {
    if (each.kind === 'logic') for (const operand of each.operands) waiting.push(operand);
    if (each.kind === 'is' && !each.isNegated) context.scope.nullTests.add(each);
  }
  return translateCondition(context, node);
}

function translateNode(context: Context, node: Expression): Term {
  switch (node.kind) {
    case 'literal':
      return termOfLiteral(context, node.literal);
    case 'column':
      return translateColumn(context, node);
    case 'unary':
      return translateUnary(context, node);
    case 'binary':
      return translateBinary(context, node);
    case 'logic': {
      const operands = node.operands.map((operand) => translateCondition(context, operand));
      return { sql: chain(operands, node.operator), type: BOOLEAN };
    }
    case 'is':
      return translateIs(context, node);
    case 'between': {
      const terms = [node.operand, node.low, node.high].map((each) => translate(context, each));
      const [operand, low, high] = keysOf(context, terms, 'order');
      return truth(`${operand} BETWEEN ${low} AND ${high}`);
    }
    case 'quantified':
      return translateQuantified(context, node);
    case 'like':
      return translateLike(context, node);
    case 'case':
      return translateCase(context, node);
    case 'call':
      return translateCall(context, node);
    case 'cast':
      return cast(context, translate(context, node.operand), node.type);
    case 'collate':
      return translateCollate(context, node);
    case 'array':
      return translateArray(context, node);
    case 'interval':
      throw unsupported('an interval by itself');
    case 'exists':
      return truth(`EXISTS (${translateQuery(context, node.query).sql})`);
    case 'subquery': {
      const { sql, item } = translateSubquery(context, node.query);
      return { ...item, sql: `(${sql})` };
    }
  }
}

function translateColumn(context: Context, { path, line }: Node<'column'>): Term {
  const isNow = context.purpose === 'change' || context.purpose === 'value';
  const field = context.scope.find(path, context.isMysql, isNow ? undefined : line);
  if (field) return field.term;
  throw new Untranslatable(`it uses ${path.join('.')}, which is no column that it can read`);
}

function translateUnary(context: Context, { operator, operand }: Node<'unary'>): Term {
  if (operator === 'NOT') return truth(`NOT ${translateCondition(context, operand)}`);
  const term = number(translate(context, operand));
  if (operator === '+') return term;
  const { isInexact, isComputed } = term;
  return {
    sql: `(- ${term.sql})`,
    type: { ...term.type, isUnsigned: false },
    isInexact,
    isComputed,
  };
}

function translateIs(context: Context, node: Node<'is'>): Term {
  const { operand, what, isNegated } = node;
  const keyword = isNegated ? 'IS NOT' : 'IS';
  if (what === 'NULL') {
    const { sql, hasZeroForNull } = translate(context, operand);
    const findsZero = hasZeroForNull && context.scope.nullTests.has(node);
    return truth(findsZero ? `coalesce(trim(${sql}, '0-: .'), '') = ''` : `${sql} ${keyword} NULL`);
  }
  // SQLite would take TRUE for a column of that name.
  return truth(
    `(NOT ${translateCondition(context, operand)}) ${keyword} ${what === 'TRUE' ? 0 : 1}`,
  );
}

function translateBinary(context: Context, node: Node<'binary'>): Term {
  const { operator } = node;
  const sign = operator === '-' ? -1 : 1;
  const isSum = operator === '+' || operator === '-';
  const left = translate(context, node.left);
  if (isSum && node.right.kind === 'interval') {
    const interval = mysqlInterval(translate(context, node.right.amount), node.right.unit);
    return shift(context, left, interval, sign);
  }
  const right = translate(context, node.right);
  if (COMPARISONS.has(operator)) return compare(context, operator, left, right);
  if (JSON_OPERATORS.has(operator)) return jsonOperation(context, operator, left, right);
  if (operator === '||') return concatenate(context, [left, right]);
  if (operator === 'XOR')
    return truth(`(NOT ${condition(context, left)}) <> (NOT ${condition(context, right)})`);
  if (!ARITHMETIC.has(operator)) throw unsupported(`the operator ${operator}`);
  if (context.isMysql || !isSum || !isDated(left.type))
    return calculate(context, operator, left, right);
  if (right.type.name === 'interval') return shift(context, left, postgresInterval(right), sign);
  if (left.type.kind !== 'date') throw unsupported('the interval between two timestamps');
  const other = adapt(context, right, DATE);
  if (other.type.kind === 'date' && operator === '-') return daysBetween(context, left, other);
  const date = repeated(local(context, left));
  const day = `julianday(${date}) ${operator} ${whole(other).sql}`;
  // Infinity stays what it is.
  const sql = `CASE WHEN ${date} GLOB '*infinity' THEN ${unlessNull(other, date)} ELSE date(${day}) END`;
  return { sql, type: DATE };
}

function translateCase(context: Context, { operand, branches, otherwise }: Case): Term {
  const subject = operand && translate(context, operand);
  if (subject) repeated(subject);
  const tests = branches.map(({ when }) => {
    if (!subject) return translateCondition(context, when);
    return compare(context, '=', subject, translate(context, when)).sql;
  });
  const results = branches.map(({ then }) => translate(context, then));
  if (otherwise) results.push(translate(context, otherwise));
  return choice(context, results, (values) => {
    const parts = values.map((sql, at) =>
      tests[at] ? `WHEN ${tests[at]} THEN ${sql}` : `ELSE ${sql}`,
    );
    return `CASE ${parts.join(' ')} END`;
  });
}

function translateCollate(context: Context, node: Node<'collate'>): Term {
  const term = translate(context, node.operand);
  const collation = node.collation.toLowerCase();
  const isKnown = context.isMysql ? /_bin$/ : /^(c|posix|default)$/;
  // One that ignores case would have to win over the other operand's.
  if (!isString(term.type) || !isKnown.test(collation))
    throw unsupported(`the collation ${node.collation}`);
  return {
    sql: term.sql,
    value: term.value,
    mayBeCaseless: term.mayBeCaseless,
    type: { ...term.type, collation, ignoresCase: false },
  };
}

function translateArray(context: Context, { items }: Node<'array'>): Term {
  checkArguments('ARRAY', items.length);
  if (items.length === 0) return constant('[]', { kind: 'array', name: 'array', element: TEXT });
  const given = items.map((item) => translate(context, item));
  const { terms, type: element } = unify(context, given);
  if (!isString(element) && element.kind !== 'integer')
    throw unsupported(`an array of ${element.name}`);
  return { sql: `json_array(${listOf(terms)})`, type: { kind: 'array', name: 'array', element } };
}
