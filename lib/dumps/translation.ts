// Reads a server's scripts, and leaves the two files that the native side runs.
import { setImmediate } from 'node:timers/promises';
import type { Job } from '../connection/job';
import { ImpexpError, reasonOf, type ErrorCode } from '../errors';
import { readChunks } from '../io/input';
import type { ImportOptions } from '../options/common';
import type { Connection, Source, Warning } from '../types';
import { Catalog } from './catalog';
import { readExisting, warnOfKept } from './existing';
import type { DialectName } from './model';
import type * as Mysql from './mysql';
import { writePlan } from './plan';
import type * as Postgres from './postgres';
import { scriptBytes } from './script-bytes';
import type { Dialect, DumpWarningCode, Session } from './session';
import { Spool } from './spool';
import { MAX_ROW_BYTES } from './tokens';
import { Window } from './window';

export interface DumpOptions extends ImportOptions {
  dropExisting?: boolean;
}

/** As the native side has it. Skipped rows count apart, so that they hide no object. */
const MAX_WARNINGS = 100_000;
/** Those that the native side skips too. Any other leaves the rest of the script in doubt. */
const SKIPPABLE: readonly ErrorCode[] = [
  'AMBIGUOUS',
  'CONSTRAINT',
  'MALFORMED',
  'NO_SUCH_COLUMN',
  'NO_SUCH_TABLE',
  'SQL',
  'UNSUPPORTED',
];
const NEW_LINE = Buffer.from('\n');

/* eslint-disable @typescript-eslint/no-require-imports -- Only the one in use is loaded. */
function createDialect(name: DialectName, session: Session): Dialect {
  if (name === 'mysql') return (require('./mysql') as typeof Mysql).createMysql(session);
  return (require('./postgres') as typeof Postgres).createPostgres(session);
}
/* eslint-enable @typescript-eslint/no-require-imports */

/** Several scripts are read as one, whose lines are counted through. */
export class Translation implements Session {
  readonly catalog: Catalog;
  readonly output: Spool;
  readonly skips: boolean;
  readonly mayGuess: boolean;
  isGuessing = false;
  isDecoded = false;
  /** The script has backslashes that the server takes for escapes, and SQLite would keep. */
  mayHaveEscapes = false;
  readonly convertedFrom?: string;
  readonly warnings: Warning[] = [];
  /** For each script that was begun: how many lines and rows came before it. */
  readonly starts: { lines: number; rows: number }[] = [];
  readonly #job: Job;
  readonly #encoding?: string;
  readonly #name: DialectName;
  #dialect?: Dialect;
  /** Some script was in UTF-16 or UTF-32, from which raw bytes cannot be had back. */
  #isWide = false;
  #skippedCount = 0;
  #otherCount = 0;

  constructor(job: Job, name: DialectName, options: DumpOptions, canStartOver = false) {
    this.#job = job;
    this.#encoding = options.encoding;
    this.#name = name;
    if (!/^(utf|ucs)/i.test(options.encoding ?? 'utf-8')) this.convertedFrom = options.encoding;
    this.skips = options.onError === 'skip';
    // A fault that is skipped would not show a wrong guess.
    this.mayGuess = canStartOver && !this.skips;
    this.catalog = new Catalog(name);
    this.catalog.replacesAll = options.dropExisting === true;
    this.output = new Spool(job.scratch);
  }

  /** It is made once the first bytes have settled `isDecoded`. */
  get dialect(): Dialect {
    return (this.#dialect ??= createDialect(this.#name, this));
  }

  /** After a failure: whether to start over with one that does not guess. */
  get mayHaveGuessedWrong(): boolean {
    return this.isGuessing && !this.#job.signal.aborted;
  }

  warn(code: DumpWarningCode, line: number, message: string): void {
    this.#add({ code, message, ...(line > 0 && { line }) }, ++this.#otherCount);
  }

  reject(error: unknown): void {
    if (!this.skips || !(error instanceof ImpexpError) || !SKIPPABLE.includes(error.code))
      throw error;
    const { line } = error;
    const message = reasonOf(error);
    this.#add({ code: 'SKIPPED', message, ...(line && { line }) }, ++this.#skippedCount);
  }

  /** Holds the job's turn, so that no other job changes the tables that it goes by. Returns the paths of the rows and of the plan. */
  async run(db: Connection, scripts: readonly Source[]): Promise<{ rows: string; plan: string }> {
    const job = this.#job;
    await job.takeTurn();
    job.beginTranslating();
    try {
      await readExisting(db, this.catalog, job.signal);
      for (const script of scripts) await this.#read(script);
      this.#dialect?.finish?.();
      this.output.finish();
      warnOfKept(this);
      if (this.#isWide && this.#name === 'mysql') this.#warnOfRawBytes();
      return { rows: this.output.rows.path, plan: await writePlan(job, this, this.output) };
    } catch (error) {
      job.signal.throwIfAborted();
      throw error;
    } finally {
      this.output.close();
    }
  }

  async #read(script: Source): Promise<void> {
    const isFirst = this.starts.length === 0;
    this.starts.push({ lines: isFirst ? 0 : this.dialect.reader.line, rows: this.output.rowCount });
    const { chunks, isConverted } = await scriptBytes(
      readChunks(this.#job, script),
      this.#encoding,
    );
    this.isDecoded = isConverted || this.#encoding !== undefined;
    this.#isWide ||= isConverted && this.convertedFrom === undefined;
    const { reader } = this.dialect;
    const window = new Window((bytes, isLast) => reader.read(bytes, isLast));
    if (!isFirst) window.add(NEW_LINE);
    for await (const chunk of chunks) {
      this.mayHaveEscapes ||= this.#name === 'mysql' && chunk.includes('\\');
      window.add(chunk);
      if (window.unused > MAX_ROW_BYTES)
        throw new ImpexpError('LIMIT', `a row or statement is longer than ${MAX_ROW_BYTES} bytes`, {
          line: reader.line,
        });
      await setImmediate(); // Bytes in memory would never let a signal or progress through.
      this.#job.signal.throwIfAborted();
    }
    window.end();
  }

  /** mysqldump writes a BLOB's bytes as they are, and a conversion takes them for text. */
  #warnOfRawBytes(): void {
    const { tables, existing } = this.catalog;
    for (const table of [...tables, ...existing.values()].filter(({ hasRows }) => hasRows))
      for (const { name, line } of table.columns.filter(({ type }) => type.kind === 'binary')) {
        const message = `the column ${name} of ${table.name} may have changed when the script was saved as Unicode text, unless it was dumped with --hex-blob`;
        this.warn('VALUES_CHANGED', line, message);
      }
  }

  #add(warning: Warning, count: number): void {
    if (count <= MAX_WARNINGS) this.warnings.push(warning);
    if (count !== MAX_WARNINGS + 1) return;
    const message = 'there were more warnings than are listed';
    this.warnings.push({ ...warning, code: 'TOO_MANY_WARNINGS', message });
  }
}
