const { once } = require('node:events');
const http = require('node:http');
const { PassThrough, Readable } = require('node:stream');
const { buffer, text } = require('node:stream/consumers');
const { pipeline } = require('node:stream/promises');
const { gunzipSync } = require('node:zlib');
const { drivers, exported, failure, impexp, manyRows, open } = require('../support');

const { exportCsv, exportStream } = impexp;
const TABLE = { table: 't' };
const CSV = { format: 'csv', ...TABLE };

describe.each(drivers)('%s', (driver) => {
  const big = () => open(manyRows(50000), { driver });

  test('exportStream gives a string, bytes and a web stream', async () => {
    const c = await big();
    const whole = await exported(exportCsv, c, TABLE);
    const stream = await exportStream(c.db, CSV);
    const texts = [
      await text(stream),
      String(gunzipSync(await buffer(await exportStream(c.db, { ...CSV, gzip: true })))),
      await text(Readable.toWeb(await exportStream(c.db, CSV))),
    ];
    expect(texts.map((one) => one === whole)).toEqual([true, true, true]);
    expect(await stream.result).toEqual({ rows: 50000, bytes: whole.length, warnings: [] });
    expect(await text(await exportStream(c.db, { format: 'jsonl', ...TABLE, where: '0' }))).toBe(
      '',
    );
  });

  test('a route can still answer 404', async () => {
    const c = await big();
    const server = http.createServer((request, response) =>
      exportStream(c.db, { format: 'json', table: request.url.slice(1) }).then(
        (stream) => pipeline(stream, response),
        (error) => response.writeHead(404).end(error.code),
      ),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    try {
      // Not fetch, which cannot connect under Wine.
      const url = `http://127.0.0.1:${server.address().port}`;
      const get = async (table) => (await once(http.get(`${url}/${table}`), 'response'))[0];
      expect(JSON.parse(await text(await get('t'))).length).toBe(50000);
      const missing = await get('none');
      expect([missing.statusCode, await text(missing)]).toEqual([404, 'NO_SUCH_TABLE']);
    } finally {
      server.close().closeAllConnections();
    }
  });

  test('a later failure fails the stream', async () => {
    const c = await big();
    const query = "SELECT *, CASE id WHEN 49000 THEN json('{') END FROM t";
    const stream = await exportStream(c.db, { format: 'csv', query });
    await expect(text(stream)).rejects.toMatchObject(failure('SQL', /malformed JSON/));
  });

  test('a stream that is destroyed or unread lets go of the connection', async () => {
    const c = await big();
    const dropped = await exportStream(c.db, CSV);
    await expect(dropped.destroy().result).rejects.toMatchObject(failure('IO'));
    const unread = await exportStream(c.db, CSV);
    await impexp.importSql(c.db, Buffer.from('DROP TABLE t'));
    expect((await text(unread)).split('\n').length).toBe(50002);
  });

  test('a PassThrough may be read after the export', async () => {
    const [c, out] = [await big(), new PassThrough()];
    const { bytes } = await exportCsv(c.db, out, TABLE);
    expect((await text(out)).length).toBe(bytes);
  });

  test('a WritableStream is closed, or left open and unlocked', async () => {
    const c = await big();
    const whole = await exported(exportCsv, c, TABLE);
    const { readable, writable } = new TransformStream();
    const reading = text(readable);
    await exportCsv(c.db, writable, { ...TABLE, end: false });
    await exportCsv(c.db, writable, TABLE);
    expect((await reading) === whole + whole).toBe(true);
  });

  test('a WritableStream and its export fail each other', async () => {
    const c = await big();
    const { readable, writable } = new TransformStream();
    await expect(exportCsv(c.db, writable, { table: 'none' })).rejects.toThrow(/no such table/);
    await expect(text(readable)).rejects.toThrow(/no such table/);
    const full = new WritableStream({ write: () => Promise.reject(new Error('no room')) });
    await expect(exportCsv(c.db, full, TABLE)).rejects.toMatchObject(failure('IO', /no room/));
    const left = new TransformStream();
    await left.readable.cancel();
    await expect(exportCsv(c.db, left.writable, TABLE)).rejects.toMatchObject(failure('IO'));
  });
});
