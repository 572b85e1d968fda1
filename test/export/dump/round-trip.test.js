// A dump restores to the same database: through importSql, statement by statement, and in the shell.
const fs = require('node:fs');
const { Writable } = require('node:stream');
const {
  closeAll,
  content,
  exported,
  fc,
  hasShell,
  impexp,
  manyRows,
  open,
  picture,
  quote,
  read,
  shell,
  tempFile,
} = require('../../support');
const values = require('../../support/values');

async function expectRestores(source, probe = 'SELECT 1', { unreadable, ...options } = {}) {
  const dump = tempFile('dump.sql');
  await impexp.exportSql(source.db, dump, options);
  const copies = [await open('PRAGMA foreign_keys = ON'), await open(read(dump))];
  await impexp.importSql(copies[0].db, dump);
  if (hasShell) {
    const file = tempFile('shell.db');
    shell([file], fs.readFileSync(dump));
    copies.push(await open('', { file }));
  }
  for (const copy of copies) {
    expect(await picture(copy, { unreadable })).toEqual(await picture(source, { unreadable }));
    expect(await copy.rows(probe)).toEqual(await source.rows(probe));
  }
}

const series = (count, value) =>
  `CREATE TABLE t(v); WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count}) INSERT INTO t SELECT ${value} FROM n`;
const MATCH = "SELECT rowid FROM f WHERE f MATCH 'owl'";
const FILL = "INSERT INTO f(rowid, b) VALUES (9, 'an owl'), (4, 'a fox')";

test.each([
  ['six decimals', series(40000, '(i * 7919 * 3001 % 180000000) / 1e6')],
  [
    'doubles of every size',
    `CREATE TABLE t(v); WITH RECURSIVE n(v) AS (SELECT 1.7e308 UNION ALL SELECT v / 1.0371 FROM n LIMIT 39900) INSERT INTO t SELECT v FROM n`,
  ],
  [
    'thousands of line ends and NULs in one text',
    series(1, "replace(hex(zeroblob(3000)), '00', char(13, 10)) || char(0) || '\\r\\0'"),
  ],
  [
    'rowids with gaps, behind columns that hide their names',
    'CREATE TABLE t(rowid, oid); INSERT INTO t(_rowid_, rowid) VALUES (-5, 1), (9, 2)',
  ],
  [
    'a descending key that is not the rowid',
    'CREATE TABLE t(id INTEGER PRIMARY KEY DESC); INSERT INTO t(rowid, id) VALUES (7, 1)',
  ],
  [
    'counters',
    'CREATE TABLE a(id INTEGER PRIMARY KEY AUTOINCREMENT); CREATE TABLE b(id INTEGER PRIMARY KEY AUTOINCREMENT); INSERT INTO b VALUES (40); DELETE FROM b',
  ],
  [
    'statistics and the header',
    'CREATE TABLE t(x); CREATE INDEX i ON t(x); INSERT INTO t VALUES (1), (1); ANALYZE; PRAGMA user_version = -3; PRAGMA application_id = 77',
  ],
  [
    'UTF-16 with half a surrogate pair',
    "PRAGMA encoding = 'UTF-16be'; CREATE TABLE t(v); INSERT INTO t VALUES (CAST(x'd800' AS TEXT)), ('é' || char(0, 13, 10))",
  ],
  [
    'a cycle of foreign keys, and an orphan',
    'CREATE TABLE a(id PRIMARY KEY, b REFERENCES b); CREATE TABLE b(id PRIMARY KEY, a REFERENCES a); INSERT INTO a VALUES (1, 2), (3, 99); INSERT INTO b VALUES (2, 1)',
  ],
  [
    'triggers, which must not fire',
    'CREATE TABLE t(x); CREATE TABLE log(x); CREATE TRIGGER g AFTER INSERT ON t BEGIN INSERT INTO log VALUES (1); END; INSERT INTO t VALUES (1)',
  ],
  [
    "views and triggers that call the application's functions",
    'CREATE TABLE t(x); INSERT INTO t VALUES (1); CREATE VIEW v AS SELECT mine(x) FROM t; CREATE TRIGGER g AFTER INSERT ON t BEGIN SELECT mine(1); END',
  ],
  [
    'a view on a later view',
    'CREATE VIEW a AS SELECT * FROM b; CREATE VIEW b AS SELECT 1',
    'SELECT * FROM a',
  ],
  ['FTS3', `CREATE VIRTUAL TABLE f USING fts3(b); ${FILL}`, MATCH],
  [
    'contentless FTS4',
    `CREATE VIRTUAL TABLE f USING fts4(b, content=''); ${FILL}`,
    MATCH,
    { unreadable: 'f' },
  ],
  [
    'FTS5 with settings',
    `CREATE VIRTUAL TABLE f USING fts5(b, prefix=2); ${FILL}; INSERT INTO f(f, rank) VALUES ('rank', 'bm25(9.0)')`,
    'SELECT * FROM f_config',
  ],
  ['contentless FTS5', `CREATE VIRTUAL TABLE f USING fts5(b, content=''); ${FILL}`, MATCH],
  [
    'FTS5 over another table',
    "CREATE TABLE d(b); INSERT INTO d(rowid, b) VALUES (50, 'owl'); CREATE VIRTUAL TABLE f USING fts5(b, content=d); INSERT INTO f(f) VALUES ('rebuild')",
    MATCH,
  ],
  [
    'R*Tree',
    'CREATE VIRTUAL TABLE r USING rtree(id, a, b, +note); INSERT INTO r VALUES (3, 0.1, 0.7, 1)',
    'SELECT id FROM r WHERE a < 0.5',
  ],
  [
    'a module that is not loaded',
    `CREATE TABLE m_data(x); INSERT INTO m_data VALUES (1); PRAGMA writable_schema = ON;
    INSERT INTO sqlite_schema VALUES ('table', 'm', 'm', 0, 'CREATE VIRTUAL TABLE m USING absent(1)'); PRAGMA writable_schema = RESET`,
    'SELECT * FROM m_data',
    { unreadable: 'm' },
  ],
])('%s', async (_, setup, ...probe) => expectRestores(await open(setup), ...probe));

