const { execFileSync } = require('node:child_process');
const { createCipheriv, createHash } = require('node:crypto');
const fs = require('node:fs');
const { Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { setImmediate } = require('node:timers/promises');
const zlib = require('node:zlib');
const yauzl = require('yauzl');
const { BLOCK_BYTES, ParallelGzip } = require('../../dist/io/deflate');
const { inPoolShare, POOL_SHARE } = require('../../dist/io/pool-share');
const records = require('../../dist/io/zip-records');
const { zipBytes } = require('../../dist/io/zip-writer');
const { tempFile } = require('../support');

const KEY = Buffer.alloc(16);
const noise = (size) => createCipheriv('aes-128-ctr', KEY, KEY).update(Buffer.alloc(size));
const digest = (bytes) => createHash('sha1').update(bytes).digest('hex');
const mixed = Buffer.concat([
  Buffer.from(noise(BLOCK_BYTES / 2).toString('hex')),
  Buffer.alloc(BLOCK_BYTES, fs.readFileSync(__filename)),
  noise(BLOCK_BYTES + 1),
]);

function* cut(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

const gzip = (bytes, size = 65536, level = undefined) =>
  buffer(Readable.from(cut(bytes, size)).pipe(new ParallelGzip(level)));

test.each([0, 1, BLOCK_BYTES - 1, BLOCK_BYTES, BLOCK_BYTES + 1, 2 * BLOCK_BYTES, mixed.length])(
  '%i bytes become one gzip member',
  async (size) => {
    const plain = mixed.subarray(0, size);
    const packed = await gzip(plain);
    expect(digest(zlib.gunzipSync(packed))).toBe(digest(plain));
    // Raw inflation stops at the end of the first member.
    expect(digest(zlib.inflateRawSync(packed.subarray(10)))).toBe(digest(plain));
  },
);

test('the bytes depend neither on the chunks nor on the threads', async () => {
  const file = tempFile('.bin');
  fs.writeFileSync(file, mixed);
  const script = `const { ParallelGzip } = require(process.argv[1]);
    fs.createReadStream(process.argv[2]).pipe(new ParallelGzip()).pipe(process.stdout)`;
  const args = ['-e', script, require.resolve('../../dist/io/deflate'), file];
  const env = { ...process.env, UV_THREADPOOL_SIZE: '1' };
  const alone = digest(execFileSync(process.execPath, args, { env, maxBuffer: mixed.length }));
  const others = await Promise.all([999, BLOCK_BYTES, 1e9].map((size) => gzip(mixed, size)));
  expect(others.map(digest)).toEqual([alone, alone, alone]);
});

test('a block refers to the one before', async () => {
  const period = 30000;
  const plain = Buffer.alloc(4 * BLOCK_BYTES, noise(period));
  expect((await gzip(plain)).length).toBeLessThan(zlib.gzipSync(plain).length + period / 2);
});

test('digits are packed more tightly by default than at level 6', async () => {
  const digits = mixed.subarray(0, BLOCK_BYTES);
  expect((await gzip(digits)).length).toBeLessThan((await gzip(digits, 65536, 6)).length);
});

test('without a reader it takes only a few blocks', async () => {
  const packer = new ParallelGzip(1);
  const block = noise(BLOCK_BYTES);
  let taken = 0;
  for (let i = 0; i < 4 * POOL_SHARE + 8; i++) packer.write(block, () => taken++);
  await gzip(Buffer.alloc(8 * POOL_SHARE * BLOCK_BYTES));
  packer.destroy();
  expect(taken).toBeLessThanOrEqual(2 * POOL_SHARE);
});

test('tasks keep to their share of the pool, also after failures', async () => {
  let [running, most] = [0, 0];
  const task = async () => {
    most = Math.max(most, ++running);
    await setImmediate();
    running--;
    throw new Error('failed');
  };
  await Promise.allSettled(Array.from({ length: 5 * POOL_SHARE }, () => inPoolShare(task)));
  expect(most).toBe(POOL_SHARE);
  expect(POOL_SHARE).toBeLessThan(Math.max(2, process.env.UV_THREADPOOL_SIZE ?? 4));
});

describe('a zip', () => {
  async function entriesOf(bytes) {
    const entries = [];
    for await (const entry of (await yauzl.fromBufferPromise(bytes)).eachEntry())
      entries.push(entry);
    return entries;
  }

  test('states the name, time, mode, size and checksum of each entry', async () => {
    const modified = new Date('2024-02-29T12:34:57Z');
    const bytes = await buffer(
      zipBytes([
        { name: 'größe', content: () => cut(mixed, 70000), roughSize: 0, mode: 0o100600, modified },
        { name: 'empty', content: Buffer.alloc(0), roughSize: 0 },
      ]),
    );
    const facts = (await entriesOf(bytes)).map((entry) => [
      entry.fileName,
      entry.getLastModDate().getTime(),
      entry.externalFileAttributes >>> 16,
      entry.uncompressedSize,
      entry.crc32,
    ]);
    expect(facts).toEqual([
      ['größe', modified.getTime(), 0o100600, mixed.length, zlib.crc32(mixed)],
      ['empty', new Date(1980, 0, 1).getTime(), 0o100664, 0, 0],
    ]);
  });

  test('takes ZIP64 for wide numbers and for many entries', async () => {
    const plain = { name: Buffer.from('a'), mode: 0, crc: 0, size: 1, packedSize: 2, offset: 3 };
    const wide = { ...plain, size: 2 ** 33, packedSize: 2 ** 32 - 1, offset: 2 ** 34 };
    const count = 2 ** 16;
    const rest = Array(count - 1).fill(records.directoryEntry(plain));
    const directory = Buffer.concat([records.directoryEntry(wide), ...rest]);
    const end = records.directoryEnd(count, directory.length, 0);
    const zip = await yauzl.fromBufferPromise(Buffer.concat([directory, end]));
    expect(zip.entryCount).toBe(count);
    const { value } = await zip.eachEntry()[Symbol.asyncIterator]().next();
    expect(value).toMatchObject({
      uncompressedSize: wide.size,
      compressedSize: wide.packedSize,
      relativeOffsetOfLocalHeader: wide.offset,
    });
  });

  test.each([
    ['a small entry', {}, [20, 0, 16]],
    ['a small entry that lies past 4 GiB', { offset: 2 ** 32 }, [45, 0, 16]],
    ['a huge entry', { mayBeHuge: true, size: 2 ** 32 }, [45, 20, 24]],
    ['an entry that stays just below 4 GiB', { mayBeHuge: true }, [45, 20, 24]],
    ['a huge sheet', { mayBeHuge: true, isForExcel: true, size: 2 ** 32 }, [45, 0, 24]],
  ])('lets a reader of a stream find the end of %s', (_, facts, expected) => {
    const small = { name: Buffer.from('a'), crc: 0, size: 1, packedSize: 2, offset: 3 };
    const entry = { ...small, isStreamed: true, ...facts };
    const header = records.localHeader(entry);
    const [version, extraBytes] = [header.readUInt16LE(4), header.readUInt16LE(28)];
    expect([version, extraBytes, records.descriptor(entry).length]).toEqual(expected);
  });

  test('announces ZIP64 before an entry that may be huge', async () => {
    const content = () => cut(mixed, 70000);
    const bytes = await buffer(zipBytes([{ name: 'a', content, roughSize: 2 ** 32 }]));
    const sizesToExtra = [
      'ffffffff',
      'ffffffff',
      '0100',
      '1400',
      '61',
      '01001000',
      '00'.repeat(16),
    ];
    expect(bytes.toString('hex', 18, 51)).toBe(sizesToExtra.join(''));
    const zip = await yauzl.fromBufferPromise(bytes);
    const { value } = await zip.eachEntry()[Symbol.asyncIterator]().next();
    const unpacked = await buffer(await zip.openReadStreamPromise(value));
    expect(unpacked.equals(mixed)).toBe(true);
  });

  test('fails when an entry cannot be read', async () => {
    const content = () => fs.createReadStream(tempFile('.missing'));
    await expect(buffer(zipBytes([{ name: 'a', content, roughSize: 0 }]))).rejects.toMatchObject({
      code: 'ENOENT',
    });
  });
});
