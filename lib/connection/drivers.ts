// The little that we need of a driver, through its public methods alone.
import type { EventEmitter } from 'node:events';
import { access } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { isMainThread } from 'node:worker_threads';
import { fieldOf, ImpexpError, messageOf, type ErrorCode } from '../errors';
import { hasMethod, notAConnection } from './not-a-connection';
import { RightOfWay, type Scheduler } from './right-of-way';

/** Tells from outside the driver how far a statement is. */
export interface Watch {
  hasBegun: () => boolean;
  hasRun: () => boolean;
}

export interface Driver {
  /** The driver's own object. */
  readonly db: object;
  /** Whether calls block the event loop. */
  readonly isSync: boolean;
  /** Whether the application's code can safely run in the middle of a statement. */
  readonly allowsCallbacks: boolean;
  readonly mayHaveAuthorizer: boolean;
  exec(sql: string, watch?: Watch): Promise<void>;
  /** Runs statements that change nothing, where the driver allows more of those than of others. */
  read?(statements: readonly string[]): Promise<void>;
  /** Loads an extension while `marker` is a prepared statement on the connection. */
  loadExtension(path: string, marker: string): Promise<void>;
}

type Callback = (error?: Error | null) => void;

interface CallbackDatabase extends EventEmitter, Scheduler {
  readonly open?: boolean;
  exec(sql: string, done?: Callback): void;
  prepare(sql: string, done: Callback): { finalize(done: Callback): void };
  loadExtension(path: string, done: Callback): void;
}

interface SyncDatabase {
  exec(sql: string): void;
  prepare(sql: string): { all(): unknown };
  loadExtension(path: string): void;
}

/** Opening takes no lock, so it is quick once a thread has begun it. */
const OPENING_MILLISECONDS = 1000;

const call = (start: (done: Callback) => void): Promise<void> =>
  new Promise((resolve, reject) => start((error) => (error ? reject(error) : resolve())));

// node-sqlite3 aborts the whole process if a worker is terminated while a callback is due.
async function execWithoutCallback(
  db: CallbackDatabase,
  way: RightOfWay,
  sql: string,
  { hasBegun, hasRun }: Watch,
): Promise<void> {
  const errors: Error[] = [];
  const note = (error: Error): number => errors.push(error);
  const poll = async (): Promise<void> => {
    while (errors.length === 0 && !hasRun()) await setTimeout(1);
  };
  db.on('error', note).exec(sql);
  await way.claim(poll(), () => errors.length > 0 || hasBegun());
  db.off('error', note);
  if (errors[0]) throw errors[0];
}

/** A connection that failed to open looks like one that is opening, and never answers a call. */
async function unlessNeverOpened(db: CallbackDatabase, answer: Promise<void>): Promise<void> {
  if (db.open !== false) return answer;
  const answered = new AbortController();
  // The thread pool starts its work in order, and the opening was there first.
  const passThroughPool = (): Promise<void> => access(process.execPath).catch(() => {});
  const watch = async (): Promise<void> => {
    await passThroughPool();
    await setTimeout(OPENING_MILLISECONDS, undefined, { signal: answered.signal });
    await passThroughPool();
    if (db.open) return answer;
    throw new ImpexpError('CLOSED', 'the connection failed to open; see the error that it gave');
  };
  return Promise.race([answer, watch()]).finally(() => answered.abort());
}

