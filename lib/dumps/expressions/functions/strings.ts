// Functions of text and bytes.
import { text } from '../casts';
import { checkedAscii, checkedCase } from '../beyond-ascii';
import { ASCII_CASE, commonType } from '../comparisons';
import type { Context } from '../context';
import { chain } from '../limits';
import { constantInteger, constantText, INTEGER, isString, listOf, repeated } from '../term';
import { TEXT, truth, unlessNull, whole, type Term } from '../term';
import { unsupported } from '../untranslatable';
import { both, MANY, mysql, postgres, type Entry } from './entry';

/** SQLite 3.40 takes the positions of substr in 32 bits. */
const MAX_POSITION = 2 ** 30;

const integer = (sql: string): Term => ({ sql, type: INTEGER });

/** Text in the collation that these operands give it. */
function derived(context: Context, sql: string, operands: Term[]): Term {
  return { sql, type: commonType(context, operands) };
}

/** NULL if any is. */
export function concatenate(context: Context, args: Term[]): Term {
  const parts = args.map((arg) => text(context, arg));
  const operands = parts.map(({ sql }) => sql);
  return derived(context, chain(operands, '||'), parts);
}

/** PostgreSQL's concat takes each value as it is printed, not as it is cast. */
function printed(context: Context, term: Term): Term {
  if (context.isMysql) return text(context, term);
  if (isString(term.type)) return { sql: term.sql, type: TEXT };
  const converted = text(context, term);
  if (term.type.kind !== 'boolean') return converted;
  return { sql: `substr(${converted.sql}, 1, 1)`, type: TEXT };
}

function concatenatePresent(context: Context, ...args: Term[]): Term {
  const parts = args.map((arg) => `coalesce(${printed(context, arg).sql}, '')`);
  return { sql: chain(parts, '||'), type: TEXT };
}

function concatenateWith(context: Context, separator: Term, ...args: Term[]): Term {
  const { length } = [...constantText(separator, 'a separator')];
  const parts = args.map((arg) => printed(context, arg));
  const pieces = parts.map(({ sql }) => `coalesce(${separator.sql} || ${sql}, '')`);
  return derived(context, `substr(${chain(pieces, '||')}, ${length + 1})`, parts);
}

function changeCase(name: string): Entry['translate'] {
  return (context, arg) => {
    const term = text(context, arg);
    const isAscii = typeof term.value === 'string' && !/[^ -~]/.test(term.value);
    if (!isAscii && context.checksAscii)
      return { sql: `${name}(${checkedCase(name, term).sql})`, type: term.type };
    if (!isAscii) context.assumeAscii([term], 'changes the case of ASCII letters only');
    return { sql: `${name}(${term.sql})`, type: term.type };
  };
}

function countCharacters(context: Context, arg: Term): Term {
  if (arg.type.kind === 'binary') return integer(`length(${arg.sql})`);
  const term = text(context, arg);
  // SQLite stops counting at a NUL, which only MySQL's text can hold.
  if (context.isMysql && context.isCheck) context.doubts.add(`instr(${repeated(term)}, char(0))`);
  return integer(`length(${term.sql})`);
}

function countBytes(context: Context, arg: Term): Term {
  if (arg.type.kind === 'binary') return integer(`length(${arg.sql})`);
  const { sql, type } = isString(arg.type) ? arg : text(context, arg);
  const collation = (context.isMysql && type.collation) || 'utf8';
  if (collation.startsWith('utf8')) return integer(`length(CAST(${sql} AS BLOB))`);
  if (/^(latin|ascii|cp125)/.test(collation)) return countCharacters(context, arg);
  throw unsupported(`the bytes of text in the collation ${collation}`);
}

function position(term: Term): string {
  if (typeof term.value !== 'bigint') return whole(term).sql;
  if (Math.abs(Number(term.value)) > MAX_POSITION) throw unsupported('a position that large');
  return term.sql;
}

const isPositive = ({ value }: Term): boolean => typeof value === 'bigint' && value > 0n;
const atLeastZero = (term: Term): string =>
  isPositive(term) ? position(term) : `max(${position(term)}, 0)`;