test('generated schemas and values', async () => {
  const name = fc.constantFrom(
    'a',
    'order',
    'a b',
    'x"y',
    "it's",
    'é',
    'semi;colon',
    '--',
    'sqliteX',
    'values',
  );
  const table = fc.record({
    name,
    types: fc.array(fc.constantFrom('', 'INTEGER', 'REAL', 'TEXT', 'BLOB', 'NUMERIC'), {
      minLength: 3,
      maxLength: 3,
    }),
    kind: fc.constantFrom('plain', 'counted', 'keyed', 'strict', 'generated'),
    isIndexed: fc.boolean(),
    rows: fc.uniqueArray(
      fc.tuple(
        fc.integer({ min: -2, max: 9 }),
        ...Array(3).fill(
          fc.oneof({ weight: 9, arbitrary: values.sql.any }, values.sql.invalidText),
        ),
      ),
      { selector: ([id]) => id, maxLength: 6 },
    ),
  });
  const define = ({ name, types, kind, isIndexed, rows }) => {
    const columns = types.map((type, i) => `c${i} ${kind === 'strict' ? 'ANY' : type}`);
    const body = {
      plain: `(${columns})`,
      counted: `(id INTEGER PRIMARY KEY AUTOINCREMENT, ${columns})`,
      keyed: `(id PRIMARY KEY, ${columns}) WITHOUT ROWID`,
      strict: `(${columns}) STRICT`,
      generated: `(g AS (typeof(c0)) STORED, ${columns}, h AS (c1 IS NULL))`,
    }[kind];
    return `CREATE TABLE ${quote(name)}${body}; ${isIndexed ? `CREATE INDEX ${quote(`${name}_i`)} ON ${quote(name)}(c2, c1, c0);` : ''}
      ${rows.map((row) => `INSERT INTO ${quote(name)}(${kind === 'keyed' ? 'id' : 'rowid'}, c0, c1, c2) VALUES (${row});`).join('')}`;
  };
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom('UTF-8', 'UTF-8', 'UTF-16le'),
      fc.uniqueArray(table, { selector: (t) => t.name, minLength: 1, maxLength: 3 }),
      fc.boolean(),
      async (encoding, tables, columnNames) => {
        await expectRestores(
          await open(`PRAGMA encoding = '${encoding}'; ${tables.map(define).join('')}`),
          undefined,
          { columnNames },
        );
        await closeAll();
      },
    ),
  );
});

