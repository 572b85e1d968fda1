const fs = require('node:fs');
const path = require('node:path');
const { failure, impexp, open, read, siblings, tempFile, testIf } = require('../support');

const names = Array.from({ length: 20 }, (_, i) => `t${i}`);
const TABLES = names.map((name) => `CREATE TABLE ${name}(n);`).join('');

const onSync = (action) =>
  jest.spyOn(fs, 'fsync').mockImplementation((fd, done) => action(fd).then(() => done(null), done));
const failing = (code) => () => Promise.reject(Object.assign(new Error(code), { code }));

afterEach(() => jest.restoreAllMocks());

testIf(process.platform !== 'win32').each([false, true])(
  'files are synced before they move in, and then the folders (gzip: %s)',
  async (gzip) => {
    const [c, top] = [await open(TABLES), tempFile('new')];
    const folder = path.join(top, 'deeper');
    const shown = () => fs.readdirSync(folder).filter((name) => name.startsWith('t'));
    const synced = [];
    onSync(async (fd) => {
      synced.push(`${fs.fstatSync(fd).ino} ${shown().length}`);
    });
    const { files } = await impexp.exportFile(c.db, folder, { format: 'csv', gzip });
    const expected = [
      ...files.map((name) => `${fs.statSync(path.join(folder, name)).ino} 0`),
      ...[folder, top, path.dirname(top)].map((name) => `${fs.statSync(name).ino} 20`),
    ];
    expect(synced.sort()).toEqual(expected.sort());
  },
);

test('a failed sync leaves the folder as it was', async () => {
  const [c, old] = [await open(TABLES), tempFile('t0.csv', 'before')];
  onSync(failing('EIO'));
  await expect(impexp.exportFile(c.db, path.dirname(old), { format: 'csv' })).rejects.toMatchObject(
    failure('IO', /t\d+\.csv/),
  );
  expect([siblings(old), read(old)]).toEqual([['t0.csv'], 'before']);
});

test('a file system that cannot sync is not refused', async () => {
  const [c, old] = [await open(TABLES), tempFile('t0.csv', 'before')];
  onSync(failing('EINVAL'));
  await impexp.exportFile(c.db, path.dirname(old), { format: 'csv' });
  expect([siblings(old).length, read(old)]).toEqual([20, '"n"\r\n']);
});
