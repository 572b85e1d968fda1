// Brings terms to one type, and into the form in which SQLite compares them as the server does.
import type { ColumnType } from '../model';
import { widerInteger } from './arithmetic';
import { checkedAscii, checkedKeys } from './beyond-ascii';
import { cast } from './casts';
import { adapt, textSql } from './constants';
import type { Context } from './context';
import { doubtOddYears, hasOffset, inUtc } from './moments';
import { DECIMAL, DOUBLE, isChar, isDated, isNull, isNumber, isString, isWhole } from './term';
import { narrow, scaleOf, TEXT, truth, type Term } from './term';
import { unsupported, type Untranslatable } from './untranslatable';

export const COMPARISONS = new Set(['=', '<>', '<', '<=', '>', '>=', '<=>']);
export const ASCII_CASE = 'minds accents and the case of letters beyond ASCII';
const SPACES = 'minds spaces at the end of text';
const COLUMN_OF_QUERY = /^t\d+\./;
const NO_PAD = /_0900_|_nopad_|^binary$/;
const BY_CODE_POINT = /^(c|posix|ucs_basic|c\.utf-?8|pg_c_utf8|utf8.*_bin)$/;

/** `sort` only puts rows in order, where `order` decides a value. */
export type Use = 'equality' | 'order' | 'sort';

const mixed = (types: ColumnType[]): Untranslatable =>
  unsupported(`a mix of ${[...new Set(types.map(({ name }) => name))].join(' and ')}`);

function commonNumber(types: ColumnType[]): ColumnType {
  if (types.every(({ kind }) => kind === 'boolean')) return types[0] as ColumnType;
  if (types.every(isWhole)) return widerInteger(types);
  if (types.some(({ kind }) => kind === 'real')) return DOUBLE;
  const scales = [...new Set(types.map(scaleOf))];
  if (scales.includes(undefined)) return DECIMAL;
  return { ...DECIMAL, scale: Math.max(...(scales as number[])) };
}

function commonString(context: Context, terms: Term[]): ColumnType {
  const typed = terms.filter((term) => !term.literal).map(({ type }) => type);
  const [first] = typed;
  if (!first) return { ...TEXT, ignoresCase: context.isMysql };
  if (!context.isMysql && typed.every(({ name }) => name === first.name)) return first;
  // PostgreSQL compares char with varchar as char, and with text as text.
  const padded = context.isMysql ? undefined : typed.find(isChar);
  if (padded && typed.every(({ name }) => name !== 'text')) return padded;
  const collated = typed.filter(({ collation, ignoresCase }) => collation ?? ignoresCase);
  // MySQL prefers a binary collation, and PostgreSQL compares citext with text as text.
  const chosen = collated.find(({ ignoresCase }) => !ignoresCase) ?? collated[0];
  const ignoresCase = context.isMysql && (chosen ? chosen.ignoresCase : true);
  return { ...TEXT, collation: chosen?.collation, ignoresCase };
}

function commonMoment(context: Context, types: ColumnType[]): ColumnType {
  const widest = types.find(({ hasZone }) => hasZone) ?? types.find(({ kind }) => kind !== 'date');
  const size = types.reduce((most, type) => Math.max(most, type.size ?? 0), 0);
  if (context.isCheck && types.some(({ hasZone }) => !hasZone !== !widest?.hasZone))
    context.assumeUtc();
  return widest
    ? { ...widest, size: context.isMysql ? size : undefined }
    : (types[0] as ColumnType);
}

export function commonType(context: Context, terms: Term[]): ColumnType {
  const present = terms.filter((term) => !isNull(term) || !term.literal);
  const types = present.map(({ type }) => type);
  const [first] = types;
  if (!first) return TEXT;
  if (types.every(isNumber)) return commonNumber(types);
  if (types.every(isString)) return commonString(context, present);
  if (types.every(isDated) || types.every(({ kind }) => kind === 'time'))
    return commonMoment(context, types);
  const isAlike = ({ kind, name }: ColumnType): boolean =>
    kind === first.kind && (kind !== 'text' || name === first.name);
  if (types.every(isAlike)) return first;
  throw mixed(types);
}

