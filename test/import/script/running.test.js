const fs = require('node:fs');
const { gzipSync } = require('node:zlib');
const {
  closeAll,
  failure,
  fc,
  hasShell,
  impexp,
  loaded,
  open,
  picture,
  shell,
  tempFile,
  testIf,
} = require('../../support');
const values = require('../../support/values');

const run = (c, script, options) => impexp.importSql(c.db, Buffer.from(script), options);
const T = 'CREATE TABLE t(v UNIQUE);';
const stored = async (c) => (await c.rows('SELECT v FROM t ORDER BY rowid')).flat();
const inserts = (count, value = (i) => i) =>
  Array.from({ length: count }, (_, i) => `INSERT INTO t VALUES(${value(i)});\n`).join('');

test('the fast path stores what SQLite stores', async () => {
  const digits = fc.stringMatching(/^\d{1,22}$/);
  const literal = fc.oneof(
    fc
      .tuple(
        fc.constantFrom('', '-', '+'),
        digits,
        fc.oneof(
          fc.constant(''),
          digits.map((d) => `.${d}`),
        ),
        fc.oneof(
          fc.constant(''),
          fc.integer({ min: -330, max: 310 }).map((e) => `e${e}`),
        ),
      )
      .map((parts) => parts.join('')),
    values.text.map((text) => `'${text.replaceAll('\0', '').replaceAll("'", "''")}'`),
    values.sql.any,
    fc.constantFrom(
      'null',
      'TRUE',
      '0x1F',
      '.5',
      '5.',
      '-0',
      '-0.0',
      '- 1',
      '9223372036854775808',
      '-9223372036854775808',
      '1 /* c */',
      'last_insert_rowid()',
      'changes()',
      "replace('a\\nb','\\n',char(10))",
      "unistr('\\u00e9\\\\')",
      '(SELECT count(*) FROM t)',
    ),
  );
  const row = fc.tuple(literal, literal, literal).map((row) => `(${row})`);
  const insert = fc.tuple(
    fc.constantFrom(
      'INSERT INTO t VALUES',
      'insert or ignore into "t"(c, b, a) values ',
      'REPLACE INTO main.t VALUES\n',
    ),
    fc.array(row, { minLength: 1, maxLength: 3 }),
    fc.constantFrom(1, 1, 1, 210),
  );
  const other = fc.constantFrom(
    'DELETE FROM t WHERE rowid % 3 = 0;',
    '-- a; comment\n',
    ';',
    'CREATE TRIGGER IF NOT EXISTS g AFTER INSERT ON t BEGIN INSERT INTO log VALUES (last_insert_rowid()); END;',
    'DROP TRIGGER IF EXISTS g;',
    'SAVEPOINT s; DELETE FROM t; ROLLBACK TO s; RELEASE s;',
  );
  const statement = fc.oneof(
    {
      weight: 3,
      arbitrary: insert.map(([head, rows, times]) => `${head}${rows};\n`.repeat(times)),
    },
    other,
  );
  const type = fc.constantFrom('', 'INTEGER', 'REAL', 'TEXT', 'NUMERIC');
  await fc.assert(
    fc.asyncProperty(
      type,
      type,
      fc.array(statement, { maxLength: 8 }),
      async (a, b, statements) => {
        const setup = `CREATE TABLE t(a ${a}, b ${b}, c); CREATE TABLE log(v);`;
        const fast = await open(setup);
        await run(fast, statements.join(''), { encoding: 'utf-8' });
        expect(await picture(fast)).toEqual(
          await picture(await loaded(setup + statements.join(''))),
        );
        await closeAll();
      },
    ),
  );
});

