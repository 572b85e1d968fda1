// Scripts that nest or repeat one construct far beyond any real dump.
const TABLE = 'CREATE TABLE t (a int, b text);\n';

const PLACES = [
  (sql) => `CREATE TABLE u (a int DEFAULT (${sql}));`,
  (sql) => `CREATE TABLE u (a int CHECK (${sql} > 0));`,
  (sql) => `${TABLE}CREATE VIEW v AS SELECT ${sql} AS a FROM t;`,
  (sql) => `${TABLE}INSERT INTO t VALUES (${sql}, 'b');`,
  (sql) => `${TABLE}UPDATE t SET a = ${sql};`,
];

const NESTINGS = [
  ['(', ')'],
  ['(', ''],
  ['- ', ''],
  ['NOT ', ''],
  ['', ' + 1'],
  ['', ' OR 1 = 1'],
  ['', '::int'],
  ['coalesce(1, ', ')'],
  ['nullif(', ', 2)'],
  ['CAST(', ' AS char)'],
  ['CASE WHEN 1 = 1 THEN ', ' END'],
  ['(SELECT ', ')'],
  ['ARRAY[', ']'],
  ['/* ', ' */'],
];

function extremes(depth) {
  const nest = (before, core, after) => before.repeat(depth) + core + after.repeat(depth);
  const each = (write) => Array.from({ length: depth }, (_, i) => write(i));
  return [
    ...PLACES.flatMap((place) => NESTINGS.map(([open, close]) => place(nest(open, '1', close)))),
    `${TABLE}CREATE VIEW v AS SELECT a FROM ${nest('(', 't', ')')};`,
    `${TABLE}CREATE VIEW v AS ${nest('SELECT a FROM (', 'SELECT a FROM t', ') s')};`,
    `${TABLE}CREATE VIEW v AS ${nest('WITH w AS (', 'SELECT a FROM t', ') SELECT a FROM w')};`,
    `${TABLE}CREATE VIEW v AS ${each(() => 'SELECT a FROM t').join(' UNION ')};`,
    `${TABLE}CREATE VIEW v AS SELECT 1 AS a FROM ${each((i) => `t t${i}`).join(' CROSS JOIN ')};`,
    `CREATE TABLE u (a int[]); INSERT INTO u VALUES ('${nest('{', '1', '}')}');`,
    `CREATE TABLE u (a int${nest('', '', '[]')});`,
    `CREATE TABLE u (${each((i) => `c${i} int`)});`,
    `CREATE TABLE u (a enum(${each((i) => `'${i}'`)}));`,
    `CREATE TABLE ${nest('u.', 'u', '')} (a int);`,
    `CREATE TABLE ${nest('u', '', '')} (a int);`,
    `${TABLE}INSERT INTO t VALUES (${each(String)});`,
    `${TABLE}INSERT INTO t VALUES (${nest('9', '', '')}, ${nest("'a'\n", '', '')});`,
    `${TABLE}DELETE FROM t WHERE a IN (${each(String)});`,
    `SET @a = ${nest('(', '1', ')')};`,
    nest('/*!40101 ', 'SET @a = 1', ' */'),
    nest(';', '', ''),
  ];
}

/** Statements past the limit on size: by one token, by an unclosed one, and by their number. */
function oversized() {
  const size = 65 * 1024 * 1024;
  return [
    `CREATE TABLE u (a text DEFAULT '${'a'.repeat(size)}');`,
    `CREATE TABLE u (a int) /* ${'a'.repeat(size)}`,
    `CREATE TABLE u (a int CHECK (a IN (${'1234567890123456789012345678901,'.repeat(size / 32)}1)));`,
  ];
}

module.exports = { extremes, oversized };
