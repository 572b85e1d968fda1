// CREATE and ALTER of enums, composite types and collations.
import { afterRows } from '../../alterations';
import type { Cursor } from '../../cursor';
import type { Column, ColumnType, Table } from '../../model';
import { isComma, makeToken, type Token } from '../../tokens';
import { rootOf, type Scope, type UserType } from './scope';
import { readMove, readString, within } from './syntax';
import { parseType, readCollation } from './types';

/** ICU's strengths that pass over case, in the two ways to write a locale. */
const CASELESS_LOCALE = /ks-level[12]|colstrength=(primary|secondary)/i;
const CASE_LEVEL = /kc-true|colcaselevel=yes/i;
const FALSE_WORDS = new Set(['false', 'f', 'off', 'no', 'n', '0']);

/** The type and those that it is an array of. */
export function layersOf(type: ColumnType): ColumnType[] {
  const layers = [type];
  for (let inner = type.element; inner; inner = inner.element) layers.push(inner);
  return layers;
}

/** The columns of that enum or domain, or of arrays of it. */
export function columnsOfType(scope: Scope, { type, domain }: UserType): [Table, Column][] {
  const isIt = (each: ColumnType): boolean =>
    domain ? Boolean(each.domains?.includes(domain)) : !!type.labels && each.labels === type.labels;
  return scope.catalog.tables.flatMap((table) =>
    table.columns
      .filter((column) => layersOf(column.type).some(isIt))
      .map((column): [Table, Column] => [table, column]),
  );
}

function readAttributes(scope: Scope, cursor: Cursor): Column[] {
  cursor.expect('(');
  if (cursor.accept(')')) return [];
  const attributes = cursor.list(() => {
    const { line } = cursor;
    const column = scope.catalog.newColumn(cursor.name(), parseType(scope, cursor), line);
    if (cursor.accept('COLLATE')) readCollation(scope, cursor, column.type);
    return column;
  });
  cursor.expect(')');
  return attributes;
}

export function createType(scope: Scope, cursor: Cursor): void {
  const { line } = cursor;
  const place = scope.catalog.place(cursor.path());
  if (cursor.accept('AS', 'ENUM')) {
    cursor.expect('(');
    const labels = cursor.sees(')') ? [] : cursor.list(() => readString(cursor));
    cursor.expect(')');
    scope.types.add({ ...place, type: { kind: 'text', name: 'enum', labels } });
    return;
  }
  const isComposite = cursor.sees('AS', '(') && cursor.accept('AS');
  const attributes = isComposite ? readAttributes(scope, cursor) : undefined;
  if (!isComposite) cursor.rest();
  const type: ColumnType = { kind: 'text', name: isComposite ? 'record' : 'custom' };
  const defined = scope.types.add({ ...place, type, attributes });
  const message = (): string | undefined =>
    scope.types.find([defined.schema, defined.name]) === defined
      ? `the type ${defined.name} was left out, and its values are kept as the server writes them`
      : undefined;
  scope.notes.add({ code: 'OBJECT_LEFT_OUT', line, message });
}

function addLabel(cursor: Cursor, labels: string[]): void {
  cursor.accept('IF', 'NOT', 'EXISTS');
  const label = readString(cursor);
  const side = cursor.acceptOneOf('BEFORE', 'AFTER');
  const neighbour = side ? labels.indexOf(readString(cursor)) : labels.length;
  if (neighbour < 0)
    throw cursor.error('SQL', `the enum has no such value to put ${label} next to`);
  if (!labels.includes(label)) labels.splice(neighbour + (side === 'AFTER' ? 1 : 0), 0, label);
}

function renameLabel(scope: Scope, cursor: Cursor, defined: UserType, labels: string[]): void {
  const old = readString(cursor);
  cursor.expect('TO');
  const label = readString(cursor);
  if (!labels.includes(old)) throw cursor.error('SQL', `${defined.name} has no value ${old}`);
  const isOld = (token: Token): boolean => token.kind === 'string' && token.text === old;
  const mayHoldOld = (token: Token): boolean => token.kind === 'string' && token.text.includes(old);

  const users = columnsOfType(scope, defined);
  const change = `rename the value ${old} of ${defined.name}`;
  for (const [table, column] of users) {
    if (rootOf(table).hasRows) throw afterRows(table, change, cursor.line);
    // Only types could tell whether a string in these is the enum's.
    const views = scope.catalog.views.filter((view) => scope.sources.get(view)?.has(table));
    const expressions = [
      column.type.element && column.default,
      ...(column.type.domains ?? []).flatMap((domain) => [
        domain.default,
        ...domain.checks.map((check) => check.expression),
      ]),
      ...table.columns.map((each) => each.generated?.expression),
      ...table.checks.map((check) => check.expression),
      ...table.indexes.map((index) => index.where),
      ...views.map((view) => view.query),
    ];
    if (expressions.some((tokens) => tokens?.some(mayHoldOld)))
      throw cursor.error('UNSUPPORTED', `cannot ${change}, since an expression may use it`);
  }
  for (const [, column] of users)
    column.default = column.default?.map((token) =>
      isOld(token) ? makeToken('string', label, token.line) : token,
    );
  labels[labels.indexOf(old)] = label;
}

export function alterType(scope: Scope, cursor: Cursor): void {
  const defined = scope.types.find(cursor.path());
  const labels = defined?.type.labels;
  const path = defined && readMove(cursor, defined);
  if (path) scope.types.move(defined, scope.catalog.place(path));
  else if (labels && cursor.accept('ADD', 'VALUE')) addLabel(cursor, labels);
  else if (labels && cursor.accept('RENAME', 'VALUE')) renameLabel(scope, cursor, defined, labels);
  else {
    const rest = cursor.rest();
    if (!defined || !rest.some((token) => token.key === 'ATTRIBUTE')) return;
    if (rest.some((token) => token.key === 'CASCADE'))
      throw cursor.error('UNSUPPORTED', `cannot change the tables of the type ${defined.name}`);
    // No table can be made of it from now on.
    defined.attributes = undefined;
  }
}

export function createCollation(scope: Scope, cursor: Cursor): void {
  cursor.accept('IF', 'NOT', 'EXISTS');
  const { line } = cursor;
  const place = scope.catalog.place(cursor.path());
  let ignoresCase: boolean;
  if (cursor.accept('FROM')) {
    ignoresCase = scope.collations.find(cursor.path())?.ignoresCase ?? false;
  } else {
    const inside = within(cursor.group(), cursor);
    const pairs = inside.list(() => inside.takeUntil(isComma));
    const options = new Map(pairs.map((pair) => [pair[0]?.text, pair.at(-1)?.text ?? '']));
    const isLoose = FALSE_WORDS.has(options.get('deterministic')?.toLowerCase() ?? '');
    const locale = options.get('locale') ?? '';
    ignoresCase = isLoose && CASELESS_LOCALE.test(locale) && !CASE_LEVEL.test(locale);
  }
  scope.collations.add({ ...place, ignoresCase });
  const message = `the collation ${place.name} was left out, because SQLite compares text by its bytes`;
  scope.notes.add({ code: 'OBJECT_LEFT_OUT', line, message });
}
