// The public types that imports and exports share.
import type { WarningCode } from './warnings';

/** A node-sqlite3 `Database`, a better-sqlite3 `Database` or a `node:sqlite` `DatabaseSync`. */
export interface Connection {
  exec(sql: string): unknown;
}

export interface Progress {
  rows: number;
  /** Before compression. */
  bytes: number;
  /** The size of an import's input. */
  totalBytes?: number;
}

/** Something that was guessed, skipped or changed. docs/errors.md lists the codes. */
export interface Warning {
  code: WarningCode;
  message: string;
  line?: number;
}

export interface Result {
  /** Data rows; for `importSql`, the rows changed. */
  rows: number;
  /** Before compression. */
  bytes: number;
  warnings: Warning[];
}

export interface JobOptions {
  /** Stops the job, leaving the database and the target file as they were. */
  signal?: AbortSignal;
  /** Called a few times a second, and once at the end. */
  onProgress?: (progress: Progress) => void;
}

/** A path, a file URL or a stream. */
export type Destination = string | URL | NodeJS.WritableStream;

/** A path, a file URL, bytes, or chunks such as a Readable gives. */
export type Source = string | URL | Uint8Array | AsyncIterable<Uint8Array | string>;
