// What the parts of the PostgreSQL reader share.
import type { Session } from '../session';
import type { Counters } from './rows/counters';
import type { Settings } from './settings';
import type { Source } from './text/source';
import type { Splitter } from './text/splitter';
import type { Transaction } from './transaction';

export interface Context {
  readonly session: Session;
  readonly settings: Settings;
  readonly source: Source;
  readonly splitter: Splitter;
  readonly counters: Counters;
  readonly transaction: Transaction;
  /** As the session's, but it never skips a FatalError, nor takes NEEDS_MORE for a fault. */
  reject(error: unknown): void;
}

/** Reads the rows of a COPY or an INSERT to their end. It goes on where it threw NEEDS_MORE. */
export interface RowReader {
  read(): void;
}
