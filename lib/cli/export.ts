// The export command.
import { misuse, quoteName } from '../options/checks';
import { fieldOf } from '../errors';
import { exportAs, formatOf } from '../formats';
import type { Destination, Progress, Result } from '../types';
import { reading, sqliteError } from './database';
import type { Database } from './drivers';
import { fileNamesFor } from './file-names';
import { fillFolder } from './folder';
import { count, reworded, size } from './messages';
import {
  STANDARD_STREAM,
  type Context,
  type ExportRequest,
  type Notice,
  type Options,
  type Success,
} from './request';
import { toStandardOutput } from './standard-streams';

type Tables = ExportRequest['tables'];
type Totals = Omit<Result, 'warnings'> & { warnings: Notice[] };
type Write = (to: Destination, options: Options) => Promise<Result>;

const MOST_LISTED = 20;

/** Without views, SQLite's own tables and those in which a virtual table keeps its data. */
async function allTables(db: Database, { options }: ExportRequest): Promise<Tables> {
  const schema = quoteName((options.schema as string | undefined) ?? 'main');
  const rows = await db.all(`PRAGMA ${schema}.table_list`).catch((error: unknown) => {
    throw sqliteError(error);
  });
  return rows
    .filter(({ type }) => type === 'table' || type === 'virtual')
    .map(({ name }) => name as string)
    .filter((name) => !/^sqlite_/i.test(name))
    .sort()
    .map((name) => ({ name }));
}

function listed(tables: Tables): string {
  const names = tables.slice(0, MOST_LISTED).map(({ name }) => name);
  if (tables.length > MOST_LISTED) names.push('…');
  return names.join(', ') || 'no tables';
}

/** The options that choose the rows of an export to one file. */
async function selection(db: Database, request: ExportRequest): Promise<Options> {
  const { database, format, options, tables: named } = request;
  if (formatOf(format).holds === 'database') return named.length > 0 ? { tables: named } : {};
  if (options.query !== undefined) return {};
  const tables = named.length > 0 ? named : await allTables(db, request);
  const [only] = tables;
  if (only && tables.length === 1) return { table: only.name, where: only.where };
  if (!only) throw misuse(`${database} has no tables; give a view with --table, or --query`);
  throw misuse(
    `a ${format} file holds one table; choose one of ${listed(tables)} with --table, ` +
      `or give a folder and --format ${format} for a file each`,
  );
}

async function toFolder(
  request: ExportRequest,
  context: Context,
  tables: Tables,
  write: Write,
): Promise<Totals> {
  const extension = `.${request.format}${request.options.gzip ? '.gz' : ''}`;
  const files = fileNamesFor(
    tables.map(({ name }) => name),
    extension,
  );
  const total: Totals = { rows: 0, bytes: 0, warnings: [] };
  const onProgress = ({ rows, bytes }: Progress): void =>
    context.job.onProgress({ rows: total.rows + rows, bytes: total.bytes + bytes });
  await fillFolder(request, context, files, async (path, i) => {
    const { name, where } = tables[i] as Tables[number];
    const result = await write(path, { table: name, where, onProgress }).catch((error: unknown) => {
      throw reworded(error, (message) =>
        message.includes(name) ? message : `${name}: ${message}`,
      );
    });
    total.rows += result.rows;
    total.bytes += result.bytes;
    for (const warning of result.warnings)
      total.warnings.push({ ...warning, message: `${name}: ${warning.message}` });
    if (files[i] !== name + extension)
      total.warnings.push({ message: `the table ${name} is in ${files[i]}` });
  });
  return total;
}

async function exportFrom(
  db: Database,
  request: ExportRequest,
  context: Context,
): Promise<Success> {
  const { file, format, options } = request;
  const write: Write = (to, own) =>
    exportAs(format, db.connection, to, { ...options, ...context.job, ...own });
  const success = ({ rows, bytes, warnings }: Totals, place: string): Success => {
    const isPacked = options.gzip ?? (!request.isFolder && /\.gz$/i.test(file));
    const amount = `${size(bytes)}${isPacked ? ' before gzip' : ''}`;
    return { summary: `Exported ${count(rows, 'row')} (${amount}) to ${place}`, warnings };
  };
  if (request.isFolder) {
    // All the files show the database at one moment.
    await db.exec('BEGIN');
    const tables = request.tables.length > 0 ? request.tables : await allTables(db, request);
    const result = await toFolder(request, context, tables, write);
    return success(result, `${count(tables.length, 'file')} in ${file}`);
  }
  const rows = await selection(db, request);
  if (file !== STANDARD_STREAM) return success(await write(file, rows), file);
  const result = await toStandardOutput((stream) => write(stream, { ...rows, end: false }));
  return success(result, 'standard output');
}

export const runExport = (request: ExportRequest, context: Context): Promise<Success> =>
  reading(request, (db) =>
    exportFrom(db, request, context).catch(async (error: unknown) => {
      if (fieldOf(error, 'code') !== 'NO_SUCH_TABLE') throw error;
      const tables = listed(await allTables(db, request));
      throw reworded(error, (message) => `${message}; ${request.database} has ${tables}`);
    }),
  );
