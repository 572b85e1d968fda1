// Exports of a database that names collations and functions which the connection lacks.
const { Writable } = require('node:stream');
const { drivers, impexp, open, read, tempFile, testIf } = require('../support');

const SCHEMA = `
  CREATE TABLE tags(tag TEXT PRIMARY KEY COLLATE NOCASE, n) WITHOUT ROWID;
  INSERT INTO tags VALUES ('a', 1), ('B', 2);
  CREATE TABLE t(a VARCHAR(9) COLLATE NOCASE UNIQUE REFERENCES tags(tag), b CHECK (abs(b)), c);
  INSERT INTO t VALUES ('a', 1, 1), ('B', 2, 2);
  CREATE INDEX i ON t(abs(b));
  CREATE VIEW v AS WITH c(x) AS (SELECT CAST(tag AS CHAR(3)) FROM tags) SELECT upper(x) x FROM c;`;

describe.each(drivers)('%s', (driver) => {
  async function foreign(more = '') {
    const maker = await open(SCHEMA + more, { driver });
    const bytes = Buffer.from(await impexp.serializeDatabase(maker.db)).toString('latin1');
    const edited = bytes.replaceAll('NOCASE', 'theirs').replaceAll('abs(', 'own(');
    const file = tempFile('a.db', Buffer.from(edited, 'latin1'));
    return open('', { driver, file });
  }
  async function csv(c, options) {
    const file = tempFile('a.csv');
    await impexp.exportCsv(c.db, file, options);
    return read(file).replaceAll('"', '').trim().split(/\r?\n/);
  }

  test('a dump is whole, warns of each need once, and leaves no stand-in', async () => {
    const c = await foreign();
    const { rows, warnings } = await impexp.exportSql(c.db, tempFile('a.sql'));
    expect(rows).toBe(4);
    expect(warnings.map(({ message }) => message.split(';')[0])).toEqual([
      "the collation theirs is not SQLite's own, and is used by tags, t",
      "the function own() is not SQLite's own, and is used by t, i",
    ]);
    await expect(async () => c.exec("INSERT INTO tags VALUES ('c', 3)")).rejects.toThrow(/theirs/);
  });

  test.each(['postgres', 'mysql', 'sqlserver', 'oracle', 'd1', 'turso'])('%s', async (dialect) => {
    const c = await foreign();
    const content = ['sqlserver', 'oracle'].includes(dialect) ? 'data' : undefined;
    expect((await impexp.exportSql(c.db, tempFile('a.sql'), { dialect, content })).rows).toBe(4);
  });

  test('tables, views, checksums and the SQL functions', async () => {
    const c = await foreign();
    expect(await csv(c, { table: 'tags' })).toEqual(['tag,n', 'a,1', 'B,2']);
    expect(await csv(c, { table: 'v' })).toEqual(['x', 'A', 'B']);
    expect((await impexp.exportXml(c.db, tempFile('a.xml'), { table: 'tags' })).rows).toBe(2);
    expect((await impexp.exportJson(c.db, tempFile('a.json'), { table: 'tags' })).rows).toBe(2);
    const copy = tempFile('a.db');
    await impexp.saveDatabase(c.db, copy);
    const saved = await open('', { driver, file: copy });
    expect(await impexp.checksumDatabase(saved.db)).toEqual(await impexp.checksumDatabase(c.db));
    const file = tempFile('a.sql');
    await impexp.load(c.db);
    await c.exec(`SELECT export_sql('${file}', 0)`);
    expect(read(file)).toContain(`INSERT INTO "tags" VALUES('B',2);`);
  });

  test('a condition works unless it needs the order', async () => {
    const c = await foreign();
    for (const where of ['n = 2', "tag = 'B' COLLATE BINARY"])
      expect(await csv(c, { table: 'tags', where })).toEqual(['tag,n', 'B,2']);
    for (const table of ['tags', 't']) {
      const where = `${table === 't' ? 'a' : 'tag'} = 'b'`;
      await expect(csv(c, { table, where })).rejects.toThrow(/collation.* theirs/);
    }
  });

  test('foreign keys are judged by bytes for other databases', async () => {
    const leftOut = async (more) => {
      const c = await foreign(more);
      const { warnings } = await impexp.exportSql(c.db, tempFile('a.sql'), { dialect: 'postgres' });
      return warnings.some(({ message }) => message.includes('foreign key of t'));
    };
    expect([await leftOut(''), await leftOut("UPDATE t SET a = 'b' WHERE c = 2")]).toEqual([
      false,
      true,
    ]);
  });

  test('a view of an ordinary table, in an attached database too', async () => {
    const c = await foreign('CREATE VIEW w AS SELECT a FROM t;');
    expect(await csv(c, { table: 'w' })).toEqual(['a', 'a', 'B']);
    const [{ file }] = await c.all('PRAGMA database_list');
    const other = await open(`ATTACH '${file}' AS x`, { driver });
    expect(await csv(other, { table: 'w' })).toEqual(['a', 'a', 'B']);
    expect((await impexp.exportSql(other.db, tempFile('a.sql'), { schema: 'x' })).rows).toBe(4);
  });

  test('the schema table of another database is read too', async () => {
    const c = await foreign();
    await c.exec("ATTACH ':memory:' AS x; CREATE TABLE x.mine(a)");
    const query = 'SELECT name FROM x.sqlite_master, tags WHERE n = 1';
    expect(await csv(c, { query })).toEqual(['name', 'mine']);
  });

  test('a folder holds every table', async () => {
    const c = await foreign();
    expect((await impexp.exportFile(c.db, `${tempFile('out')}/`, { format: 'csv' })).rows).toBe(4);
  });

  test('a paused stream shows the application no stand-in', async () => {
    const c = await foreign(`INSERT INTO tags WITH RECURSIVE s(i) AS
      (SELECT 1 UNION ALL SELECT i + 1 FROM s LIMIT 2000) SELECT i, hex(zeroblob(500)) FROM s;`);
    const chunks = [];
    const slow = new Writable({
      write(chunk, _, done) {
        chunks.push(chunk);
        const compare = async () => c.exec("SELECT 'a' < 'b' COLLATE theirs");
        expect(compare())
          .rejects.toThrow(/theirs/)
          .then(() => done(), done);
      },
    });
    expect((await impexp.exportCsv(c.db, slow, { table: 'tags' })).rows).toBe(2002);
    expect(chunks.length).toBeGreaterThan(1);
  });

  const hasAuthorizer =
    driver === 'node:sqlite' && require(driver).DatabaseSync.prototype.setAuthorizer;
  testIf(Boolean(hasAuthorizer))('the authorizer still hides and denies', async () => {
    const c = await foreign();
    const [READ, DENY, IGNORE] = [20, 1, 2];
    for (const answer of [DENY, IGNORE]) {
      c.db.setAuthorizer((code, _, column) => (code === READ && column === 'n' ? answer : 0));
      await expect(csv(c, { table: 'tags' })).rejects.toThrow(/prohibited|authorizer/);
    }
  });

  test('an open transaction is seen', async () => {
    const c = await foreign('CREATE TABLE p(n);');
    await c.exec('BEGIN; INSERT INTO p VALUES (2)');
    expect(await csv(c, { query: 'SELECT tag FROM p JOIN tags USING (n)' })).toEqual(['tag', 'B']);
  });

  test('in a transaction, a blank page is refused unless it is free', async () => {
    const c = await foreign('CREATE TABLE p(n); INSERT INTO p VALUES (zeroblob(20000));');
    await c.exec('PRAGMA secure_delete = ON; BEGIN; INSERT INTO p VALUES (2)');
    await expect(csv(c, { table: 'tags' })).rejects.toThrow(/commit first/);
    await c.exec('DELETE FROM p');
    expect(await csv(c, { table: 'tags' })).toEqual(['tag,n', 'a,1', 'B,2']);
  });

  testIf(driver === 'better-sqlite3')('a database from a buffer loses no new row', async () => {
    const c = await foreign('CREATE TABLE p(n);');
    const db = new c.db.constructor(c.db.serialize());
    const query = 'SELECT tag FROM p JOIN tags USING (n)';
    db.exec('BEGIN; INSERT INTO p VALUES (2)');
    await expect(csv({ db }, { query })).rejects.toThrow(/commit first/);
    db.exec('COMMIT');
    expect(await csv({ db }, { query })).toEqual(['tag', 'B']);
    db.close();
  });

  test('defaults, views and triggers need functions, and tables in FROM do not', async () => {
    const c = await open(
      `CREATE TABLE d(a DEFAULT (one()), b DECIMAL(9, 2));
      CREATE VIEW w AS SELECT a IS DISTINCT FROM b, two(a) FROM d, json_each(d.a) ORDER BY 1, three();
      CREATE VIEW x AS SELECT json_extract(a, '$'), rtreedepth(a) FROM d, pragma_table_info('d');
      CREATE TRIGGER g AFTER INSERT ON d WHEN four() BEGIN
        DELETE FROM d; INSERT INTO d(a, b) SELECT 1, five() FROM d, json_tree(a); END;`,
      { driver },
    );
    const { warnings } = await impexp.exportSql(c.db, tempFile('a.sql'));
    const names = warnings.map(({ message }) => /(\w+)\(\)/.exec(message)[1]);
    expect(names).toEqual(['one', 'two', 'three', 'four', 'five']);
  });

  test('a column that cannot be computed is named', async () => {
    const c = await foreign('CREATE TABLE g(a, b AS (abs(a))); INSERT INTO g VALUES (1);');
    await expect(csv(c, { table: 'g' })).rejects.toThrow(/column g\.b .*own\(\)/);
    expect((await impexp.exportSql(c.db, tempFile('a.sql'))).rows).toBe(5);
  });
});
