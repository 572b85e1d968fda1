// Random schemas and rows, against plain SQLite running the rows that the import says it kept.
const Database = require('better-sqlite3');
const { closeAll, drivers, fc, impexp, open } = require('../../support');

const key = fc.record({
  action: fc.constantFrom('', '', 'CASCADE', 'SET NULL', 'RESTRICT'),
  isDeferred: fc.constantFrom(false, false, true),
});
const references = (table, { action, isDeferred }) =>
  `REFERENCES ${table}${action && ` ON DELETE ${action}`}${isDeferred ? ' DEFERRABLE INITIALLY DEFERRED' : ''}`;

const TRIGGERS = {
  none: '',
  log: 'CREATE TRIGGER g AFTER INSERT ON t BEGIN INSERT INTO log VALUES (new.id); END',
  child: 'CREATE TRIGGER g AFTER INSERT ON t BEGIN INSERT INTO kid VALUES (new.up); END',
  fail: `CREATE TRIGGER g AFTER INSERT ON t BEGIN INSERT INTO log VALUES (new.id);
    SELECT RAISE(FAIL, 'no') WHERE new.name = 'c'; END`,
};

const id = fc.integer({ min: 1, max: 6 });
const row = fc.record({
  id,
  up: fc.option(id, { freq: 3 }),
  owner: fc.constantFrom(null, null, 1, 1, 9),
  name: fc.constantFrom(null, null, 'a', 'b', 'c'),
});

const world = fc.record({
  driver: fc.constantFrom(...drivers),
  up: key,
  owner: key,
  kid: key,
  withoutRowid: fc.constantFrom(false, false, true),
  clause: fc.constantFrom('', '', 'REPLACE', 'IGNORE', 'FAIL'),
  trigger: fc.constantFrom(...Object.keys(TRIGGERS)),
  hasOldOrphans: fc.boolean(),
  caller: fc.constantFrom('none', 'none', 'begin', 'pending'),
  format: fc.constantFrom('csv', 'sql'),
  onConflict: fc.constantFrom('fail', 'ignore', 'replace'),
  onError: fc.constantFrom('fail', 'skip', 'skip'),
  steps: fc.array(fc.oneof({ weight: 6, arbitrary: row }, fc.record({ deletes: id })), {
    minLength: 1,
    maxLength: 5,
  }),
});

const setupOf = (w) => `PRAGMA foreign_keys = OFF;
  CREATE TABLE owner(id INTEGER PRIMARY KEY); INSERT INTO owner VALUES (1);
  CREATE TABLE t(id INTEGER PRIMARY KEY, up INT ${references('t', w.up)},
    owner INT ${references('owner', w.owner)},
    name TEXT UNIQUE ${w.clause && `ON CONFLICT ${w.clause}`}) ${w.withoutRowid ? 'WITHOUT ROWID' : ''};
  CREATE TABLE kid(t INT ${references('t', w.kid)});
  CREATE TABLE late(t INT REFERENCES t DEFERRABLE INITIALLY DEFERRED);
  CREATE TABLE log(id);
  INSERT INTO t VALUES (1, NULL, 1, 'a'); INSERT INTO kid VALUES (1);
  ${w.hasOldOrphans ? 'INSERT INTO t VALUES (20, 2, 1, NULL); INSERT INTO kid VALUES (3), (30);' : ''}
  ${TRIGGERS[w.trigger]};
  PRAGMA foreign_keys = ON;
  ${w.caller === 'none' ? '' : 'BEGIN;'}
  ${w.caller === 'pending' ? 'INSERT INTO late VALUES (4);' : ''}`;

const literal = (value) => (typeof value === 'string' ? `'${value}'` : String(value));
const VERBS = { fail: 'INSERT', ignore: 'INSERT OR IGNORE', replace: 'INSERT OR REPLACE' };
const sqlOf = (w, step) =>
  step.deletes
    ? `DELETE FROM t WHERE id = ${step.deletes};`
    : `${VERBS[w.onConflict]} INTO t VALUES (${Object.values(step).map(literal)});`;

const CONTENT = `SELECT json_array(
  (SELECT json_group_array(json_array(id, up, owner, name)) FROM (SELECT * FROM t ORDER BY id)),
  (SELECT json_group_array(json_array(rowid, t)) FROM kid),
  (SELECT json_group_array(json_array(rowid, id)) FROM log))`;
const ORPHANS = `SELECT 'up', id, up FROM t WHERE up NOT IN (SELECT id FROM t) AND up NOT NULL
  UNION ALL SELECT 'owner', id, owner FROM t WHERE owner <> 1
  UNION ALL SELECT 'kid', rowid, t FROM kid WHERE t NOT IN (SELECT id FROM t) AND t NOT NULL`;

