// SQLite knows case only in ASCII. So an UPDATE or a DELETE that relies on case checks the text that
// it meets, and fails where the server might have changed other rows.
import { idsIn, placeholderOf } from '../names';
import { REFUSAL } from '../refusal';
import { textSql } from './constants';
import type { Context } from './context';
import { repeated, type Term } from './term';
import { unsupported } from './untranslatable';

const BEYOND_ASCII = /[^ -~]/;
const ASCII = String.fromCharCode(...Array.from({ length: 0x5f }, (_, at) => 0x20 + at));
/** Of a longer list of constants, any is taken to be near. */
const MOST_CONSTANTS = 20;
const TABLE_COLUMN = /^(t\d+)\.\0\d+\0$/;
/** The blocks of Unicode with letters that have a case, apart from Latin-1. */
const CASED = '\u0100-\u058f\u10a0-\u13ff\u1c80-\u2dff\ua640-\uabbf\ufb00-\ufb17\uff21-\uff5a';
const CASED_SUPPLEMENT = '\u{10400}-\u{1e943}';

const isConstant = ({ value }: Term): boolean => value !== undefined;
const isBeyond = (sql: string): string => `${sql} GLOB '*[^ -~]*'`;

/** Outside a trigger SQL cannot raise an error, but a bad JSON path is quoted in one. */
const refusal = (sql: string): string =>
  `json_extract('{}', ${textSql(REFUSAL)} || substr(${sql}, 1, 0))`;

function failingIf(doubt: string, term: Term): Term {
  const sql = repeated(term);
  return { ...term, sql: `CASE WHEN ${doubt} THEN ${refusal(sql)} ELSE ${sql} END` };
}

/** Texts that differ before either leaves ASCII differ on the server too. */
function startsLike(sql: string, constant: string): string {
  const start = textSql(constant.split(BEYOND_ASCII, 1)[0] ?? '');
  const size = `min(length(${start}), length(${sql}) - length(ltrim(${sql}, ${textSql(ASCII)})))`;
  return `substr(${sql}, 1, ${size}) = substr(${start}, 1, ${size}) COLLATE NOCASE`;
}

function doubtAgainst(sql: string, constants: string[]): string {
  const hasBeyond = constants.some((constant) => BEYOND_ASCII.test(constant));
  const differs = `${sql} COLLATE NOCASE NOT IN (${constants.map(textSql).join(', ')})`;
  const doubts = hasBeyond ? [differs] : [isBeyond(sql)];
  if (constants.length <= MOST_CONSTANTS) {
    const near = constants.map((constant) => startsLike(sql, constant));
    doubts.push(`(${near.join(' OR ')})`);
  }
  return doubts.join(' AND ');
}

/** A join on checked values could use no index, so its column is checked beforehand. */
function checksFirst(context: Context, { sql }: Term): boolean {
  const { catalog, skips } = context.session;
  const [id] = idsIn(sql);
  // A failed check that is skipped would not stop the statement after it.
  if (skips || !TABLE_COLUMN.test(sql)) return false;
  for (const table of [...catalog.tables, ...catalog.existing.values()]) {
    const column = table.columns.find((each) => each.id === id);
    if (!column) continue;
    const name = placeholderOf(column);
    const from = placeholderOf(table);
    context.checks.add(`SELECT ${refusal(name)} FROM ${from} WHERE ${isBeyond(name)}`);
    return true;
  }
  return false;
}

/** For a term whose comparison with any other text ignores case and accents. */
export function checkedAscii(term: Term): Term {
  if (!isConstant(term)) return failingIf(isBeyond(repeated(term)), term);
  if (typeof term.value !== 'string' || !BEYOND_ASCII.test(term.value)) return term;
  throw unsupported('a comparison that ignores the case of letters beyond ASCII');
}

/** For terms of which the first is compared with each other one. */
export function checkedKeys(context: Context, terms: Term[]): Term[] {
  const open = terms.filter((term) => !isConstant(term));
  const constants = terms.flatMap(({ value }) => (typeof value === 'string' ? [value] : []));
  const [only] = open;
  if (only && open.length === 1 && constants.length > 0 && (only === terms[0] || !terms[2])) {
    const checked = failingIf(doubtAgainst(repeated(only), constants), only);
    return terms.map((term) => (term === only ? checked : term));
  }
  const isJoin = new Set(open.map(({ sql }) => TABLE_COLUMN.exec(sql)?.[1])).size > 1;
  return terms.map((term) => (isJoin && checksFirst(context, term) ? term : checkedAscii(term)));
}

/** For the operand of a LIKE with a pattern in ASCII. `test` follows it in SQLite. */
export function checkedOperand(operand: Term, pattern: string, test: string): Term {
  const sql = repeated(operand);
  const start = pattern.split(/[%_\\]/, 1)[0] ?? '';
  return failingIf(`${doubtAgainst(sql, [start])} AND NOT ${sql} ${test}`, operand);
}

/** For the argument of `lower` or `upper`. */
export function checkedCase(name: string, term: Term): Term {
  const latin = name === 'lower' ? 'À-Þ' : 'µß-ÿ';
  return failingIf(`${repeated(term)} GLOB '*[${latin}${CASED}${CASED_SUPPLEMENT}]*'`, term);
}
