const { exported, failure, fc, impexp, open, picture, read, tempFile } = require('../../support');
const { hex, sql, text } = require('../../support/values');

const repeated = (unit, bytes) => Buffer.from(unit.repeat(bytes / Buffer.byteLength(unit)));
const columns = (count) => Array.from({ length: count }, (_, i) => `c${i}`);

async function write(from, options) {
  const file = tempFile('hosted.sql');
  const { warnings } = await impexp.exportSql(from.db, file, options);
  return { script: read(file), warnings: warnings.map((w) => `${w.code} ${w.message}`) };
}

/** D1 runs a file in one transaction, with foreign keys on. */
const asLoaded = (dialect, script) =>
  dialect === 'd1' ? `PRAGMA foreign_keys=ON; BEGIN; ${script} COMMIT` : script;

async function expectRoundTrip(setup, dialect) {
  const from = await open(`PRAGMA foreign_keys=OFF; ${setup}`);
  const { script } = await write(from, { dialect });
  const lines = script.split('\n');
  if (dialect === 'd1') {
    expect(lines.filter((line) => Buffer.byteLength(line) >= 100000).length).toBe(0);
    expect(/BEGIN TRANSACTION|^COMMIT/m.test(script)).toBe(false);
  } else expect(lines.slice(0, 2)).toEqual(['PRAGMA foreign_keys=OFF;', 'BEGIN TRANSACTION;']);
  expect(lines.slice(0, -1).every((line) => line.endsWith(';'))).toBe(true);
  const to = await open(asLoaded(dialect, script));
  expect(await picture(to)).toEqual(await picture(from));
  return { from, to };
}

