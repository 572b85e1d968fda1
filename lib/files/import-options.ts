// The options of importFile, and which of them each file gets.
import { formatOf, formatsWith } from '../formats';
import type { ImportCsvOptions } from '../formats/csv';
import type { ImportJsonOptions } from '../formats/json';
import type { ImportSqlOptions } from '../formats/sql';
import type { ImportXlsxOptions } from '../formats/xlsx';
import type { ImportXmlOptions } from '../formats/xml';
import { boolean, integer, misuse, oneOf } from '../options/checks';
import { jobSpecs, schemaSpec } from '../options/common';
import { parseOptions } from '../options/parse';
import type { Spec, SpecTable } from '../options/spec';
import { importFormats, SNAPSHOT } from './import-kinds';

type FormatOptions = ImportCsvOptions & ImportJsonOptions & ImportXmlOptions & ImportSqlOptions;

/** Each file gets those that its format knows. `table` defaults to each file's name. */
export interface ImportFileOptions
  extends
    Partial<Omit<FormatOptions, 'types'>>,
    Pick<ImportXlsxOptions, 'sheet' | 'range' | 'types'> {
  /** Default: as each file's name tells, or else its content. */
  format?:
    'sql' | 'csv' | 'tsv' | 'json' | 'jsonl' | 'ndjson' | 'xml' | 'xlsx' | 'xlsm' | 'db' | 'sqlite';
  /** Lets a script replace the objects that it defines, and a snapshot the whole database. */
  dropExisting?: boolean;
  /** The most that the zips of one import may unpack to. Default: 1 GiB. */
  maxUnpackedBytes?: number;
}

export type Given = Record<string, unknown>;

/** Those that belong to no format. */
export const importFileSpecs = {
  format: { rule: oneOf(...importFormats()) },
  maxUnpackedBytes: {
    rule: integer(1, Number.MAX_SAFE_INTEGER),
    flag: {
      usage: '--max-unpacked-bytes <n>',
      help: 'the most that a zip unpacks to',
      shownDefault: '1 GiB',
    },
  },
  ...jobSpecs,
} satisfies SpecTable;

const snapshotSpecs = { schema: schemaSpec, dropExisting: { rule: boolean } } satisfies SpecTable;

const specsOf = (kind: string): SpecTable =>
  kind === SNAPSHOT ? snapshotSpecs : (formatOf(kind).importer?.specs ?? {});

/** Passes what any format would. A default would count as given, so there is none. */
function specsOfAnyFormat(): SpecTable {
  const tables = formatsWith('importer').map(({ importer }) => importer?.specs ?? {});
  const merged: Record<string, Spec> = {};
  for (const [key, { rule }] of [...tables, snapshotSpecs].flatMap(Object.entries<Spec>)) {
    const earlier = merged[key]?.rule;
    const test = (value: unknown): boolean => rule.test(value) || earlier?.test(value) === true;
    merged[key] = { rule: { ...(earlier ?? rule), test } };
  }
  return { ...merged, ...importFileSpecs };
}

export const parseFileOptions = (options: ImportFileOptions): ImportFileOptions & Given =>
  parseOptions(options as ImportFileOptions & Given, specsOfAnyFormat());

/** An option that would do nothing is more likely a mistake than a wish. */
export function refuseUnused(given: Given, kinds: readonly string[]): void {
  const distinct = [...new Set(kinds)];
  const tables = [importFileSpecs, ...distinct.map(specsOf)];
  const isKnown = (key: string): boolean => tables.some((specs) => Object.hasOwn(specs, key));
  // Callers pass on their own switches, and one that is off asks for nothing.
  const isOff = (key: string): boolean =>
    given[key] === false && ['dryRun', 'dropExisting', 'trusted'].includes(key);
  const unused = Object.keys(given).find((key) => !isKnown(key) && !isOff(key));
  if (unused === undefined) return;
  const names = distinct.map((kind) => (kind === SNAPSHOT ? 'a snapshot' : kind));
  throw misuse(`the option ${unused} does not apply to ${names.join(' or ')}`);
}

/** What the file's extension implies, and those of the given options that its format knows. */
export function optionsFor(kind: string, given: Given): Given {
  const specs = specsOf(kind);
  const known = Object.entries(given).filter(([key]) => Object.hasOwn(specs, key));
  return { ...formatOf(kind).extensions[kind]?.importer, ...Object.fromEntries(known) };
}
