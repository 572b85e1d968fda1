// Every call settles, whatever state its stream or its connection is in.
const { once } = require('node:events');
const fs = require('node:fs');
const { Readable, Writable } = require('node:stream');
const { setImmediate } = require('node:timers/promises');
const { gzipSync } = require('node:zlib');
const { collector, drivers, failure, impexp, open, tempFile, testIf } = require('../support');

const TABLE = { table: 't' };
const listeners = (stream) => stream.eventNames().filter((name) => stream.listenerCount(name) > 0);

describe.each(drivers)('%s', (driver) => {
  const small = () => open('CREATE TABLE t(a); INSERT INTO t VALUES (1)', { driver });

  describe.each([{}, { end: false }, { gzip: true }, { gzip: true, end: false }])(
    'with %j',
    (options) => {
      test.each([
        ['is ending', (stream) => stream.end()],
        ['has closed', (stream) => once(stream.end(), 'close')],
        ['was just destroyed', (stream) => stream.destroy()],
        ['has just failed', (stream) => stream.destroy(new Error('gone'))],
      ])('an export to a stream that %s fails', async (state, spoil) => {
        const c = await small();
        for (const make of [collector, () => fs.createWriteStream(tempFile('out'))]) {
          const stream = make();
          const spoiling = spoil(stream);
          if (state === 'has closed') await spoiling;
          await expect(
            impexp.exportCsv(c.db, stream, { ...TABLE, ...options }),
          ).rejects.toMatchObject(failure('IO'));
        }
      });

      test('an export to a corked stream does not wait for the cork', async () => {
        const [c, stream] = [await small(), collector()];
        stream.cork();
        expect((await impexp.exportCsv(c.db, stream, { ...TABLE, ...options })).rows).toBe(1);
      });

      test('a last write that fails is reported, and no listener stays', async () => {
        const c = await small();
        const before = listeners(collector());
        const full = Object.assign(new Error('full'), { code: 'ENOSPC' });
        const [good, bad] = [
          collector(),
          new Writable({ write: (chunk, _, done) => void setTimeout(done, 20, full) }),
        ];
        await impexp.exportCsv(c.db, good, { ...TABLE, ...options });
        await expect(impexp.exportCsv(c.db, bad, { ...TABLE, ...options })).rejects.toMatchObject(
          failure('DISK_FULL'),
        );
        expect([listeners(good), listeners(bad)]).toEqual([before, before]);
      });
    },
  );

  test.each([
    ['was read', (stream) => once(stream.resume(), 'end'), /already read/],
    ['was just destroyed', (stream) => void stream.destroy(), /destroyed/],
    ['has just failed', (stream) => void stream.destroy(new Error('gone')), /gone/],
  ])('an import from a stream that %s fails', async (_, spoil, message) => {
    const c = await small();
    for (const call of ['importSql', 'importXml', 'restoreDatabase']) {
      const stream = Readable.from(['DELETE FROM t']);
      const spoiling = spoil(stream);
      if (spoiling) await spoiling;
      await expect(
        impexp[call](c.db, stream, call === 'importXml' ? TABLE : {}),
      ).rejects.toMatchObject(failure('IO', message));
      await setImmediate();
    }
  });

  testIf(driver === 'sqlite3')('a connection that failed to open is an error', async () => {
    const { Database } = require(process.env.SQLITE3_MODULE ?? 'sqlite3');
    const db = new Database(`${tempFile('missing')}/a.db`, () => {});
    const calls = [
      impexp.load(db),
      impexp.exportSql(db, collector()),
      impexp.importSql(db, Buffer.from(';')),
    ];
    const codes = await Promise.all(calls.map((call) => call.catch(({ code }) => code)));
    expect(codes).toEqual(['CLOSED', 'CLOSED', 'CLOSED']);
  });

  const [first, second] = [gzipSync(`a\n${'1\n'.repeat(400000)}`), gzipSync('2\n')];
  const inPieces = (bytes, size) =>
    Readable.from(
      Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
        bytes.subarray(i * size, (i + 1) * size),
      ),
    );

  test.each([1, 7, first.length, 1e6])(
    'gzip members are read past padding, in pieces of %d',
    async (size) => {
      const c = await open('', { driver });
      const bytes = Buffer.concat([
        first,
        Buffer.alloc(512),
        second,
        second,
        Buffer.alloc(1),
        second,
        Buffer.alloc(9),
      ]);
      expect((await impexp.importCsv(c.db, inPieces(bytes, size), TABLE)).rows).toBe(400003);
    },
  );

  test.each(['junk', '\0\0junk', '\0x', '\0\x1f\x8b'])(
    '%j after gzip data is an error',
    async (tail) => {
      const c = await open('', { driver });
      const bytes = Buffer.concat([second, Buffer.from(tail, 'latin1')]);
      await expect(impexp.importCsv(c.db, bytes, TABLE)).rejects.toThrow(/gzip data is damaged/);
    },
  );
});
