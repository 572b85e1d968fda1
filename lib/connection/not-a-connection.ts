// What people pass in place of a connection, and how to get the connection out of each.
import type { ImpexpError } from '../errors';
import { badValue, misuse } from '../options/checks';

/** Follows a dotted path. Unlike most objects here, a Knex instance is a function. */
function at(value: unknown, path: string): unknown {
  let found = value;
  for (const key of path.split('.')) found = (found as Record<string, unknown> | null)?.[key];
  return found;
}

export const hasMethod = (value: unknown, path: string): boolean =>
  typeof at(value, path) === 'function';

// TypeORM and Drizzle mark their classes, so that a bundler may rename them.
const isTypeOrm = (value: unknown, kind: string): boolean =>
  at(value, '@instanceof') === Symbol.for(kind);

function isDrizzle(value: unknown): boolean {
  const maker = at(value, 'constructor');
  return typeof maker === 'function' && Symbol.for('drizzle:entityKind') in maker;
}

interface Holder {
  name: string;
  matches: (value: unknown) => boolean;
  advice: string;
}

/** The first match counts: a transaction has its ORM's methods, and a query builder has `then`. */
const HOLDERS: readonly Holder[] = [
  {
    name: 'a Knex transaction',
    matches: (value) =>
      at(value, 'isTransaction') === true && hasMethod(value, 'client.acquireConnection'),
    advice: 'pass `await trx.client.acquireConnection()`',
  },
  {
    name: 'a Knex object',
    matches: (value) => hasMethod(value, 'client.acquireConnection'),
    advice:
      'pass `await knex.client.acquireConnection()`, and give that back afterwards with `knex.client.releaseConnection(db)`',
  },
  {
    name: 'a Sequelize transaction',
    matches: (value) => hasMethod(value, 'afterCommit') && hasMethod(value, 'sequelize.query'),
    advice: 'pass `transaction.connection`',
  },
  {
    name: 'a Sequelize object',
    matches: (value) =>
      hasMethod(value, 'connectionManager.getConnection') || hasMethod(value, 'sequelize.query'),
    advice: 'pass `await sequelize.connectionManager.getConnection({})`',
  },
  {
    name: 'a TypeORM data source',
    matches: (value) => isTypeOrm(value, 'DataSource'),
    advice: 'pass `dataSource.driver.databaseConnection`, once it is initialized',
  },
  {
    name: 'a TypeORM manager, repository or query runner',
    matches: (value) =>
      isTypeOrm(value, 'EntityManager') || isTypeOrm(at(value, 'manager'), 'EntityManager'),
    advice: 'pass `dataSource.driver.databaseConnection`, which its transactions run on too',
  },
  {
    name: 'a Drizzle transaction',
    matches: (value) => isDrizzle(value) && hasMethod(value, 'rollback'),
    advice:
      'pass `db.$client` of the database, outside `db.transaction()`, which on a synchronous driver cannot wait for a job',
  },
  {
    name: 'a Drizzle object',
    matches: isDrizzle,
    advice: 'pass `db.$client`',
  },
  {
    name: 'a Prisma client',
    matches: (value) => hasMethod(value, '$queryRaw'),
    advice:
      'Prisma gives no access to its own, so open the same file with better-sqlite3 and pass that',
  },
  {
    name: 'a client of @libsql/client',
    matches: (value) => hasMethod(value, 'executeMultiple'),
    advice:
      'it cannot load extensions, so open a local file with the package `libsql` and pass that',
  },
  {
    name: 'a promise',
    matches: (value) => hasMethod(value, 'then'),
    advice: 'await it first',
  },
];

export function notAConnection(value: unknown): ImpexpError {
  const holder = HOLDERS.find(({ matches }) => matches(value));
  if (!holder)
    return badValue('db', 'a node-sqlite3, better-sqlite3 or node:sqlite connection', value);
  return misuse(`db must be a connection, but got ${holder.name}; ${holder.advice}`);
}
