// Checks a backup by restoring it.
import { writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { driverError } from '../connection/drivers';
import { findDriver, type Database, type DriverName } from '../connection/open';
import { Scratch } from '../connection/scratch';
import { fieldOf, ImpexpError } from '../errors';
import { importSql } from '../formats/sql';
import { badValue, name, pathOf, rule } from '../options/checks';
import { collationsSpec, hasCollation, type Collations } from '../options/collations';
import { jobSpecs } from '../options/common';
import { parseOptions } from '../options/parse';
import type { Specs } from '../options/spec';
import { restoreDatabase } from '../snapshot';
import type { Connection, JobOptions, Warning } from '../types';
import { checksumDatabase, type ChecksumOptions } from './checksum';
import { differencesOf, type Difference } from './differences';

export interface VerifyOptions extends ChecksumOptions {
  /** Gives the temporary connection the collations, functions and extensions that the schema needs. */
  prepare?: (connection: Connection) => unknown;
  /** What stands in for a missing collation while a dump is restored. Default: BINARY. */
  collations?: Collations;
}

export interface VerifyResult {
  /** Empty if the backup equals the database. */
  differences: Difference[];
  /** Of the database. Views count as tables. */
  tables: number;
  rows: number;
  warnings: Warning[];
}

const specs = {
  schema: { rule: name, default: 'main' },
  prepare: { rule: rule('a function', (value) => typeof value === 'function') },
  collations: collationsSpec,
  ...jobSpecs,
} satisfies Specs<VerifyOptions>;

/** Undefined for a driver that we cannot open a database with. */
function driverOf(db: Connection): DriverName | undefined {
  if ('parallelize' in db) return 'sqlite3';
  // libsql has the same methods, and a field of its own.
  if ('unsafeMode' in db && !('db' in db)) return 'better-sqlite3';
  return 'createSession' in db ? 'node:sqlite' : undefined;
}

/** A checksum leaves out the index of a virtual table, which a dump carries as plain rows. */
async function checkVirtualTables(copy: Database): Promise<void> {
  const virtual = await copy.all(
    "SELECT 1 FROM sqlite_master WHERE type = 'table' AND rootpage = 0",
  );
  if (virtual.length === 0) return;
  const rows = await copy.all('PRAGMA quick_check(1)').catch((cause: unknown) => {
    const error = driverError(cause, 'SQL');
    if (error.code !== 'SQL') throw error;
    return []; // A tokenizer or function is missing, which is no fault of the backup.
  });
  const verdict = String(rows[0]?.quick_check);
  if (/malformed|In RTree/.test(verdict))
    throw new ImpexpError('CORRUPT', `the backup is damaged: ${verdict}`);
}

/** The copy is thrown away, so BINARY may stand in unasked: it takes no two keys for the same. */
async function restoreDump(
  copy: Database,
  path: string,
  job: JobOptions,
  collations: Collations = {},
): Promise<Warning[]> {
  try {
    const { warnings } = await importSql(copy.connection, path, { ...job, collations });
    return warnings.filter(({ code }) => code !== 'COLLATION_REPLACED');
  } catch (error) {
    const message = fieldOf(error, 'message') ?? '';
    const missing = /no such collation sequence: (.+?); .* the option collations/s.exec(
      message,
    )?.[1];
    if (missing === undefined || hasCollation(collations, missing)) throw error;
    return restoreDump(copy, path, job, { ...collations, [missing]: 'BINARY' });
  }
}

async function restore(
  copy: Database,
  path: string,
  job: JobOptions,
  collations?: Collations,
): Promise<Warning[]> {
  // Any other name may be a snapshot's, and only restoreDatabase can look without harm to its locks.
  if (!/\.sql(\.gz|\.zst)?$/i.test(path))
    try {
      await restoreDatabase(copy.connection, path, job);
      return [];
    } catch (error) {
      if (fieldOf(error, 'code') !== 'WRONG_FORMAT') throw error;
    }
  const warnings = await restoreDump(copy, path, job, collations);
  await checkVirtualTables(copy);
  return warnings;
}

/** As verifyBackup, for a caller that may have to remove the temporary folder itself. */
export async function verifyWith(
  db: Connection,
  backup: string | URL,
  options: VerifyOptions,
  host: { driver?: DriverName; made?(folder: string): void },
): Promise<VerifyResult> {
  const { schema, prepare, collations, ...job } = parseOptions(options, specs);
  const path = pathOf(backup);
  if (path === undefined) throw badValue('the backup', 'a path or a file URL', backup);
  // First, so that the application has the least time to write.
  const ours = await checksumDatabase(db, { schema, ...job });
  const open = findDriver(host.driver ?? driverOf(db));
  const scratch = new Scratch();
  let copy: Database | undefined;
  try {
    const file = scratch.file('restored');
    host.made?.(dirname(file));
    writeFileSync(file, '');
    copy = await open(file, false);
    await copy.exec('PRAGMA foreign_keys = OFF; PRAGMA synchronous = OFF');
    await prepare?.(copy.connection);
    const warnings = await restore(copy, path, job, collations);
    const theirs = await checksumDatabase(copy.connection, job);
    const tables = Object.values(ours.tables);
    return {
      differences: differencesOf(ours, theirs),
      tables: tables.length,
      rows: tables.reduce((sum, { rows }) => sum + rows, 0),
      warnings: [...ours.warnings, ...warnings],
    };
  } finally {
    await copy?.close().catch(() => {}); // `prepare` may have left a statement open.
    await scratch.remove();
  }
}

/**
 * Restores a dump or a snapshot into a temporary database, and compares that with `db`.
 *
 * @example
 * const { differences } = await verifyBackup(db, 'backup.sql.gz');
 */
export const verifyBackup = (
  db: Connection,
  backup: string | URL,
  options: VerifyOptions = {},
): Promise<VerifyResult> => verifyWith(db, backup, options, {});