function substring(context: Context, arg: Term, start: Term, count?: Term): Term {
  const term = text(context, arg);
  const { sql, type } = term;
  const from = position(start);
  const length = count ? `, ${atLeastZero(count)}` : '';
  if (isPositive(start)) return { sql: `substr(${sql}, ${from}${length})`, type };
  repeated(start);
  if (context.isMysql) {
    // It gives nothing from position 0, or from before the start.
    const size = `length(${repeated(term)})`;
    const inside = `CASE WHEN ${from} = 0 OR ${from} < - ${size} THEN ${size} + 1 ELSE ${from} END`;
    return { sql: `substr(${sql}, ${inside}${length})`, type };
  }
  // PostgreSQL counts the positions before the start, too.
  const rest = count ? `, max(${position(count)} + min(${from}, 1) - 1, 0)` : '';
  return { sql: `substr(${sql}, max(${from}, 1)${rest})`, type };
}

function end(isLeft: boolean): Entry['translate'] {
  return (context, arg, count) => {
    const { sql, type } = text(context, arg);
    if (!context.isMysql && constantInteger(count, 'a length') < 0)
      throw unsupported('a length below zero');
    const length = atLeastZero(count);
    if (!isLeft) repeated(count);
    return { sql: `substr(${sql}, ${isLeft ? 1 : `- ${length}`}, ${length})`, type };
  };
}

function trim(name: string): Entry['translate'] {
  return (context, arg, characters?: Term) => {
    const term = text(context, arg);
    // MySQL takes away a whole string, where the others take any of its characters.
    if (context.isMysql && characters && constantText(characters, 'a trim').length !== 1)
      throw unsupported('a trim of a string');
    const args = characters ? [term, text(context, characters)] : [term];
    return { sql: `${name}(${listOf(args)})`, type: term.type };
  };
}

function find(context: Context, haystack: Term, needle: Term): Term {
  const args = [haystack, needle].map((arg) => text(context, arg));
  const hasNoLetters = typeof needle.value === 'string' && /^[ -@]*$/.test(needle.value);
  const { ignoresCase } = commonType(
    context,
    [haystack, needle].filter(({ type }) => isString(type)),
  );
  if (!ignoresCase || hasNoLetters) return integer(`instr(${listOf(args)})`);
  if (!context.checksAscii) context.assumeAscii(args, ASCII_CASE);
  const checked = context.checksAscii ? args.map(checkedAscii) : args;
  return integer(`instr(${checked.map(({ sql }) => `lower(${sql})`).join(', ')})`);
}

function replace(context: Context, ...given: Term[]): Term {
  if (!context.isMysql && given.some(({ type }) => type.ignoresCase))
    throw unsupported('replace on citext');
  const args = given.map((arg) => text(context, arg));
  const sql = `replace(${listOf(args)})`;
  const replacement = args[2] as Term;
  // With nothing to look for, SQLite does not look at the replacement.
  const isPresent = typeof replacement.value === 'string';
  return derived(context, isPresent ? sql : unlessNull(replacement, sql), args);
}

export const STRING_FUNCTIONS: Entry[] = [
  mysql('concat', [1, MANY], (context, ...args) => concatenate(context, args)),
  postgres('concat', [1, MANY], concatenatePresent),
  both('concat_ws', [2, MANY], concatenateWith),
  both('lower lcase', [1, 1], changeCase('lower')),
  both('upper ucase', [1, 1], changeCase('upper')),
  both('char_length character_length', [1, 1], countCharacters),
  both('octet_length', [1, 1], countBytes),
  postgres('length', [1, 1], countCharacters),
  mysql('length', [1, 1], countBytes),
  both('substr substring mid', [2, 3], substring),
  both('left', [2, 2], end(true)),
  both('right', [2, 2], end(false)),
  both('btrim', [1, 2], trim('trim')),
  both('ltrim', [1, 2], trim('ltrim')),
  both('rtrim', [1, 2], trim('rtrim')),
  both('replace', [3, 3], replace),
  mysql('instr', [2, 2], find),
  mysql('locate', [2, 2], (context, needle, haystack) => find(context, haystack, needle)),
  postgres('strpos', [2, 2], find),
  postgres('starts_with', [2, 2], (context, ...args) => {
    return truth(`instr(${listOf(args.map((arg) => text(context, arg)))}) = 1`);
  }),
];
