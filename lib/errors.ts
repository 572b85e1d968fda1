import { inspect } from 'node:util';

/** What went wrong. docs/errors.md explains each. */
export type ErrorCode =
  | 'ABORTED'
  | 'AMBIGUOUS'
  | 'BUSY'
  | 'CLOSED'
  | 'COMPRESSED'
  | 'CONSTRAINT'
  | 'CORRUPT'
  | 'DECRYPTION'
  | 'DEFENSIVE'
  | 'DISK_FULL'
  | 'ENCODING'
  | 'FILE_NOT_FOUND'
  | 'FORBIDDEN'
  | 'INVALID_ARGUMENT'
  | 'IO'
  | 'LIMIT'
  | 'LOAD_FAILED'
  | 'MALFORMED'
  | 'NO_MEMORY'
  | 'NO_SUCH_COLUMN'
  | 'NO_SUCH_TABLE'
  | 'READONLY'
  | 'SECOND_LIBRARY'
  | 'SQL'
  | 'TRANSACTION_LOST'
  | 'TRUNCATED'
  | 'UNSUPPORTED'
  | 'WRONG_FORMAT';

interface Details {
  file?: string;
  line?: number;
  sqliteCode?: number;
  cause?: unknown;
}

const placeOf = (file?: string, line?: number): string =>
  [file, line && `line ${line}`].filter(Boolean).join(', ');

/**
 * Every failure but a cancellation, which is an `AbortError`.
 *
 * @example
 * if (error instanceof ImpexpError && error.code === 'CONSTRAINT') console.log(error.line);
 */
export class ImpexpError extends Error {
  override readonly name = 'ImpexpError';
  readonly code: ErrorCode;
  /** The input at fault, where an import has several. */
  declare readonly file?: string;
  /** The line of the input, from 1. */
  declare readonly line?: number;
  /** SQLite's extended result code, when SQLite was the one to fail. */
  declare readonly sqliteCode?: number;

  constructor(code: ErrorCode, message: string, { file, line, sqliteCode, cause }: Details = {}) {
    const place = placeOf(file, line);
    super(place ? `${place}: ${message}` : message, cause === undefined ? {} : { cause });
    this.code = code;
    if (file) this.file = file;
    if (line) this.line = line;
    if (sqliteCode) this.sqliteCode = sqliteCode;
  }
}

/** The message without the file and the line that it starts with. */
export function reasonOf({ message, file, line }: ImpexpError): string {
  const place = placeOf(file, line);
  return place ? message.slice(`${place}: `.length) : message;
}

/** Shaped like Node's own, whatever the signal's reason. */
export function abortError(signal: AbortSignal): Error {
  const error = new Error('The operation was aborted', { cause: signal.reason });
  return Object.assign(error, { name: 'AbortError', code: 'ABORT_ERR' });
}

/** Reads a property of whatever was thrown, which may come from another realm. */
export function fieldOf(error: unknown, name: 'code' | 'name' | 'message'): string | undefined {
  const field = (error as Record<string, unknown> | null | undefined)?.[name];
  return typeof field === 'string' ? field : undefined;
}

/** A value for a message. An object may hold secrets, so only its kind is told. */
export function describeValue(value: unknown): string {
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return inspect(value, { maxStringLength: 60 });
  if (Array.isArray(value)) return 'an array';
  const prototype = Object.getPrototypeOf(value) as object | null;
  const kind = fieldOf(prototype?.constructor, 'name');
  return kind && kind !== 'Object' ? `an instance of ${kind}` : 'an object';
}

export const messageOf = (error: unknown): string =>
  fieldOf(error, 'message') ?? (typeof error === 'string' ? error : describeValue(error));

const SYSTEM_CODES: Record<string, ErrorCode> = {
  ENOENT: 'FILE_NOT_FOUND',
  ENOSPC: 'DISK_FULL',
  EDQUOT: 'DISK_FULL',
  Z_BUF_ERROR: 'TRUNCATED',
  Z_DATA_ERROR: 'MALFORMED',
};

/** Wraps the failure of a file or a stream. `action` completes "cannot …". */
export function streamError(action: string, cause: unknown): Error {
  if (cause instanceof ImpexpError) return cause;
  const code = fieldOf(cause, 'code') ?? '';
  const hint = code.startsWith('Z_') ? 'the gzip data is damaged or cut off: ' : '';
  const message = `cannot ${action}: ${hint}${messageOf(cause)}`;
  return new ImpexpError(SYSTEM_CODES[code] ?? 'IO', message, { cause });
}

/** Makes a failure of `work` name its file, unless it names one already. */
export async function inFile<T>(file: string, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    if (!(error instanceof ImpexpError) || error.file !== undefined) throw error;
    const { code, line, sqliteCode, cause } = error;
    throw new ImpexpError(code, reasonOf(error), { file, line, sqliteCode, cause });
  }
}
