// The codes of warnings. Those of one format stand in that format's file.
import type { FormatWarningCode } from './formats';

/** Of more than one kind of job. */
type GeneralWarningCode =
  | 'CHANGED_DURING_EXPORT'
  | 'COLUMN_RENAMED'
  | 'EMPTY_AS_NULL'
  | 'ENCODING_GUESSED'
  | 'FILE_RENAMED'
  | 'FILE_IGNORED'
  | 'INVALID_TEXT'
  | 'NEEDS_COLLATION'
  | 'NEEDS_FUNCTION'
  | 'NOT_RUN'
  | 'ROWS_REORDERED'
  | 'SKIPPED'
  | 'TABLE_GUESSED'
  | 'TABLE_SHARED'
  | 'TOO_MANY_WARNINGS';

/** Of any import into a table. */
type TableWarningCode =
  | 'AMBIGUOUS_NUMBERS'
  | 'DATES_KEPT'
  | 'DECIMAL_GUESSED'
  | 'GENERATED_IGNORED'
  | 'NO_KEY'
  | 'NULL_GUESSED'
  | 'NUMBERS_AS_TEXT'
  | 'NUMBERS_ROUNDED'
  | 'OBJECTS_DROPPED'
  | 'OPTION_IGNORED'
  | 'REPLACE_CASCADED'
  | 'REPLACE_RESET_COLUMNS'
  | 'ROWS_IGNORED'
  | 'TEXT_IN_NUMBERS'
  | 'THOUSANDS_GUESSED'
  | 'TYPE_IS_NUMERIC';

/** What a warning is about. The manual explains each. */
export type WarningCode = GeneralWarningCode | TableWarningCode | FormatWarningCode;
