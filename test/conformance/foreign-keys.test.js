const { drivers, failure, impexp, open } = require('../support');

const FAMILY = `PRAGMA foreign_keys = ON;
  CREATE TABLE parent(id INTEGER PRIMARY KEY, boss INT REFERENCES parent);
  CREATE TABLE child(id INTEGER PRIMARY KEY, p INT REFERENCES parent ON DELETE CASCADE, note);
  CREATE TABLE late(p INT REFERENCES parent DEFERRABLE INITIALLY DEFERRED);
  INSERT INTO parent VALUES (1, NULL); INSERT INTO child VALUES (7, 1, 'good');`;
const unchecked = (sql) => `PRAGMA foreign_keys = OFF; ${sql}; PRAGMA foreign_keys = ON;`;
const script = (c, lines, options) =>
  impexp.importSql(c.db, Buffer.from([lines].flat().join('\n')), options);
const csv = (c, lines, options) => impexp.importCsv(c.db, Buffer.from(lines.join('\n')), options);
const listed = ({ warnings }) => warnings.map(({ code, line }) => `${code} ${line}`);
const chain = (count, last) =>
  Array.from({ length: count }, (_, i) => `${i + 2},${i + 1 < count ? i + 3 : last}`);
const SKIP = { onError: 'skip' };

