const { fc, open, read } = require('../support');
const limits = require('../support/mysql-limits');
const { connect, expectSameRows } = require('./server');

const awkward = read(require.resolve('../fixtures/awkward.sql'));
const source = (sql, options) => open(sql, { driver: 'better-sqlite3', ...options });
const messages = (warnings, code) => warnings.filter((w) => w.code === code).map((w) => w.message);

describe.each(['postgres', 'mysql'])('%s', (dialect) => {
  async function moved(sql, options) {
    const [c, server] = [await source(sql), connect(dialect)];
    const warnings = await server.receive(c, options);
    expectSameRows(c, server);
    expectSameRows(await server.importedBack(), server);
    return { c, server, warnings };
  }

  test('awkward values arrive, in the declared types where they fit', async () => {
    const { server } = await moved(awkward);
    expect([server.types('order').join(), server.types('misfits').join()]).toEqual(
      {
        postgres: [
          'bigint,text,character varying,double precision,boolean,numeric,bytea,date,timestamp without time zone,text,bigint',
          'text,text,bigint,numeric,timestamp without time zone,text,text,numeric,bytea,timestamp with time zone,time without time zone,bigint',
        ],
        mysql: [
          'bigint,longtext,varchar,double,tinyint,decimal,longblob,date,datetime,longtext,bigint',
          'longtext,longtext,bigint,decimal,datetime,longtext,longtext,longtext,longblob,datetime,time,bigint',
        ],
      }[dialect],
    );
  });

  test('a new row gets the next number and the defaults', async () => {
    const { server } = await moved(awkward);
    const before = Math.floor(Date.now() / 1000);
    const [[id, same, born, seen, noted, epoch]] = server.query(`
      INSERT INTO "order" (paid) VALUES (DEFAULT);
      SELECT id, CASE WHEN "select" = 'it''s a \\ b' AND "a""b\`c d" = 'x\\y' AND "größe" = -1.5 AND paid
        AND amount = 0 AND length(picture) = 2 THEN 'yes' END, born, seen, noted, epoch
      FROM "order" WHERE id > 3`);
    const now = new Date(epoch * 1000).toISOString().replace('T', ' ').slice(0, 19);
    expect(Number(epoch)).toBeGreaterThanOrEqual(before);
    expect([id, same, born, seen.slice(0, 19), noted]).toEqual([
      '42',
      'yes',
      now.slice(0, 10),
      now,
      now,
    ]);
  });

  test('keys and NOT NULL hold on the server', async () => {
    const { server } = await moved(awkward);
    for (const [sql, complaint] of [
      ["INSERT INTO codes VALUES ('a', NULL, NULL)", /duplicate/i],
      ["INSERT INTO codes VALUES ('b', 'é', NULL)", /duplicate/i],
      ["INSERT INTO pairs VALUES ('a', 'b', NULL)", /duplicate/i],
      ['INSERT INTO child VALUES (2, 5, NULL, NULL)', /foreign key/i],
      ["INSERT INTO child VALUES (2, NULL, 'b', NULL)", /foreign key/i],
      ['UPDATE "order" SET "select" = NULL', /null/i],
    ])
      expect(() => server.query(sql)).toThrow(complaint);

    expect(
      server.query(
        'DELETE FROM child WHERE id > 7; DELETE FROM "order" WHERE id = 2; SELECT id FROM child',
      ),
    ).toEqual([['7']]);
  });

  test('dropExisting loads over an earlier load', async () => {
    const { c, server } = await moved(awkward);
    await c.exec('DELETE FROM pairs');
    await server.receive(c, { dropExisting: true });
    expectSameRows(c, server);
  });

  test('data alone loads into tables that exist, parents first, and sets the counter', async () => {
    const c = await source(`
      CREATE TABLE pet (id INTEGER PRIMARY KEY, owner INT REFERENCES person, mother INT REFERENCES pet);
      CREATE TABLE person (id INTEGER PRIMARY KEY, admin BOOLEAN, since DATETIME);
      INSERT INTO person VALUES (5, 1, '2020-01-01T10:00:00.000Z');
      INSERT INTO pet VALUES (2, 5, NULL); INSERT INTO pet VALUES (1, 5, 2)`);
    const server = connect(dialect);
    server.query(`CREATE TABLE person (since TIMESTAMP, admin BOOLEAN, id SERIAL PRIMARY KEY);
      CREATE TABLE pet (id INT PRIMARY KEY, owner INT8 ${dialect === 'mysql' ? 'UNSIGNED' : ''}, mother INT,
        FOREIGN KEY (owner) REFERENCES person (id), FOREIGN KEY (mother) REFERENCES pet (id))`);
    expect(await server.receive(c, { content: 'data' })).toEqual([]);
    expect(
      server.query(`INSERT INTO person (admin, since) VALUES (FALSE, '2021-01-01');
        SELECT id, since FROM person WHERE admin OR id = 6 ORDER BY id`),
    ).toEqual([
      ['5', '2020-01-01 10:00:00'],
      ['6', '2021-01-01 00:00:00'],
    ]);
    expect(server.query('SELECT * FROM pet WHERE id = 1')).toEqual([['1', '5', '2']]);
  });

  test('a schema and then its data load apart', async () => {
    const [c, server] = [await source(awkward), connect(dialect)];
    await c.exec('ALTER TABLE misfits DROP COLUMN twice');
    await server.receive(c, { content: 'schema' });
    await server.receive(c, { content: 'data' });
    expectSameRows(c, server);
  });

  test('keys that the rows or the server would break do not stop the load', async () => {
    const long = 'n'.repeat(60);
    const { warnings } = await moved(`PRAGMA foreign_keys = OFF;
      CREATE TABLE parent (name TEXT PRIMARY KEY COLLATE NOCASE, n INT, text TEXT UNIQUE, mixed UNIQUE, at DATETIME UNIQUE);
      INSERT INTO parent VALUES ('a', 1, hex(randomblob(4000)), 1, '2020-01-01 10:00'), ('7', 1, 'x', '1', '2020-01-01T10:00:00');
      CREATE TABLE nulls (a TEXT, b INT, PRIMARY KEY (a, b)); INSERT INTO nulls VALUES (NULL, 1), (NULL, 1);
      CREATE TABLE numbers (id INTEGER PRIMARY KEY, a, b, UNIQUE (a, b)); INSERT INTO numbers VALUES (1, 2, 'b');
      CREATE TABLE ${long} (
        other_case TEXT REFERENCES parent, number INT NOT NULL REFERENCES parent ON DELETE SET NULL,
        not_unique INT REFERENCES parent (n), missing INT REFERENCES nowhere, word TEXT REFERENCES numbers,
        exact NUMERIC REFERENCES numbers ON UPDATE SET DEFAULT, x, y, FOREIGN KEY (y, x) REFERENCES numbers (b, a));
      INSERT INTO ${long} VALUES ('A', 7, 1, 1, 'one', 1, 2, 'b')`);
    expect(messages(warnings, 'ORPHAN_ROWS')).toEqual([expect.stringContaining('(other_case)')]);
    expect(messages(warnings, 'NOT_TRANSLATED')).toEqual(
      expect.arrayContaining(
        ['(mixed)', '(at)', '(not_unique)', '(missing)', '(word)'].map(expect.stringContaining),
      ),
    );
  });

  test('dates stored as numbers arrive as dates, with their defaults and keys', async () => {
    const c =
      await source(`CREATE TABLE t (id INTEGER PRIMARY KEY, at DATETIME UNIQUE DEFAULT 1700000000500,
        day DATE DEFAULT 0, seen TIMESTAMP DEFAULT (unixepoch()), twice DATETIME UNIQUE);
      INSERT INTO t VALUES (1, -62135596800000, 2460000.5, 1700000000.000001, 1700000000),
        (2, 253402300799999, '2020-01-02', -1.5, '2023-11-14T22:13:20'), (3, 1600000000000, NULL, 0, NULL);
      ALTER TABLE t ADD zero DATE DEFAULT 0`);
    const server = connect(dialect);
    const warnings = await server.receive(c, { numericDates: 'auto' });
    expect(messages(warnings, 'NOT_TRANSLATED')).toEqual([
      expect.stringContaining('the default of t.day'),
      expect.stringContaining('(twice)'),
    ]);
    const rows = server.query(`INSERT INTO t (day) VALUES ('2021-01-01');
      SELECT at, day, seen, zero FROM t ORDER BY id`);
    const shortest = (text) => text.replace(/\.0+$|(\.\d*[1-9])0+$/, '$1').replace('NULL', '');
    expect(rows.map((row) => row.map(shortest))).toEqual([
      ['0001-01-01 00:00:00', '2023-02-25', '2023-11-14 22:13:20.000001', '1970-01-01'],
      ['9999-12-31 23:59:59.999', '2020-01-02', '1969-12-31 23:59:58.5', '1970-01-01'],
      ['2020-09-13 12:26:40', '', '1970-01-01 00:00:00', '1970-01-01'],
      ['2023-11-14 22:13:20.5', '2021-01-01', expect.stringMatching(/^2\d{3}-/), '1970-01-01'],
    ]);
  });

  test('indexes with long names that start alike all arrive', async () => {
    const start = 'é'.repeat(70);
    const { server, warnings } =
      await moved(`CREATE TABLE t (a INT, b INT); INSERT INTO t VALUES (1, 1);
      CREATE UNIQUE INDEX ${start}a ON t (a); CREATE UNIQUE INDEX ${start}b ON t (b)`);
    const [b, a] = messages(warnings, 'KEY_CHANGED')
      .map((text) => /_[0-9a-f]{8}/.exec(text)[0])
      .reverse();
    expect(() => server.query('INSERT INTO t VALUES (1, 2)')).toThrow(a);
    expect(() => server.query('INSERT INTO t VALUES (2, 1)')).toThrow(b);
  });

  test('a table of many wide columns fits a row', async () => {
    const columns = (count, type) => Array.from({ length: count }, (_, i) => `c${i} ${type}`);
    await moved(`CREATE TABLE wide (${columns(40, 'VARCHAR(2000)')}); INSERT INTO wide (c1) VALUES ('x');
      CREATE TABLE many (${columns(450, 'TEXT')}, id INTEGER PRIMARY KEY, UNIQUE (c1)); INSERT INTO many (c1) VALUES ('x');
      CREATE TABLE long (name VARCHAR(1000) PRIMARY KEY, other VARCHAR(1000) REFERENCES long);
      CREATE TABLE short (${columns(150, 'VARCHAR(50)')}); INSERT INTO short (c1) VALUES ('x')`);
  });

  test('more rows than fit one packet', async () => {
    await moved(`CREATE TABLE t (id INTEGER PRIMARY KEY, data BLOB);
      WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 900)
      INSERT INTO t SELECT i, randomblob(10000) FROM n`);
  });

  test('generated text, doubles, integers and BLOBs arrive', async () => {
    const c = await source('CREATE TABLE t (s TEXT, r REAL, n INTEGER, b BLOB, d NUMERIC)');
    const unit = fc.oneof(
      fc.constantFrom(...'\\\'"`\n\r\t\b\x1a.N;$%_ 0'),
      fc
        .string({ unit: 'binary', maxLength: 1 })
        .map((s) => (dialect === 'mysql' ? s : s.replace('\0', ''))),
    );
    const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
    const rows = fc.tuple(
      fc.string({ unit, maxLength: 50 }),
      finite,
      fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
      fc.uint8Array().map(Buffer.from),
      finite.filter((x) => !Number.isInteger(x)),
    );
    const insert = c.db.prepare('INSERT INTO t VALUES (?, ?, ?, ?, ?)');
    for (const row of fc.sample(rows, 3000)) insert.run(row);
    const server = connect(dialect);
    expect(await server.receive(c)).toEqual([]);
    expectSameRows(c, server);
    // A decimal of more than 15 digits comes back as text.
    const rowsOf = ({ db }) =>
      db
        .prepare('SELECT * FROM t')
        .raw()
        .safeIntegers()
        .all()
        .map((row) => row.with(4, Number(row[4])));
    expect(rowsOf(await server.importedBack())).toEqual(rowsOf(c));
  });

  for (const file of JSON.parse(process.env.SOURCES))
    test(`${file} arrives whole`, async () => {
      const [c, server] = [await source('', { file, readOnly: true }), connect(dialect)];
      await server.receive(c);
      expectSameRows(c, server);
    });
});

test.each(limits.accepted)("a schema just within InnoDB's limits loads (%#)", async (sql) => {
  expect(await connect('mysql').receive(await source(sql))).toEqual([]);
});
