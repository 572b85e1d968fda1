// MySQL's common types, and the ways to dump them.
const { fc } = require('../../support');
const kinds = require('./kinds');
const values = require('./values');

const quoted = (arbitrary) => arbitrary.map((text) => `'${text}'`);
const encoded = (arbitrary) => arbitrary.map((text) => `_utf8mb4 X'${values.hexOf(text)}'`);
const bytes = (maxLength) => values.hexBytes(maxLength).map((hex) => `X'${hex}'`);

const asText = (name) => `CAST(${name} AS CHAR)`;
// The server itself loses the characters that the dump's character set lacks.
const asDumped = (name, { charset = 'utf8mb4' }) =>
  `CONVERT(CONVERT(${name} USING ${charset}) USING utf8mb4)`;

const column = (type, literal, kind, read = asText) => ({ type, literal, kind, read });
const textual = (type, text) => column(type, encoded(text), kinds.text, asDumped);
const temporal = (type, text) => column(type, quoted(text), kinds.text);
const binary = (type, size) => column(type, bytes(size), kinds.blob, (name) => name);
const bit = (size) =>
  column(`BIT(${size})`, values.integer(size, false), kinds.integer, (name) =>
    asText(`${name} + 0`),
  );

const INTEGER_BITS = { TINYINT: 8, SMALLINT: 16, MEDIUMINT: 24, INT: 32, BIGINT: 64 };
const DECIMALS = [
  [5, 2],
  [15, 4],
  [19, 0],
  [20, 6],
  [30, 30],
  [65, 30],
];
const LABELS = ['a', "it's", 'back\\slash', '7', '1.0', 'two words', 'é', 'NULL'];
const labels = LABELS.map((label) => `'${label.replaceAll("'", "''")}'`).join();
const ANY = /[^]/u;
const YEARS = ['1000-01-01', '9999-12-30'];
const UNIX_YEARS = ['1970-01-02', '2038-01-01'];

const columns = [
  ...Object.entries(INTEGER_BITS).flatMap(([type, bits]) => [
    column(type, values.integer(bits), kinds.integer),
    column(`${type} UNSIGNED`, values.integer(bits, false), kinds.integer),
  ]),
  column('INT(8) ZEROFILL', values.integer(16, false), kinds.integer),
  column('BOOLEAN', fc.constantFrom('0', '1', '2'), kinds.integer),
  column('YEAR', fc.constantFrom('0', '1901', '2024', '2155'), kinds.integer),
  ...DECIMALS.map((size) =>
    column(`DECIMAL(${size})`, quoted(values.decimal(...size)), kinds.decimal),
  ),
  column('DOUBLE', values.double, kinds.real),
  column('FLOAT', values.float, kinds.real),
  ...[1, 7, 8, 33, 63].map(bit),
  textual('CHAR(10)', values.text(10, ANY)),
  textual('VARCHAR(40)', values.text(40, ANY)),
  textual('VARCHAR(40) COLLATE utf8mb4_bin', values.text(40, ANY)),
  textual('VARCHAR(40) CHARACTER SET latin1', values.text(40, /[\0-\x7f\xa0-\xff€]/u)),
  textual('VARCHAR(40) CHARACTER SET utf8mb3', values.text(40, /[\0-\uffff]/u)),
  ...['TINYTEXT', 'TEXT', 'LONGTEXT'].map((type) => textual(type, values.text(60, ANY))),
  textual('JSON', values.json),
  textual(`ENUM(${labels})`, fc.constantFrom(...LABELS)),
  textual(`SET(${labels})`, fc.subarray(LABELS).map(String)),
  binary('BINARY(8)', 8),
  binary('VARBINARY(40)', 40),
  ...['TINYBLOB', 'BLOB', 'LONGBLOB'].map((type) => binary(type, 200)),
  temporal('DATE', values.sometimes(values.date(...YEARS), '0000-00-00', '2020-00-00')),
  temporal('DATETIME', values.sometimes(values.timestamp(...YEARS), '0000-00-00 00:00:00')),
  temporal('DATETIME(6)', values.timestamp(...YEARS)),
  temporal('TIMESTAMP(3)', values.timestamp(...UNIX_YEARS)),
  temporal('TIME', values.sometimes(values.time, '838:59:59', '-838:59:59', '-00:00:01')),
  temporal('TIME(6)', values.time),
];

const inCharset = (charset) => ({ flags: [`--default-character-set=${charset}`], charset });

// A dump takes one choice of each.
const choices = [
  [{}, { flags: ['--hex-blob'] }],
  [{}, { flags: ['--skip-extended-insert'] }, { flags: ['--net-buffer-length=4096'] }],
  [{}, { flags: ['--complete-insert'] }],
  [{}, { flags: ['--replace'] }, { flags: ['--insert-ignore'] }],
  [{}, { flags: ['--compatible=ansi'] }, { flags: ['--skip-quote-names'] }],
  [{}, { flags: ['--databases'] }],
  [{}, { flags: ['--single-transaction', '--no-autocommit'] }, { flags: ['--skip-comments'] }],
  [
    inCharset('utf8mb4'),
    inCharset('utf8'),
    inCharset('latin1'),
    // This leaves out SET NAMES, and with it the only word on the character set.
    { flags: ['--default-character-set=utf8mb4', '--compact'] },
  ],
];

module.exports = {
  columns,
  choices,
  setup: 'ALTER DATABASE CHARACTER SET utf8mb4',
  key: 'INT AUTO_INCREMENT PRIMARY KEY',
  hex: (sql) => `hex(${sql})`,
};
