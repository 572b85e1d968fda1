// Which rows a CSV, JSON or XML export holds.
import { types } from 'node:util';
import type { NativeValue, Setting } from '../native';
import { badValue, isRecord, misuse, name } from './checks';
import { schemaSpec } from './common';
import { once } from './flag-values';
import type { Specs } from './spec';

export type Parameter = number | bigint | string | boolean | Uint8Array | null;

interface TableRows {
  /** A table or view. The name is exact, never a pattern. */
  table: string;
  /** `main`, `temp` or the name of an attached database. */
  schema?: string;
  /** A bare condition, such as `total > 10`. */
  where?: string;
  query?: never;
}

interface QueryRows {
  /** A statement that returns rows and changes nothing. */
  query: string;
  table?: never;
  schema?: never;
  where?: never;
}

export type Rows = (TableRows | QueryRows) & {
  /** For the placeholders in `query` or `where`: in order, or by name. */
  params?: readonly Parameter[] | Readonly<Record<string, Parameter>>;
};

const isParameter = (value: unknown): boolean =>
  value === null ||
  types.isUint8Array(value) ||
  ['boolean', 'number', 'bigint', 'string'].includes(typeof value);

function parameterValue(key: string, value: unknown): NativeValue {
  if (typeof value === 'boolean') return BigInt(value);
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : value;
  if (typeof value === 'bigint' && BigInt.asIntN(64, value) === value) return value;
  if (typeof value === 'string' || value === null || types.isUint8Array(value)) return value;
  throw badValue(
    `params[${key}]`,
    'a number, a 64-bit bigint, a string, a boolean, bytes or null',
    value,
  );
}

function sendParams(params: NonNullable<Rows['params']>): Setting[] {
  if (Array.isArray(params))
    return params.map((given, i) => ['param', parameterValue(String(i), given)]);
  return Object.entries(params).flatMap(([key, given]): Setting[] => [
    ['paramName', key.replace(/^[:@$]/, '')],
    ['paramValue', parameterValue(key, given)],
  ]);
}

function parseParams(text: string): unknown {
  let isRounded = false;
  let value: unknown;
  try {
    value = JSON.parse(text, (_, item: unknown) => {
      isRounded ||= Number.isInteger(item) && !Number.isSafeInteger(item);
      return item;
    });
  } catch {
    // Refused below.
  }
  if (!Array.isArray(value) && !isRecord(value))
    throw misuse('Expected JSON such as [10, "a"] or {"least": 10}.');
  if (isRounded) throw misuse('Write a number past 2^53 in the SQL itself.');
  return value;
}

// The command line has its own --table and --where, because it takes several tables.
export const rowsSpecs = {
  table: { rule: name },
  schema: schemaSpec,
  where: { rule: name },
  query: {
    rule: name,
    flag: {
      usage: '-q, --query <sql>',
      help: 'export the rows of a query',
      parse: once,
      conflicts: ['table', 'where', 'schema'],
    },
  },
  params: {
    rule: {
      expected: 'an array or an object',
      test: (value) => Array.isArray(value) || isRecord(value),
      inherits: (_, member) => isParameter(member),
    },
    flag: {
      usage: '--params <json>',
      help: 'an array or object of values for placeholders',
      parse: parseParams,
    },
    send: sendParams,
  },
} satisfies Specs<Rows>;

/** No condition starts with the keyword: a column of that name would need quotes. */
export function checkWhere(condition: string): void {
  if (/^\s*where(?![\w$]|\P{ASCII})/iu.test(condition))
    throw misuse('the option where takes a bare condition; leave out the WHERE at its start');
}

/** Takes absent options for empty ones, so that the error can name the missing table. */
export const orEmpty = <Options extends object>(options = {} as Options): Options => options;

/** Refuses the options that exclude each other. */
export function checkRows(options: Rows): void {
  const { table, query } = options;
  if (table === undefined && query === undefined)
    throw misuse('the option table is missing; give either the option table or the option query');
  if (table !== undefined && query !== undefined)
    throw misuse('give either the option table or the option query');
  for (const key of ['schema', 'where'] as const)
    if (query !== undefined && options[key] !== undefined)
      throw misuse(`the option ${key} needs the option table`);
}