describe.each([
  ['alone', ''],
  ["inside the caller's transaction", 'BEGIN;'],
])('%s', (_, begin) => {
  test.each([
    [
      'a syntax error after a COMMIT',
      'BEGIN; DELETE FROM t; COMMIT;\n\n/* c\n*/ bogus x;',
      'SQL',
      /near "bogus".*\(in: bogus x;\)/,
      4,
    ],
    [
      'a duplicate deep in a run',
      inserts(30000, (i) => (i === 29000 ? 5 : i)),
      'CONSTRAINT',
      /UNIQUE.*VALUES\(5\)/,
      29001,
    ],
    ['an open transaction', 'BEGIN;\nDELETE FROM t;', 'TRUNCATED', /cut off/, 2],
    ['an open quote', "DELETE FROM t;\r\nINSERT INTO t VALUES('a", 'TRUNCATED', /cut off/, 2],
    ['a dot-command', 'DELETE FROM t;\n.mode csv\n', 'MALFORMED', /dot-command/, 2],
    [
      'a MySQL dump that is cut off',
      '-- MySQL dump 10.13\nCREATE TABLE a (x int) ENGINE=InnoDB;',
      'TRUNCATED',
    ],
    ['a PostgreSQL archive', 'PGDMP\x01\x0e', 'WRONG_FORMAT', /pg_restore -f -/],
    ['a database file', 'SQLite format 3\0...', 'WRONG_FORMAT', /SQLite database/],
    ['gzip that is cut off', gzipSync(inserts(500)).subarray(0, 200), 'TRUNCATED', /gzip/],
    [
      'an orphan',
      'CREATE TABLE c(p REFERENCES t(v));\nINSERT INTO c VALUES(-1);\nINSERT INTO c VALUES(8);',
      'CONSTRAINT',
      /FOREIGN KEY/,
      3,
    ],
    ['ATTACH', "DELETE FROM t;\nATTACH 'other.db' AS o;", 'FORBIDDEN', /trusted/, 2],
    ['VACUUM INTO', "VACUUM main INTO 'copy.db';", 'FORBIDDEN', /trusted/, 1],
    ['a file function', `SELECT "export_sql" /**/ ('out.sql');`, 'FORBIDDEN', /trusted/, 1],
  ])('%s changes nothing', async (_, script, ...expected) => {
    const c = await loaded(`PRAGMA foreign_keys = ON; ${T} ${begin} INSERT INTO t VALUES (-1);`);
    const before = await picture(c);
    await expect(run(c, script)).rejects.toMatchObject(failure(...expected));
    expect(await picture(c)).toEqual(before);
    await c.exec(begin ? 'COMMIT' : 'BEGIN; COMMIT');
  });

  test("the script's own transactions keep their meaning", async () => {
    const c = await open(T + begin);
    const script = `BEGIN; INSERT INTO t VALUES(1); ROLLBACK; BEGIN; INSERT INTO t VALUES(2); SAVEPOINT impexp;
      INSERT INTO t VALUES(3); ROLLBACK TO impexp; INSERT INTO t VALUES(4); END;`;
    expect((await run(c, script)).rows).toBe(2);
    expect(await stored(c)).toEqual([2, 4]);
    if (begin) await c.exec('ROLLBACK');
    expect(await stored(c)).toEqual(begin ? [] : [2, 4]);
  });

  test('foreign keys wait for the parent, follow the script, and end as they were', async () => {
    const c = await open(`PRAGMA foreign_keys = ON; ${begin}`);
    await run(
      c,
      `CREATE TABLE t(v REFERENCES p ON DELETE CASCADE); INSERT INTO t VALUES(1); INSERT INTO t VALUES(2);
      CREATE TABLE p(id PRIMARY KEY); INSERT INTO p VALUES(1), (2); DELETE FROM p WHERE id = 1;
      PRAGMA foreign_keys = OFF; DELETE FROM p;`,
    );
    expect([await stored(c), await c.value('PRAGMA foreign_keys')]).toEqual([[2], 1]);
  });
});

test("OR ROLLBACK reports that the caller's transaction is lost", async () => {
  const c = await open(`${T} BEGIN; INSERT INTO t VALUES (1);`);
  await expect(run(c, 'INSERT OR ROLLBACK INTO t VALUES(1);')).rejects.toMatchObject(
    failure('TRANSACTION_LOST', /enclosing transaction/, 1),
  );
});

test('skip lists each statement that it skipped', async () => {
  const c = await open(T);
  const { rows, warnings } = await run(
    c,
    'INSERT INTO t VALUES(1);\nbogus;\nINSERT INTO t VALUES(2),(1);\nINSERT INTO t VALUES(3);',
    { onError: 'skip' },
  );
  expect([rows, await stored(c)]).toEqual([2, [1, 3]]);
  expect(warnings).toMatchObject([
    { code: 'SKIPPED', line: 2 },
    { code: 'SKIPPED', line: 3 },
  ]);
});

test('pragmas and VACUUM run around the transaction', async () => {
  const c = await open('', { file: tempFile('app.db') });
  const { warnings } = await run(
    c,
    `PRAGMA page_size = 1024; PRAGMA journal_mode = WAL; ${T} INSERT INTO t VALUES(zeroblob(99999)); DELETE FROM t; VACUUM;`,
  );
  expect(warnings).toEqual([]);
  expect(
    await c.rows('SELECT * FROM pragma_page_size, pragma_journal_mode, pragma_freelist_count'),
  ).toEqual([[1024, 'wal', 0]]);
});

