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
  /** Which input it is about, where an import has several. */
  file?: string;
}

export interface Result {
  /** Data rows; for `importSql`, the rows changed. */
  rows: number;
  /** Before compression. */
  bytes: number;
  warnings: Warning[];
}

export interface Column {
  name: string;
  /** As the table declares it; empty if it has none. */
  type: string;
}

/** An integer is a bigint only where a number could not hold it. */
export type Value = number | bigint | string | Buffer | null;

/** What an import into a table tells. */
export interface TableResult extends Result {
  /** All of the table's columns. */
  columns: Column[];
  /** Whether the import made the table, or in a dry run would have. */
  created: boolean;
  /** Only in a dry run: the first ten rows as they were read, in the columns that they can fill. */
  preview?: Record<string, Value>[];
}

export interface JobOptions {
  /** Stops the job, leaving the database and the target file as they were. */
  signal?: AbortSignal;
  /** Called a few times a second, and once at the end. */
  onProgress?: (progress: Progress) => void;
}

/** What an export uses of a web `WritableStream`, whichever typings describe that. */
export interface WebDestination {
  readonly locked: boolean;
  getWriter(): {
    readonly closed: Promise<unknown>;
    write(chunk: Uint8Array): Promise<void>;
    close(): Promise<void>;
    abort(reason?: unknown): Promise<void>;
    releaseLock(): void;
  };
}

/** A path, a file URL, a Writable or a web WritableStream. */
export type Destination = string | URL | NodeJS.WritableStream | WebDestination;

// The web's sources go by their shapes, which fit the DOM's declarations and Node's alike.

/** A ReadableStream of bytes or strings. */
export interface WebStream {
  readonly locked: boolean;
  cancel(reason?: unknown): Promise<void>;
  getReader(): {
    read(): Promise<{ done: boolean; value?: unknown }>;
    cancel(reason?: unknown): Promise<void>;
  };
}

/** A Blob or a File. */
export interface WebBlob {
  readonly size: number;
  stream(): object;
}

/** A Response or a Request. */
export interface WebBody {
  readonly body: object | null;
  readonly bodyUsed: boolean;
  readonly ok?: boolean;
  readonly status?: number;
  readonly statusText?: string;
}

/** A path, a file URL, bytes, chunks such as a Readable gives, or one of the web's sources. */
export type Source =
  | string
  | URL
  | Uint8Array
  | ArrayBufferLike
  | AsyncIterable<Uint8Array | string>
  | WebStream
  | WebBlob
  | WebBody;
