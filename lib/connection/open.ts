// Finds a driver and opens a database with it, in the same way whichever it is.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { fieldOf, ImpexpError, messageOf } from '../errors';
import type { Connection } from '../types';

/** In the order of preference: only the first can stop inside a statement. */
export const DRIVERS = ['sqlite3', 'better-sqlite3', 'node:sqlite'] as const;
export type DriverName = (typeof DRIVERS)[number];

export type Row = Record<string, unknown>;

export interface Database {
  /** The driver's own object. */
  connection: Connection;
  exec(sql: string): Promise<unknown>;
  all(sql: string): Promise<Row[]>;
  close(): Promise<unknown>;
}

/** The file must exist. */
export type Opener = (path: string, readOnly: boolean) => Promise<Database>;

type Done<T = void> = (error: Error | null, result: T) => void;

interface NodeSqlite3 {
  OPEN_READONLY: number;
  OPEN_READWRITE: number;
  OPEN_FULLMUTEX: number;
  Database: new (
    path: string,
    mode: number,
    done: Done,
  ) => {
    exec(sql: string, done?: Done): void;
    all(sql: string, done: Done<Row[]>): void;
    close(done: Done): void;
  };
}

interface SyncDatabase {
  exec(sql: string): void;
  prepare(sql: string): { all(): Row[]; setReadBigInts?(on: boolean): void };
  close(): void;
}

type SyncClass<Extra = unknown> = new (path: string, options: object) => SyncDatabase & Extra;

const later = <T>(action: () => T): Promise<T> => Promise.resolve().then(action);

const synchronous = (db: SyncDatabase): Database => ({
  connection: db,
  exec: (sql) => later(() => db.exec(sql)),
  all: (sql) =>
    later(() => {
      const statement = db.prepare(sql);
      statement.setReadBigInts?.(true); // Or node:sqlite refuses a large integer.
      return statement.all();
    }),
  close: () => later(() => db.close()),
});

const adapters: Record<DriverName, (module: unknown) => Opener> = {
  sqlite3: (module) => (path, readOnly) =>
    new Promise((resolve, reject) => {
      const sqlite3 = module as NodeSqlite3;
      const access = readOnly ? sqlite3.OPEN_READONLY : sqlite3.OPEN_READWRITE;
      const db = new sqlite3.Database(path, access | sqlite3.OPEN_FULLMUTEX, (error) => {
        if (error) return reject(error);
        resolve({
          connection: db,
          exec: promisify((sql: string, done: Done) => db.exec(sql, done)),
          all: promisify((sql: string, done: Done<Row[]>) => db.all(sql, done)),
          close: promisify((done: Done) => db.close(done)),
        });
      });
    }),
  'better-sqlite3'(module) {
    const Better = module as SyncClass<{ unsafeMode(on: boolean): void }>;
    // It loads its binary on first use, and one that is missing should let the next driver try.
    new Better(':memory:', {}).close();
    return (path, readonly) =>
      later(() => {
        const db = new Better(path, { readonly, fileMustExist: true });
        db.unsafeMode(true);
        return synchronous(db);
      });
  },
  'node:sqlite'(module) {
    const { DatabaseSync } = module as { DatabaseSync: SyncClass };
    const options = {
      allowExtension: true,
      defensive: false,
      enableDoubleQuotedStringLiterals: true,
    };
    return (path, readOnly) =>
      later(() => synchronous(new DatabaseSync(path, { readOnly, ...options })));
  },
};

function howToGet(driver?: DriverName): string {
  if (driver === 'node:sqlite') return 'it needs Node 22.13 or later';
  if (driver) return `run "npm install ${driver}"`;
  return 'run "npm install sqlite3" or "npm install better-sqlite3", or use Node 22.13 or later';
}

/** Looks from this package and then from the current folder. */
export function findDriver(wanted?: DriverName): Opener {
  const problems = new Set<string>();
  for (const name of wanted ? [wanted] : DRIVERS)
    for (const from of [__filename, resolve('index.js')]) {
      try {
        return adapters[name](createRequire(from)(name));
      } catch (error) {
        const [reason] = messageOf(error).split('\n');
        const isAbsent =
          fieldOf(error, 'code') === 'ERR_UNKNOWN_BUILTIN_MODULE' ||
          reason === `Cannot find module '${name}'`;
        if (!isAbsent) problems.add(`\n${name} is installed but does not load: ${reason}`);
      }
    }
  const what = wanted ? `the driver ${wanted} is not available` : 'no SQLite driver is available';
  throw new ImpexpError('LOAD_FAILED', `${what}; ${howToGet(wanted)}${[...problems].join('')}`);
}