describe.each(['d1', 'turso'])('a script for %s', (dialect) => {
  test('brings random databases back value for value', async () => {
    const size = fc.constantFrom(100, 30000, 49001, 99950, 160000);
    const unit = fc.oneof(text, fc.constant('BEGIN TRANSACTION;\n')).filter(Boolean);
    const longText = fc.tuple(unit, size).map(([u, n]) => `CAST(${hex(repeated(u, n))} AS TEXT)`);
    const longBlob = fc
      .tuple(fc.uint8Array({ minLength: 1 }), size)
      .map(([bytes, n]) => hex(Buffer.alloc(n, bytes)));
    const invalid = longBlob.map((blob) => `CAST(${blob} AS TEXT)`);
    const value = fc.oneof(sql.any, sql.invalidText, longText, longBlob, invalid);
    const rows = fc.array(fc.tuple(value, value, value), { maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(rows, fc.constantFrom('', 'WITHOUT ROWID'), async (all, kind) => {
        const inserts = all.map((row, i) => `INSERT INTO t VALUES('k${i}', ${row});`);
        const table = `CREATE TABLE t(k PRIMARY KEY, a, b TEXT, c BLOB) ${kind};`;
        await expectRoundTrip(table + inserts.join(''), dialect);
      }),
      { numRuns: 30 },
    );
  });

  test('shows no constraint or trigger a part of a value', () =>
    expectRoundTrip(
      `CREATE TABLE child(k TEXT NOT NULL REFERENCES parent(k), n AS (length(k)) STORED);
      CREATE TABLE parent(b BLOB PRIMARY KEY, k TEXT NOT NULL CHECK (length(k) > 150000)) STRICT, WITHOUT ROWID;
      CREATE UNIQUE INDEX parent_k ON parent(k);
      INSERT INTO parent SELECT randomblob(120000), printf('%.*c', 150000, 'é') || column1 FROM (VALUES (1), (2));
      INSERT INTO child SELECT k FROM parent;
      CREATE TRIGGER never BEFORE INSERT ON child begin SELECT raise(ABORT, 'fired'); end;`,
      dialect,
    ));

  test('holds many medium values in a row, cycles, counters and rowids', () =>
    expectRoundTrip(
      `CREATE TABLE wide(${columns(100)});
      INSERT INTO wide(rowid, ${columns(100)}) VALUES (7, ${columns(100).map(() => 'randomblob(3000)')});
      CREATE TABLE a(id INTEGER PRIMARY KEY AUTOINCREMENT, b REFERENCES b);
      CREATE TABLE b(id INTEGER PRIMARY KEY, a REFERENCES a);
      INSERT INTO a VALUES (1, 2), (9, 2); INSERT INTO b VALUES (2, 1); DELETE FROM a WHERE id = 9;`,
      dialect,
    ));

  test('keeps full-text search working', async () => {
    const { to } = await expectRoundTrip(
      `CREATE TABLE t(body); INSERT INTO t VALUES ('red fox');
      CREATE VIRTUAL TABLE own USING fts5(body); INSERT INTO own(rowid, body) VALUES (4, 'fox');
      CREATE VIRTUAL TABLE other USING fts5(body, content=t); INSERT INTO other(other) VALUES ('rebuild');`,
      dialect,
    );
    const found = "SELECT rowid FROM own('fox') UNION ALL SELECT rowid FROM other('fox')";
    expect(await to.rows(found)).toEqual([[4], [1]]);
  });

  test('replaces its tables with dropExisting', async () => {
    const setup = `CREATE TABLE p(id INTEGER PRIMARY KEY); CREATE TABLE c(p REFERENCES p ON DELETE CASCADE);
      INSERT INTO p VALUES (1); INSERT INTO c VALUES (1);`;
    const from = await open(setup);
    const { script } = await write(from, { dialect, dropExisting: true });
    const to = await open(`${setup} INSERT INTO p VALUES (2); ${asLoaded(dialect, script)}`);
    expect(await picture(to)).toEqual(await picture(from));
  });
});

describe('D1', () => {
  const dialect = 'd1';

  test('gets tables, then indexes, then parents before children', async () => {
    const from = await open(`CREATE TABLE c(p REFERENCES p(k)); CREATE TABLE p(k);
      CREATE UNIQUE INDEX i ON p(k); INSERT INTO p VALUES (1); INSERT INTO c VALUES (1);`);
    expect((await exported(impexp.exportSql, from, { dialect })).split(';\n')).toEqual([
      'PRAGMA defer_foreign_keys=ON',
      'CREATE TABLE c(p REFERENCES p(k))',
      'CREATE TABLE p(k)',
      'CREATE UNIQUE INDEX i ON p(k)',
      'INSERT INTO "p" VALUES(1)',
      'INSERT INTO "c" VALUES(1)',
      '',
    ]);
  });

  test('gets keywords spaced where Wrangler would miss the end of a statement', async () => {
    const from = await open('CREATE TABLE t(begin INT, end CHECK ( case when 1 then 1 end))');
    expect((await write(from, { dialect })).script).toContain(
      'CREATE TABLE t("begin" INT, end CHECK (  CASE  when 1 then 1  END ));',
    );
  });

  const child = 'CREATE TABLE c(x REFERENCES p(k) ON DELETE CASCADE); INSERT INTO c VALUES (1);';
  test.each(
    [
      [`CREATE TABLE t(${columns(101)})`, 'LIMIT', /100 columns.* t has 101/],
      ['CREATE TABLE t AS SELECT zeroblob(1000000), zeroblob(1000001)', 'LIMIT', /row 1 of t/],
      [
        'CREATE TABLE t(a, b AS (zeroblob(a)) STORED); INSERT INTO t VALUES (2e6)',
        'LIMIT',
        /row 1/,
      ],
      [`CREATE VIEW v AS SELECT '${'x'.repeat(100000)}'`, 'LIMIT', /definition of v/],
      [`${child} CREATE TABLE p(k UNIQUE)`, 'CONSTRAINT', /c has rows without a parent in p/],
      [child, 'CONSTRAINT', /table p, which does not exist/],
      [`${child} CREATE TABLE p(k)`, 'SQL', /mismatch.*no row of c/],
      [
        `${child} CREATE TABLE p(k)`,
        'UNSUPPORTED',
        /CASCADE on c/,
        { tables: ['p'], dropExisting: true },
      ],
    ].map(([setup, code, message, options]) => ({ setup, code, message, options })),
  )('is refused: $message', async ({ setup, code, message, options }) => {
    const from = await open(`PRAGMA foreign_keys=OFF; ${setup}`);
    await expect(write(from, { dialect, ...options })).rejects.toMatchObject(
      failure(code, message),
    );
  });

  test('is told by name what stays behind', async () => {
    const from = await open(`CREATE TABLE _cf_KV(k); CREATE VIRTUAL TABLE r USING rtree(id, a, b);
      CREATE VIEW v AS SELECT sqlite_version(); PRAGMA user_version = 3`);
    const { script, warnings } = await write(from, { dialect });
    expect(script).toBe(
      'PRAGMA defer_foreign_keys=ON;\nCREATE VIEW v AS SELECT sqlite_version();\n',
    );
    expect(warnings).toEqual(
      [
        /^NOT_TRANSLATED _cf_KV/,
        /^NOT_TRANSLATED r /,
        /user_version = 3/,
        /v calls sqlite_version/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });
});
