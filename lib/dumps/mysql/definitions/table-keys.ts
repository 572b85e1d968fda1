// Gives a table its keys, and finds them again by the names that the server would know them by.
import { ImpexpError } from '../../../errors';
import { dropIndex, refuseExisting } from '../../alterations';
import type { Check, ForeignKey, Index, Table } from '../../model';
import type { Context, Key } from './context';
import type { WrittenCheck, WrittenIndex, WrittenKey, WrittenReference } from './keys';

const PRIMARY = 'primary';
const EXPRESSION_INDEX = 'functional_index';

function namesOf(context: Context, key: Key): string[] {
  return key.name === undefined ? (context.madeUpNames.get(key) ?? []) : [key.name.toLowerCase()];
}

export function findKey<Kind extends Key>(
  context: Context,
  keys: readonly Kind[],
  name: string,
): Kind | undefined {
  const folded = name.toLowerCase();
  return keys.find((key) => namesOf(context, key).includes(folded));
}

/** The lowest number with which `spell` gives a name that none of the keys has. */
function freeNumber(
  context: Context,
  keys: readonly Key[],
  spell: (number: number) => string,
): number {
  const taken = new Set(keys.flatMap((key) => namesOf(context, key)));
  let number = 1;
  while (taken.has(spell(number))) number++;
  return number;
}

/** The first column's name, and then that with _2, _3 and so on. */
function makeUpIndexName(context: Context, table: Table, { kind, parts }: WrittenIndex): string {
  if (kind === 'primary') return PRIMARY;
  const stem = parts[0]?.name?.toLowerCase() ?? EXPRESSION_INDEX;
  const spell = (number: number): string => (number === 1 ? stem : `${stem}_${number}`);
  return spell(freeNumber(context, table.indexes, spell));
}

function addIndex(context: Context, table: Table, written: WrittenIndex): void {
  const { kind, special, line } = written;
  const name = kind === 'primary' ? undefined : written.name;
  const knownAs = name ?? makeUpIndexName(context, table, written);
  if (special !== undefined) {
    context.factsOf(table).absentIndexes.add(knownAs.toLowerCase());
    const message = `the ${special} index ${knownAs} of ${context.label(table)} was left out, because SQLite has no such index`;
    return context.warn('OBJECT_LEFT_OUT', line, message);
  }
  if (findKey(context, table.indexes, knownAs)) {
    if (written.isOptional) return;
    const what = kind === 'primary' ? 'a primary key' : `an index ${knownAs}`;
    throw new ImpexpError('SQL', `the table ${table.name} has ${what} already`, { line });
  }
  const parts = written.parts.map(({ name: columnName, ...part }) =>
    columnName === undefined
      ? part
      : { ...part, column: context.catalog.column(table, columnName, line) },
  );
  const index: Index = { name, kind, parts, line };
  context.madeUpNames.set(index, [knownAs]);
  table.indexes.push(index);
}

function addForeignKey(context: Context, table: Table, written: WrittenReference): void {
  const { name, indexName, parentPath, onDelete, onUpdate, line } = written;
  const givenName = name ?? indexName;
  if (written.isOptional && givenName && findKey(context, table.foreignKeys, givenName)) return;
  const columns = written.columns.map((each) => context.catalog.column(table, each, line));
  const schema = parentPath.at(-2) ?? table.schema;
  const parent = { schema, name: parentPath.at(-1) as string, columns: written.parentColumns };
  const key: ForeignKey = { name, columns, parent, onDelete, onUpdate, line };

  const spell = (number: number): string => `${table.name.toLowerCase()}_ibfk_${number}`;
  const names = [spell(freeNumber(context, table.foreignKeys, spell))];
  if (indexName !== undefined) names.push(indexName.toLowerCase());
  context.madeUpNames.set(key, names);
  // The server indexes the columns under this name, unless an index has them already.
  const ownIndex = givenName ?? written.columns[0] ?? '';
  context.factsOf(table).absentIndexes.add(ownIndex.toLowerCase());
  table.foreignKeys.push(key);
}

function addCheck(context: Context, table: Table, written: WrittenCheck): void {
  const { name, expression, isUnverified, columnName, line } = written;
  if (written.isOptional && name && findKey(context, table.checks, name)) return;
  const check: Check = { name, expression, isUnverified, line };
  const mysql = (number: number): string => `${table.name.toLowerCase()}_chk_${number}`;
  const mariadb = (number: number): string => `constraint_${number}`;
  context.madeUpNames.set(check, [
    mysql(freeNumber(context, table.checks, mysql)),
    columnName?.toLowerCase() ?? mariadb(freeNumber(context, table.checks, mariadb)),
  ]);
  table.checks.push(check);
}

/** Far more than the servers allow of indexes. Naming each key looks at all the others. */
const MAX_KEYS = 2000;

export function addKey(context: Context, table: Table, written: WrittenKey): void {
  const { line } = written;
  refuseExisting(table, line);
  if (table.indexes.length + table.foreignKeys.length + table.checks.length >= MAX_KEYS)
    throw new ImpexpError(
      'LIMIT',
      `the table ${table.name} has more than ${MAX_KEYS} keys and checks`,
      { line },
    );
  if (written.is === 'index') addIndex(context, table, written);
  else if (written.is === 'reference') addForeignKey(context, table, written);
  else addCheck(context, table, written);
}

export type KeyKind = 'index' | 'foreign key' | 'check' | 'constraint';

/** Tells whether the table had it. */
export function dropKey(
  context: Context,
  table: Table,
  kind: KeyKind,
  name: string,
  line: number,
): boolean {
  refuseExisting(table, line);
  const covers = (wanted: KeyKind): boolean => kind === wanted || kind === 'constraint';
  const check = covers('check') && findKey(context, table.checks, name);
  const foreignKey = covers('foreign key') && findKey(context, table.foreignKeys, name);
  const index = covers('index') && findKey(context, table.indexes, name);
  if (check) table.checks = table.checks.filter((each) => each !== check);
  else if (foreignKey) table.foreignKeys = table.foreignKeys.filter((each) => each !== foreignKey);
  else if (index) dropIndex(table, index, line);
  else return covers('index') && context.factsOf(table).absentIndexes.delete(name.toLowerCase());
  return true;
}

export function missingKey(table: Table, kind: KeyKind, name: string, line: number): ImpexpError {
  return new ImpexpError('SQL', `the table ${table.name} has no ${kind} ${name}`, { line });
}
