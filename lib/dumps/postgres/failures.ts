// The errors that the PostgreSQL reader throws.
import { ImpexpError } from '../../errors';
import type { ColumnType } from '../model';
import { SHOWN_CHARACTERS } from '../tokens';

/** Thrown where the bytes so far do not tell; the reader waits, and starts the piece again. */
export const NEEDS_MORE = new Error('more input is needed');

/** Skipping what caused it would leave wrong rows, or lose the place in the script. */
export class FatalError extends ImpexpError {}

export const cutOff = (what: string, line: number): ImpexpError =>
  new FatalError('TRUNCATED', `the script is cut off: ${what}`, { line });

export const malformed = (message: string, line: number): ImpexpError =>
  new ImpexpError('MALFORMED', message, { line });

export const unsupported = (message: string, line: number): ImpexpError =>
  new ImpexpError('UNSUPPORTED', message, { line });

export const shown = (text: string): string => JSON.stringify(text.slice(0, SHOWN_CHARACTERS));

export function badValue(text: string, type: ColumnType, line: number): ImpexpError {
  const size = type.size === undefined ? '' : `(${type.size}${type.scale ? `,${type.scale}` : ''})`;
  return malformed(`${shown(text)} is not a value of the type ${type.name}${size}`, line);
}
