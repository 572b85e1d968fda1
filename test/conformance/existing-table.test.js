// What an import does to the rows, the files and the connection that are already there.
const { drivers, failure, impexp, open, tempFile } = require('../support');

const csv = (c, text, options) =>
  impexp.importCsv(c.db, Buffer.from(text), { table: 't', ...options });
const listed = ({ warnings }) => warnings.map(({ code, line }) => `${code} ${line}`);
const lines = (count, line) => Array.from({ length: count }, (_, i) => `${line(i)}\n`).join('');

describe.each(drivers)('%s', (driver) => {
  const connect = (setup, file) => open(setup, { driver, file });

  describe('a row without its key', () => {
    test.each(['fail', 'ignore', 'replace'])(
      'never takes one that a later row gives, with onConflict: %s',
      async (onConflict) => {
        const c = await connect();
        const result = await csv(c, 'id,n\n1,a\n,b\n2,c\n,d\n7,e\n', {
          primaryKey: 'id',
          onConflict,
        });
        expect([result.rows, result.warnings]).toEqual([5, []]);
        expect((await c.rows('SELECT * FROM t')).join(' ')).toBe('1,a 2,c 7,e 8,b 9,d');
      },
    );

    test('does not either among many rows that are stored together', async () => {
      const c = await connect('CREATE TABLE t(id INTEGER PRIMARY KEY AUTOINCREMENT, n)');
      const json = lines(30000, (i) => `{"n":${i}}`) + lines(300, (i) => `{"id":${i + 5},"n":-1}`);
      await impexp.importJson(c.db, Buffer.from(json), { table: 't', onConflict: 'replace' });
      expect(await c.rows('SELECT count(*), sum(n = -1), max(id) FROM t')).toEqual([
        [30300, 300, 30304],
      ]);
    });

    test('gets the next one where no row gives that', async () => {
      const c = await connect();
      await csv(c, 'id,n\n1,a\n,b\n7,c\n', { primaryKey: 'id' });
      expect((await c.rows('SELECT id FROM t')).flat()).toEqual([1, 2, 7]);
    });
  });

  describe('a replace', () => {
    const USERS = `PRAGMA foreign_keys = ON; CREATE TABLE t(id INTEGER PRIMARY KEY, name, mail);
      CREATE TABLE o(u REFERENCES t ON DELETE CASCADE);
      INSERT INTO t VALUES (1, 'a', 'm'), (2, 'b', 'n'); INSERT INTO o VALUES (2);`;
    const many = lines(400, (i) => `${i + 10},x`);

    test.each([
      ['of nothing', `id,name\n${many}`, []],
      ['of a whole row without children', 'id,name,mail\n1,x,y\n', []],
      ['that empties a column', `id,name\n${many}1,x\n`, ['REPLACE_RESET_COLUMNS 402']],
      ['that deletes children', 'id,name,mail\n1,x,y\n2,x,y\n', ['REPLACE_CASCADED 3']],
    ])('%s is reported for what it loses', async (_, input, expected) => {
      const result = await csv(await connect(USERS), input, { onConflict: 'replace' });
      expect(listed(result)).toEqual(expected);
    });

    test('is reported for the JSON object that lacks a member', async () => {
      const json = '{"id":1,"name":"x","mail":"y"}\n{"id":3}\n{"id":1,"name":"z"}';
      const options = { table: 't', onConflict: 'replace' };
      const result = await impexp.importJson((await connect(USERS)).db, Buffer.from(json), options);
      expect(result.warnings).toMatchObject([
        { line: 3, message: expect.stringMatching(/"mail"/) },
      ]);
    });

    test("is reported where the table's own definition asks for it", async () => {
      const c = await connect(
        'CREATE TABLE t(a UNIQUE ON CONFLICT REPLACE, b); INSERT INTO t VALUES (1, 2)',
      );
      expect(listed(await csv(c, 'a\n1\n'))).toEqual(['REPLACE_RESET_COLUMNS 2']);
    });
  });

  test.each([{ types: 'text' }, { types: { a: 'TEXT' } }, { primaryKey: 'a' }])(
    '%j says that it has no effect on a table that exists',
    async (options) => {
      const { warnings } = await csv(await connect('CREATE TABLE t(a)'), 'a\n1\n', options);
      expect(warnings).toMatchObject([
        { code: 'OPTION_IGNORED', message: expect.stringContaining(Object.keys(options)[0]) },
      ]);
    },
  );

  test('a row that is skipped midway leaves nothing', async () => {
    const c = await connect(`CREATE TABLE t(id INTEGER PRIMARY KEY); CREATE TABLE log(id);
      CREATE TRIGGER g AFTER INSERT ON t BEGIN INSERT INTO log VALUES (new.id);
        SELECT RAISE(FAIL, 'no') WHERE new.id = 2; END`);
    await csv(c, 'id\n1\n2\n', { onError: 'skip' });
    const script =
      "INSERT OR FAIL INTO t VALUES (3), (1); INSERT OR IGNORE INTO t VALUES (4), ('x');";
    await impexp.importSql(c.db, Buffer.from(script), { onError: 'skip' });
    expect(await c.rows('SELECT * FROM t UNION ALL SELECT * FROM log')).toEqual([[1], [1]]);
  });

  test.each(['count_changes', 'reverse_unordered_selects', 'case_sensitive_like'])(
    'PRAGMA %s does not bend an import',
    async (pragma) => {
      const c = await connect(`CREATE TABLE t(a UNIQUE ON CONFLICT FAIL); PRAGMA ${pragma} = ON`);
      const numbers = Array.from({ length: 500 }, (_, i) => i);
      await csv(c, `a\n${numbers.join('\n')}\n0\n`, { onError: 'skip' });
      await csv(c, `a\n${numbers.join('\n')}\n`, { table: 'u' });
      for (const table of ['t', 'u'])
        expect((await c.rows(`SELECT a FROM ${table} ORDER BY rowid`)).flat()).toEqual(numbers);
    },
  );

  describe('an attached database', () => {
    test.each([
      ['rows', (c, rows) => csv(c, `a,b\n${rows.join('\n')}`, { schema: 'x' })],
      [
        'a script',
        (c, rows) =>
          impexp.importSql(
            c.db,
            Buffer.from(rows.map((r) => `INSERT INTO x.t VALUES(${r});`).join('')),
          ),
      ],
    ])('without a journal stays whole when %s fail', async (_, load) => {
      const c = await connect(`ATTACH '${tempFile('x.db')}' AS x; PRAGMA x.cache_size = 5;
        CREATE TABLE x.t(a INTEGER PRIMARY KEY, b);
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 9000)
        INSERT INTO x.t SELECT 2 * i, 0 FROM n`);
      c.db.unsafeMode?.(true);
      c.db.enableDefensive?.(false);
      expect(await c.value('PRAGMA x.journal_mode = OFF')).toBe('off');
      const rows = [...Array.from({ length: 9000 }, (_, i) => `${2 * i + 1},1.5`), '2,0'];
      await expect(load(c, rows)).rejects.toMatchObject(failure('CONSTRAINT'));
      expect(await c.value('SELECT count(*) FROM x.t')).toBe(9000);
      expect(await c.value('PRAGMA x.integrity_check')).toBe('ok');
      expect(await c.value('PRAGMA x.journal_mode')).toBe('off');
    });

    test.each(['IMMEDIATE', 'EXCLUSIVE'])(
      'that another connection holds with BEGIN %s is not in the way',
      async (lock) => {
        const writer = await connect('CREATE TABLE other(a)', tempFile('x.db'));
        const c = await connect(`ATTACH '${writer.file}' AS x; PRAGMA busy_timeout = 0`);
        await impexp.load(c.db);
        await writer.exec(`BEGIN ${lock}; INSERT INTO other VALUES (1)`);
        await csv(c, 'a\n1\n');
        await impexp.importSql(c.db, Buffer.from('INSERT INTO t VALUES (2);'));
        expect(await c.rows('SELECT * FROM main.t')).toEqual([[1], [2]]);
      },
    );
  });
});
