// CREATE SCHEMA and ALTER SCHEMA. A schema is no more than a part of its objects' names.
import type { Cursor } from '../../cursor';
import type { Namespace, Placed } from './namespace';
import type { Scope } from './scope';

export function createSchema(cursor: Cursor): void {
  cursor.accept('IF', 'NOT', 'EXISTS');
  if (!cursor.sees('AUTHORIZATION')) cursor.name();
  if (cursor.accept('AUTHORIZATION')) cursor.name();
  if (!cursor.isAtEnd)
    throw cursor.error(
      'UNSUPPORTED',
      'cannot define objects within CREATE SCHEMA; give each its own statement',
    );
}

export function alterSchema(scope: Scope, cursor: Cursor): void {
  const { catalog } = scope;
  const { schema } = catalog.place([cursor.name(), '']);
  if (!cursor.accept('RENAME', 'TO')) return void cursor.rest();
  const name = cursor.name();
  for (const relation of [...catalog.tables, ...catalog.views])
    if (relation.schema === schema) catalog.rename(relation, [name, relation.name], cursor.line);
  const spaces: Namespace<Placed>[] = [scope.types, scope.sequences, scope.collations];
  for (const space of spaces)
    for (const item of space.all)
      if (item.schema === schema) space.move(item, catalog.place([name, item.name]));
}
