// The options of every job, of every import and of every export.
import { encoding } from '../io/encodings';
import type { JobOptions } from '../types';
import { boolean, name, oneOf, rule } from './checks';
import { notSent, type Specs } from './spec';

export interface ImportOptions extends JobOptions {
  /** Such as `shift_jis`. Default: as the bytes show; docs/encodings.md says how. */
  encoding?: string;
  /** `skip` carries on past a bad statement or row and lists it in `warnings`. Default: `fail`. */
  onError?: 'fail' | 'skip';
}

export interface ExportOptions extends JobOptions {
  /** Default: whether the path ends in `.gz`. */
  gzip?: boolean;
  /** Whether to end a stream afterwards, and to destroy it on failure. Default: true. */
  end?: boolean;
}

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

export const exportSpecs = {
  ...jobSpecs,
  gzip: {
    rule: boolean,
    flag: [
      { usage: '--gzip', help: 'compress, whatever the name' },
      { usage: '--no-gzip', help: 'do not compress, whatever the name' },
    ],
    send: notSent,
  },
  end: { rule: boolean, default: true, send: notSent },
} satisfies Specs<ExportOptions>;

/** Without a default, because SQLite looks for a bare table name in every schema. */
export const schemaSpec = {
  rule: name,
  flag: { usage: '--schema <name>', help: "SQLite's name for the database", shownDefault: 'main' },
};
