// FOREIGN KEY and REFERENCES.
import type { Cursor } from '../../cursor';
import type { ForeignKey, KeyAction } from '../../model';
import { leaveOutPart, nameConstraint, readAttributes, type Pending } from './constraints';
import type { Scope } from './scope';

const ACTIONS: KeyAction[] = ['CASCADE', 'SET NULL', 'SET DEFAULT', 'RESTRICT', 'NO ACTION'];

interface KeyColumns {
  names: string[];
  hasPeriod: boolean;
}

function readKeyColumns(cursor: Cursor): KeyColumns {
  let hasPeriod = false;
  cursor.expect('(');
  const names = cursor.list(() => {
    const isName = cursor.sees('PERIOD', ',') || cursor.sees('PERIOD', ')');
    if (!isName && cursor.accept('PERIOD')) hasPeriod = true;
    return cursor.name();
  });
  cursor.expect(')');
  return { names, hasPeriod };
}

/** Reads ON DELETE and ON UPDATE. What SQLite cannot do is put into `changes`. */
function readActions(cursor: Cursor, width: number, changes: string[]): Partial<ForeignKey> {
  const actions: Partial<ForeignKey> = {};
  while (cursor.accept('ON')) {
    const event = cursor.acceptOneOf('DELETE', 'UPDATE');
    const action = event && ACTIONS.find((each) => cursor.accept(...each.split(' ')));
    if (!action) throw cursor.unexpected('the action of a foreign key');
    const isForSome = cursor.sees('(') && cursor.names().length < width;
    if (isForSome) changes.push(`ON ${event} ${action} for only some of its columns`);
    else actions[event === 'DELETE' ? 'onDelete' : 'onUpdate'] = action;
  }
  return actions;
}

/** `own` is the column whose definition this is in. Without it, the key's columns come next. */
export function readReference(scope: Scope, cursor: Cursor, given?: string, own?: string): Pending {
  const { catalog } = scope;
  const { line } = cursor;
  const { names, hasPeriod } =
    own === undefined ? readKeyColumns(cursor) : { names: [own], hasPeriod: false };
  cursor.expect('REFERENCES');
  const path = cursor.path();
  const parentColumns = cursor.sees('(') ? readKeyColumns(cursor).names : [];
  const isFull = cursor.accept('MATCH') && cursor.name() === 'full';
  const changes = isFull && names.length > 1 ? ['MATCH FULL'] : [];
  const actions = readActions(cursor, names.length, changes);
  const { isDeferred, isUnenforced, isUnverified } = readAttributes(cursor);

  return (table) => {
    const name = given ?? nameConstraint(table, names, 'fkey');
    if (hasPeriod) return leaveOutPart(scope, table, name, line, 'SQLite has no PERIOD');
    if (isUnenforced) return leaveOutPart(scope, table, name, line, 'it is NOT ENFORCED');
    const columns = names.map((each) => catalog.column(table, each, line));
    const place = catalog.find(path) ?? catalog.place(path);
    const parent = { schema: place.schema, name: place.name, columns: parentColumns };
    const key: ForeignKey = { name, columns, parent, ...actions, isDeferred, isUnverified, line };
    table.foreignKeys.push(key);
    const warning = (): string | undefined =>
      key.isUnverified && table.foreignKeys.includes(key)
        ? `the foreign key ${key.name} of ${table.name} was NOT VALID, so rows may break it; SQLite has it as any other`
        : undefined;
    if (isUnverified)
      scope.notes.add({ code: 'OBJECT_CHANGED', line, message: warning, on: table });
    if (changes.length === 0) return;
    const message = (): string | undefined =>
      table.foreignKeys.includes(key)
        ? `the foreign key ${key.name} of ${table.name} lacks ${changes.join(' and ')}, which SQLite does not have`
        : undefined;
    scope.notes.add({ code: 'OBJECT_CHANGED', line, message, on: table });
  };
}
