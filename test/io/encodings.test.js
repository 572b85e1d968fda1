// Hex, base64 and UTF-8 are handled in blocks, so these cover every length and every border.
const { exported, failure, impexp, loaded, open } = require('../support');

const blobs = Array.from({ length: 200 }, (_, size) =>
  Buffer.from(Array.from({ length: size }, (_, i) => (i * 151 + size * 7) % 256)),
);
const table = 'CREATE TABLE t (b BLOB)';

test.each([
  ['Csv', (bytes) => bytes.toString('hex').toUpperCase()],
  ['Json', (bytes) => bytes.toString('base64')],
])('%s carries BLOBs of every length', async (format, encode) => {
  const [from, to] = [await open(table), await open(table)];
  await from.exec(`INSERT INTO t VALUES ${blobs.map((b) => `(${impexp.blobLiteral(b)})`)}`);
  const text = await exported(impexp[`export${format}`], from, { table: 't' });
  const fields = [...text.matchAll(/"(.*?)"/g)].map(([, field]) => field);
  expect(fields.filter((field) => field !== 'b')).toEqual(blobs.map(encode));
  await impexp[`import${format}`](to.db, Buffer.from(text), { table: 't' });
  expect((await to.rows('SELECT b FROM t')).flat()).toEqual(blobs);
});

test('of all characters, only its own digits pass for base64 or hex', async () => {
  const c = await loaded(table);
  const accepted = { base64: '', hex: '' };
  for (let code = 33; code < 256; code++) {
    const character = String.fromCharCode(code);
    const text = `${'A'.repeat(code % 64)}${character}`.padEnd(128, 'A');
    const decoded = await c.value('SELECT base64(?)', text).catch(() => null);
    if (decoded?.equals(Buffer.from(text, 'base64'))) accepted.base64 += character;
    else expect(decoded).toBeNull();
    await impexp.importCsv(c.db, Buffer.from(`b\n"${text.replace('"', '""')}"`), { table: 't' });
    const stored = await c.value('SELECT b FROM t ORDER BY rowid DESC');
    if (typeof stored !== 'string' && stored.equals(Buffer.from(text, 'hex')))
      accepted.hex += character;
    else expect(stored).toBe(text);
  }
  expect(accepted).toEqual({
    base64: '+/0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz',
    hex: '0123456789ABCDEFabcdef',
  });
});

test('XML may arrive in chunks that cut characters', async () => {
  const text = 'aé€😀😀é\ufeff€'.repeat(30);
  const bytes = Buffer.from(`\ufeff<r><i><a>${text}</a></i></r>`);
  async function* chunks(whole, size) {
    for (let at = 0; at < whole.length; at += size) yield whole.subarray(at, at + size);
  }
  for (const size of [1, 2, 3, 5]) {
    const c = await open();
    await impexp.importXml(c.db, chunks(bytes, size), { table: 't' });
    expect(await c.rows('SELECT a FROM t')).toEqual([[text]]);
    const cutOff = Buffer.concat([bytes, Buffer.from([10, 0xe2, 0x82])]);
    await expect(
      impexp.importXml(c.db, chunks(cutOff, size), { table: 't' }),
    ).rejects.toMatchObject(failure('ENCODING', /not valid UTF-8/, 2));
  }
});
