// PostgreSQL's common types, and the ways to dump them.
const { fc } = require('../../support');
const kinds = require('./kinds');
const values = require('./values');

const utf8 = (sql) => `convert_to((${sql})::text, 'UTF8')`;
const decoded = (text) => `convert_from(decode('${values.hexOf(text)}', 'hex'), 'UTF8')`;

/** The server makes each value from its text. `read` gives SQL for what SQLite is to hold. */
const column = (type, text, kind, read = (name) => name) => ({
  type,
  literal: text.map((value) => `${decoded(value)}::${type}`),
  kind,
  read: (name) => (kind === kinds.blob ? name : utf8(read(name))),
});

function array({ type, literal }) {
  const element = fc.option(literal, { nil: `NULL::${type}` });
  const flat = fc.array(element, { maxLength: 4 }).map((items) => `ARRAY[${items}]::${type}[]`);
  const square = fc
    .tuple(element, element, element, element)
    .map(([a, b, c, d]) => `ARRAY[[${a}, ${b}], [${c}, ${d}]]`);
  return {
    type: `${type}[]`,
    literal: fc.oneof(flat, square),
    kind: kinds.json,
    read: (name) => utf8(`to_json(${name})`),
  };
}

const oneOf = fc.constantFrom;
const bits = (size) => fc.string({ unit: oneOf('0', '1'), minLength: size, maxLength: size });
const DECIMALS = [
  [5, 2],
  [15, 4],
  [19, 0],
  [20, 6],
  [60, 30],
];
const LABELS = ['a', "it's", 'back\\slash', '7', '', 'two words', '{a,"b"}', 'NULL'];
const NOT_FINITE = ['NaN', 'Infinity', '-Infinity'];
const YEARS = ['0001-01-02', '9999-12-30'];
const ZONED_YEARS = ['1980-01-01', '2100-01-01'];

// These types are also the elements of arrays.
const elements = [
  column('smallint', values.integer(16), kinds.integer),
  column('integer', values.integer(32), kinds.integer),
  column('boolean', oneOf('t', 'f'), kinds.integer, (name) => `${name}::int`),
  column('numeric(9,3)', values.decimal(9, 3), kinds.decimal),
  column('uuid', fc.uuid(), kinds.text),
  column('date', values.sometimes(values.date(...YEARS), 'infinity', '0044-03-15 BC'), kinds.text),
  column('mood', oneOf(...LABELS), kinds.text),
];

/** `allowed` matches the characters that the dump's encoding has. */
function columnsOf(allowed) {
  const text = column('text', values.text(60, allowed), kinds.text);
  const isAllowed = (json) => [...json].every((character) => allowed.test(character));
  return [
    ...[...elements, text].flatMap((element) => [element, array(element)]),
    column('bigint', values.integer(64), kinds.integer),
    column('positive', values.integer(31, false), kinds.integer),
    ...DECIMALS.map((size) => column(`numeric(${size})`, values.decimal(...size), kinds.decimal)),
    column(
      'numeric',
      values.sometimes(values.decimal(40, 20), 'NaN', '1e25', '1e-25'),
      kinds.decimal,
    ),
    column('double precision', values.sometimes(values.double, ...NOT_FINITE), kinds.real),
    column('real', values.sometimes(values.float, ...NOT_FINITE), kinds.real),
    ...[1, 8, 33].map((size) =>
      column(`bit(${size})`, bits(size), kinds.integer, (name) => `${name}::bigint`),
    ),
    column('varchar(40)', values.text(40, allowed), kinds.text),
    column(
      'char(10)',
      values.text(10, allowed),
      kinds.text,
      (name) => `nullif(concat(${name}), '')`,
    ),
    ...['json', 'jsonb'].map((type) => column(type, values.json.filter(isAllowed), kinds.text)),
    column(
      'bytea',
      values.hexBytes(200).map((hex) => `\\x${hex}`),
      kinds.blob,
    ),
    column('timestamp', values.sometimes(values.timestamp(...YEARS), '-infinity'), kinds.text),
    column(
      'timestamp(3) with time zone',
      values.timestamp(...ZONED_YEARS),
      kinds.instant,
      (name) => `${name} AT TIME ZONE 'UTC'`,
    ),
    column('time', values.sometimes(values.time, '24:00:00'), kinds.text),
    column('interval', oneOf('1 year 2 mons', '-3 days 04:05:06.7', '0'), kinds.text),
    column('cidr', oneOf('10.0.0.0/8', '2001:db8::/32'), kinds.text),
    column('int4range', oneOf('[1,5)', 'empty', '(,3]'), kinds.text),
    column('point', oneOf('(1,2)', '(-0.5,1e30)'), kinds.text),
  ];
}

const inEncoding = (name, allowed) => ({
  flags: [`--encoding=${name}`],
  columns: columnsOf(allowed),
});
const withSetting = (setting) => ({ env: { PGOPTIONS: `-c ${setting}` } });

// A dump takes one choice of each.
const choices = [
  [
    {},
    { flags: ['--inserts'] },
    { flags: ['--column-inserts'] },
    { flags: ['--rows-per-insert=7', '--on-conflict-do-nothing'] },
    {},
  ],
  [{}, { flags: ['--clean'] }, { flags: ['--clean', '--if-exists', '--create'] }],
  [{}, { flags: ['--quote-all-identifiers'] }, { flags: ['--no-owner', '--no-privileges'] }],
  [{}, withSetting('bytea_output=escape'), withSetting('standard_conforming_strings=off')],
  ['UTC', 'Asia/Kolkata', 'America/Los_Angeles'].map((zone) => ({ env: { PGTZ: zone } })),
  [
    {},
    {},
    inEncoding('LATIN1', /[^\0\u0100-\u{10ffff}]/u),
    inEncoding('WIN1252', /[\t-\r -~\xa0-\xff€]/u),
    // The second byte of these two is that of a backslash.
    inEncoding('SJIS', /[\t-\r -}表ソ]/u),
  ],
];

module.exports = {
  columns: columnsOf(/[^\0]/u),
  choices,
  setup: `CREATE TYPE mood AS ENUM (${LABELS.map((label) => `'${label.replaceAll("'", "''")}'`)});
    CREATE DOMAIN positive AS integer CHECK (VALUE >= 0)`,
  key: 'serial PRIMARY KEY',
  hex: (sql) => `encode(${sql}, 'hex')`,
};
