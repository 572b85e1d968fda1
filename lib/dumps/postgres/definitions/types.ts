// Reads a type: the server's own under all their names, and those that the script defines.
import type { Cursor } from '../../cursor';
import type { ColumnType, TypeKind } from '../../model';
import { showPath } from './notes';
import type { Scope } from './scope';
import { readInteger, skipGroup } from './syntax';

/** FLOAT(p) has four bytes up to this many binary digits. */
const FLOAT_DIGITS = 24;
const INTERVAL_FIELDS = ['YEAR', 'MONTH', 'DAY', 'HOUR', 'MINUTE', 'SECOND'];
const CHARACTER_WORDS = ['CHARACTER', 'CHAR', 'NCHAR'];

const type = (kind: TypeKind, name: string, more?: Partial<ColumnType>): ColumnType => ({
  kind,
  name,
  ...more,
});

/** Each with the names that it has in a script. Any other type is kept as text. */
const OWN_TYPES: [ColumnType, ...string[]][] = [
  [type('boolean', 'boolean'), 'boolean', 'bool'],
  [type('integer', 'smallint'), 'smallint', 'int2'],
  [type('integer', 'int'), 'integer', 'int', 'int4'],
  [type('integer', 'bigint'), 'bigint', 'int8'],
  [type('integer', 'oid', { isUnsigned: true }), 'oid'],
  [type('decimal', 'decimal'), 'numeric', 'decimal', 'dec'],
  [type('decimal', 'money', { scale: 2 }), 'money'],
  [type('real', 'float'), 'real', 'float4'],
  [type('real', 'double'), 'float', 'float8'],
  [type('bit', 'bit', { size: 1 }), 'bit'],
  [type('bit', 'varbit'), 'varbit'],
  [type('text', 'text'), 'text'],
  [type('text', 'varchar'), 'varchar'],
  [type('text', 'bpchar'), 'bpchar'],
  [type('text', 'uuid'), 'uuid'],
  [type('text', 'interval'), 'interval'],
  [type('json', 'json'), 'json'],
  [type('json', 'jsonb'), 'jsonb'],
  [type('binary', 'bytea'), 'bytea'],
  [type('date', 'date'), 'date'],
  [type('time', 'time'), 'time'],
  [type('time', 'time', { hasZone: true }), 'timetz'],
  [type('timestamp', 'timestamp'), 'timestamp'],
  [type('timestamp', 'timestamp', { hasZone: true }), 'timestamptz'],
];
const BY_NAME = new Map(OWN_TYPES.flatMap(([own, ...names]) => names.map((name) => [name, own])));

/** Those of the server's other types that columns have arrays of. */
const TEXT_TYPES = new Set(
  `box cidr circle citext daterange inet int4range int8range line lseg macaddr macaddr8 name numrange
  path point polygon tsquery tsrange tstzrange tsvector xml`.split(/\s+/),
);

const SERIALS = new Map([
  ['smallserial', 'smallint'],
  ['serial2', 'smallint'],
  ['serial', 'int'],
  ['serial4', 'int'],
  ['bigserial', 'bigint'],
  ['serial8', 'bigint'],
]);

const arrayOf = (element: ColumnType): ColumnType =>
  type('array', `${element.name}[]`, { element });

function readArguments(cursor: Cursor): number[] {
  if (!cursor.accept('(')) return [];
  const numbers = cursor.list(() => Number(readInteger(cursor)));
  cursor.expect(')');
  return numbers;
}

/** CHARACTER VARYING and its kin. A quoted "char" is another type, of one byte. */
function readCharacterType(cursor: Cursor): ColumnType | undefined {
  const isNational = CHARACTER_WORDS.some((word) => cursor.accept('NATIONAL', word));
  if (!isNational && !cursor.acceptOneOf(...CHARACTER_WORDS)) return undefined;
  const isVarying = cursor.accept('VARYING');
  const [size] = readArguments(cursor);
  if (!isVarying) return type('text', 'char', { size: size ?? 1 });
  return size === undefined ? type('text', 'varchar') : type('text', 'varchar', { size });
}

