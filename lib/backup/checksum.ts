// A database's checksum. docs/backups.md fixes how it is computed, for all releases.
import { runExport } from '../io/run-export';
import { name } from '../options/checks';
import { jobSpecs } from '../options/common';
import { parseOptions } from '../options/parse';
import type { Specs } from '../options/spec';
import type { Connection, JobOptions, Warning } from '../types';
import { Digests, newHash, PARTS, type Digested, type Part, type TableType } from './digests';

export interface ChecksumOptions extends JobOptions {
  /** `main` (the default), `temp` or the name of an attached database. */
  schema?: string;
}

export interface TableChecksum {
  type: TableType;
  rows: number;
  /** SHA-256 in hex, over all of the parts. */
  checksum: string;
  parts: Record<Part, string>;
}

export interface DatabaseChecksum {
  /** SHA-256 in hex, over the two numbers and all tables. */
  checksum: string;
  userVersion: number;
  applicationId: number;
  /** Tables and views, by name. */
  tables: Record<string, TableChecksum>;
  warnings: Warning[];
}

const specs = {
  schema: { rule: name, default: 'main' },
  ...jobSpecs,
} satisfies Specs<ChecksumOptions>;

const hashOf = (text: string): string => newHash().update(text).digest('hex');

function summarize({ type, rows, hashes }: Digested): TableChecksum {
  const entries = PARTS.map((part) => [part, (hashes[part] ?? newHash()).digest('hex')]);
  const parts = Object.fromEntries(entries) as TableChecksum['parts'];
  return { type, rows, checksum: hashOf(Object.values(parts).join('')), parts };
}

/**
 * Hashes the schema and every value, table by table, whatever the page layout or text encoding.
 *
 * @example
 * const { checksum, tables } = await checksumDatabase(db);
 */
export async function checksumDatabase(
  db: Connection,
  options: ChecksumOptions = {},
): Promise<DatabaseChecksum> {
  const parsed = parseOptions(options, specs);
  const digests = new Digests();
  const { warnings } = await runExport(db, digests, 'checksum', { ...parsed, end: true }, specs);
  const { userVersion, applicationId } = digests;
  const tables = digests.tables
    .sort((a, b) => Buffer.compare(a.name, b.name))
    .map((table) => [table.name.toString(), summarize(table)] as const);
  const lines = [`${userVersion} ${applicationId}`, ...tables.map(([, table]) => table.checksum)];
  return {
    checksum: hashOf(lines.map((line) => `${line}\n`).join('')),
    userVersion,
    applicationId,
    tables: Object.fromEntries(tables),
    warnings,
  };
}
