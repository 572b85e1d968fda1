// Blob, File, ArrayBuffer, ReadableStream, Request and Response as sources.
const { once } = require('node:events');
const http = require('node:http');
const { gzipSync } = require('node:zlib');
const { failure, impexp, open } = require('../support');

const T = { table: 't' };
const streamOf = (...chunks) =>
  new ReadableStream({
    pull: (controller) =>
      chunks.length > 0 ? controller.enqueue(chunks.shift()) : controller.close(),
  });

describe.each([
  ['Blob', (bytes) => new Blob([bytes])],
  ['File', (bytes) => new File([gzipSync(bytes)], 'data.gz')],
  ['ArrayBuffer', (bytes) => Uint8Array.from(bytes).buffer],
  ['ReadableStream', (bytes) => streamOf(bytes.subarray(0, 1), '', bytes.subarray(1))],
  ['Response', (bytes) => new Response(bytes)],
  ['Request', (body) => new Request('http://localhost/', { method: 'POST', body })],
])('a %s', (_, wrap) => {
  test.each([
    ['importCsv', 'a\n1\n', T],
    ['importJson', '[{"a":1}]', T],
    ['importXml', '<r><row><a>1</a></row></r>', T],
    ['importSql', 'CREATE TABLE t(a); INSERT INTO t VALUES (1);', {}],
  ])('is a source of %s', async (call, text, options) => {
    const c = await open();
    await impexp[call](c.db, wrap(Buffer.from(text)), options);
    expect(await c.rows('SELECT a FROM t')).toEqual([[1]]);
  });

  test('is a source of restoreDatabase', async () => {
    const [from, to] = [await open(), await open()];
    await from.exec('CREATE TABLE t AS SELECT 1');
    await impexp.restoreDatabase(to.db, wrap(await impexp.serializeDatabase(from.db)));
    expect(await to.rows('SELECT * FROM t')).toEqual([[1]]);
  });
});

async function expectRefusal(source, message) {
  const c = await open();
  await expect(impexp.importCsv(c.db, source, T)).rejects.toMatchObject(failure('IO', message));
  expect(await c.rows('SELECT name FROM sqlite_schema')).toEqual([]);
}

test('an HTTP error is named', () =>
  expectRefusal(new Response('a\n1\n', { status: 404, statusText: 'Not Found' }), /404 Not Found/));

test('a source that was used does not pass for an empty one', async () => {
  const response = new Response('a\n1\n');
  await response.text();
  await expectRefusal(response, /already used/);
  const stream = streamOf('a\n1\n');
  const reader = stream.getReader();
  await expectRefusal(stream, /locked/);
  while (!(await reader.read()).done);
  reader.releaseLock();
  await expectRefusal(stream, /already read/);
});

test('a chunk that is null does not end the input', () =>
  expectRefusal(streamOf('a\n1\n', null, '2\n'), /neither bytes nor/));

test.each([{}, { 'content-length': 99 }, { 'content-length': 99, connection: 'close' }])(
  'a body that breaks off is not imported, with the headers %j',
  async (headers) => {
    let socket;
    const server = http.createServer((request, response) => {
      socket = request.socket;
      response.writeHead(200, headers).write('a\n1\n');
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    try {
      const response = await fetch(`http://127.0.0.1:${server.address().port}/`);
      socket.end();
      await expectRefusal(response, /cannot read the input/);
    } finally {
      server.close();
    }
  },
);

test('an import that is stopped cancels its stream', async () => {
  const c = await open();
  const stopping = new AbortController();
  const cancel = jest.fn();
  const stream = new ReadableStream({ pull: () => stopping.abort(), cancel }, { highWaterMark: 0 });
  const importing = impexp.importCsv(c.db, stream, { ...T, signal: stopping.signal });
  await expect(importing).rejects.toMatchObject({ name: 'AbortError' });
  expect(cancel).toHaveBeenCalledTimes(1);
});
