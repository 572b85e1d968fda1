// A file that is merely open is told from a database that a connection is using.
const fs = require('node:fs');
const { drivers, failure, impexp, open, tempFile, testIf } = require('../support');

const onLinux = testIf(process.platform === 'linux');

describe.each(drivers)('%s', (driver) => {
  onLinux('a backup is replaced while it is being read, but not once it is in use', async () => {
    const file = tempFile('a.db');
    const c = await open('PRAGMA journal_mode = WAL; CREATE TABLE t(a)', { driver, file });
    const backup = tempFile('backup.db');
    const saved = await impexp.saveDatabase(c.db, backup);
    const descriptors = [fs.openSync(backup, 'r')];
    expect(await impexp.saveDatabase(c.db, backup)).toEqual(saved);

    descriptors.push(fs.openSync(backup, 'r'));
    await open('', { driver, file: backup });
    await expect(impexp.saveDatabase(c.db, backup)).rejects.toMatchObject(failure('BUSY'));
    for (const descriptor of descriptors) fs.closeSync(descriptor);
  });

  onLinux("another connection's database is refused as input, and keeps its locks", async () => {
    const file = tempFile('other.db');
    await open('CREATE TABLE t(a); BEGIN IMMEDIATE', { driver, file });
    const c = await open('', { driver });
    const inode = `:${fs.statSync(file).ino} `;
    const countLocks = () => fs.readFileSync('/proc/locks', 'utf8').split(inode).length - 1;
    for (const encoding of [undefined, 'shift_jis'])
      for (const call of [impexp.importXml, impexp.importCsv]) {
        await expect(call(c.db, file, { table: 'u', encoding })).rejects.toMatchObject(
          failure('WRONG_FORMAT', /open SQLite database/),
        );
        expect(countLocks()).toBeGreaterThan(0);
      }
  });

  onLinux('so is one with stray bytes at its end, after other files', async () => {
    const file = tempFile('other.csv');
    await impexp.saveDatabase((await open('CREATE TABLE t(a)', { driver })).db, file);
    fs.appendFileSync(file, 'x');
    await open('BEGIN IMMEDIATE', { driver, file });
    const first = tempFile('first.csv');
    fs.writeFileSync(first, 'a\n1\n');
    const c = await open('', { driver });
    await expect(impexp.importFile(c.db, [first, file])).rejects.toMatchObject(
      failure('WRONG_FORMAT', /open SQLite database/),
    );
    expect(fs.readFileSync('/proc/locks', 'utf8')).toContain(`:${fs.statSync(file).ino} `);
  });
});
