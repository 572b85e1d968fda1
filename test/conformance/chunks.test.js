// An export's chunks, which are made while earlier ones are still on their way.
const { Writable } = require('node:stream');
const { drivers, impexp, open } = require('../support');

const numbers = (count) =>
  `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT ${count})`;

/** A stream that keeps the very Buffers that it is given. */
function keeper() {
  const chunks = [];
  const stream = new Writable({
    write(chunk, _, done) {
      chunks.push(chunk);
      setImmediate(done);
    },
  });
  return { stream, text: () => Buffer.concat(chunks).toString() };
}

describe.each(drivers)('%s', (driver) => {
  test('chunks that a stream keeps stay as they were, around a huge value too', async () => {
    const [c, { stream, text }] = [await open('', { driver }), keeper()];
    const [rows, hugeRow, small, huge] = [6000, 3000, 500, 9_000_000];
    const query = `${numbers(rows)} SELECT i, zeroblob(iif(i = ${hugeRow}, ${huge}, ${small})) FROM n`;
    const result = await impexp.exportCsv(c.db, stream, { query, header: false });
    const line = (i) => `${i},"${'00'.repeat(i === hugeRow ? huge : small)}"\r\n`;
    const expected = Array.from({ length: rows }, (_, i) => line(i + 1)).join('');
    expect(result).toEqual({ rows, bytes: expected.length, warnings: [] });
    expect(text() === expected).toBe(true);
  });

  test('a query that fails after many chunks gives its own error, and frees the connection', async () => {
    const [c, { stream }] = [await open('', { driver }), keeper()];
    const query = `${numbers(6000)} SELECT zeroblob(500), json(iif(i = 5000, '{', i)) FROM n`;
    const error = await impexp.exportCsv(c.db, stream, { query }).catch((reason) => reason);
    expect(error.message).toMatch(/malformed JSON/);
    expect(stream.errored).toBe(error);
    await c.close();
  });
});
