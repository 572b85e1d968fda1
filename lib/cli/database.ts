// A command's database, from opening to closing.
import { existsSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { driverError } from '../connection/drivers';
import { fieldOf, ImpexpError } from '../errors';
import { Link } from '../connection/link';
import { findDriver, type Database, type Opener } from '../connection/open';
import { extensionOfName } from '../formats';
import type { Connection } from '../types';
import { fileError } from './messages';
import { IN_MEMORY, type Common, type Context } from './request';

/** SQLite keeps a database of this name in memory while it fits, and deletes it on closing. */
const TEMPORARY = '';

const filesOf = (path: string): string[] =>
  ['-journal', '-wal', '-shm', ''].map((suffix) => path + suffix);

/** A driver's error without the code that node-sqlite3 puts in front. */
export function sqliteError(cause: unknown): ImpexpError {
  const { code, message } = driverError(cause, 'SQL');
  return new ImpexpError(code, message.replace(/^SQLITE_\w+: /, ''), { cause });
}

function openError({ database }: Common, cause: unknown): Error {
  const { code, message } = sqliteError(cause);
  let advice = '';
  if (code === 'CORRUPT' && extensionOfName(database)) advice = '; the database comes first';
  if (code === 'READONLY' && existsSync(`${database}-journal`))
    advice = '; an interrupted write must be undone first, by any program that may write to it';
  return new ImpexpError(code, `cannot open ${database}: ${message}${advice}`);
}

/** Unlike load(), this leaves file access off. */
export const turnOnUnicode = (connection: Connection): Promise<unknown> =>
  Link.to(connection).load({ unicode: true });

async function using<T>(
  open: Opener,
  request: Common,
  readOnly: boolean,
  work: (db: Database) => Promise<T>,
): Promise<T> {
  const { database, busyTimeout } = request;
  const refuse = (cause: unknown): never => {
    throw openError(request, cause);
  };
  const isFile = database !== IN_MEMORY;
  try {
    if (isFile && statSync(database).isDirectory()) throw new Error('it is a folder');
  } catch (cause) {
    throw fileError(`open ${database}`, cause);
  }
  // An absolute path is never taken for a URI.
  const db = await open(isFile ? resolve(database) : TEMPORARY, readOnly && isFile).catch(refuse);
  try {
    await db.exec(`PRAGMA busy_timeout = ${busyTimeout}; PRAGMA schema_version`).catch(refuse);
    if (request.unicode) await turnOnUnicode(db.connection);
    return await work(db);
  } finally {
    await db.close();
  }
}

export const reading = async <T>(request: Common, work: (db: Database) => Promise<T>): Promise<T> =>
  using(findDriver(request.driver), request, true, work);

/** Whether the file is new. Only this can tell for sure, since another program may be making it. */
function create(database: string): boolean {
  try {
    writeFileSync(database, '', { flag: 'wx', mode: 0o644 });
    return true;
  } catch (cause) {
    if (fieldOf(cause, 'code') === 'EEXIST') return false;
    throw fileError(`create ${database}`, cause);
  }
}

/** Another import may have started on the same new file. */
const isUsedByOthers = (open: Opener, request: Common): Promise<boolean> =>
  using(open, { ...request, busyTimeout: 0, unicode: false }, false, async (db) => {
    await db.exec('BEGIN IMMEDIATE');
    return (await db.all('SELECT 1 FROM sqlite_master LIMIT 1')).length > 0;
  }).catch((error: unknown) => sqliteError(error).code === 'BUSY');

/** Creates the database if need be, and then removes it again unless `work` succeeds. */
export async function writing<T>(
  request: Common,
  context: Context,
  work: (db: Database) => Promise<T>,
): Promise<T> {
  const open = findDriver(request.driver);
  const wouldStayEmpty = request.options.dryRun === true && !existsSync(request.database);
  if (wouldStayEmpty || request.database === IN_MEMORY)
    return using(open, { ...request, database: IN_MEMORY }, false, work);
  const made = create(request.database) ? filesOf(request.database) : [];
  for (const path of made) context.made(path);
  try {
    return await using(open, request, false, work);
  } catch (error) {
    if (made.length > 0 && !(await isUsedByOthers(open, request)))
      for (const path of made) rmSync(path, { force: true });
    throw error;
  }
}