function nodeSqlite3(db: CallbackDatabase): Driver {
  const way = new RightOfWay(db);
  async function load(path: string, marker: string): Promise<void> {
    let statement: ReturnType<CallbackDatabase['prepare']> | undefined;
    let isPrepared = false;
    const prepared = call((done) => {
      statement = db.prepare(marker, (error) => {
        isPrepared = !error;
        done(error);
      });
    });
    // Queued at once, so that it comes before whatever the application asks for next. The marker
    // goes inside the callback, because a close may be next in the queue.
    const loading = call((done) =>
      db.loadExtension(path, (error) => {
        if (isPrepared) statement?.finalize(() => {});
        done(error);
      }),
    );
    // The marker is prepared only once the connection is open, and nothing is overtaken before.
    const claim = (): Promise<void> => way.claim(loading);
    loading.catch(() => {});
    const loaded = prepared.then(claim, claim);
    await Promise.allSettled([prepared, loaded]);
    await Promise.all([prepared, loaded]);
  }
  return {
    db,
    isSync: false,
    allowsCallbacks: false,
    mayHaveAuthorizer: false,
    // Only exec is exclusive: with any other call, the application's writes would join an import.
    exec(sql, watch) {
      if (watch && !isMainThread) return execWithoutCallback(db, way, sql, watch);
      const running = call((done) => db.exec(sql, done));
      return way.claim(running, watch?.hasBegun);
    },
    loadExtension: (path, marker) => unlessNeverOpened(db, load(path, marker)),
  };
}

const markers = new WeakMap<object, object>();

const synchronous = (db: SyncDatabase): Driver => ({
  db,
  isSync: true,
  // libsql aborts the process if any of its queries starts inside another.
  allowsCallbacks: !hasMethod(db, 'syncUntil'),
  mayHaveAuthorizer: 'setAuthorizer' in db,
  exec: (sql) =>
    call((done) => {
      db.exec(sql);
      done();
    }),
  // Beside an open iterator, better-sqlite3 refuses exec but runs a query.
  read:
    'unsafeMode' in db
      ? (statements) =>
          call((done) => {
            for (const sql of statements) db.prepare(sql).all();
            done();
          })
      : undefined,
  loadExtension: (path, marker) =>
    call((done) => {
      markers.set(db, db.prepare(marker)); // Or the garbage collector might finalize it.
      db.loadExtension(path);
      done();
    }),
});

export function driverFor(db: unknown): Driver {
  const has = (method: string): boolean => hasMethod(db, method);
  // The promise wrapper `sqlite` holds a node-sqlite3 connection.
  if (has('getDatabaseInstance')) {
    const inner = (db as { getDatabaseInstance(): unknown }).getDatabaseInstance();
    if (!inner)
      throw new ImpexpError('CLOSED', 'the connection is not open; await db.open() first');
    return driverFor(inner);
  }
  if (!has('exec') || !has('prepare')) throw notAConnection(db);
  if (!has('loadExtension'))
    throw new ImpexpError(
      'UNSUPPORTED',
      'this driver cannot load extensions; node:sqlite can from Node 22.13',
    );
  return has('parallelize') ? nodeSqlite3(db as CallbackDatabase) : synchronous(db as SyncDatabase);
}

// Drivers have no codes for the first three, and node:sqlite has no names for SQLite's.
const CAUSES: [RegExp, ErrorCode, string?][] = [
  [
    /is not open|is closed|has closed|a closed database/,
    'CLOSED',
    'the connection is closed; open it, and await each job before closing it',
  ],
  [
    /extension loading is not allowed|not authorized$/,
    'FORBIDDEN',
    'the connection forbids extensions; in node:sqlite, open it with { allowExtension: true } and leave enableLoadExtension on',
  ],
  [/busy executing a query/, 'BUSY', 'the connection is busy; finish any open iterator first'],
  [/is locked/, 'BUSY'],
  [/not a database|malformed/, 'CORRUPT'],
  [/readonly database/, 'READONLY'],
  [/no such table/, 'NO_SUCH_TABLE'],
  [/no such column/, 'NO_SUCH_COLUMN'],
  [/out of memory/, 'NO_MEMORY'],
  [/interrupted/, 'ABORTED'],
  [/not authorized to use/, 'FORBIDDEN'],
];

export function driverError(cause: unknown, fallback: ErrorCode): ImpexpError {
  if (fieldOf(cause, 'name') === 'ImpexpError') return cause as ImpexpError;
  const message = messageOf(cause);
  const [, code = fallback, advice = message] = CAUSES.find(([sign]) => sign.test(message)) ?? [];
  return new ImpexpError(code, advice, { cause });
}