/** What plain SQLite makes of the statements with deferred keys, or null if one of them fails. */
function plainOutcome(w, statements, { defers = true } = {}) {
  const db = new Database(':memory:');
  try {
    db.exec(setupOf(w));
    const orphans = () => db.prepare(ORPHANS).raw().all().map(String);
    let old = orphans();
    db.exec(`SAVEPOINT s; PRAGMA defer_foreign_keys = ${defers}`);
    for (const statement of statements) {
      db.exec(statement);
      // Once mended, an old orphan is a row like any other.
      const remaining = orphans();
      old = old.filter((orphan) => remaining.includes(orphan));
    }
    return {
      content: db.prepare(CONTENT).pluck().get(),
      isSound: orphans().every((orphan) => old.includes(orphan)),
    };
  } catch (error) {
    if (!error.code?.startsWith('SQLITE_CONSTRAINT')) throw error;
    return null;
  } finally {
    db.close();
  }
}

const replaces = (w) => w.onConflict === 'replace' || w.clause === 'REPLACE';
const hasDeferredKey = (w) => [w.up, w.owner, w.kid].some(({ isDeferred }) => isDeferred);
// SQLite does not check a key with ON DELETE SET NULL in a REPLACE that may set off that action. And
// where it counts violations, it lets one statement pass that mends an orphan as it makes another.
const mayFoolSqlite = (w) =>
  (w.up.action === 'SET NULL' && replaces(w)) ||
  (w.hasOldOrphans && (replaces(w) || w.trigger !== 'none' || hasDeferredKey(w)));

function* orders(items) {
  if (items.length < 2) yield items;
  else
    for (const [i, item] of items.entries())
      for (const rest of orders(items.toSpliced(i, 1))) yield [item, ...rest];
}

function runImport(c, w, steps) {
  const { onConflict, onError } = w;
  if (w.format === 'sql') {
    const script = `\n${steps.map((step) => sqlOf(w, step)).join('\n')}`;
    return impexp.importSql(c.db, Buffer.from(script), { onError });
  }
  const csv = ['id,up,owner,name', ...steps.map((step) => Object.values(step).join())].join('\n');
  return impexp.importCsv(c.db, Buffer.from(csv), { table: 't', onConflict, onError });
}

async function check(w) {
  const FIRST_LINE = 2;
  const steps = w.steps.filter((step) => w.format === 'sql' || !step.deletes);
  const statements = steps.map((step) => sqlOf(w, step));
  const c = await open(setupOf(w), { driver: w.driver });
  const orphansOf = async () => (await c.rows(ORPHANS)).map(String);
  const [before, oldOrphans] = [await c.value(CONTENT), await orphansOf()];
  const result = await runImport(c, w, steps).catch((error) => error);
  const after = await c.value(CONTENT);
  expect(await c.rows('SELECT * FROM pragma_foreign_keys, pragma_defer_foreign_keys')).toEqual([
    [1, 0],
  ]);

  const inOrder = plainOutcome(w, statements);
  // Beside a pending violation, rows are held back, so rows that refer to each other fail.
  const mayBePending = w.caller === 'pending' || (w.caller === 'begin' && hasDeferredKey(w));
  const isStrictlySound =
    !mayFoolSqlite(w) && plainOutcome(w, statements, { defers: false })?.isSound;
  const mustTakeAll = inOrder?.isSound && (!mayBePending || isStrictlySound);

  if (result instanceof Error) {
    expect([w.onError, result.code, after]).toEqual(['fail', 'CONSTRAINT', before]);
    expect(mustTakeAll).toBeFalsy();
    expect(statements[result.line - FIRST_LINE]).toBeDefined();
  } else {
    const skipped = result.warnings
      .filter(({ code }) => code === 'SKIPPED')
      .map(({ line }) => line);
    const kept = statements.filter((_, i) => !skipped.includes(i + FIRST_LINE));
    const isReordered = result.warnings.some(({ code }) => code === 'ROWS_REORDERED');
    if (mustTakeAll) expect([skipped, isReordered]).toEqual([[], false]);
    const candidates = isReordered ? [...orders(kept)] : [kept];
    expect(candidates.some((order) => plainOutcome(w, order)?.content === after)).toBe(true);
    if ((w.caller === 'none' || !hasDeferredKey(w)) && !mayFoolSqlite(w))
      expect(oldOrphans).toEqual(expect.arrayContaining(await orphansOf()));
  }

  if (w.caller !== 'none' && !hasDeferredKey(w)) {
    const isOwed = await c.value('SELECT count(*) FROM late WHERE t NOT IN (SELECT id FROM t)');
    const committing = c.exec('COMMIT');
    await (isOwed ? expect(committing).rejects.toThrow(/FOREIGN KEY/) : committing);
  }
  await closeAll();
}

test('an import ends as plain SQLite could, and a skipped row leaves no trace', async () => {
  await fc.assert(fc.asyncProperty(world, check), { numRuns: Number(process.env.RUNS ?? 600) });
});
