const fs = require('node:fs');
const { buffer } = require('node:stream/consumers');
const zlib = require('node:zlib');
const { drivers, impexp, manyRows, open, tempFile } = require('../support');

const { exportCsv, exportFile, exportStream } = impexp;
const hasZstd = 'createZstdCompress' in zlib;
const ZSTD_CHECKSUM_FLAG = 4;
const FORMATS = ['.sql', '.csv', '.xlsx', '.db'];

describe.each(drivers)('%s', (driver) => {
  const database = (rows = 3000) => open(manyRows(rows), { driver });

  async function written(db, extension, options) {
    const path = tempFile(extension);
    await exportFile(db, path, options);
    return fs.readFileSync(path);
  }

  test.each(['.sql.gz', '.db.gz', '.xlsx', '.zip', '.sql.zip', '.xlsx.zip'])(
    'the level reaches %s',
    async (extension) => {
      const { db } = await database();
      const fast = await written(db, extension, { level: 1 });
      const tight = await written(db, extension, { level: 9 });
      expect(fast.length).not.toBe(tight.length);
    },
  );

  test('a file, a stream and a folder get the same gzip', async () => {
    const { db } = await database(60000);
    const options = { format: 'jsonl', gzip: true, level: 2 };
    const file = await written(db, '.jsonl', options);
    const folder = tempFile('');
    await exportFile(db, `${folder}/`, options);
    expect(file.equals(await buffer(await exportStream(db, options)))).toBe(true);
    expect(file.equals(fs.readFileSync(`${folder}/t.jsonl.gz`))).toBe(true);
    expect(zlib.gunzipSync(file).equals(await written(db, '.jsonl'))).toBe(true);
  });

  test.each([
    ['.sql', { level: 3 }, 'nothing is compressed'],
    ['.db', { level: 3 }, 'nothing is compressed'],
    ['.sql.gz', { level: 0 }, 'from 1 to 19'],
    ['.sql.gz', { level: 10 }, 'of gzip must be an integer from 1 to 9'],
    ['.xlsx', { level: 10 }, 'of a workbook must be an integer from 1 to 9'],
    ['.zip', { level: 10 }, 'of a zip must be an integer from 1 to 9'],
    ['.zip', { zstd: true }, 'leave out the option zstd'],
    ['.sql', { gzip: true, zstd: true }, 'not both'],
  ])('%s with %j is refused', async (extension, options, message) => {
    const { db } = await database(1);
    await expect(written(db, extension, options)).rejects.toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.stringContaining(message),
    });
  });

  test('an option comes before the name', async () => {
    const { db } = await database(1);
    const plain = await written(db, '.sql');
    expect(await written(db, '.sql.zst', { zstd: false })).toEqual(plain);
    expect(zlib.gunzipSync(await written(db, '.sql.zst', { gzip: true }))).toEqual(plain);
  });

  (hasZstd ? test : test.skip)('zstd holds the export and a checksum', async () => {
    const { db } = await database(30000);
    const unpack = zlib.zstdDecompressSync;
    for (const extension of FORMATS) {
      const packed = await written(db, `${extension}.ZST`);
      expect(packed[4] & ZSTD_CHECKSUM_FLAG).toBe(ZSTD_CHECKSUM_FLAG);
      expect(unpack(packed).equals(await written(db, extension))).toBe(true);
    }
    const options = { format: 'jsonl', zstd: true, level: 12 };
    const empty = await buffer(await exportStream(db, { ...options, table: 't', where: '0' }));
    expect([empty.length > 0, unpack(empty).length]).toEqual([true, 0]);
    expect((await exportFile(db, `${tempFile('')}/`, options)).files).toEqual(['t.jsonl.zst']);
  });

  (hasZstd ? test.skip : test)('without zstd nothing is written', async () => {
    const { db } = await database(1);
    const folder = tempFile('');
    const attempts = [
      ...FORMATS.map((extension) => () => exportFile(db, `${folder}/a${extension}.zst`)),
      () => exportFile(db, `${folder}/tables/`, { format: 'csv', zstd: true }),
      () => exportCsv(db, `${folder}/a.zst`, { table: 't' }),
      () => exportStream(db, { format: 'sql', zstd: true }),
    ];
    for (const attempt of attempts)
      await expect(attempt()).rejects.toMatchObject({ code: 'UNSUPPORTED' });
    expect(fs.readdirSync(folder)).toEqual([]);
  });
});