export function unify(context: Context, given: Term[]): { terms: Term[]; type: ColumnType } {
  const lead = given.find(({ literal }) => literal?.kind !== 'string' && literal?.kind !== 'null');
  const adapted = lead ? given.map((term) => adapt(context, term, lead.type)) : given;
  const type = commonType(context, adapted);
  const terms = adapted.map((term) => {
    const isTemporal = isDated(type) || type.kind === 'time';
    const isPadded = isChar(term.type) && !isChar(type) && !context.isMysql;
    return isTemporal || isPadded ? cast(context, term, type) : term;
  });
  return { terms, type };
}

/** For values that become one result. Which of them PostgreSQL pads depends on their order. */
export function unifyResults(context: Context, given: Term[]): ReturnType<typeof unify> {
  const types = given.filter(({ literal }) => !literal).map(({ type }) => type);
  if (!context.isMysql && types.some(isChar) && !types.every(isChar)) throw mixed(types);
  return unify(context, given);
}

/** The result of a choice among values, such as CASE. `write` gets their SQL. */
export function choice(context: Context, given: Term[], write: (sql: string[]) => string): Term {
  const isText = ({ literal }: Term): boolean => literal?.kind === 'string';
  // MySQL makes text of all values if one is.
  const isTextual = context.isMysql && given.some(isText);
  const values = given.map((term) =>
    isTextual && !isString(term.type) ? cast(context, term, TEXT) : term,
  );
  const { terms, type } = unifyResults(context, values);
  return { sql: write(terms.map(({ sql }) => sql)), type, ...flagsOf(terms) };
}

export function flagsOf(terms: Term[]): Pick<Term, 'isWide' | 'isInexact' | 'isComputed'> {
  return {
    isWide: terms.some((term) => term.isWide),
    isInexact: terms.some((term) => term.isInexact),
    isComputed: terms.some((term) => term.isComputed),
  };
}

function ignoresSpaces(context: Context, type: ColumnType): boolean {
  return context.isMysql ? !NO_PAD.test(type.collation ?? '') : isChar(type);
}

/** SQLite hands a collation up from any operand. */
function hasCollation({ sql, mayBeCaseless }: Term): boolean {
  return mayBeCaseless === true || sql.includes(' COLLATE ');
}

/** The SQL of a term by which rows are grouped or told apart. Its value stays as it is. */
export function grouped(context: Context, term: Term): string {
  const { sql, type, value } = term;
  if (!isString(type) || value !== undefined) return sql;
  if (type.ignoresCase && !type.labels) {
    if (!context.checksAscii) context.differs(ASCII_CASE);
    if (ignoresSpaces(context, type)) context.differs(SPACES);
    return `${context.checksAscii ? checkedAscii(term).sql : sql} COLLATE NOCASE`;
  }
  if (ignoresSpaces(context, type) && !type.labels) return `${sql} COLLATE RTRIM`;
  return hasCollation(term) ? `${sql} COLLATE BINARY` : sql;
}

function rankOfLabel({ sql }: Term, labels: string[]): string {
  const branches = labels.map((label, at) => `WHEN ${textSql(label)} THEN ${at + 1}`);
  // MySQL's empty string for a wrong value comes first.
  return `CASE ${sql} ${branches.join(' ')} WHEN '' THEN 0 END`;
}

