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
});
