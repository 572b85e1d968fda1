// A locked, a read-only and a corrupt database, through every door.
const fs = require('node:fs');
const {
  collector,
  drivers,
  failure,
  impexp,
  loaded,
  manyRows,
  open,
  read,
  siblings,
  tempFile,
} = require('../support');

const PAGE = 4096;
const ROWS = 20000; // More than one chunk of output comes before the last pages.

const exporters = {
  exportSql: (db, to) => impexp.exportSql(db, to),
  'exportSql for postgres': (db, to) => impexp.exportSql(db, to, { dialect: 'postgres' }),
  exportCsv: (db, to) => impexp.exportCsv(db, to, { table: 't' }),
  exportJson: (db, to) => impexp.exportJson(db, to, { table: 't' }),
  'exportJson as results': (db, to) => impexp.exportJson(db, to, { table: 't', layout: 'results' }),
  exportXml: (db, to) => impexp.exportXml(db, to, { table: 't' }),
};
const sqlExports = [
  'export_sql(?)',
  "export_csv(?, 1, NULL, 't', NULL)",
  "export_xml(?, 0, 0, 'rows', 'row', 't', NULL)",
];
// Each appends a row, which takes the table's last page.
const INSERT = "INSERT INTO t(note) VALUES('new');";
const into = { table: 't' };
const importers = {
  importSql: (db) => impexp.importSql(db, Buffer.from(INSERT)),
  'importSql, skipping': (db) => impexp.importSql(db, Buffer.from(INSERT), { onError: 'skip' }),
  importCsv: (db) => impexp.importCsv(db, Buffer.from('note\nnew'), { ...into, onError: 'skip' }),
  importJson: (db) => impexp.importJson(db, Buffer.from('{"note":"new"}'), into),
  importXml: (db) => impexp.importXml(db, Buffer.from('<a><b><note>new</note></b></a>'), into),
};

let sound;
beforeAll(async () => {
  const c = await open(manyRows(ROWS), { file: tempFile('sound.db') });
  await c.close();
  sound = fs.readFileSync(c.file);
});

describe.each(drivers)('%s', (driver) => {
  const connect = (bytes, options) =>
    loaded('PRAGMA busy_timeout = 0', { driver, file: tempFile('a.db', bytes), ...options });
  const states = {
    locked: async () => {
      const c = await connect(sound);
      await c.rows('SELECT 1 FROM t LIMIT 1');
      await open('BEGIN EXCLUSIVE', { driver, file: c.file });
      return c;
    },
    'read-only': () => connect(sound, { readOnly: true }),
    corrupt: () => connect(Buffer.from(sound).fill(0xee, sound.length - PAGE)),
  };
  const locked = { state: 'locked', code: 'BUSY', number: 5, message: /locked/ };
  const readOnly = { state: 'read-only', code: 'READONLY', number: 8, message: /readonly/ };
  const corrupt = { state: 'corrupt', code: 'CORRUPT', number: 11, message: /malformed/ };

  describe.each([locked, corrupt])('reading a $state database', (expected) => {
    const { state, code, number, message } = expected;

    test.each(Object.keys(exporters))(`%s is ${code} and leaves the old file`, async (name) => {
      const c = await states[state]();
      for (const out of [tempFile('out', 'old'), tempFile('out.gz', 'old')]) {
        await expect(exporters[name](c.db, out)).rejects.toMatchObject(failure(code, message));
        expect([read(out), siblings(out).length]).toEqual(['old', 1]);
      }
    });

    test.each(Object.keys(exporters))('%s destroys its stream, never ends it', async (name) => {
      const [c, stream] = [await states[state](), collector().on('error', () => {})];
      await expect(exporters[name](c.db, stream)).rejects.toMatchObject(failure(code, message));
      expect([stream.destroyed, stream.writableEnded]).toEqual([true, false]);
    });

    test.each(sqlExports)('%s gives -1, says why and leaves the old file', async (call) => {
      const [c, out] = [await states[state](), tempFile('out', 'old')];
      expect(await c.value(`SELECT ${call}`, out)).toBe(-1);
      expect(await c.value('SELECT impexp_error()')).toMatch(message);
      expect([read(out), siblings(out)]).toEqual(['old', ['out']]);
    });

    test('export_json gives the result code, and the file holds the error', async () => {
      const [c, out] = [await states[state](), tempFile('out')];
      expect(await c.value("SELECT export_json(?, 'SELECT * FROM t')", out)).toBe(number);
      expect(JSON.parse(read(out)).results[0].error).toMatch(message);
      await expect(impexp.importJson((await open()).db, out, into)).rejects.toMatchObject(
        failure('TRUNCATED', message),
      );
    });
  });

  describe.each([locked, readOnly, corrupt])('writing to a $state database', (expected) => {
    const { state, code, number, message } = expected;
    // The file is not opened here, since closing it would release the lock.
    const stamp = ({ file }) => [fs.statSync(file).size, fs.statSync(file).mtimeMs, siblings(file)];

    test.each(Object.keys(importers))(`%s is ${code} and changes nothing`, async (name) => {
      const c = await states[state]();
      const before = stamp(c);
      await expect(importers[name](c.db)).rejects.toMatchObject(failure(code, message));
      expect(stamp(c)).toEqual(before);
    });

    test(`import_sql raises SQLITE_${code}`, async () => {
      const c = await states[state]();
      const error = await c.value('SELECT import_sql(?)', tempFile('in', INSERT)).catch((e) => e);
      expect(error.message).toMatch(message);
      expect([`SQLITE_${code}`, number]).toContain(error.errcode ?? error.code);
    });
  });

  test('a snapshot of a locked database is BUSY and leaves the old file', async () => {
    const [c, out] = [await states.locked(), tempFile('out', 'old')];
    await expect(impexp.saveDatabase(c.db, out)).rejects.toMatchObject(failure('BUSY'));
    await expect(impexp.serializeDatabase(c.db)).rejects.toMatchObject(failure('BUSY'));
    expect([read(out), siblings(out)]).toEqual(['old', ['out']]);
  });

  test('a snapshot of a corrupt database keeps the damage, so a restore refuses it', async () => {
    const [c, out] = [await states.corrupt(), tempFile('out')];
    await impexp.saveDatabase(c.db, out);
    await expect(
      impexp.restoreDatabase((await open('', { driver })).db, out),
    ).rejects.toMatchObject(failure('CORRUPT'));
  });

  test('a read-only database exports in full', async () => {
    const c = await states['read-only']();
    for (const exporter of Object.values(exporters))
      expect((await exporter(c.db, tempFile('out'))).rows).toBe(ROWS);
  });
});
