// LIKE, and IN with its other spellings ANY and ALL.
import { checkedOperand } from './beyond-ascii';
import { cast, text } from './casts';
import { ASCII_CASE, commonType, compare, keysOf } from './comparisons';
import { constant, textSql } from './constants';
import type { Context } from './context';
import { chain } from './limits';
import { translateSubquery } from './queries/query';
import type { Expression, Like, Quantified } from './syntax/tree';
import { BOOLEAN, constantText, isString, repeated, truth, type Term } from './term';
import { translate } from './translate';
import { unsupported } from './untranslatable';

/** SQLite's limit is 50,000 bytes, and a character may become four. */
const MAX_PATTERN_CHARACTERS = 10_000;

function rewritePattern(pattern: string, escape: string, toGlob: boolean): string {
  if (pattern.length > MAX_PATTERN_CHARACTERS || pattern.includes('\0'))
    throw unsupported('a pattern that is very long or holds a NUL');
  let rewritten = '';
  let isEscaped = false;
  for (const character of pattern) {
    if (!isEscaped && character === escape) {
      isEscaped = true;
      continue;
    }
    if (!isEscaped && character === '%') rewritten += toGlob ? '*' : '%';
    else if (!isEscaped && character === '_') rewritten += toGlob ? '?' : '_';
    else if (toGlob) rewritten += character.replace(/[*?[]/, '[$&]');
    else rewritten += character.replace(/[%_\\]/, '\\$&');
    isEscaped = false;
  }
  if (isEscaped) throw unsupported('a pattern that ends with its escape');
  return rewritten;
}

/** pg_dump writes ESCAPE as a function of the pattern. */
function withEscape(like: Like): Like {
  if (like.pattern.kind !== 'call' || like.pattern.name !== 'like_escape') return like;
  const [pattern, escape] = like.pattern.args;
  return pattern && escape ? { ...like, pattern, escape } : like;
}

export function translateLike(context: Context, written: Like): Term {
  const like = withEscape(written);
  const given = translate(context, like.operand);
  // The padding of a char(n) counts here.
  const operand = isString(given.type) ? given : text(context, given);
  const patternTerm = translate(context, like.pattern);
  const pattern = constantText(patternTerm, 'a pattern');
  const escape = like.escape ? constantText(translate(context, like.escape), 'an escape') : '\\';
  const hasNoEscapes = context.isMysql && context.session.dialect.hasMode('NO_BACKSLASH_ESCAPES');
  const isUnclear = context.isMysql && (escape === '' || (hasNoEscapes && !like.escape));
  if (isUnclear && pattern.includes('\\')) throw unsupported('a backslash in a pattern');
  const { ignoresCase } = commonType(context, [operand, patternTerm]);
  if (!like.ignoresCase && !ignoresCase)
    return truth(`${operand.sql} GLOB ${textSql(rewritePattern(pattern, escape, true))}`);
  if (/[^ -~]/.test(pattern)) throw unsupported('a pattern that ignores case beyond ASCII');
  const rewritten = rewritePattern(pattern, escape, false);
  const clause = rewritten.includes('\\') ? " ESCAPE '\\'" : '';
  const test = `LIKE ${textSql(rewritten)}${clause}`;
  if (/[a-z]/i.test(pattern)) {
    if (context.checksAscii)
      return truth(`${checkedOperand(operand, rewritten, test).sql} ${test}`);
    context.assumeAscii([operand], ASCII_CASE);
  }
  return truth(`${operand.sql} ${test}`);
}

/** The elements of an array that is written out, or is a constant. */
function elementsOf(context: Context, set: Expression, operand: Term): Term[] | undefined {
  if (set.kind === 'array') return set.items.map((item) => translate(context, item));
  if (set.kind === 'cast' && set.operand.kind === 'array' && set.type.element) {
    const { element } = set.type;
    return set.operand.items.map((item) => cast(context, translate(context, item), element));
  }
  let array = translate(context, set);
  if (array.literal)
    array = cast(context, array, { ...array.type, kind: 'array', element: operand.type });
  const { element } = array.type;
  if (typeof array.value !== 'string' || !element) return undefined;
  return (JSON.parse(array.value) as unknown[]).map((item) => {
    if (item === null || typeof item === 'string') return constant(item, element);
    if (Number.isSafeInteger(item)) return constant(BigInt(item as number), element);
    throw unsupported(`an array of ${element.name}`);
  });
}

function inQuery(context: Context, operand: Term, item: Term, from: string, keyword: string): Term {
  const [left, right] = keysOf(context, [operand, item], 'equality');
  return truth(`${left} ${keyword} (SELECT ${right} FROM ${from})`);
}

export function translateQuantified(context: Context, node: Quantified): Term {
  const { operator, isAll, set } = node;
  const operand = translate(context, node.operand);
  const isMembership = operator === (isAll ? '<>' : '=');
  const keyword = isAll ? 'NOT IN' : 'IN';
  if (set.kind === 'subquery') {
    if (!isMembership) throw unsupported(`${operator} ${isAll ? 'ALL' : 'ANY'} of a query`);
    const { sql, item } = translateSubquery(context, set.query);
    const alias = context.newAlias();
    const outside = { ...item, sql: `${alias}.${item.sql}` };
    return inQuery(context, operand, outside, `(${sql}) AS ${alias}`, keyword);
  }
  const elements = elementsOf(context, set, operand);
  if (!elements) throw unsupported('the elements of an array that is not a constant');
  if (elements.length === 0) return constant(isAll ? 1n : 0n, BOOLEAN);
  if (isMembership) {
    const [first, ...others] = keysOf(context, [operand, ...elements], 'equality');
    return truth(`${first} ${keyword} (${others.join(', ')})`);
  }
  repeated(operand);
  const tests = elements.map((element) => compare(context, operator, operand, element).sql);
  return { sql: chain(tests, isAll ? 'AND' : 'OR'), type: BOOLEAN };
}
