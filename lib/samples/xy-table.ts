import { check, either, finite, integer, name, names, quoteName } from '../options/checks';
import { parseOptions } from '../options/parse';
import type { Specs } from '../options/spec';
import { driverError } from '../connection/drivers';
import { Link } from '../connection/link';
import type { Connection } from '../types';
import { sampleType, type SampleType, type Scales } from './types';

/** A scale or an offset is a number, or the name of one of the table's columns. */
export interface XyTableOptions extends Scales<number | string> {
  /** The table or view that holds the BLOBs. */
  table: string;
  /** Its column that identifies each BLOB. */
  key: string;
  blob: string;
  /** Default: `char`. */
  type?: SampleType;
  /** More of its columns to show. */
  columns?: readonly string[];
  /** The index of the first sample to show. */
  start?: number;
  /** How many rows each BLOB gives. */
  length?: number;
  /** Of both tables. Default: `main`. */
  schema?: string;
}

const scale = either(finite, name);
const specs = {
  table: { rule: name, isRequired: true },
  key: { rule: name, isRequired: true },
  blob: { rule: name, isRequired: true },
  type: { rule: sampleType, default: 'char' },
  xScale: { rule: scale },
  xOffset: { rule: scale },
  yScale: { rule: scale },
  yOffset: { rule: scale },
  columns: { rule: names, default: [] },
  start: { rule: integer(0, 2 ** 52), default: 0 },
  length: { rule: integer(1, 2 ** 52) },
  schema: { rule: name, default: 'main' },
} satisfies Specs<XyTableOptions>;

/**
 * Creates a blobtoxy table, which shows each sample of each BLOB as a row of `key`, `x` and `y`.
 *
 * @example
 * await createXyTable(db, 'points', { table: 'waves', key: 'id', blob: 'data', type: 'short_le' });
 */
export async function createXyTable(
  db: Connection,
  tableName: string,
  options: XyTableOptions,
): Promise<void> {
  check("the new table's name", tableName, name);
  const parsed = parseOptions(options, specs);
  const { table, key, blob, type, columns, start, length, schema } = parsed;
  const scales = [parsed.xScale, parsed.xOffset, parsed.yScale, parsed.yOffset].map((value) =>
    typeof value === 'string' ? quoteName(value) : String(value ?? null),
  );
  // With the table's name, or SQLite would take a misspelt column for a string.
  const others = columns.map((column) => `${quoteName(table)}.${quoteName(column)}`).join(', ');
  const list = [
    ...[table, key, blob].map(quoteName),
    type,
    ...scales,
    `'${others.replaceAll("'", "''")}'`,
    start,
    ...(length ? [length] : []),
  ];
  const link = Link.to(db);
  await link.load({});
  await link.driver
    .exec(
      `CREATE VIRTUAL TABLE ${quoteName(schema)}.${quoteName(tableName)} USING blobtoxy(${list.join(', ')})`,
    )
    .catch((error: unknown) => {
      throw driverError(error, 'SQL');
    });
}
