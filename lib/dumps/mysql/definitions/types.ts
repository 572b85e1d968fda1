// MySQL's and MariaDB's types, as a column or a cast has them.
import { isUtf8 } from 'node:buffer';
import type { Cursor } from '../../cursor';
import type { ColumnType, TypeKind } from '../../model';
import type { Session } from '../../session';
import { acceptCollating, type Collating } from './collations';
import { readSize } from './words';

/** FLOAT(p) with more bits than this is a DOUBLE. */
const FLOAT_BITS = 24;
const DECIMAL_DIGITS = 10;
const NATIONAL_CHARSET = 'utf8mb3';

/** Each type's own name, and then its aliases. */
const TYPES: [TypeKind, string[]][] = [
  ['integer', ['tinyint', 'int1', 'bool', 'boolean']],
  ['integer', ['smallint', 'int2']],
  ['integer', ['mediumint', 'int3', 'middleint']],
  ['integer', ['int', 'integer', 'int4']],
  ['integer', ['bigint', 'int8', 'serial', 'signed', 'signed int', 'signed integer']],
  ['integer', ['bigint', 'unsigned', 'unsigned int', 'unsigned integer']],
  ['integer', ['year', 'sql_tsi_year']],
  ['decimal', ['decimal', 'dec', 'numeric', 'fixed', 'number']],
  ['real', ['float', 'float4']],
  ['real', ['double', 'double precision', 'float8', 'real']],
  ['bit', ['bit']],
  ['date', ['date']],
  ['time', ['time']],
  ['timestamp', ['datetime']],
  ['timestamp', ['timestamp']],
  ['text', ['char', 'character', 'nchar', 'national char', 'national character']],
  ['text', ['varchar', 'varcharacter', 'varchar2', 'char varying', 'character varying']],
  ['text', ['varchar', 'nvarchar', 'nchar varchar', 'nchar varcharacter', 'nchar varying']],
  ['text', ['varchar', 'national varchar', 'national varcharacter']],
  ['text', ['varchar', 'national char varying', 'national character varying']],
  ['text', ['tinytext']],
  ['text', ['text']],
  ['text', ['mediumtext', 'long', 'long varchar', 'long varcharacter']],
  ['text', ['mediumtext', 'long char varying', 'long character varying']],
  ['text', ['longtext', 'clob']],
  ['text', ['enum']],
  ['text', ['set']],
  ['text', ['uuid']],
  ['text', ['inet4']],
  ['text', ['inet6']],
  ['text', ['xmltype']],
  ['json', ['json']],
  ['binary', ['binary']],
  ['binary', ['varbinary', 'raw']],
  ['binary', ['tinyblob']],
  ['binary', ['blob']],
  ['binary', ['mediumblob', 'long varbinary']],
  ['binary', ['longblob']],
  ['binary', ['vector']],
  ['binary', ['geometry']],
  ['binary', ['point']],
  ['binary', ['linestring']],
  ['binary', ['polygon']],
  ['binary', ['multipoint']],
  ['binary', ['multilinestring']],
  ['binary', ['multipolygon']],
  ['binary', ['geometrycollection', 'geomcollection']],
];

const BY_SPELLING = new Map<string, ColumnType>(
  TYPES.flatMap(([kind, names]) =>
    names.map((each) => [each, { kind, name: names[0] as string }] as const),
  ),
);
const MOST_WORDS = 3;
const NATIONAL = /^n(char|varchar|ational)/;
/** Their argument only chooses among the sizes of the type, and limits no value. */
const UNSIZED = new Set(['text', 'blob']);
/** Words that stand for a character set. */
const CHARSET_WORDS = new Map([
  ['ASCII', 'latin1'],
  ['UNICODE', 'ucs2'],
  ['BYTE', 'binary'],
]);

export interface WrittenType {
  /** Without its collation, which may yet be inherited. */
  type: ColumnType;
  collating: Collating;
  isSerial: boolean;
  isZeroFilled: boolean;
}

