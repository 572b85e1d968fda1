// Here, because these tests also run on the versions of Node that have zstd.
const fs = require('node:fs');
const { Readable } = require('node:stream');
const zlib = require('node:zlib');
const { failure, impexp, open, tempFile, testIf } = require('../support');

const hasZstd = 'zstdCompressSync' in zlib;
const withZstd = testIf(hasZstd);
const TABLE = { table: 't' };
const SKIPPABLE = Buffer.from('5e2a4d1803000000616263', 'hex');

const pack = (text) =>
  zlib.zstdCompressSync(text, { params: { [zlib.constants.ZSTD_c_checksumFlag]: 1 } });
const hex = (text) => Buffer.from(text, 'hex');

async function expectRefusal(bytes, code, message) {
  const c = await open();
  const importing = impexp.importCsv(c.db, bytes, { ...TABLE, onError: 'skip' });
  await expect(importing).rejects.toMatchObject(failure(code, message));
  expect(await c.rows('SELECT name FROM sqlite_master')).toEqual([]);
}

testIf(!hasZstd)('names the version of Node that zstd needs', async () => {
  for (const bytes of [hex('28b52ffd2000010000'), SKIPPABLE])
    await expectRefusal(bytes, 'UNSUPPORTED', /zstd needs Node 22\.15/);
});

withZstd('reads every frame, however the chunks fall', async () => {
  // It ends just where a chunk of output does, and has blocks of one repeated byte.
  const long = 'x'.repeat(2 ** 19 - 1);
  const frames = [pack('a\n1\n'), pack(''), SKIPPABLE, pack(`${long}\n`), pack('3\n')];
  const bytes = Buffer.concat([SKIPPABLE, ...frames, SKIPPABLE]);
  const singly = Readable.from([...bytes].map((byte) => Buffer.of(byte)));
  for (const from of [bytes, tempFile('in', bytes), singly]) {
    const c = await open();
    expect((await impexp.importCsv(c.db, from, TABLE)).bytes).toBe(2 ** 19 + 6);
    expect(await c.rows('SELECT a FROM t')).toEqual([['1'], [long], ['3']]);
  }
});

withZstd('refuses a cut anywhere inside a frame', async () => {
  const first = pack('a\n1\n');
  for (const last of [pack('2\n3\n'), SKIPPABLE])
    for (let size = 1; size < last.length; size++)
      await expectRefusal(Buffer.concat([first, last.subarray(0, size)]), 'TRUNCATED', /zstd/);
  await expectRefusal(SKIPPABLE, 'TRUNCATED', /zstd/);
});

withZstd('refuses damage, junk, and frames that need too much', async () => {
  const whole = pack('a\n1\n');
  await expectRefusal(Buffer.from(whole).fill('2', 11, 12), 'MALFORMED', /zstd data is damaged/);
  await expectRefusal(Buffer.concat([whole, Buffer.from('junk')]), 'MALFORMED', /other bytes/);
  await expectRefusal(hex('28b52ffd00a8010000'), 'LIMIT', /window/);
  await expectRefusal(hex('28b52ffd010007010000'), 'UNSUPPORTED', /dictionary/);
});

withZstd('restores and verifies scripts and snapshots by their names', async () => {
  const c = await open('CREATE TABLE t(a); INSERT INTO t VALUES(1)');
  for (const name of ['backup.sql', 'backup.db']) {
    const plain = tempFile(name);
    await impexp.exportFile(c.db, plain);
    const file = tempFile(`${name}.zst`, pack(fs.readFileSync(plain)));
    expect((await impexp.verifyBackup(c.db, file)).differences).toEqual([]);
    const copy = await open();
    await impexp.importFile(copy.db, file);
    expect(await copy.rows('SELECT a FROM t')).toEqual([[1]]);
  }
});

withZstd('names the tables of several files without .zst', async () => {
  const c = await open();
  const files = [tempFile('x.csv.zst', pack('a\n1\n')), tempFile('y.json', pack('[{"b":2}]'))];
  await impexp.importFile(c.db, files);
  expect(await c.rows('SELECT a, b FROM x, y')).toEqual([[1, 2]]);
});
