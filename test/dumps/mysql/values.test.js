// What a constant becomes in a column of each type. The servers store the same.
const { faultOf, raw, rowsOf } = require('./support');

const ZONE = "SET time_zone = '+05:30';";
const BERLIN = "SET time_zone = 'Europe/Berlin';";

// The type, the constant, SQLite's quote() of the value, and any settings.
const STORED = [
  ['int', "' 12'", '12'],
  ['int', '-2.5', '-3'],
  ['int', '2.5e0', '2'],
  ['int', '0x10', '16'],
  ['int', "_binary '1'", '1'],
  ['int(5) zerofill', '00003', '3'],
  ['tinyint(1)', 'TRUE', '1'],
  ['bigint', '-9223372036854775808', '-9223372036854775808'],
  ['bigint unsigned', '18446744073709551615', "'18446744073709551615'"],
  ['decimal(5,2)', '1.239', '1.24'],
  ['decimal(5,2)', "'-999.994'", '-999.99'],
  ['decimal(30,5)', '1234567890123456789.1', "'1234567890123456789.10000'"],
  ['double', '1e300', '1.0e+300'],
  ['float(5,1)', '1.26', '1.3'],
  ['year', '0000', '0'],
  ['year', "'0'", '2000'],
  ['year', '70', '1970'],
  ['bit(10)', "'\\0\\''", '39'],
  ['bit(8)', "_binary '\xa5'", '165'],
  ['bit(3)', "b'101'", '5'],
  ['bit(3)', "CONV('101', 2, 10) + 0", '5'],
  ['bit(64)', '0xFFFFFFFFFFFFFFFF', "'18446744073709551615'"],
  ['varchar(9)', '012.50', "'12.50'"],
  ['varchar(9)', '1.5e3', "'1500'"],
  ['varchar(2)', "'ab   '", "'ab'"],
  ['varchar(2)', "'abc'", "'abc'", "SET sql_mode = '';"],
  ['char(5)', "'a  '", "'a'"],
  ['text', "'a\\'b''c\\\\\\q\\%\\_'", "'a''b''c\\q\\%\\_'"],
  ['text', '"a""b" \'c\' /* */ "d"', "'a\"bcd'"],
  ['text', "'a\\'", "'a\\'", "SET sql_mode = 'NO_BACKSLASH_ESCAPES';"],
  ['text', "N'\xc3\xa9'", "'é'"],
  ['text', "_latin1'\x80\x81'", "'€\x81'"],
  ['text', '_utf16 0x00E9', "'é'"],
  ['text', '0xC3A9', "'é'"],
  ['text charset latin1', "X'E9'", "'é'"],
  ['text charset latin1', "'\xe9'", "'é'", 'SET NAMES binary;'],
  ['text', "'\xe9'", "'é'", 'SET NAMES latin1;'],
  ['text', "'\x95\x5c\\n'", "'表\n'", 'SET NAMES sjis;'],
  ['text', "'\xd5\x5c'", "'誠'", 'SET character_set_client = gbk;'],
  ['json', '\'{"a": "\\\\n"}\'', '\'{"a": "\\n"}\''],
  ['blob', "'\xff\\0\\Z'", "X'FF001A'"],
  ['blob', "'\xe9'", "X'E9'", 'SET NAMES latin1;'],
  ['blob', '0xABC', "X'0ABC'"],
  ['blob', "UNHEX('00ff')", "X'00FF'"],
  ['blob', "''", "X''"],
  ['blob', '12', "X'3132'"],
  ['binary(3)', "'a'", "X'610000'"],
  ["enum('a','2','b')", '2', "'2'"],
  ["enum('a','b')", "'2'", "'b'"],
  ["enum('a','b')", "'B '", "'b'"],
  ["enum('a','b')", "''", "''", "SET sql_mode = '';"],
  ["set('a','b','c')", "'c,a,c'", "'a,c'"],
  ["set('a','b','c')", '6', "'b,c'"],
  ['date', "'2009/1/1'", "'2009-01-01'"],
  ['date', '20090101', "'2009-01-01'"],
  ['date', '90101', "'2009-01-01'"],
  ['date', "'70-1-2 10:00'", "'1970-01-02'"],
  ['date', "'0000-00-00'", "'0000-00-00'", "SET sql_mode = '';"],
  ['datetime', "'2009/1/1'", "'2009-01-01 00:00:00'"],
  ['datetime', "'2009-12-31T23:59:59.5'", "'2010-01-01 00:00:00'"],
  ['datetime(3)', '20090101102030.1', "'2009-01-01 10:20:30.100'"],
  ['datetime', "'2020-01-01 00:00:00'", "'2020-01-01 00:00:00'", ZONE],
  ['timestamp', "'2020-01-01 00:00:00'", "'2019-12-31 18:30:00'", ZONE],
  ['timestamp', "'2020-01-01 00:00:00-01:00'", "'2020-01-01 01:00:00'", ZONE],
  ['timestamp', "'2020-10-25 02:30:00'", "'2020-10-25 00:30:00'", BERLIN],
  ['timestamp', "'2020-03-29 02:30:00'", "'2020-03-29 01:00:00'", BERLIN],
  ['time', "'9:5'", "'09:05:00'"],
  ['time', '1112', "'00:11:12'"],
  ['time(1)', "'-34 22:59:58.96'", "'-838:59:59.0'"],
];

// A comment in a row sends it through the tokens.
test.each(STORED)(
  '%s takes %j, in the hot loop and as tokens',
  async (type, constant, stored, set = '') => {
    const script = `CREATE TABLE t (v ${type}); ${set} INSERT t VALUES (${constant}),(/**/${constant});`;
    expect(await rowsOf(raw(script), 'SELECT quote(v) FROM t')).toEqual([[stored], [stored]]);
  },
);

test.each([
  ['tinyint', '128'],
  ['int unsigned', '-1'],
  ['int', "'12abc'"],
  ['int', '1e999999999'],
  ['decimal(3,1)', '99.95'],
  ['double', '1e999'],
  ['bit(2)', '4'],
  ['year', '1900'],
  ['varchar(2)', "'abc'"],
  ["enum('a')", "'b'"],
  ["set('a')", '2'],
  ['date', "'2020-13-01'"],
  ['date', '-0.5'],
  ['time', "'839:00:00'"],
])('%s refuses %s', async (type, constant) => {
  const script = `CREATE TABLE t (v ${type});\nINSERT t VALUES (NULL),\n(${constant});`;
  expect(await faultOf(script)).toEqual(['CONSTRAINT', 3]);
});

test('invalid text is an error, and is not replaced', async () => {
  const script = raw("CREATE TABLE t (v text);\nINSERT t VALUES ('\xe9');");
  expect(await faultOf(script)).toEqual(['ENCODING', 2]);
});

test("the option encoding overrides SET NAMES, and leaves a BLOB's bytes alone", async () => {
  const script = raw(
    "SET NAMES utf8; CREATE TABLE t (v text, b blob); INSERT t VALUES ('\xe9','\xe9');",
  );
  const rows = await rowsOf(script, 'SELECT v, hex(b) FROM t', { encoding: 'windows-1251' });
  expect(rows).toEqual([['й', 'E9']]);
});

test('MariaDB cuts off the decimals of a second that MySQL rounds', async () => {
  const script = `/*M!999999\\- enable the sandbox mode */
    CREATE TABLE t (v time); INSERT t VALUES ('10:00:00.9');`;
  expect(await rowsOf(script)).toEqual([['10:00:00']]);
});