test('a trusted script may attach a file', async () => {
  const other = await open(`${T} INSERT INTO t VALUES (5)`, { file: tempFile('other.db') });
  const c = await open(T);
  await run(c, `ATTACH '${other.file}' AS o; INSERT INTO t SELECT * FROM o.t; DETACH o;`, {
    trusted: true,
  });
  expect([
    await stored(c),
    await c.value("SELECT count(*) FROM pragma_database_list WHERE name = 'o'"),
  ]).toEqual([[5], 0]);
});

const GREETING = "INSERT INTO t VALUES('Grüße €');\r\n";
const iconv = require('iconv-lite');
test.each([
  ['UTF-8 with a mark', `\ufeff${GREETING}`, undefined, []],
  ['UTF-16LE with a mark', iconv.encode(`\ufeff${GREETING}`, 'utf16le'), undefined, []],
  ['UTF-16BE without one', iconv.encode(GREETING, 'utf16be'), undefined, ['ENCODING_GUESSED']],
  [
    'Windows-1252, late',
    iconv.encode('-- x\n'.repeat(100000) + GREETING, 'cp1252'),
    undefined,
    ['ENCODING_GUESSED'],
  ],
  [
    'an encoding by name, in gzip',
    gzipSync(iconv.encode(GREETING, 'iso-8859-15')),
    'ISO-8859-15',
    [],
  ],
])('reads %s', async (_, bytes, encoding, codes) => {
  const c = await open(T);
  const { warnings } = await impexp.importSql(c.db, tempFile('in.sql', bytes), { encoding });
  expect([await stored(c), warnings.map(({ code }) => code)]).toEqual([['Grüße €'], codes]);
});

describe("other tools' dumps", () => {
  const SOURCE = `CREATE TABLE a(id INTEGER PRIMARY KEY AUTOINCREMENT, v); INSERT INTO a VALUES (1, 'x' || char(10)), (9, 0); DELETE FROM a WHERE id = 9;
    CREATE INDEX i ON a(v); CREATE VIRTUAL TABLE f USING fts5(b); INSERT INTO f VALUES ('owl'); ANALYZE a;`;

  testIf(hasShell).each(['.dump', '.schema'])("the shell's %s", async (command) => {
    const source = await open(SOURCE, { file: tempFile('app.db') });
    const copy = await open();
    await run(copy, shell([source.file, command]));
    const [actual, expected] = [await picture(copy), await picture(source)];
    expect(command === '.dump' ? actual : actual.schema).toEqual(
      command === '.dump' ? expected : expected.schema,
    );
  });

  test("Python's iterdump", async () => {
    const copy = await open();
    await run(copy, fs.readFileSync(`${__dirname}/../../fixtures/iterdump.sql`));
    expect(await picture(copy)).toEqual(await picture(await open(SOURCE)));
    expect(await copy.rows("SELECT b FROM f WHERE f MATCH 'owl'")).toEqual([['owl']]);
  });
});

test('text given in place of a path gets a hint', async () => {
  const c = await open();
  await expect(impexp.importSql(c.db, 'CREATE TABLE t(a)')).rejects.toMatchObject(
    failure('FILE_NOT_FOUND', /Buffer\.from\(text\)/),
  );
});

test.each([
  ['-- c\rCREATE TABLE t(a);\r', 'MALFORMED', /CR alone/, 1],
  ['CREATE TABLE t(a);\rDELETE FROM t -- c\rWHERE 0;\r', 'MALFORMED', /CR alone/, 2],
  ['CREATE\u00a0TABLE t(a);', 'SQL', /no-break space/, 1],
])('%j is refused with its cause', async (script, ...expected) => {
  const c = await open();
  await expect(impexp.importSql(c.db, Buffer.from(script))).rejects.toMatchObject(
    failure(...expected),
  );
  expect(await c.rows('SELECT * FROM sqlite_schema')).toEqual([]);
});

test('a script without a statement gives a warning', async () => {
  for (const script of ['', '-- nothing\r\n'])
    expect(await impexp.importSql((await open()).db, Buffer.from(script))).toMatchObject({
      warnings: [{ code: 'NO_STATEMENTS' }],
    });
});