/** Takes the longest run of words that names a type. */
function readSpelling(cursor: Cursor): string {
  // MariaDB qualifies a type where the SQL mode would give its name another meaning.
  if (cursor.peek(1).key === '.') cursor.position += 2;
  for (let count = MOST_WORDS; count > 0; count--) {
    const words = Array.from({ length: count }, (_, ahead) => cursor.peek(ahead).key);
    const spelling = words.join(' ').toLowerCase();
    if (!BY_SPELLING.has(spelling)) continue;
    cursor.position += count;
    return spelling;
  }
  throw cursor.unexpected('a type of MySQL or MariaDB');
}

function readLabel(cursor: Cursor): string {
  const { kind, text, bytes } = cursor.peek();
  if (kind !== 'string' && kind !== 'bytes') throw cursor.unexpected('a label in quotes');
  if (kind === 'bytes' && bytes && !isUtf8(bytes))
    throw cursor.error('UNSUPPORTED', 'a label of an ENUM or a SET is not text');
  cursor.next();
  const label = kind === 'bytes' ? String(bytes) : text;
  // The server drops the spaces at a label's end.
  let end = label.length;
  while (label[end - 1] === ' ') end--;
  return label.slice(0, end);
}

function readArguments(cursor: Cursor, type: ColumnType): void {
  if (type.name === 'enum' || type.name === 'set') {
    cursor.expect('(');
    type.labels = cursor.list(() => readLabel(cursor));
    cursor.expect(')');
  } else if (cursor.accept('(')) {
    const size = readSize(cursor);
    if (!UNSIZED.has(type.name)) type.size = size;
    if (cursor.accept(',')) type.scale = readSize(cursor);
    cursor.expect(')');
  }
}

/** Fills in what the spelling implies. */
function complete(session: Session, spelling: string, type: ColumnType): void {
  if (spelling === 'serial' || spelling.startsWith('unsigned')) type.isUnsigned = true;
  if (spelling.startsWith('bool')) type.size = 1;
  if (spelling === 'real' && session.dialect.hasMode('REAL_AS_FLOAT')) type.name = 'float';
  if (spelling === 'number' && type.size === undefined)
    Object.assign(type, BY_SPELLING.get('double'));
  if (type.name === 'timestamp') type.hasZone = true;
  if (type.name === 'bit') type.size ??= 1;
  if (type.name === 'decimal') {
    type.size ||= DECIMAL_DIGITS;
    type.scale ??= 0;
  }
  if (type.name === 'float' && type.size !== undefined && type.scale === undefined) {
    if (type.size > FLOAT_BITS) type.name = 'double';
    delete type.size;
  }
}

/** Takes one of the words that may follow a type, also after a column's other attributes. */
export function acceptModifier(cursor: Cursor, written: WrittenType): boolean {
  if (acceptCollating(cursor, written.collating)) return true;
  const charset = CHARSET_WORDS.get(cursor.peek().key);
  if (charset !== undefined) {
    cursor.next();
    written.collating.charset = charset;
    return true;
  }
  const word = cursor.acceptOneOf('SIGNED', 'UNSIGNED', 'ZEROFILL', 'BINARY');
  if (word === 'UNSIGNED' || word === 'ZEROFILL') written.type.isUnsigned = true;
  if (word === 'ZEROFILL') written.isZeroFilled = true;
  if (word === 'BINARY') written.collating.isByCode = true;
  return word !== undefined;
}

export function readType(session: Session, cursor: Cursor): WrittenType {
  const spelling = readSpelling(cursor);
  const type = { ...(BY_SPELLING.get(spelling) as ColumnType) };
  readArguments(cursor, type);
  complete(session, spelling, type);
  const collating = NATIONAL.test(spelling) ? { charset: NATIONAL_CHARSET } : {};
  const written = { type, collating, isSerial: spelling === 'serial', isZeroFilled: false };
  while (acceptModifier(cursor, written));
  return written;
}
