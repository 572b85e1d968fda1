// What a format tells the rest of the library about itself.
import type { Job } from '../connection/job';
import type { ChosenTable } from '../files/export-tables';
import type { UnpackLimit } from '../files/unpack-limit';
import type { Setting } from '../native';
import type { SpecTable } from '../options/spec';
import type { Connection, Destination, Result, Source } from '../types';

export type Direction = 'importer' | 'exporter';

interface Converter<Place> {
  /** The typed call. It checks its options against `specs` itself. */
  run: (db: Connection, place: Place, options: never) => Promise<Result>;
  specs: SpecTable;
}

/** What the native side reads into one table: a whole file, or such as a workbook's sheet. */
export interface Piece {
  path: string;
  /** Follows the file's name in messages. */
  label?: string;
  /** Its table unless the options name one. Default: the file's name. */
  table?: string;
  /** For the native reader, beside those of the options. */
  settings?: Setting[];
}

export interface Importer extends Converter<Source> {
  /** Throws if parsed options contradict each other. */
  check?: (options: never) => void;
  /** For a file that holds several tables. It unpacks them to the job's scratch folder. */
  expand?: (job: Job, path: string, options: object, limit: UnpackLimit) => Promise<Piece[]>;
}

export interface Exporter extends Converter<Destination> {
  /** For a file that can hold several tables, though `run` writes one. Default: all tables. */
  runTables?: (
    db: Connection,
    to: Destination,
    options: object,
    tables?: readonly ChosenTable[],
  ) => Promise<Result>;
}

export interface Format {
  /** For help and messages. */
  title: string;
  /** Whether a file holds the rows of one table, or a whole database. */
  holds: 'table' | 'database';
  /** Each is also a name for `--format`, and may imply options. */
  extensions: Record<
    string,
    Partial<Record<Direction, Record<string, unknown>>> & { isImportOnly?: boolean }
  >;
  importer?: Importer;
  exporter?: Exporter;
}
