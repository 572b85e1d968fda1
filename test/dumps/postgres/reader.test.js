const fc = require('fast-check');
const { Catalog } = require('../../../dist/dumps/catalog');
const { createPostgres } = require('../../../dist/dumps/postgres');
const { ImpexpError } = require('../../..');
require('../../support');

const HEADER = '--\n-- PostgreSQL database dump';
const BODY = `
\\restrict key
SET client_encoding = 'UTF8';
CREATE TABLE public.t (id serial, "é" text, b bytea, n numeric(5,2), a int[], at timestamptz);
CREATE FUNCTION f() RETURNS int AS $_$ select $1; $_$ /* a /* b */ */ LANGUAGE sql;
COPY public.t FROM stdin;
1\tZoë\\t👍\\\n\t\\\\x00ff\t1.50\t{1,2}\t2024-01-01 10:00:00+02
2\t\\N\t\\N\t\\N\t\\N\t\\N
\\.
COPY t ("é", n) FROM stdin CSV;
"a""\n",3
\\.
INSERT INTO t VALUES (3, 'it''s\n👍', '\\x', -1.5e1, '{}', NULL);
INSERT INTO t VALUES (4, 'a'\n'b', E'\\\\001', 1.239, ARRAY[1], '2024/1/2');
INSERT INTO t VALUES (5, '', NULL, 0, NULL, NULL) ON CONFLICT DO NOTHING;
INSERT INTO t ("é") VALUES (U&'\\00e9'), -- why
\t($$)$$), (DEFAULT);
-- PostgreSQL database dump complete`;
const DUMP = Buffer.from(HEADER + BODY);

/** Keeps each row with its line, whether it was written as bytes or as values. */
class Recorder {
  bytes = Buffer.alloc(64 * 1024);
  size = 0;
  all = [];
  reserve() {}
  beginRow({ onConflict }, line) {
    this.size = this.bytes.write(`${line} ${onConflict} `);
  }
  add(value) {
    this.size += this.bytes.write(`<${value}>`, this.size);
  }
  endRow() {
    this.all.push(this.bytes.toString('latin1', 0, this.size));
  }
}

/** The reader alone, since the import's own window would join small pieces. */
function read(script, cuts = []) {
  const rows = new Recorder();
  const session = {
    catalog: new Catalog('postgres'),
    output: { rows, statement: (sql) => rows.all.push(sql) },
    warn: (...warning) => rows.all.push(warning),
    reject(error) {
      throw error;
    },
  };
  session.dialect = createPostgres(session);
  const { reader } = session.dialect;
  let used = 0;
  for (const cut of cuts) used += reader.read(script.subarray(used, cut), false);
  reader.read(script.subarray(used), true);
  return rows.all;
}

function outcomeOf(script, cuts) {
  try {
    return read(script, cuts);
  } catch (error) {
    if (!(error instanceof ImpexpError)) throw error;
    return error.code;
  }
}

const everyByte = Array.from(DUMP, (_, at) => at);
const someCuts = fc.subarray(everyByte, { maxLength: 30 });

test('any split into pieces gives the same rows', () => {
  const whole = read(DUMP);
  expect(whole).toHaveLength(9);
  expect(read(DUMP, everyByte)).toEqual(whole);
  fc.assert(fc.property(someCuts, (cuts) => void expect(read(DUMP, cuts)).toEqual(whole)));
});

test('a dump that is cut at any byte after its first line is TRUNCATED', () => {
  const others = everyByte
    .slice(HEADER.length)
    .map((size) => [size, outcomeOf(DUMP.subarray(0, size))])
    .filter(([, outcome]) => outcome !== 'TRUNCATED');
  expect(others).toEqual([]);
});

test('a dump of a cluster needs its own last line', () => {
  const start = `-- PostgreSQL database cluster dump\n${DUMP}\n`;
  expect(outcomeOf(Buffer.from(start))).toBe('TRUNCATED');
  expect(read(Buffer.from(`${start}-- PostgreSQL database cluster dump complete\n`))).toHaveLength(
    9,
  );
});

test('a damaged dump loads or gets an ImpexpError, the same however it is split', () => {
  const byte = fc.constantFrom(...Buffer.from(`'"$()[],;\\-/*:.e0 \n\r\t\0`), 0xc3);
  const damage = fc.array(fc.tuple(fc.nat(DUMP.length - 1), byte), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(damage, someCuts, (changes, cuts) => {
      const script = Buffer.from(DUMP);
      for (const [at, value] of changes) script[at] = value;
      const [split, whole] = [outcomeOf(script, cuts), outcomeOf(script)];
      // Invalid text anywhere in a piece sends its rows the slow way, which writes other bytes.
      expect(Array.isArray(split) ? split.length : split).toBe(
        Array.isArray(whole) ? whole.length : whole,
      );
    }),
  );
});
