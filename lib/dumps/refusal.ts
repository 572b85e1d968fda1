// A translated statement may find only as it runs that SQLite cannot give it the server's meaning.
import { ImpexpError } from '../errors';

/** SQLite quotes it in its own error. */
export const REFUSAL =
  'this statement changes rows and cannot be run, because it relies on the case or accents of text beyond ASCII';

export function explainRefusal(error: unknown): unknown {
  if (!(error instanceof ImpexpError) || !error.message.includes(REFUSAL)) return error;
  return new ImpexpError('UNSUPPORTED', REFUSAL, { line: error.line, file: error.file });
}
