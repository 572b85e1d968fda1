const iconv = require('iconv-lite');
const { LOOKAHEAD_BYTES } = require('../../../dist/dumps/postgres/rows/insert');
const { load } = require('../support');
const { rowsOf, failureOf } = require('./reading');

const TABLE = 'CREATE TABLE t(id int PRIMARY KEY, s text);\n';

describe('COPY', () => {
  test.each([
    ['escapes', ';\n1\ta\\tb\\\\N\\303\\251\\x41\\\nz\n2\t\\N\n3\t\n', ['a\tb\\NéA\nz', null, '']],
    ['CRLF', ';\r\n1\ta\\r\r\n2\t\\N\r\n', ['a\r', null]],
    ['its old options', " WITH DELIMITER AS '|' NULL AS '';\n1|a\\|b\n2|\n", ['a|b', null]],
    ['CSV', ' CSV HEADER;\nid,s\n1,"a,""\n\\.\n"\n2,\n3,""\n', ['a,"\n\\.\n', null, '']],
    [
      'options of CSV',
      " (FORMAT csv, QUOTE '''', ESCAPE '\\', NULL 'x', FORCE_NULL (s));\n1,'a\\'b'\n2,'x'\n",
      ["a'b", null],
    ],
  ])('reads %s', async (_, rest, texts) => {
    const rows = await rowsOf(`${TABLE}COPY t FROM stdin${rest}\\.\n`);
    expect(rows).toEqual(texts.map((text, at) => [at + 1, text]));
  });

  test('gives rows of a partition to the whole table, by the names of the columns', async () => {
    const script = `CREATE TABLE t(k int, s text) PARTITION BY RANGE (k);
      CREATE TABLE p(s text, k int); ALTER TABLE t ATTACH PARTITION p DEFAULT;
      COPY p FROM stdin;\na\t1\n\\.\nINSERT INTO p VALUES ('b', 2);`;
    expect(await rowsOf(script)).toEqual([
      [1, 'a'],
      [2, 'b'],
    ]);
  });

  test('leaves out generated columns where it names none', async () => {
    const script =
      'CREATE TABLE t(g int GENERATED ALWAYS AS (x * 7) STORED, x int); COPY t FROM stdin;\n1\n\\.\n';
    expect(await rowsOf(script)).toEqual([[7, 1]]);
  });

  test.each([
    ['too few values', 'COPY t FROM stdin;\n1\n\\.\n', ['MALFORMED', 3]],
    ['too many', 'COPY t FROM stdin;\n1\ta\tb\n\\.\n', ['MALFORMED', 3]],
    ['a NUL', 'COPY t FROM stdin;\n1\ta\\0\n\\.\n', ['MALFORMED', 3]],
    ['no end', 'COPY t FROM stdin;\n1\ta\n', ['TRUNCATED', 2]],
    ['a file', "COPY t FROM 'rows.txt';", ['UNSUPPORTED', 2]],
    ['a program', "COPY t FROM PROGRAM 'true';", ['UNSUPPORTED', 2]],
    ['the binary format', 'COPY t FROM stdin (FORMAT binary);\n', ['UNSUPPORTED', 2]],
  ])('refuses %s', async (_, script, failure) => {
    expect(await failureOf(TABLE + script)).toEqual(failure);
  });
});

