// The options after a table's columns, which ALTER TABLE takes too.
import type { Cursor } from '../../cursor';
import type { Table } from '../../model';
import { acceptCollating, collationOf, type Collating } from './collations';
import type { Context } from './context';
import { readSetting, readWhole, skipEngineOption, skipToken, skipValue } from './words';

export interface TableOptions extends Collating {
  engine?: string;
  firstNumber?: bigint;
  isPartitioned?: boolean;
  isVersioned?: boolean;
}

/** Those that may be written without an equals sign. None changes a value. */
const STORAGE_OPTIONS = new Set(
  `AUTOEXTEND_SIZE AVG_ROW_LENGTH CHECKSUM COMMENT COMPRESSION CONNECTION DELAY_KEY_WRITE ENCRYPTION
  ENGINE_ATTRIBUTE INSERT_METHOD KEY_BLOCK_SIZE MAX_ROWS MIN_ROWS PACK_KEYS PAGE_CHECKSUM PASSWORD
  ROW_FORMAT SECONDARY_ENGINE SECONDARY_ENGINE_ATTRIBUTE SEQUENCE STATS_AUTO_RECALC STATS_PERSISTENT
  STATS_SAMPLE_PAGES STORAGE TABLESPACE TABLE_CHECKSUM TRANSACTIONAL UNION`.split(/\s+/),
);
/** Their tables show rows that are kept somewhere else, which the dump programs pass over. */
const REMOTE_ENGINES = new Set([
  'connect',
  'federated',
  'federatedx',
  'merge',
  'mrg_myisam',
  'oqgraph',
  'sphinx',
  'spider',
]);

const QUERY_STARTS = new Set(['AS', 'SELECT', 'IGNORE', 'REPLACE', 'TABLE', 'VALUES', 'WITH']);

function skipStorageOption(cursor: Cursor): boolean {
  if (cursor.accept('START', 'TRANSACTION')) return true;
  if (STORAGE_OPTIONS.has(cursor.peek().key)) cursor.next();
  else if (!cursor.accept('DATA', 'DIRECTORY') && !cursor.accept('INDEX', 'DIRECTORY'))
    return skipEngineOption(cursor);
  skipValue(cursor);
  return true;
}

/** Whether the query of CREATE TABLE … SELECT comes next. */
export function seesQuery(cursor: Cursor): boolean {
  const isEnclosed = cursor.sees('(');
  const { key } = cursor.peek(isEnclosed ? 1 : 0);
  return QUERY_STARTS.has(key) || (isEnclosed && key === '(');
}

function skipPartitioning(cursor: Cursor): void {
  while (!cursor.isAtEnd && !seesQuery(cursor)) {
    // An expression follows these, which may start with a second parenthesis or a function REPLACE.
    cursor.acceptOneOf('HASH', 'RANGE', 'LIST');
    if (cursor.sees('(')) cursor.group();
    else skipToken(cursor);
  }
}

/** Takes one option, if one comes next. */
export function acceptTableOption(cursor: Cursor, options: TableOptions): boolean {
  const isDefault = cursor.accept('DEFAULT');
  if (acceptCollating(cursor, options)) return true;
  if (isDefault) throw cursor.unexpected('CHARACTER SET or COLLATE');
  if (cursor.acceptOneOf('ENGINE', 'TYPE')) options.engine = readSetting(cursor);
  else if (cursor.accept('WITH', 'SYSTEM', 'VERSIONING')) options.isVersioned = true;
  else if (cursor.accept('AUTO_INCREMENT')) {
    cursor.accept('=');
    options.firstNumber = readWhole(cursor);
  } else if (cursor.accept('PARTITION', 'BY')) {
    skipPartitioning(cursor);
    options.isPartitioned = true;
  } else return skipStorageOption(cursor);
  return true;
}

/** Call it before the statement's columns are built, since they inherit the collation. */
export function applyTableOptions(
  context: Context,
  table: Table,
  options: TableOptions,
  line: number,
): void {
  const facts = context.factsOf(table);
  facts.collation = collationOf(options, facts.collation);
  facts.engine = options.engine ?? facts.engine;
  facts.firstNumber = options.firstNumber ?? facts.firstNumber;

  const warn = (text: string): void =>
    context.warn('OBJECT_CHANGED', line, `the table ${context.label(table)} ${text}`);
  const engine = options.engine ?? '';
  if (REMOTE_ENGINES.has(engine))
    warn(
      `has only the rows that the script gives it: its engine ${engine.toUpperCase()} keeps them elsewhere`,
    );
  if (engine === 'blackhole') warn('keeps its rows, which its engine BLACKHOLE would discard');
  if (options.isPartitioned) warn('is one table, without its partitions');
  if (options.isVersioned) warn('lost its system versioning, so it keeps no history of changes');
}
