// CREATE DOMAIN and ALTER DOMAIN. Columns share their domain's object, so they see each change.
import { afterRows } from '../../alterations';
import type { Cursor } from '../../cursor';
import type { Domain } from '../../model';
import type { Token } from '../../tokens';
import { readDefault } from './columns';
import { readAttributes } from './constraints';
import { rootOf, type Scope, type UserType } from './scope';
import { chooseName, readCascade, readExpression, readMove } from './syntax';
import { parseType, readCollation } from './types';
import { columnsOfType } from './user-types';

/** Each domain lists all that lie under it. */
const MAX_DOMAIN_DEPTH = 100;

function readConstraint(cursor: Cursor, domain: Domain): void {
  const { line } = cursor;
  const given = cursor.accept('CONSTRAINT') ? cursor.name() : undefined;
  if (cursor.accept('NULL')) return;
  if (cursor.accept('NOT', 'NULL')) {
    domain.isNotNull = true;
    return;
  }
  cursor.expect('CHECK');
  const expression = readExpression(cursor);
  const isTaken = (name: string): boolean => domain.checks.some((check) => check.name === name);
  const name = given ?? chooseName(domain.name, [], 'check', isTaken);
  const { isUnverified } = readAttributes(cursor);
  domain.checks.push({ name, expression, isUnverified, line });
}

export function createDomain(scope: Scope, cursor: Cursor): void {
  const place = scope.catalog.place(cursor.path());
  cursor.accept('AS');
  const type = parseType(scope, cursor);
  const inner = type.domains ?? [];
  if (inner.length >= MAX_DOMAIN_DEPTH)
    throw cursor.error('LIMIT', `domains are nested more than ${MAX_DOMAIN_DEPTH} deep`);
  const domain: Domain = { name: place.name, isNotNull: false, checks: [] };
  domain.default = inner[0]?.default;
  type.domains = [domain, ...inner];
  while (!cursor.isAtEnd) {
    if (cursor.accept('COLLATE')) readCollation(scope, cursor, type);
    else if (cursor.accept('DEFAULT')) domain.default = readDefault(cursor);
    else readConstraint(cursor, domain);
  }
  scope.types.add({ ...place, type, domain });
}

/** Earlier rows would take the new default for the old. */
function refuseUsedDefault(scope: Scope, defined: UserType, line: number): void {
  for (const [table, column] of columnsOfType(scope, defined)) {
    const isGiven = column.default !== undefined || table.givenColumns?.has(column);
    if (rootOf(table) === table && table.hasRows && !isGiven)
      throw afterRows(table, `change the default of the domain ${defined.name}`, line);
  }
}

export function alterDomain(scope: Scope, cursor: Cursor): void {
  const defined = scope.types.find(cursor.path());
  const domain = defined?.domain;
  if (!domain || cursor.sees('OWNER')) return void cursor.rest();
  const setDefault = (tokens: Token[] | undefined): void => {
    refuseUsedDefault(scope, defined, cursor.line);
    domain.default = tokens;
  };

  const path = readMove(cursor, defined);
  if (path) {
    scope.types.move(defined, scope.catalog.place(path));
    domain.name = defined.name;
  } else if (cursor.accept('SET', 'DEFAULT')) setDefault(readDefault(cursor));
  else if (cursor.accept('DROP', 'DEFAULT')) setDefault(undefined);
  else if (cursor.accept('SET', 'NOT', 'NULL')) domain.isNotNull = true;
  else if (cursor.accept('DROP', 'NOT', 'NULL')) domain.isNotNull = false;
  else if (cursor.accept('ADD')) readConstraint(cursor, domain);
  else alterConstraint(cursor, domain);
}

function alterConstraint(cursor: Cursor, domain: Domain): void {
  const action = cursor.acceptOneOf('DROP', 'RENAME', 'VALIDATE');
  if (!action) throw cursor.unexpected('a change of a domain');
  cursor.expect('CONSTRAINT');
  cursor.accept('IF', 'EXISTS');
  const name = cursor.name();
  const check = domain.checks.find((each) => each.name === name);
  if (action === 'RENAME') {
    cursor.expect('TO');
    const newName = cursor.name();
    if (check) check.name = newName;
  } else if (action === 'VALIDATE') {
    if (check) check.isUnverified = false;
  } else {
    readCascade(cursor);
    domain.checks = domain.checks.filter((each) => each !== check);
    if (!check && name === `${domain.name}_not_null`) domain.isNotNull = false;
  }
}
