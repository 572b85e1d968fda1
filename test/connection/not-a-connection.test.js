// What holds a connection is refused with advice, and following the advice works.
const { Readable } = require('node:stream');
const { failure, impexp, open, tempFile, testIf } = require('../support');

const addRow = (db) => impexp.importCsv(db, Readable.from(['id\n7\n']), { table: 't' });

async function expectAdvice(value, ...phrases) {
  const error = await addRow(value).catch((error) => error);
  expect(error).toMatchObject(failure('INVALID_ARGUMENT'));
  for (const phrase of phrases) expect(error.message).toContain(phrase);
}

test('a promise of a connection has to be awaited', async () => {
  const opening = open().then((c) => c.db);
  await expectAdvice(opening, 'a promise; await it');
  expect(await addRow(await opening)).toMatchObject({ rows: 1 });
});

test("an object with the methods of Prisma's or libSQL's client needs a second connection", async () => {
  await expectAdvice({ $queryRaw() {} }, 'Prisma', 'open the same file');
  await expectAdvice({ executeMultiple() {} }, '@libsql/client', 'the package `libsql`');
});

test.each([[undefined], [null], ['app.db'], [7], [{ client: null }], [Object.create(null)], [Map]])(
  '%p is told what a connection is',
  (value) => expectAdvice(value, 'a node-sqlite3, better-sqlite3 or node:sqlite connection'),
);

// `npm run test:drivers` installs these packages.
describe('the real package', () => {
  const { INSTALLED } = process.env;
  const real = testIf(INSTALLED);
  const installed = (name) => require(require.resolve(name, { paths: [INSTALLED] }));
  const undo = new Error('undo');

  real.each(['sqlite3', 'better-sqlite3'])('knex on %s', async (client) => {
    const connection = { filename: tempFile('app.db') };
    const knex = installed('knex')({ client, connection, useNullAsDefault: true });
    for (const value of [knex, knex('t')])
      await expectAdvice(value, 'knex.client.acquireConnection()', 'releaseConnection');
    const db = await knex.client.acquireConnection();
    await addRow(db);
    await knex.client.releaseConnection(db);

    const trx = await knex.transaction();
    await expectAdvice(trx, 'trx.client.acquireConnection()');
    await addRow(await trx.client.acquireConnection());
    expect(await trx('t').pluck('id')).toEqual([7, 7]);
    await trx.rollback();
    expect(await knex('t').pluck('id')).toEqual([7]);
    await knex.destroy();
  });

  real('sequelize', async () => {
    const { Sequelize } = installed('sequelize');
    const storage = tempFile('app.db');
    const sequelize = new Sequelize({ dialect: 'sqlite', storage, logging: false });
    const count = (transaction) =>
      sequelize.query('SELECT count(*) AS n FROM t', { plain: true, transaction });
    for (const value of [sequelize, sequelize.define('Model', {})])
      await expectAdvice(value, 'sequelize.connectionManager.getConnection({})');
    await addRow(await sequelize.connectionManager.getConnection({}));

    const transaction = await sequelize.transaction();
    await expectAdvice(transaction, 'transaction.connection');
    await addRow(transaction.connection);
    expect(await count(transaction)).toEqual({ n: 2 });
    await transaction.rollback();
    expect(await count()).toEqual({ n: 1 });
    await sequelize.close();
  });

  real('typeorm', async () => {
    const { DataSource } = installed('typeorm');
    const dataSource = new DataSource({ type: 'better-sqlite3', database: ':memory:' });
    await dataSource.initialize();
    const advice = 'dataSource.driver.databaseConnection';
    for (const value of [dataSource, dataSource.createQueryRunner(), dataSource.getRepository('t')])
      await expectAdvice(value, advice);
    await addRow(dataSource.driver.databaseConnection);

    const undone = dataSource.transaction(async (manager) => {
      await expectAdvice(manager, advice);
      await addRow(dataSource.driver.databaseConnection);
      expect(await manager.query('SELECT id FROM t')).toHaveLength(2);
      throw undo;
    });
    await expect(undone).rejects.toBe(undo);
    expect(await dataSource.query('SELECT id FROM t')).toEqual([{ id: 7 }]);
    await dataSource.destroy();
  });

  real('drizzle-orm', async () => {
    const db = installed('drizzle-orm/better-sqlite3').drizzle(':memory:');
    await expectAdvice(db, 'pass `db.$client`');
    const [tx] = db.transaction((tx) => [tx]);
    await expectAdvice(tx, 'db.$client', 'outside `db.transaction()`');
    await addRow(db.$client);
    expect(db.all('SELECT id FROM t')).toEqual([{ id: 7 }]);
    db.$client.close();
  });

  real('sqlite, which needs only to be open', async () => {
    const { Database } = installed('sqlite');
    const db = new Database({ filename: ':memory:', driver: require('sqlite3').Database });
    await expect(addRow(db)).rejects.toMatchObject(failure('CLOSED', /await db\.open\(\)/));
    await db.open();
    await addRow(db);
    expect(await db.all('SELECT id FROM t')).toEqual([{ id: 7 }]);
    await db.close();
  });
});