function readOwnType(cursor: Cursor, name: string, own: ColumnType): ColumnType {
  const found = name === 'bit' && cursor.accept('VARYING') ? type('bit', 'varbit') : { ...own };
  if (name === 'interval' && cursor.acceptOneOf(...INTERVAL_FIELDS) && cursor.accept('TO'))
    cursor.name();
  const [size, scale] = readArguments(cursor);
  if (name === 'time' || name === 'timestamp') {
    if (cursor.accept('WITH', 'TIME', 'ZONE')) found.hasZone = true;
    else cursor.accept('WITHOUT', 'TIME', 'ZONE');
  }
  if (size === undefined) return found;
  if (name === 'float') return type('real', size <= FLOAT_DIGITS ? 'float' : 'double');
  if (name === 'bpchar') found.name = 'char';
  if (found.kind === 'decimal') found.scale = scale ?? 0;
  found.size = size;
  return found;
}

function readElementType(scope: Scope, cursor: Cursor): ColumnType {
  if (cursor.accept('DOUBLE', 'PRECISION')) return type('real', 'double');
  const character = cursor.peek(1).key === '.' ? undefined : readCharacterType(cursor);
  if (character) return character;

  const path = cursor.path();
  const name = path.at(-1) as string;
  const mayBeOwn = path.length === 1 || path.at(-2) === 'pg_catalog';
  const own = mayBeOwn ? BY_NAME.get(name) : undefined;
  if (own) return readOwnType(cursor, name, own);

  // As in geometry(Point, 4326).
  skipGroup(cursor);
  const defined = scope.types.find(path) ?? scope.types.findFormer(path);
  if (defined) return { ...defined.type };
  if (name === 'citext') return type('text', name, { ignoresCase: true });
  if (name.startsWith('_')) {
    // The server's own name for an array, which some tools write.
    const elementName = name.slice(1);
    const element = scope.types.find([...path.slice(0, -1), elementName])?.type;
    const known = element ?? BY_NAME.get(elementName);
    if (known) return arrayOf({ ...known });
    if (TEXT_TYPES.has(elementName)) return arrayOf(type('text', elementName));
  }
  if (!mayBeOwn) {
    const message = `the type ${showPath(path)} was left out, because the script does not define it; its values are kept as text`;
    const note = { code: 'OBJECT_LEFT_OUT', line: cursor.line, message } as const;
    if (!scope.notes.has(message)) scope.notes.add(note, message);
  }
  // These names would promise what only the server's own types do.
  const isReserved = BY_NAME.has(name) || ['char', 'double', 'enum'].includes(name);
  return type('text', isReserved ? `"${name}"` : name.toLowerCase());
}

/** The server ignores an array's dimensions, and so do we. */
export function parseType(scope: Scope, cursor: Cursor): ColumnType {
  const element = readElementType(scope, cursor);
  let isArray = cursor.accept('ARRAY');
  while (cursor.accept('[')) {
    if (!cursor.sees(']')) readInteger(cursor);
    cursor.expect(']');
    isArray = true;
  }
  return isArray ? arrayOf(element) : element;
}

/** Takes SERIAL or one of its kin, if that comes next, and returns its integer type. */
export function readSerial(cursor: Cursor): ColumnType | undefined {
  const name = cursor.seesName ? SERIALS.get(cursor.peek().text) : undefined;
  if (name === undefined || cursor.peek(1).key === '.') return undefined;
  cursor.next();
  return type('integer', name);
}

/** Reads the name after COLLATE into `type`. */
export function readCollation(scope: Scope, cursor: Cursor, type: ColumnType): void {
  const path = cursor.path();
  type.collation = (path.at(-1) as string).toLowerCase();
  if (scope.collations.find(path)?.ignoresCase) type.ignoresCase = true;
}
