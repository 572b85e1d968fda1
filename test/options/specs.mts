// A table of specs compiles only if it agrees with its interface.
import type { Format } from '../../dist/formats/format.js';
import { importCsv } from '../../dist/index.js';
import { boolean, name, oneOf } from '../../dist/options/checks.js';
import type { Specs } from '../../dist/options/spec.js';

type Table = Specs<{ table: string; mode?: 'a' | 'b' }>;
const table = { rule: name, isRequired: true } as const;
const rule = oneOf('a', 'b');

export const tables: Table[] = [
  { table, mode: { rule, default: 'a' } },
  // @ts-expect-error An option has no spec.
  { table },
  // @ts-expect-error A spec has no option.
  { table, mode: { rule }, other: { rule } },
  // @ts-expect-error The rule is for another type.
  { table, mode: { rule: boolean } },
  // @ts-expect-error The rule lacks a choice.
  { table, mode: { rule: oneOf('a') } },
  // @ts-expect-error The rule has a choice too many.
  { table, mode: { rule: oneOf('a', 'b', 'c') } },
  // @ts-expect-error The default is no choice.
  { table, mode: { rule, default: 'c' } },
  // @ts-expect-error A required option is not marked.
  { table: { rule: name }, mode: { rule } },
];

export const importOnly: Format = {
  title: 'LOG',
  holds: 'table',
  extensions: { log: {} },
  importer: { run: importCsv, specs: {} },
};
