const { once } = require('node:events');
const http = require('node:http');
const { PassThrough, Readable, Writable } = require('node:stream');
const { json } = require('node:stream/consumers');
const { setTimeout: sleep } = require('node:timers/promises');
const { gunzipSync, gzipSync } = require('node:zlib');
const {
  collector,
  drivers,
  exported,
  failure,
  impexp,
  manyRows,
  open,
  read,
  tempFile,
} = require('../support');

const ROWS = 100000;
const TABLE = { table: 't' };

describe.each(drivers)('%s', (driver) => {
  const big = () => open(manyRows(ROWS), { driver });

  test('a stream gets the bytes of the file, in gzip too', async () => {
    const [c, file, packed] = [await big(), tempFile('t.xml'), collector()];
    const result = await impexp.exportXml(c.db, file, TABLE);
    expect(await impexp.exportXml(c.db, packed, { ...TABLE, gzip: true })).toEqual(result);
    expect(
      [await exported(impexp.exportXml, c, TABLE), String(gunzipSync(packed.bytes()))].map(
        (text) => text === read(file),
      ),
    ).toEqual([true, true]);
    expect(packed.writableFinished).toBe(true);
  });

  test('end: false leaves the stream open', async () => {
    const [c, out] = [await open('', { driver }), collector()];
    for (const n of [1, 2])
      await impexp.exportCsv(c.db, out, { query: `SELECT ${n}`, header: false, end: false });
    expect([String(out.bytes()), out.writableEnded]).toEqual(['1\r\n2\r\n', false]);
  });

  test('serves an HTTP response', async () => {
    const c = await big();
    const server = http
      .createServer((_, response) => impexp.exportJson(c.db, response, TABLE))
      .listen(0, '127.0.0.1');
    await once(server, 'listening');
    // Not fetch, which cannot connect under Wine.
    const request = http.get(`http://127.0.0.1:${server.address().port}`, { agent: false });
    const [response] = await once(request, 'response');
    expect(await json(response)).toHaveLength(ROWS);
    await once(server.close(), 'close');
  });

  test('a stalled consumer stops the export, but not the connection', async () => {
    const [c, out] = [await big(), new PassThrough()];
    let rows = 0;
    const exporting = impexp.exportXml(c.db, out, {
      ...TABLE,
      onProgress: (progress) => ({ rows } = progress),
    });
    while (rows === 0) await sleep(20);
    await sleep(250);
    expect(rows).toBeLessThan(ROWS / 2);
    expect(await c.value('SELECT count(*) FROM t')).toBe(ROWS);
    out.resume();
    expect((await exporting).rows).toBe(ROWS);
  });

  test.each([
    ['fails', (out, done) => done(new Error('no room')), /no room/],
    ['goes away', (out) => out.destroy(), /[Pp]remature close/],
  ])('a consumer that %s ends the export', async (_, act, message) => {
    const c = await big();
    const out = new Writable({ write: (chunk, _, done) => act(out, done) });
    await expect(impexp.exportCsv(c.db, out, TABLE)).rejects.toMatchObject(failure('IO', message));
    await c.exec('DROP TABLE t'); // Fails while a statement is still reading it.
  });

  test('an export that fails destroys its stream', async () => {
    const [c, out] = [await big(), collector()];
    const query = `SELECT note, abs(-9223372036854775807 - (id = ${ROWS})) FROM t`;
    await expect(impexp.exportCsv(c.db, out, { query })).rejects.toMatchObject(
      failure('SQL', /overflow/),
    );
    await sleep(0);
    expect([out.destroyed, out.writableFinished]).toEqual([true, false]);
  });

  test('closing the connection under a paused export is an error, not a crash', async () => {
    const [c, out] = [await big(), new PassThrough()];
    const exporting = impexp.exportCsv(c.db, out, TABLE).catch((error) => error);
    await once(out, 'readable');
    await c.close();
    out.resume();
    expect(await exporting).toMatchObject(failure('CLOSED'));
  });

  test('an export pipes into an import on the same connection', async () => {
    const [c, pipe] = [await big(), new PassThrough()];
    const [, { rows }] = await Promise.all([
      impexp.exportSql(c.db, pipe, { dropExisting: true }),
      impexp.importSql(c.db, pipe),
    ]);
    expect(rows).toBe(ROWS);
  });

  test('a consumer may wait for an import, which the export does not see', async () => {
    const c = await big();
    let lines = 0;
    const write = (chunk, _, done) => {
      lines += String(chunk).split('\n').length - 1;
      impexp.importSql(c.db, Buffer.from('DELETE FROM t')).then(() => done(), done);
    };
    await impexp.exportCsv(c.db, new Writable({ write }), TABLE);
    expect(lines).toBe(ROWS + 1);
  });

  const SCRIPT = "CREATE TABLE s AS SELECT '👍';";
  test.each([
    [
      'single bytes of gzip',
      () => Readable.from([...gzipSync(SCRIPT)].map((byte) => Uint8Array.of(byte))),
    ],
    ['strings cut anywhere', () => Readable.from(SCRIPT.split(''))],
    ['a web stream', () => new Blob([SCRIPT]).stream()],
    ['gzip bytes', () => gzipSync(SCRIPT)],
  ])('imports %s', async (_, source) => {
    const c = await open('', { driver });
    await impexp.importSql(c.db, source());
    expect(await c.value('SELECT * FROM s')).toBe('👍');
  });

  test('a source that fails imports nothing', async () => {
    const c = await open('', { driver });
    async function* failing() {
      yield SCRIPT;
      throw new Error('connection reset');
    }
    await expect(impexp.importSql(c.db, failing())).rejects.toMatchObject(
      failure('IO', /connection reset/),
    );
    expect(await c.rows('SELECT name FROM sqlite_schema')).toEqual([]);
  });

  test('jobs started together finish in order, and a failed import takes no other write with it', async () => {
    const c = await open(`${manyRows(20000)} CREATE TABLE log(v)`, { driver });
    const count = () => impexp.exportCsv(c.db, collector(), TABLE).then(({ rows }) => rows);
    const run = (script) =>
      impexp.importSql(c.db, Buffer.from(script)).then(
        ({ rows }) => rows,
        ({ code }) => code,
      );
    let isDone = false;
    const jobs = Promise.all([
      count(),
      count(),
      run(`${'UPDATE t SET note = id;'.repeat(20)} bogus;`),
      run('DELETE FROM t WHERE id > 5'),
      count(),
    ]).finally(() => (isDone = true));
    let writes = 0;
    for (; !isDone; writes++)
      await Promise.all([
        c.isSync ? c.exec('INSERT INTO log VALUES (1)') : c.all('INSERT INTO log VALUES (1)'),
        sleep(1),
      ]);
    expect(await jobs).toEqual([20000, 20000, 'SQL', 19995, 5]);
    expect(await c.value('SELECT count(*) FROM log')).toBe(writes);
  });
});
