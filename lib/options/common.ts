// The options of every job, of every import and of every export.
import { encoding } from '../io/encodings';
import type { JobOptions } from '../types';
import { boolean, integer, name, oneOf, rule } from './checks';
import { notSent, type Specs } from './spec';

export interface ImportOptions extends JobOptions {
  /** Such as `shift_jis`. Default: as the bytes show; docs/encodings.md says how. */
  encoding?: string;
  /** `skip` carries on past a bad statement or row and lists it in `warnings`. Default: `fail`. */
  onError?: 'fail' | 'skip';
}

export interface CompressionOptions {
  /** Default: whether the path ends in `.gz`. */
  gzip?: boolean;
  /** Needs Node 22.15. Default: whether the path ends in `.zst`. */
  zstd?: boolean;
  /** From 1, the fastest, to 9, or to 19 for zstd. */
  level?: number;
}

export interface ExportOptions extends JobOptions, CompressionOptions {
  /** Whether to end a stream afterwards, and to destroy it on failure. Default: true. */
  end?: boolean;
}

/** Higher ones need more memory than a reader may be willing to use. */
const MOST_ZSTD_LEVEL = 19;

function isSignal(value: unknown): boolean {
  const signal = value as AbortSignal | null;
  return typeof signal?.aborted === 'boolean' && typeof signal.addEventListener === 'function';
}

export const jobSpecs = {
  signal: { rule: { expected: 'an AbortSignal', test: isSignal, isLive: true }, send: notSent },
  onProgress: { rule: rule('a function', (value) => typeof value === 'function'), send: notSent },
} satisfies Specs<JobOptions>;

export const importSpecs = {
  encoding: {
    rule: encoding,
    flag: {
      usage: '--encoding <name>',
      help: 'such as shift_jis; by default as the bytes show',
    },
    // runImport names the encoding that the native side will meet, which may be a converted one.
    send: notSent,
  },
  onError: {
    rule: oneOf('fail', 'skip'),
    default: 'fail',
    flag: { usage: '--on-error <action>', help: 'at a bad row or statement' },
    send: (action) => [['skips', BigInt(action === 'skip')]],
  },
  ...jobSpecs,
} satisfies Specs<ImportOptions>;

export const compressionSpecs = {
  gzip: {
    rule: boolean,
    flag: [
      { usage: '--gzip', help: 'compress with gzip, whatever the name' },
      { usage: '--no-gzip', help: 'do not use gzip, whatever the name' },
    ],
    send: notSent,
  },
  zstd: {
    rule: boolean,
    flag: [
      { usage: '--zstd', help: 'compress with zstd, whatever the name' },
      { usage: '--no-zstd', help: 'do not use zstd, whatever the name' },
    ],
    send: notSent,
  },
  level: {
    rule: integer(1, MOST_ZSTD_LEVEL),
    flag: { usage: '--level <n>', help: 'of compression: 1 (fastest) to 9, or to 19 for zstd' },
    send: notSent,
  },
} satisfies Specs<CompressionOptions>;

export const exportSpecs = {
  ...jobSpecs,
  ...compressionSpecs,
  end: { rule: boolean, default: true, send: notSent },
} satisfies Specs<ExportOptions>;

/** Without a default, because SQLite looks for a bare table name in every schema. */
export const schemaSpec = {
  rule: name,
  flag: { usage: '--schema <name>', help: "SQLite's name for the database", shownDefault: 'main' },
};
