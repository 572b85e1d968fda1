// What a format tells the rest of the library about itself.
import type { SpecTable } from '../options/spec';
import type { Connection, Destination, Result, Source } from '../types';

export type Direction = 'importer' | 'exporter';

interface Converter<Place> {
  /** The typed call. It checks its options against `specs` itself. */
  run: (db: Connection, place: Place, options: never) => Promise<Result>;
  specs: SpecTable;
}

export interface Format {
  /** For help and messages. */
  title: string;
  /** Whether a file holds the rows of one table, or a whole database. */
  holds: 'table' | 'database';
  /** Each is also a name for `--format`, and may imply options. */
  extensions: Record<string, Partial<Record<Direction, Record<string, unknown>>>>;
  importer?: Converter<Source>;
  exporter?: Converter<Destination>;
}
