// A destination that fails as an export begins.
const { Writable } = require('node:stream');
const { failure, impexp, open } = require('../support');

const TABLE = 'CREATE TABLE t AS SELECT 1 AS a';

test('leaves a connection that can close at once, though the extension was still loading', async () => {
  const c = await open(TABLE);
  const stream = new Writable({ write: (chunk, _, done) => done() });
  // Keeps the extension waiting until the stream has failed.
  c.db.exec(
    'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 300000) SELECT max(i) FROM n',
  );
  setImmediate(() => stream.destroy(new Error('gone')));
  await expect(impexp.exportCsv(c.db, stream, { table: 't' })).rejects.toThrow(/gone/);
  await expect(c.close()).resolves.toBeUndefined();
});

test('a web stream that is closed is said to be', async () => {
  const c = await open(TABLE);
  const stream = new WritableStream();
  await stream.close();
  await expect(impexp.exportCsv(c.db, stream, { table: 't' })).rejects.toMatchObject(
    failure('IO', /it is closed/),
  );
});
