// Functions and operators of JSON, and of arrays, which are stored as JSON.
import { constant, textSql } from '../constants';
import type { Context } from '../context';
import { BOOLEAN, constantText, INTEGER, isString, JSON_TYPE, repeated, TEXT } from '../term';
import { unlessNull, type Term } from '../term';
import { unsupported } from '../untranslatable';
import { mysql, postgres, type Entry } from './entry';

export const JSON_OPERATORS = new Set(['->', '->>']);
/** Older versions of SQLite match a key as it is written, so it must need no escape. */
const PLAIN_KEY = /^[\w $@:+.-]+$/;
/** Without [0], which in MySQL finds any value that is no array, too. */
const MYSQL_PATH = /^\$(\.[A-Za-z_]\w*|\."[\w $@:+.-]+"|\[[1-9]\d{0,8}\])*$/;
/** Patterns of what MariaDB takes for JSON: any escape, and numbers such as 1. or 1e or a sign. */
const MARIADB_LAPSES = ['*\\[^"\\/bfnrtu]*', '*[0-9][.eE][^0-9]*', '*[^0-9A-Za-z]-[^0-9]*'];
const NO_SPACES = 'writes a JSON object or array that it takes as text without spaces';
const BINARY_TEXT = { ...TEXT, collation: 'utf8mb4_bin' };

function documentOf(context: Context, term: Term): string {
  // MariaDB's JSON is text.
  if (term.type.kind === 'json' || (context.isMysql && isString(term.type))) return repeated(term);
  throw unsupported(`a value of the type ${term.type.name} as JSON`);
}

function pathOf(context: Context, step: Term): string {
  const { value } = step;
  if (!context.isMysql && typeof value === 'bigint')
    return value < 0n ? `'$[#${value}]'` : `'$[${value}]'`;
  const written = constantText(step, 'a JSON path');
  if (!(context.isMysql ? MYSQL_PATH : PLAIN_KEY).test(written))
    throw unsupported(`the JSON path ${written}`);
  return textSql(context.isMysql ? written : `$."${written}"`);
}

/** SQLite's own ->> gives numbers for numbers and booleans, where the servers give text. */
function unquote(context: Context, term: Term): Term {
  if (term.type.kind !== 'json') throw unsupported('JSON_UNQUOTE of text');
  const json = repeated(term);
  const ofNull = context.isMysql ? '' : " WHEN 'null' THEN NULL";
  // An object or an array comes without the spaces that the servers write.
  if (context.isCheck) context.doubts.add(`json_type(${json}) IN ('object', 'array')`);
  else if (context.purpose !== 'index') context.differs(NO_SPACES);
  const sql = `CASE json_type(${json}) WHEN 'text' THEN ${json} ->> '$'${ofNull} ELSE ${json} END`;
  return { sql, type: context.isMysql ? BINARY_TEXT : TEXT };
}

export function jsonOperation(context: Context, operator: string, left: Term, right: Term): Term {
  const given = documentOf(context, left);
  // MariaDB finds nothing in text that is no JSON, where SQLite fails.
  const json = isString(left.type) ? `CASE WHEN json_valid(${given}) THEN ${given} END` : given;
  let sql = `(${json} -> ${pathOf(context, right)})`;
  // A jsonb that is a single value acts as an array of it.
  if (left.type.name === 'jsonb' && (right.value === 0n || right.value === -1n))
    sql = `CASE WHEN json_type(${json}) IN ('array', 'object') THEN ${sql} ELSE ${json} END`;
  const found = { sql, type: context.isMysql ? JSON_TYPE : left.type };
  return operator === '->' ? found : unquote(context, found);
}

function isValid(context: Context, arg: Term): Term {
  const json = documentOf(context, arg);
  const padded = `' ' || ${json} || ' '`;
  const lapses = context.isCheck ? MARIADB_LAPSES.map((each) => `${padded} GLOB '${each}'`) : [];
  // Before version 3.42 json_valid gives 0 for NULL.
  return { sql: unlessNull(arg, [`json_valid(${json})`, ...lapses].join(' OR ')), type: BOOLEAN };
}

function typeOf(context: Context, arg: Term): Term {
  const type = `json_type(${documentOf(context, arg)})`;
  const names = {
    text: 'string',
    integer: 'number',
    real: 'number',
    true: 'boolean',
    false: 'boolean',
  };
  const branches = Object.entries(names).map(([from, to]) => `WHEN '${from}' THEN '${to}'`);
  return { sql: `CASE ${type} ${branches.join(' ')} ELSE ${type} END`, type: TEXT };
}

function arrayLength({ sql, type }: Term): string {
  if (type.kind !== 'array') throw unsupported(`a value of the type ${type.name} as an array`);
  return `json_array_length(${sql})`;
}

function cardinality(context: Context, array: Term): Term {
  if (context.isCheck) context.doubts.add(`${repeated(array)} GLOB '[[][[]*'`);
  else context.differs('counts only the first dimension of an array');
  return { sql: arrayLength(array), type: INTEGER };
}

export const JSON_FUNCTIONS: Entry[] = [
  mysql('json_valid', [1, 1], isValid),
  mysql('json_extract', [2, 2], (context, arg, path) => jsonOperation(context, '->', arg, path)),
  mysql('json_unquote', [1, 1], unquote),
  mysql('json_array', [0, 0], () => constant('[]', JSON_TYPE)),
  mysql('json_object', [0, 0], () => constant('{}', JSON_TYPE)),
  postgres('json_build_array jsonb_build_array', [0, 0], () => constant('[]', JSON_TYPE)),
  postgres('json_build_object jsonb_build_object', [0, 0], () => constant('{}', JSON_TYPE)),
  postgres('json_typeof jsonb_typeof', [1, 1], typeOf),
  postgres('json_array_length jsonb_array_length', [1, 1], (context, arg) => {
    return { sql: `json_array_length(${documentOf(context, arg)})`, type: INTEGER };
  }),
  postgres('cardinality', [1, 1], cardinality),
  postgres('array_length', [2, 2], (_, array, dimension) => {
    if (dimension.value !== 1n) throw unsupported('a further dimension of an array');
    return { sql: `nullif(${arrayLength(array)}, 0)`, type: INTEGER };
  }),
];