function stringKeys(context: Context, terms: Term[], type: ColumnType, use: Use): string[] {
  const { labels, name, collation = '' } = type;
  if (use !== 'equality' && name === 'set') throw unsupported('the order of a set');
  if (use !== 'equality' && labels) return terms.map((term) => rankOfLabel(term, labels));
  if (use !== 'equality' && !BY_CODE_POINT.test(collation)) {
    if (use === 'order') throw unsupported("the order of text in the server's collation");
    context.differs("sorts text by code point, not by the server's collation");
  }
  const isPadded = ignoresSpaces(context, type);
  const hasEmpty = terms.length === 2 && terms.some(({ value }) => value === '');
  const collate = (all: string[], to: string): string[] =>
    all.map((sql, at) => (at === 0 ? `${sql} COLLATE ${to}` : sql));
  const plain = terms.map(({ sql }) => sql);
  if (!type.ignoresCase || hasEmpty) {
    if (isPadded) return collate(plain, 'RTRIM');
    const isCollated = terms.some(hasCollation);
    return isCollated ? collate(plain, 'BINARY') : plain;
  }
  const open = terms.filter(({ value }) => typeof value !== 'string' || /[^ -~]/.test(value));
  if (context.isCheck && open.some(({ value }) => typeof value === 'string'))
    throw unsupported('a comparison that ignores the case of letters beyond ASCII');
  if (!context.checksAscii) context.assumeAscii(open, ASCII_CASE);
  const checked = context.checksAscii ? checkedKeys(context, terms) : terms;
  const keys = checked.map(({ sql }) => sql);
  if (!isPadded) return collate(keys, 'NOCASE');
  // A join on trimmed columns could use no index.
  if (terms.every(({ sql }) => COLUMN_OF_QUERY.test(sql))) {
    if (use === 'equality') context.differs(SPACES);
    return collate(keys, 'NOCASE');
  }
  const isTrimmed = ({ value }: Term): boolean => typeof value === 'string' && !value.endsWith(' ');
  const trimmed = checked.map((term) => (isTrimmed(term) ? term.sql : `rtrim(${term.sql}, ' ')`));
  return collate(trimmed, 'NOCASE');
}

function checkExact(context: Context, terms: Term[]): void {
  if (terms.length < 2 || !terms.some((term) => term.isInexact)) return;
  // A float is on the same side of a constant that it can hold as its digits are.
  const isHeld = ({ value }: Term): boolean => Math.fround(Number(value)) === Number(value);
  const isFloat = ({ type }: Term): boolean => type.name === 'float';
  if (terms.every((term) => (term.value === undefined ? isFloat(term) : isHeld(term)))) return;
  context.decideByDigits();
}

/** SQL for each term, such that comparing the first with any other is as on the server. */
export function keysOf(context: Context, given: Term[], use: Use): string[] {
  const [only] = given;
  const { terms, type } =
    only && given.length === 1 ? { terms: given, type: only.type } : unify(context, given);
  terms.forEach(narrow);
  if (isString(type)) return stringKeys(context, terms, type, use);
  checkExact(context, terms);
  const isOpaque = type.kind === 'text' && type.name !== 'uuid';
  const isZoned = hasOffset(context, type);
  if (isOpaque || type.kind === 'json' || (isZoned && type.kind === 'time'))
    throw unsupported(`a comparison of values of the type ${type.name}`);
  if (type.kind === 'array' && (use !== 'equality' || !terms.some(({ value }) => value === '[]')))
    throw unsupported('a comparison of arrays');
  if (use !== 'equality') for (const term of terms) doubtOddYears(context, term);
  if (type.kind === 'time' && context.isMysql && use !== 'equality')
    return terms.map(({ sql }) => `CAST(replace(${sql}, ':', '') AS REAL)`);
  return terms.map((term) => (isZoned ? inUtc(term).sql : term.sql));
}

export function compare(context: Context, operator: string, left: Term, right: Term): Term {
  if (!COMPARISONS.has(operator)) throw unsupported(`the operator ${operator}`);
  const isEquality = operator === '=' || operator === '<>' || operator === '<=>';
  const keys = keysOf(context, [left, right], isEquality ? 'equality' : 'order');
  return truth(keys.join(operator === '<=>' ? ' IS ' : ` ${operator} `));
}
