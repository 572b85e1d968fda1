// What passes between the main thread, which has the terminal and the signals, and the worker
// thread, which has the database.
import type { DriverName } from '../connection/open';
import type { JobOptions, Progress, Warning } from '../types';

export const DEFAULT_BUSY_MILLISECONDS = 5000;

/** Of a plotted line: ten for each pixel of the default width. */
export const DEFAULT_POINTS = 8000;

/** The file name of standard input and standard output. */
export const STANDARD_STREAM = '-';

/** The name of a database that is no file. */
export const IN_MEMORY = ':memory:';

/** By the library's names, and for the library to check. */
export type Options = Record<string, unknown>;

export interface Common {
  database: string;
  file: string;
  driver?: DriverName;
  busyTimeout: number;
  unicode?: boolean;
  options: Options;
}

export interface ExportRequest extends Common {
  command: 'export';
  /** One of the format's extensions. */
  format: string;
  /** None means all, unless the options hold a query. */
  tables: { name: string; where?: string }[];
}

export interface ImportRequest extends Common {
  command: 'import';
  /** `file` is the first of them. */
  files: string[];
  foreignKeys: boolean;
}

export interface PlotRequest extends Common {
  command: 'plot';
}

export interface VerifyRequest extends Common {
  command: 'verify';
}

export type Request = ExportRequest | ImportRequest | PlotRequest | VerifyRequest;

export interface Context {
  job: Required<JobOptions>;
  /** Names what the command has just made, to be removed should it have to be killed. */
  made(path: string): void;
  /** Resolves once every signal that has come so far has reached `job.signal`. */
  hearSignals(): Promise<void>;
}

/** The command line shows no codes, so its own warnings need none. */
export type Notice = Omit<Warning, 'code'>;

export interface Success {
  summary: string;
  /** Lines that come before the summary. */
  details?: string[];
  /** For standard output, and safe to print. */
  output?: string;
  warnings: Notice[];
}

export interface Failure {
  code?: string;
  /** Whether the reader of the output has left, which is no failure of ours. */
  isClosedPipe?: boolean;
  message: string;
}

/** From the supervisor. */
export type Order = 'stop' | 'pong';

/** From the worker. */
export type Report =
  | { kind: 'progress'; progress: Progress }
  | { kind: 'made'; path: string }
  | { kind: 'ping' }
  | ({ kind: 'success' } & Success)
  | ({ kind: 'failure' } & Failure);