describe.each(drivers)('%s', (driver) => {
  const family = (more = '') => open(FAMILY + more, { driver });

  describe('after a row that came before its parent', () => {
    const upsert = [
      "INSERT INTO child VALUES (2, 99, 'bad');",
      "INSERT INTO child VALUES (7, 1, 'first') ON CONFLICT DO UPDATE SET note = excluded.note;",
      "REPLACE INTO child VALUES (7, 1, 'last');",
    ];

    test('an upsert is not blamed for that row, and keeps its turn', async () => {
      const c = await family();
      await expect(script(c, upsert)).rejects.toMatchObject({ line: 1 });
      expect(listed(await script(c, upsert, SKIP))).toEqual(['SKIPPED 1']);
      expect(await c.rows('SELECT * FROM child')).toEqual([[7, 1, 'last']]);
    });

    test('a table with an old orphan can be renamed', async () => {
      const c = await family(unchecked('INSERT INTO child VALUES (8, 77, NULL)'));
      await script(c, [
        'INSERT INTO child VALUES (9, 2, NULL);',
        'INSERT INTO parent VALUES (2, NULL);',
        'ALTER TABLE child RENAME TO kid;',
      ]);
      expect(await c.rows('SELECT p FROM kid ORDER BY id')).toEqual([[1], [77], [2]]);
    });

    test.each([
      'PRAGMA foreign_keys = OFF; PRAGMA foreign_keys = ON;',
      'ALTER TABLE child RENAME TO kid;',
    ])('a rollback of the parent leaves no orphan, across %s', async (between) => {
      const c = await family();
      const importing = script(c, [
        'INSERT INTO child VALUES (9, 2, NULL);',
        'SAVEPOINT a; INSERT INTO parent VALUES (2, NULL);',
        between,
        'ROLLBACK TO a; RELEASE a;',
      ]);
      await expect(importing).rejects.toMatchObject({ line: 1 });
      expect(await c.rows('SELECT id FROM child')).toEqual([[7]]);
    });

    test.each(['fail', 'ignore', 'replace'])(
      'no row is given the key of one that is held back, with onConflict: %s',
      async (onConflict) => {
        const c = await family(`CREATE TABLE t(id INTEGER PRIMARY KEY, k UNIQUE, b REFERENCES t(k));
          BEGIN; INSERT INTO late VALUES (9);`);
        await csv(c, ['id,k,b', '1,x,z', ',y,', '5,z,'], { table: 't', onConflict });
        expect((await c.rows('SELECT id, k FROM t ORDER BY id')).join(' ')).toBe('1,x 5,z 6,y');
      },
    );
  });

  describe('a skipped orphan', () => {
    test('leaves the row that it would have replaced', async () => {
      const c = await family();
      await csv(c, ['id,p,note', '7,99,bad'], { table: 'child', onConflict: 'replace', ...SKIP });
      await csv(c, ['id,boss', '1,99'], { table: 'parent', onConflict: 'replace', ...SKIP });
      await script(c, "REPLACE INTO child VALUES (7, 99, 'bad');", SKIP);
      expect(await c.rows('SELECT boss, child.* FROM parent, child')).toEqual([
        [null, 7, 1, 'good'],
      ]);
    });

    test('leaves nothing in triggers, and blocks neither a later row nor its children', async () => {
      const c = await family(`CREATE TABLE log(id);
        CREATE TRIGGER t AFTER INSERT ON parent BEGIN INSERT INTO log VALUES (new.id); END`);
      const result = await csv(c, ['id,boss', '8,99', '9,8', '8,1'], { table: 'parent', ...SKIP });
      expect([result.rows, listed(result)]).toEqual([2, ['SKIPPED 2']]);
      expect(await c.rows('SELECT * FROM log')).toEqual([[9], [8]]);
    });

    test('takes its descendants along, and no rows that refer to each other', async () => {
      const c = await family();
      const lines = ['id,boss', ...chain(3000, 99999), '5000,5001', '5001,5000'];
      const result = await csv(c, lines, { table: 'parent', ...SKIP });
      expect(listed(result)).toEqual(chain(3000).map((_, i) => `SKIPPED ${i + 2}`));
      expect((await c.rows('SELECT id FROM parent')).flat()).toEqual([1, 5000, 5001]);
    });

    test('costs its whole statement, and nothing else of the script', async () => {
      const c = await family();
      const lines = [
        'PRAGMA recursive_triggers = ON; BEGIN;',
        'INSERT INTO parent VALUES (2, 3);',
        'INSERT INTO parent VALUES (4, 1), (5, 99);',
        'INSERT INTO parent VALUES (3, 1 + 1);',
        "INSERT INTO child VALUES (8, 4, 'lost with line 3');",
        'UPDATE parent SET boss = 3 WHERE id = 1; COMMIT;',
      ];
      const result = await script(c, lines, SKIP);
      expect([result.rows, listed(result)]).toEqual([3, ['SKIPPED 3', 'SKIPPED 5']]);
      expect((await c.rows('SELECT * FROM parent')).join(' ')).toBe('1,3 2,3 3,2');
    });

    test('under a deferred key is listed with its line', async () => {
      const c = await family();
      const lines = ['p', ...Array(300).fill(1), 99, 1];
      const result = await csv(c, lines, { table: 'late', ...SKIP });
      expect([result.rows, listed(result)]).toEqual([301, ['SKIPPED 302']]);
    });
  });

  test.each([
    ['beside a deferred key', '', ['DELETE FROM child;', 'INSERT INTO late VALUES (99);'], 2],
    [
      'under case_sensitive_like',
      'PRAGMA case_sensitive_like = ON',
      ["INSERT INTO child VALUES (8, 99, '');"],
      1,
    ],
    [
      'while an old one is mended',
      unchecked("INSERT INTO child VALUES (8, 50, '')"),
      ["INSERT INTO child VALUES (9, 99, '');", 'INSERT INTO parent VALUES (50, NULL);'],
      1,
    ],
    [
      'by a REPLACE that mends an old one',
      unchecked("INSERT INTO child VALUES (8, 50, '')"),
      ['REPLACE INTO parent VALUES (50, 99);'],
      1,
    ],
    [
      "in an old one's place",
      unchecked("INSERT INTO child VALUES (8, 50, '')"),
      ["REPLACE INTO child VALUES (8, 51, '');"],
      1,
    ],
    [
      'in a table without rowids',
      `CREATE TABLE w(k PRIMARY KEY, p REFERENCES parent) WITHOUT ROWID;
      ${unchecked("INSERT INTO w VALUES ('old', 50)")}`,
      ['SELECT 1;', "INSERT INTO w VALUES ('new', 99);", 'INSERT INTO parent VALUES (50, NULL);'],
      2,
    ],
    [
      'whose parent table never comes',
      '',
      [
        'CREATE TABLE o(p REFERENCES nowhere);',
        'INSERT INTO o VALUES (NULL);',
        'INSERT INTO o VALUES (1);',
      ],
      3,
    ],
    [
      'whose key names no unique column',
      '',
      [
        'CREATE TABLE o(p REFERENCES child(note));',
        "INSERT INTO o VALUES ('good');",
        'INSERT INTO o VALUES (1);',
      ],
      3,
    ],
  ])('no orphan is committed %s', async (_, setup, lines, line) => {
    const c = await family(setup);
    await expect(script(c, lines)).rejects.toMatchObject(
      failure('CONSTRAINT', /FOREIGN KEY/, line),
    );
    expect(await c.value('SELECT count(*) FROM parent')).toBe(1);
  });

  test('rows stored together do not let a mended orphan excuse a new one', async () => {
    const c = await family(unchecked("INSERT INTO child VALUES (8, 250, '')"));
    const rows = Array.from({ length: 400 }, (_, i) => `${i + 2},${i === 100 ? 9999 : ''}`);
    await expect(csv(c, ['id,boss', ...rows], { table: 'parent' })).rejects.toMatchObject(
      failure('CONSTRAINT', /a row of parent has no parent in parent/, 102),
    );
  });

  test('the line of an orphan is found in a table without rowids', async () => {
    const c = await family('CREATE TABLE w(k PRIMARY KEY, up REFERENCES w) WITHOUT ROWID');
    await expect(csv(c, ['k,up', 'a,b', 'c,x', 'b,'], { table: 'w' })).rejects.toMatchObject(
      failure('CONSTRAINT', /FOREIGN KEY/, 3),
    );
  });

  test('rows that come before their parents keep their order and their rowids', async () => {
    const c = await family();
    const result = await csv(c, ['boss', '4', '2', '3'], { table: 'parent' });
    expect(result.warnings).toEqual([]);
    expect((await c.rows('SELECT * FROM parent')).join(' ')).toBe('1, 2,4 3,2 4,3');
  });

  test('a replace cascades after a row that came before its parent too', async () => {
    const c = await family();
    await csv(c, ['id,boss', '2,3', '1,', '3,'], { table: 'parent', onConflict: 'replace' });
    expect(await c.rows('SELECT * FROM child')).toEqual([]);
  });

  test('valid rows under a deferred key are committed', async () => {
    const c = await family();
    await script(c, [
      'INSERT INTO late VALUES (2);',
      'INSERT INTO parent VALUES (2, 3);',
      'INSERT INTO parent VALUES (3, NULL);',
    ]);
    expect(await c.rows('SELECT * FROM late')).toEqual([[2]]);
  });

  describe("inside the caller's transaction", () => {
    const PENDING = 'BEGIN; INSERT INTO late VALUES (2);';

    test.each([
      ['changes out of order', 'DELETE FROM parent WHERE id = 1; UPDATE child SET p = 5;'],
      ['rows out of order', 'INSERT INTO parent VALUES (5, 6); INSERT INTO parent VALUES (6, 1);'],
      ['a pragma', 'PRAGMA defer_foreign_keys = ON; PRAGMA defer_foreign_keys = OFF;'],
    ])('a pending violation outlasts %s', async (_, sql) => {
      const c = await family(PENDING);
      await script(c, sql, SKIP);
      await expect(c.exec('COMMIT')).rejects.toThrow(/FOREIGN KEY/);
    });

    test('a row that comes before its own parent mends a pending violation', async () => {
      const c = await family(PENDING);
      const result = await csv(c, ['id,boss', ...chain(500, 1)], { table: 'parent' });
      expect([result.rows, listed(result)]).toEqual([500, ['ROWS_REORDERED 2']]);
      await c.exec('COMMIT');
    });

    test('a deferred key on the table itself waits for a later import', async () => {
      const c = await family(`BEGIN;
        CREATE TABLE d(id INTEGER PRIMARY KEY, up REFERENCES d DEFERRABLE INITIALLY DEFERRED)`);
      expect((await csv(c, ['id,up', ...chain(300, 1)], { table: 'd', ...SKIP })).rows).toBe(300);
      await expect(c.exec('COMMIT')).rejects.toThrow(/FOREIGN KEY/);
      await csv(c, ['id,up', '1,2'], { table: 'd' });
      await c.exec('COMMIT');
    });

    test('a deferred key waits for a later import', async () => {
      const c = await family('BEGIN');
      await csv(c, ['p', '2'], { table: 'late' });
      await csv(c, ['id', '2'], { table: 'parent' });
      await c.exec('COMMIT');
      expect(await c.rows('SELECT * FROM late')).toEqual([[2]]);
    });
  });
});
