// Reads as little of a script as it takes to tell its dialect.
import type { Job } from '../connection/job';
import { ImpexpError, type ErrorCode } from '../errors';
import { inspect } from '../io/input';
import type { ImportOptions } from '../options/common';
import type { Source, Warning } from '../types';
import { detectDialect, hasSqliteSigns, type Verdict } from './detect';
import type { DialectName } from './model';
import { scriptBytes } from './script-bytes';

const PIECE_BYTES = 64 * 1024;
/** How SQLite fails at what it cannot read. A backslash before a quote leaves the quote open. */
const MISREADINGS: readonly ErrorCode[] = ['SQL', 'WRONG_FORMAT', 'TRUNCATED', 'NO_SUCH_TABLE'];
/** As the native side counts lines. */
const LINE_END = /\r\n?|\n/g;

export const DOUBT: Warning = {
  code: 'DIALECT_ASSUMED',
  message:
    'the script was run as SQLite, which keeps backslashes and takes 0x for a number; if it is from MySQL, set the option dialect',
};

export const isMisreading = ({ code }: ImpexpError): boolean => MISREADINGS.includes(code);

/** The text from the start of `line`. Only its ASCII matters. */
async function pieceAt(chunks: AsyncIterable<Buffer>, line: number): Promise<string> {
  let linesLeft = line - 1;
  let piece = '';
  let wasReturn = false;
  for await (const chunk of chunks) {
    const text = chunk.toString('latin1', wasReturn && chunk[0] === 0x0a ? 1 : 0);
    wasReturn = linesLeft > 0 && text.endsWith('\r');
    LINE_END.lastIndex = 0;
    while (linesLeft > 0 && LINE_END.test(text)) linesLeft--;
    if (linesLeft === 0) piece += text.slice(LINE_END.lastIndex);
    if (piece.length >= PIECE_BYTES) break;
  }
  return piece.slice(0, PIECE_BYTES);
}

/** Nothing if the script cannot be read: the import itself says why. */
async function readPiece(job: Job, from: Source, line: number, encoding?: string): Promise<string> {
  const { inputBytes } = job;
  try {
    return await inspect(job, from, async (raw) =>
      pieceAt((await scriptBytes(raw, encoding)).chunks, line),
    );
  } catch (error) {
    job.signal.throwIfAborted();
    if (error instanceof ImpexpError && !['CLOSED', 'LOAD_FAILED'].includes(error.code)) return '';
    throw error;
  } finally {
    job.inputBytes = inputBytes;
  }
}

/** An archive holds SQL among its bytes. The native side says what it is. */
const isArchive = (head: string): boolean =>
  /^(PGDMP|SQLite format 3|toc\.dat\0|PK)|^[^]{257}ustar[\0 ]/.test(head);

/** `stated` is the option `dialect`. */
export async function examine(
  job: Job,
  from: Source,
  { dialect: stated, encoding, onError }: ImportOptions & Pick<Verdict, 'dialect'>,
): Promise<Verdict> {
  if (stated === 'sqlite') return { dialect: stated };
  const head = await readPiece(job, from, 1, encoding);
  if (isArchive(head)) return { dialect: 'sqlite' };
  if (stated) return { dialect: stated };
  const verdict = detectDialect(head);
  // SQLite can skip a server's stray statements, where the server would skip SQLite's tables.
  const isCertain = verdict.dialect !== undefined && !verdict.mayBeSqlite;
  return onError === 'skip' && isCertain && hasSqliteSigns(head) ? { dialect: 'sqlite' } : verdict;
}

/** The server whose signs stand at the statement where SQLite failed with `error`, or after it. */
export async function serverAtFailure(
  job: Job,
  from: Source,
  error: unknown,
  encoding?: string,
): Promise<DialectName | undefined> {
  if (!(error instanceof ImpexpError) || !isMisreading(error) || !error.line) return undefined;
  const { dialect } = detectDialect(await readPiece(job, from, error.line, encoding), true);
  return dialect === 'sqlite' ? undefined : dialect;
}
