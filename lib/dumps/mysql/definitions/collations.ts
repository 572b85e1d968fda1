// Character sets and collations, which a column inherits from its table and that from its database.
import type { Cursor } from '../../cursor';
import type { ColumnType } from '../../model';
import { readSetting } from './words';

/** What a definition says itself. */
export interface Collating {
  charset?: string;
  collation?: string;
  /** The attribute BINARY: the character set's collation that compares by code. */
  isByCode?: boolean;
}

const SERVER_CHARSET = 'utf8mb4';
const BINARY = 'binary';
const IGNORES_CASE = /_ci(_|$)/;

/** The other character sets have NAME_general_ci, or one that is the same in ignoring case. */
const DEFAULT_COLLATIONS = new Map([
  [BINARY, BINARY],
  ['latin1', 'latin1_swedish_ci'],
]);

/** The types that have a character set, and what each is in the set `binary`. */
const BINARY_TWINS = new Map([
  ['char', 'binary'],
  ['varchar', 'varbinary'],
  ['tinytext', 'tinyblob'],
  ['text', 'blob'],
  ['mediumtext', 'mediumblob'],
  ['longtext', 'longblob'],
]);

export function acceptCharset(cursor: Cursor): boolean {
  return (
    cursor.accept('CHARACTER', 'SET') || cursor.accept('CHAR', 'SET') || cursor.accept('CHARSET')
  );
}

/** Takes a CHARACTER SET or a COLLATE, if one comes next. */
export function acceptCollating(cursor: Cursor, said: Collating): boolean {
  const part = acceptCharset(cursor) ? 'charset' : cursor.accept('COLLATE') && 'collation';
  if (!part) return false;
  const name = readSetting(cursor);
  if (name !== 'default') said[part] = name;
  return true;
}

/** Undefined is the server's own, which ignores case in every version. */
export function collationOf(said: Collating, inherited: string | undefined): string | undefined {
  if (said.collation !== undefined) return said.collation;
  if (said.isByCode) {
    const charset = said.charset ?? inherited?.split('_')[0] ?? SERVER_CHARSET;
    return charset === BINARY ? BINARY : `${charset}_bin`;
  }
  if (said.charset === undefined) return inherited;
  return DEFAULT_COLLATIONS.get(said.charset) ?? `${said.charset}_general_ci`;
}

/** A type that has no character set is returned as it is. */
export function collate(type: ColumnType, collation: string | undefined): ColumnType {
  const twin = BINARY_TWINS.get(type.name);
  if (twin === undefined && !type.labels) return type;
  if (twin !== undefined && collation === BINARY)
    return { kind: 'binary', name: twin, size: type.size };
  return {
    ...type,
    collation,
    ignoresCase: collation === undefined || IGNORES_CASE.test(collation),
  };
}
