// Which rows a CSV, JSON or XML export holds.
import { types } from 'node:util';
import { badValue, isRecord, misuse, name, rule } from './checks';
import { settingsOf, type NativeValue, type Setting } from '../native';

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

export const rowsRules = {
  table: name,
  schema: name,
  where: name,
  query: name,
  params: {
    ...rule('an array or an object', (value) => Array.isArray(value) || isRecord(value)),
    inherits: (_: string, member: unknown) => isParameter(member),
  },
};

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

/** All of a call's options as settings. */
export function rowsSettings(format: string, options: Rows): Setting[] {
  const { table, query, params = [] } = options;
  if ((table === undefined) === (query === undefined))
    throw misuse('give either the option table or the option query');
  for (const key of ['schema', 'where'] as const)
    if (query !== undefined && options[key] !== undefined)
      throw misuse(`the option ${key} needs the option table`);
  const isList = Array.isArray(params);
  const bound = Object.entries(isList ? Array.from(params) : params).flatMap(
    ([key, given]): Setting[] => {
      const value = parameterValue(key, given);
      if (isList) return [['param', value]];
      return [
        ['paramName', key.replace(/^[:@$]/, '')],
        ['paramValue', value],
      ];
    },
  );
  return [['format', format], ...settingsOf(options), ...bound];
}
