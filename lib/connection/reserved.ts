// On a synchronous driver, onProgress may run in the middle of a job's statement. better-sqlite3
// refuses every call then. node:sqlite refuses none, so csrc/job/tick.c stops writes, and this file
// stops what SQLite cannot: closing would free the connection under the running statement.
import { ImpexpError, messageOf } from '../errors';
import { override } from './override';

function refuse(): never {
  throw new ImpexpError('BUSY', 'the connection is busy executing a query for a job');
}

const REFUSING = { exec: refuse, close: refuse, deserialize: refuse, [Symbol.dispose]: refuse };

export function whileReserved(db: object, action: () => void): void {
  const restore = override(db, REFUSING);
  try {
    action();
  } finally {
    restore();
  }
}

/** Whether this is how a driver, SQLite or `whileReserved` turns down a call during a job. */
export const isRefusal = (error: unknown): boolean =>
  /busy executing a query|readonly database|transaction within a transaction/.test(
    messageOf(error),
  );
