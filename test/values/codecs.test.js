const fs = require('node:fs');
const { failure, fc, impexp, open } = require('../support');

const {
  blobLiteral,
  decodeBinaryString,
  encodeBinaryString,
  fromBlobUrl,
  packValue,
  toBlobUrl,
  unpackValue,
} = impexp;

const everyByte = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
const anyBytes = fc
  .tuple(fc.uint8Array({ maxLength: 600, size: 'max' }), fc.boolean())
  .map(([bytes, forcesEscapes]) => Buffer.concat(forcesEscapes ? [bytes, everyByte] : [bytes]));
const thrown = (...expected) => expect.objectContaining(failure(...expected));
// Values come back from V8 in the outer realm, where toStrictEqual finds other prototypes.
const described = (value) => require('node:util').inspect(value, { depth: null });

describe('binary strings', () => {
  test.each([
    ['', 'x'],
    ['abc', '\x01`ab'],
    ['\x01\x02', '\x03\xfe\xff'],
    ['\0', '\x01\xff'],
  ])('%j is %j', (plain, encoded) => {
    expect(encodeBinaryString(Buffer.from(plain))).toBe(encoded);
    expect(decodeBinaryString(encoded)).toEqual(Buffer.from(plain));
  });

  test('any bytes come back, with the lowest of the best shifts and no NUL or quote', () => {
    fc.assert(
      fc.property(
        anyBytes.filter((bytes) => bytes.length > 0),
        (bytes) => {
          const text = encodeBinaryString(bytes);
          const escapes = [...everyByte].map((shift) =>
            shift === 0 || shift === 0x27
              ? Infinity
              : bytes.filter((byte) => [0, 1, 0x27].includes((byte - shift) & 255)).length,
          );
          const fewest = Math.min(...escapes);
          expect([text.charCodeAt(0), text.length]).toEqual([
            escapes.indexOf(fewest),
            1 + bytes.length + fewest,
          ]);
          expect(text).not.toMatch(/[\0']/);
          expect(decodeBinaryString(text)).toEqual(bytes);
          expect(decodeBinaryString(blobLiteral(bytes))).toEqual(bytes);
        },
      ),
    );
  });

  test('both forms survive a real connection', async () => {
    const c = await open();
    const [[text, blob]] = await c.rows(
      `SELECT '${encodeBinaryString(everyByte)}', ${blobLiteral(everyByte)}`,
    );
    expect([decodeBinaryString(text), blob]).toEqual([everyByte, everyByte]);
  });

  test("the decoder takes every escape, and SQLite 2's", () => {
    expect(decodeBinaryString('\x02\x01\x01\x01\x02\x01\x03\x01\x28')).toEqual(
      Buffer.of(2, 3, 0x29, 0x29),
    );
  });

  test.each(['', 'a\x01', 'a\x01\x04', 'a\0', "a'", "'a", 'a€', "X'0'", "X'0g'", "x'00", "X'"])(
    '%j is an error',
    (text) => {
      expect(() => decodeBinaryString(text)).toThrow(thrown('MALFORMED'));
    },
  );
});

describe('BLOB URLs', () => {
  test.each(
    Object.entries({
      '': '',
      f: 'Zg==',
      fo: 'Zm8=',
      foo: 'Zm9v',
      foob: 'Zm9vYg==',
      fooba: 'Zm9vYmE=',
      foobar: 'Zm9vYmFy',
    }),
  )('follow RFC 4648 for %j', (plain, encoded) => {
    expect(toBlobUrl(Buffer.from(plain))).toBe(`sqlblob:;base64,${encoded}`);
    expect(fromBlobUrl(`sqlblob:;base64,${encoded}`)).toEqual(Buffer.from(plain));
  });

  test.each([
    ['data:,A%20brief%20note', 'A brief note'],
    ['DATA:text/plain;charset=utf-8;BASE64,w6k%3D', 'é'],
    ['sqlblob:image/png;base64,Zm9v\nYg', 'foob'],
    ['sqlblob:,é,+%00', 'é,+\0'],
  ])('%j is read', (url, plain) => expect(fromBlobUrl(url)).toEqual(Buffer.from(plain)));

  test('any bytes come back in every form', () => {
    const options = fc.record(
      {
        scheme: fc.constantFrom('data', 'sqlblob'),
        type: fc.constant('image/svg+xml'),
        base64: fc.boolean(),
      },
      { requiredKeys: [] },
    );
    fc.assert(
      fc.property(
        anyBytes,
        options,
        (bytes, chosen) =>
          void expect(fromBlobUrl(new URL(toBlobUrl(bytes, chosen)).href)).toEqual(bytes),
      ),
    );
  });

  test.each([
    'abc',
    'file:,a',
    'data:text/plain',
    'data:,%4',
    'data:;base64,Z',
    'data:;base64,Zg=',
    'data:;base64,Z!9v',
  ])('%j is an error', (url) => {
    expect(() => fromBlobUrl(url)).toThrow(thrown('MALFORMED'));
  });
});

describe('packed values', () => {
  const key = everyByte.subarray(0, 32);
  const sample = {
    when: new Date(0),
    big: 2n ** 70n,
    map: new Map([[1, new Set(['é'])]]),
    wave: Float32Array.of(1.5, -0),
  };

  test('the stored fixtures open', () => {
    const { plain, encrypted } = JSON.parse(
      fs.readFileSync(require.resolve('../fixtures/packed-version-1.json')),
    );
    expect(described(unpackValue(Buffer.from(plain, 'hex')))).toBe(described(sample));
    expect(described(unpackValue(Buffer.from(encrypted, 'hex'), { key }))).toBe(described(sample));
  });

  test('any value comes back through a connection', async () => {
    const c = await open();
    const values = fc.anything({
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withTypedArray: true,
    });
    await fc.assert(
      fc.asyncProperty(values, fc.constantFrom({}, { key }), async (value, options) => {
        const blob = await c.value('SELECT ?', packValue(value, options));
        expect(described(unpackValue(blob, options))).toBe(described(value));
      }),
    );
  });

  test('each encryption differs and hides the value', () => {
    const [first, second] = [packValue('secret', { key }), packValue('secret', { key })];
    expect([first.equals(second), first.includes('secret')]).toEqual([false, false]);
  });

  test('a wrong key, no key, and any changed or missing byte are errors', () => {
    const blob = packValue(sample, { key });
    expect(() => unpackValue(blob, { key: Buffer.alloc(32) })).toThrow(thrown('DECRYPTION'));
    expect(() => unpackValue(blob)).toThrow(thrown('DECRYPTION', /give the option key/));
    for (let at = 0; at < blob.length; at++) {
      const changed = Buffer.from(blob).fill(blob[at] ^ 1, at, at + 1);
      expect(() => unpackValue(changed, { key })).toThrow(
        thrown(at === 0 ? 'MALFORMED' : 'DECRYPTION'),
      );
      expect(() => unpackValue(blob.subarray(0, at), { key })).toThrow(
        thrown(at < 2 ? 'MALFORMED' : 'DECRYPTION'),
      );
    }
  });

  test('bad arguments are named, and the key is never shown', () => {
    expect(() => packValue(() => {})).toThrow(thrown('INVALID_ARGUMENT', /cannot pack/));
    expect(() => packValue(1, { key: 'hunter2' })).toThrow(
      thrown('INVALID_ARGUMENT', /32 bytes, but got a value of type string$/),
    );
    expect(() => packValue(1, key)).toThrow(
      thrown('INVALID_ARGUMENT', /must be an object such as \{ key \}$/),
    );
    expect(() => unpackValue(packValue(sample).subarray(0, 20))).toThrow(
      thrown('MALFORMED', /damaged/),
    );
  });
});
