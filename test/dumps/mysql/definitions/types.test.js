const { mysql, messagesOf } = require('./support');

test.each([
  ['INT1, BOOL, INT2, MIDDLEINT, INT3, INTEGER(11) SIGNED, INT4, INT8, SERIAL', "'12'", 12],
  ['DEC(5,2), NUMERIC(5,2) UNSIGNED, FIXED(5,2), DECIMAL(5,2)', '1.239', 1.24],
  ['DECIMAL, DECIMAL(4), NUMERIC', '1.6', 2],
  ['DOUBLE PRECISION, REAL, FLOAT8, FLOAT(30), FLOAT4, FLOAT(7,2)', "'1.5'", 1.5],
  ['CHARACTER(3), NCHAR(3), NATIONAL CHAR(3), CHAR VARYING(3), NVARCHAR(3)', '12', '12'],
  ['NATIONAL CHARACTER VARYING(3), NCHAR VARCHAR(3), LONG, LONG VARCHAR, TEXT(1)', '12', '12'],
  ['CHAR(2) BINARY, CHAR(2) ASCII, VARCHAR(2) UNICODE, TINYTEXT CHARSET latin1', "'ab'", 'ab'],
  [
    'LONG VARBINARY, CHAR(2) BYTE, VARCHAR(2) CHARACTER SET binary, BLOB(1)',
    "'ab'",
    Buffer.from('ab'),
  ],
  [
    'TEXT COLLATE `binary`, GEOMETRY, POINT SRID 4326, GEOMCOLLECTION, VECTOR(1)',
    '0x61626364',
    Buffer.from('abcd'),
  ],
  ['INET6, INET6 NOT NULL', "'::1'", '::1'],
  ['BIT, BIT(9)', "b'1'", 1],
  ['DATE, mariadb_schema.date', "'2024-02-29'", '2024-02-29'],
])('the types %s take %s alike', async (list, literal, value) => {
  const types = list.split(', ');
  const { c } = await mysql(`CREATE TABLE t (${types.map((type, at) => `c${at} ${type}`)});
    INSERT INTO t VALUES (${types.map(() => literal)});`);
  const [row] = await c.rows('SELECT * FROM t');
  expect(row.map((each) => (each instanceof Uint8Array ? Buffer.from(each) : each))).toEqual(
    types.map(() => value),
  );
});

test('a column inherits its collation from the table, and that from the database', async () => {
  const { c, warnings } =
    await mysql(`CREATE DATABASE d DEFAULT CHARACTER SET = utf8mb4 COLLATE utf8mb4_bin;
    USE d;
    CREATE TABLE exact (a text, b char(1) CHARACTER SET latin1 BINARY);
    CREATE TABLE own (a text, loose text CHARACTER SET latin1);
    CREATE TABLE wide (loose text, b text COLLATE utf8mb4_0900_as_cs) DEFAULT CHARSET=utf8mb4;
    CREATE TABLE bytes (a varchar(2), b text CHARSET ascii COLLATE ascii_bin) CHARSET binary;
    INSERT INTO bytes VALUES ('a', 'b');
    ALTER DATABASE COLLATE utf8mb4_unicode_ci;
    CREATE TABLE later (loose text);
    CREATE TABLE converted (a text);
    ALTER TABLE converted CONVERT TO CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;`);
  expect(messagesOf(warnings, 'CASE_SENSITIVE')).toEqual(
    ['own', 'wide', 'later'].map((table) =>
      expect.stringMatching(new RegExp(`table ${table}\\b.* in loose$`)),
    ),
  );
  expect(await c.rows('SELECT typeof(a), typeof(b) FROM bytes')).toEqual([['blob', 'text']]);
});

test('an unknown type is an error with its line', async () => {
  await expect(mysql('CREATE TABLE t (\n a int,\n b money);')).rejects.toMatchObject({
    code: 'MALFORMED',
    message: 'line 3: expected a type of MySQL or MariaDB, and found "money"',
  });
});