test('a definition that ends inside a comment has it closed', async () => {
  expect(
    await exported(impexp.exportSql, await open('CREATE VIEW v AS SELECT 1 /* open')),
  ).toContain('/* open*/;\nCOMMIT;');
});

test('a plain table is written plainly', async () => {
  expect(
    await exported(
      impexp.exportSql,
      await open("CREATE TABLE t(a, b); INSERT INTO t VALUES (2.1, 'it''s')"),
    ),
  ).toBe(
    `BEGIN TRANSACTION;\nCREATE TABLE t(a, b);\nINSERT INTO "t" VALUES(2.1,'it''s');\nCOMMIT;\n`,
  );
});

describe('a part of a database', () => {
  const counted = (
    name,
    top,
  ) => `CREATE TABLE ${name}(id INTEGER PRIMARY KEY AUTOINCREMENT, v); CREATE INDEX ${name}_i ON ${name}(v);
    CREATE TRIGGER ${name}_g AFTER DELETE ON ${name} BEGIN SELECT 1; END; INSERT INTO ${name} VALUES (1, 1), (2, 2), (${top}, 0); DELETE FROM ${name} WHERE v = 0;`;
  const restore = async (source, copy, options) =>
    impexp.importSql(copy.db, Buffer.from(await exported(impexp.exportSql, source, options)));

  test("brings its indexes, triggers and counters, and leaves others' alone", async () => {
    const [source, copy] = [
      await open(counted('a', 10) + counted('b', 20)),
      await open(counted('b', 30)),
    ];
    await restore(source, copy, { tables: [{ name: 'a', where: 'v > 1' }] });
    expect(await copy.rows("SELECT name FROM sqlite_schema WHERE tbl_name = 'a'")).toEqual([
      ['a'],
      ['a_i'],
      ['a_g'],
    ]);
    expect(await copy.rows('SELECT * FROM a')).toEqual([[2, 2]]);
    expect(await copy.rows('SELECT * FROM sqlite_sequence ORDER BY 1')).toEqual([
      ['a', 10],
      ['b', 30],
    ]);
  });

  test('schema and then data make the whole, and dropExisting makes it again', async () => {
    const [source, copy] = [
      await open(
        `${counted('a', 10)} CREATE VIEW v AS SELECT 1; CREATE VIRTUAL TABLE f USING fts5(b); ${FILL}`,
      ),
      await open(),
    ];
    await restore(source, copy, { content: 'schema' });
    expect(await content(copy, 'a')).toEqual([]);
    for (const options of [{ content: 'data' }, { dropExisting: true }]) {
      await restore(source, copy, options);
      expect(await picture(copy)).toEqual(await picture(source));
      expect(await copy.rows(MATCH)).toEqual([[9]]);
    }
  });

  test('an attached schema restores as main', async () => {
    const [source, copy] = [
      await open("CREATE TABLE t AS SELECT 1; ATTACH '' AS o; CREATE TABLE o.t AS SELECT 2"),
      await open(),
    ];
    await restore(source, copy, { schema: 'o' });
    expect(await copy.rows('SELECT * FROM t')).toEqual([[2]]);
  });
});

test('a dump is one snapshot while another connection writes', async () => {
  const file = tempFile('app.db');
  const source = await open(
    `PRAGMA journal_mode = WAL; ${manyRows(50000)} CREATE TABLE last(v); INSERT INTO last VALUES (0)`,
    { file },
  );
  const writer = await open('', { file });
  let text = '';
  const write = (chunk, _, done) => (
    (text += chunk),
    writer.exec('UPDATE last SET v = v + 1').then(() => done(), done)
  );
  await impexp.exportSql(source.db, new Writable({ write }));
  expect(text).toContain('INSERT INTO "last" VALUES(0);');
  expect(await writer.value('SELECT v FROM last')).toBeGreaterThan(2);
});

test("the count of rows leaves out SQLite's own tables", async () => {
  const c = await open(`CREATE TABLE t (id INTEGER PRIMARY KEY AUTOINCREMENT);
    INSERT INTO t VALUES (1), (2); ANALYZE`);
  expect(await impexp.exportSql(c.db, tempFile('dump.sql'))).toMatchObject({ rows: 2 });
});