describe('INSERT', () => {
  test('draws numbers and takes defaults as the server does', async () => {
    const script = `CREATE TABLE t(id serial, s text DEFAULT 'd', n int);
      INSERT INTO t VALUES (50);
      INSERT INTO t DEFAULT VALUES RETURNING id;
      INSERT INTO t (s) VALUES ('a'), (DEFAULT);
      INSERT INTO t OVERRIDING SYSTEM VALUE VALUES (nextval('t_id_seq'), upper('b'), currval('t_id_seq'));`;
    expect(await rowsOf(script)).toEqual([
      [50, 'd', null],
      [1, 'd', null],
      [2, 'a', null],
      [3, 'd', null],
      [4, 'B', 4],
    ]);
  });

  test('applies ON CONFLICT to its own statement alone', async () => {
    const start = `${TABLE}INSERT INTO t VALUES (1, 'a');
      INSERT INTO t VALUES (1, 'b'), (2, 'c') ON CONFLICT DO NOTHING;
      INSERT INTO t VALUES (2, 'd') ON CONFLICT (id) DO UPDATE SET s = excluded.s;\n`;
    expect(await rowsOf(start)).toEqual([
      [1, 'a'],
      [2, 'd'],
    ]);
    expect(await failureOf(`${start}INSERT INTO t VALUES (1, 'e');`)).toEqual(['CONSTRAINT', 5]);
  });

  test('streams a statement longer than it looks ahead, and never misapplies its end', async () => {
    const long = `${TABLE}INSERT INTO t VALUES (1, '${'x'.repeat(LOOKAHEAD_BYTES)}'), (2, '')`;
    const sizes = await rowsOf(`${long} ON CONFLICT DO NOTHING;`, 'SELECT length(s) FROM t');
    expect(sizes).toEqual([[LOOKAHEAD_BYTES], [0]]);
    const update = `${long} ON CONFLICT (id) DO UPDATE SET s = '';`;
    expect(await failureOf(update, { onError: 'skip' })).toEqual(['UNSUPPORTED', 2]);
  });

  test('reads backslashes by standard_conforming_strings', async () => {
    const script = `${TABLE}INSERT INTO t VALUES (1, 'a\\');
      SET standard_conforming_strings = off; INSERT INTO t VALUES (2, 'a\\'), (b');`;
    expect(await rowsOf(script)).toEqual([
      [1, 'a\\'],
      [2, "a'), (b"],
    ]);
  });
});

test('skipping drops only the bad rows and statements, and names their lines', async () => {
  const script = `${TABLE}COPY t FROM stdin;\nx\ta\n1\tb\n\\.
    COPY missing FROM stdin;\nDROP TABLE t;\n\\.
    INSERT INTO t VALUES (2, 'c'),\n('y', 'd'),\n(3, E'\\u12'),\n(4, 'e');
    INSERT INTO missing VALUES (';');
    CALL p();
    INSERT INTO t VALUES (5, 'f');`;
  const { c, warnings } = await load('postgres', script, { onError: 'skip' });
  expect(await c.rows('SELECT id FROM t')).toEqual([[1], [2], [4], [5]]);
  expect(warnings.map(({ line }) => line)).toEqual([3, 6, 10, 11, 13, 14]);
});

describe('client_encoding', () => {
  test.each([
    ['LATIN1', 'latin1', 'Zoë'],
    ['WIN1252', 'cp1252', '€ “a”'],
    ['SJIS', 'shift_jis', 'ソ表'], // Each ends in the byte of a backslash.
    ['SQL_ASCII', 'utf8', 'Zoë 👍'],
  ])('%s is converted', async (name, encoding, text) => {
    const script = `SET client_encoding = '${name}'; CREATE TABLE t(id int, ${text.split(' ')[0]} text);
      COPY t FROM stdin;\n1\t${text}\n\\.\nINSERT INTO t VALUES (2, '${text}'), (3, E'${text}');`;
    expect(await rowsOf(iconv.encode(script, encoding))).toEqual([1, 2, 3].map((id) => [id, text]));
  });

  test.each(['COPY t FROM stdin;\n1\t\xe9\n\\.\n', "\nINSERT INTO t VALUES (1, '\xe9');"])(
    'bytes that are not of it are an error: %j',
    async (rest) => {
      const script = Buffer.from(`SET client_encoding = 'UTF8';${TABLE}${rest}`, 'latin1');
      expect(await failureOf(script)).toEqual(['ENCODING', 3]);
    },
  );
});
