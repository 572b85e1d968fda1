const fs = require('node:fs');
const { drivers, failure, impexp, open, tempFile } = require('../../support');

describe.each(drivers)('%s', (driver) => {
  test.each(['PRAGMA hard_heap_limit = 9e18', 'PRAGMA main."soft_heap_limit"(0)'])(
    'only a trusted script may run %s, which holds for the whole process',
    async (sql) => {
      const c = await open('', { driver });
      await expect(impexp.importSql(c.db, Buffer.from(sql))).rejects.toMatchObject(
        failure('FORBIDDEN', /memory of every connection/, 1),
      );
    },
  );
});

describe.each(drivers)('%s: a script is split into words as SQLite splits it', (driver) => {
  test('a vertical tab between statements is white space', async () => {
    const c = await open('CREATE TABLE t(a)', { driver });
    const sql = 'INSERT INTO t VALUES(1);\n\vINSERT INTO t VALUES(2);\v';
    expect((await impexp.importSql(c.db, Buffer.from(sql))).rows).toBe(2);
  });

  test.each([
    'VACUUM \ufeffINTO FILE',
    'PRAGMA \vtemp_store_directory',
    'PRAGMA \ufefftemp_store_directory',
    'SELECT \ufeffwritefile \v(FILE, 1)',
    "SELECT $a('), writefile(FILE, 1) -- '\n",
    "SELECT :a::b('), writefile(FILE, 1) -- '\n",
  ])('%j needs the option trusted', async (text) => {
    const [c, file] = [await open('', { driver }), tempFile('never')];
    const sql = Buffer.from(text.replace('FILE', `'${file}'`));
    await expect(impexp.importSql(c.db, sql)).rejects.toMatchObject(failure('FORBIDDEN'));
    expect(fs.existsSync(file)).toBe(false);
  });
});
