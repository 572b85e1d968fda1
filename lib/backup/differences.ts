// Says how a backup's checksums differ from its database's.
import type { DatabaseChecksum, TableChecksum } from './checksum';
import { PARTS, type Part } from './digests';

export interface Difference {
  /** Absent for `userVersion` and `applicationId`. */
  table?: string;
  kind: Part | 'missing' | 'extra' | 'userVersion' | 'applicationId';
  message: string;
}

const PHRASES: Record<Part, string> = {
  definition: 'the definition differs',
  indexes: 'the indexes differ',
  triggers: 'the triggers differ',
  content: 'values differ',
  rowids: 'the values are equal, but the rowids differ',
  counter: 'the AUTOINCREMENT counter differs',
};

const PRAGMAS = [
  ['userVersion', 'user_version'],
  ['applicationId', 'application_id'],
] as const;

function compareTables(table: string, ours?: TableChecksum, theirs?: TableChecksum): Difference[] {
  const found = (kind: Difference['kind'], phrase: string): Difference => ({
    table,
    kind,
    message: `${table}: ${phrase}`,
  });
  if (!theirs) return [found('missing', 'missing from the backup')];
  if (!ours) return [found('extra', 'only in the backup')];
  const parts = PARTS.filter((part) => ours.parts[part] !== theirs.parts[part]);
  const counts = `the number of rows is ${ours.rows}, but ${theirs.rows} in the backup`;
  return parts
    .filter((part) => part !== 'rowids' || !parts.includes('content'))
    .map((part) =>
      found(part, part === 'content' && ours.rows !== theirs.rows ? counts : PHRASES[part]),
    );
}

export function differencesOf(database: DatabaseChecksum, backup: DatabaseChecksum): Difference[] {
  const ours = new Map(Object.entries(database.tables));
  const theirs = new Map(Object.entries(backup.tables));
  const names = [...new Set([...ours.keys(), ...theirs.keys()])];
  return [
    ...names.flatMap((name) => compareTables(name, ours.get(name), theirs.get(name))),
    ...PRAGMAS.filter(([kind]) => database[kind] !== backup[kind]).map(([kind, pragma]) => ({
      kind,
      message: `${pragma} is ${database[kind]}, but ${backup[kind]} in the backup`,
    })),
  ];
}
