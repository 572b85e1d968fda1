// What the parts of a translation share, and what each asks of the others.
//
//   bytes → reader ┬ rows ──────────────────────────→ output ┐
//                  └ tokens → statements → catalog → schema  ┴→ the native script runner
import type { Catalog } from './catalog';
import type { Cursor } from './cursor';
import type { ColumnType, DialectName, Literal, Value } from './model';
import type { Output } from './output';

export type DumpWarningCode =
  | 'CASE_SENSITIVE'
  | 'NOT_RUN'
  | 'NUMBERS_AS_TEXT'
  | 'OBJECT_CHANGED'
  | 'OBJECT_LEFT_OUT'
  | 'OBJECT_RENAMED'
  | 'VALUES_CHANGED';

export interface Session {
  /** A reader may take a long INSERT for a plain one, since the script can be read again. */
  readonly mayGuess?: boolean;
  /** It is inside such an INSERT, so a failure may be due to the guess. */
  isGuessing?: boolean;
  readonly dialect: Dialect;
  readonly catalog: Catalog;
  readonly output: Output;
  /** The option `encoding` was given, so the bytes are UTF-8 by now, whatever the script says. */
  readonly isDecoded: boolean;
  /** That option, unless it names a form of Unicode. */
  readonly convertedFrom?: string;
  /** The option `onError` is `skip`. */
  readonly skips: boolean;
  /** `message` names the object. */
  warn(code: DumpWarningCode, line: number, message: string): void;
  /** Throws `error`, unless bad statements and rows are to be skipped and this one can be. */
  reject(error: unknown): void;
}

/** Takes a script piece by piece. */
export interface ScriptReader {
  /** Of the first byte that it has not used. */
  readonly line: number;
  /**
   * Handles the whole statements and rows at the start of `bytes`, and returns how many bytes it
   * used. The rest comes again with more after it, and `bytes` is not valid after the call. With
   * `isLast` it uses all or throws.
   */
  read(bytes: Buffer, isLast: boolean): number;
}

/** One for each import, since it holds the script's settings and types. */
export interface Dialect {
  readonly name: DialectName;
  readonly reader: ScriptReader;
  /** Reads a type, as a column's definition or a cast has it. */
  parseType(cursor: Cursor): ColumnType;
  /**
   * What the server would store in a column of that type, in the form that SQLite is to have.
   * A number that SQLite would round is a string. Throws if the server would refuse it.
   */
  toValue(literal: Literal, type: ColumnType, line: number): Value;
  /** MySQL's modes PIPES_AS_CONCAT and so on, in upper case. */
  hasMode(mode: string): boolean;
  /** Called once, after the last script. */
  finish?(): void;
}
