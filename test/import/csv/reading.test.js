const iconv = require('iconv-lite');
const { failure, impexp, loaded, open, tempFile } = require('../../support');

/** The table as [definition, ...rows], and the warnings' codes. */
async function imported(input, options = {}, setup = '') {
  const c = await open(setup);
  const { warnings } = await impexp.importCsv(c.db, Buffer.from(input), { table: 't', ...options });
  const columns = await c.value(
    "SELECT group_concat(trim(name || ' ' || type), ', ') FROM pragma_table_info('t')",
  );
  return [[columns, ...(await c.rows('SELECT * FROM t'))], warnings.map(({ code }) => code).sort()];
}

describe('one table in every dress', () => {
  const ROWS = [
    ['name', 'n', 'note'],
    ['Zoë €', '1', 'a,b;c|d\te'],
    ['Bo', '-2', 'say "hi"\nbye'],
  ];
  const EXPECTED = [
    'name TEXT, n INTEGER, note TEXT',
    ['Zoë €', 1, 'a,b;c|d\te'],
    ['Bo', -2, 'say "hi"\nbye'],
  ];
  const encodings = [
    ['utf8', ''],
    ['utf8', '\ufeff'],
    ['utf16le', ''],
    ['utf16le', '\ufeff'],
    ['utf16be', ''],
    ['utf16be', '\ufeff'],
    ['cp1252', ''],
  ];

  test.each([',', ';', '\t', '|'])('with %j between fields', async (delimiter) => {
    for (const end of ['\n', '\r\n', '\r'])
      for (const [encoding, mark] of encodings)
        for (const quotesAll of [false, true])
          for (const above of [
            '',
            `sep=${delimiter}${end}`,
            `Report${end}${end}`,
            `Report${delimiter.repeat(2)}${end}${delimiter.repeat(2)}${end}`,
            end,
          ]) {
            const field = (text) =>
              quotesAll || /[,;|\t"\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
            const text =
              above +
              ROWS.map((row) => row.map(field).join(delimiter)).join(end) +
              (quotesAll ? '' : end + end);
            expect([
              text,
              encoding,
              (await imported(iconv.encode(mark + text, encoding)))[0],
            ]).toEqual([text, encoding, EXPECTED]);
          }
  });
});

test.each([
  [
    'integers and reals',
    'a,b,c\n1,2.50,1e3\n-3,4, 5\n',
    {},
    ['a INTEGER, b REAL, c REAL', [1, 2.5, 1000], [-3, 4, 5]],
    [],
  ],
  [
    'codes stay text',
    'a,b,c,d,e\n007,+49,55555555555555555555,2024-01-02,1e400\n1,1,1,1,1\n',
    {},
    [
      'a TEXT, b TEXT, c TEXT, d TEXT, e TEXT',
      ['007', '+49', '55555555555555555555', '2024-01-02', '1e400'],
      ['1', '1', '1', '1', '1'],
    ],
    [],
  ],
  [
    'nothing is rounded',
    'a,b,c\n9007199254740993,0.12345678901234567890123,1.000000000000000056e-01\n0.5,1,1\n',
    {},
    [
      'a TEXT, b TEXT, c REAL',
      ['9007199254740993', '0.12345678901234567890123', 0.1],
      ['0.5', '1', 1],
    ],
    ['NUMBERS_AS_TEXT'],
  ],
  [
    'quotes mark text where not all is quoted',
    'a,b,c\n"1",2,""\n',
    {},
    ['a TEXT, b INTEGER, c TEXT', ['1', 2, '']],
    [],
  ],
  [
    'but not where all is',
    '"a","b"\n"1",""\n"","x"\n',
    {},
    ['a INTEGER, b TEXT', [1, ''], [null, 'x']],
    ['EMPTY_AS_NULL'],
  ],
  [
    'decimal commas',
    'a;b;c;d\n3,5;1,234;1.234;0.5\n',
    {},
    ['a REAL, b REAL, c TEXT, d REAL', [3.5, 1.234, '1.234', 0.5]],
    ['AMBIGUOUS_NUMBERS', 'DECIMAL_GUESSED', 'DELIMITER_GUESSED'],
  ],
  [
    'commas that may group thousands',
    'a;b\n1,234;x\n',
    {},
    ['a TEXT, b TEXT', ['1,234', 'x']],
    ['AMBIGUOUS_NUMBERS', 'DELIMITER_GUESSED'],
  ],
  [
    'commas that may make a list',
    'a,b\n"1,2",3\n',
    {},
    ['a TEXT, b INTEGER', ['1,2', 3]],
    ['AMBIGUOUS_NUMBERS'],
  ],
  [
    'the option decimal',
    'a,b\n"1,234",3\n',
    { decimal: ',' },
    ['a REAL, b INTEGER', [1.234, 3]],
    [],
  ],
  [
    'repeated and empty headers',
    'k,K,, k\n1,2,3,4\n',
    { types: 'text' },
    ['k TEXT, K_2 TEXT, column_3 TEXT, k_4 TEXT', ['1', '2', '3', '4']],
    Array(3).fill('COLUMN_RENAMED'),
  ],
  [
    'an index column without a name',
    ',a\n0,x\n',
    {},
    ['column_1 INTEGER, a TEXT', [0, 'x']],
    ['COLUMN_RENAMED'],
  ],
  [
    'no header',
    '1,5;2\n3,5;4\n',
    { header: false },
    ['column_1 REAL, column_2 INTEGER', [1.5, 2], [3.5, 4]],
    ['DECIMAL_GUESSED', 'DELIMITER_GUESSED'],
  ],
  [
    'a header of numbers',
    '1,2\n3.5,4.5\n',
    {},
    ['1 REAL, 2 REAL', [3.5, 4.5]],
    ['HEADER_DOUBTFUL'],
  ],
  ['a header alone', 'a,b', {}, ['a TEXT, b TEXT'], []],
  [
    'a title with a comma',
    'Stock, March\nsku,n,place\nA,1,x\n',
    {},
    ['sku TEXT, n INTEGER, place TEXT', ['A', 1, 'x']],
    ['TITLE_SKIPPED'],
  ],
  [
    'a title above years',
    'Output\n\nland,2019.1,2019.2\nA,1,2\n',
    {},
    ['land TEXT, 2019.1 INTEGER, 2019.2 INTEGER', ['A', 1, 2]],
    ['TITLE_SKIPPED'],
  ],
  ['skipRows', '"odd\nx,y\na,b\n1,2\n', { skipRows: 2 }, ['a INTEGER, b INTEGER', [1, 2]], []],
  [
    'one column with a few semicolons',
    'note\na\nb;c\nd\ne\n',
    {},
    ['note TEXT', ['a'], ['b;c'], ['d'], ['e']],
    [],
  ],
  [
    'empty rows',
    'a,b\n\n1,2\n,\n \n',
    {},
    ['a INTEGER, b INTEGER', [1, 2]],
    ['EMPTY_ROWS_SKIPPED'],
  ],
  ['emptyRows', 'a\n1\n\n2\n', { emptyRows: 'keep' }, ['a INTEGER', [1], [null], [2]], []],
  [
    'short rows',
    'a,b,c\n1,2\n3\n',
    {},
    ['a INTEGER, b INTEGER, c TEXT', [1, 2, null], [3, null, null]],
    ['ROWS_PADDED'],
  ],
  [
    'a delimiter after every row',
    'a,b\n1,2,\n3,4,\n',
    {},
    ['a INTEGER, b INTEGER', [1, 2], [3, 4]],
    ['TRAILING_DELIMITERS'],
  ],
  [
    'loose quotes',
    'a,b\n5" nail, "x,y" \n"Big" Joe,z\n',
    {},
    ['a TEXT, b TEXT', ['5" nail', 'x,y'], ['"Big" Joe', 'z']],
    ['STRAY_QUOTES'],
  ],
  [
    'nullText',
    'a,b\nNA,"NA"\n1,\n',
    { nullText: 'NA' },
    ['a INTEGER, b TEXT', [null, 'NA'], [1, null]],
    [],
  ],
  [
    'escaped formulas',
    "a,b,c\n'=1,''=1,'-1\n",
    {},
    ['a TEXT, b TEXT, c TEXT', ['=1', "'=1", "'-1"]],
    ['FORMULAS_UNESCAPED'],
  ],
  ['escapeFormulas: false', "a\n'=1\n", { escapeFormulas: false }, ['a TEXT', ["'=1"]], []],
  [
    'types and a key',
    'id,zip,b\n1,2,ff\n1,3,00\n',
    { types: { ZIP: 'VARCHAR(5)', b: 'BLOB' }, primaryKey: 'id', onConflict: 'replace' },
    ['id INTEGER, zip VARCHAR(5), b BLOB', [1, '3', Buffer.of(0)]],
    [],
  ],
  [
    'an encoding by name',
    iconv.encode('名前\n太郎\n', 'shift_jis'),
    { encoding: 'Shift_JIS' },
    ['名前 TEXT', ['太郎']],
    [],
  ],
])('a new table: %s', async (_, input, options, table, warnings) => {
  expect(await imported(input, options)).toEqual([table, warnings]);
});

test('the last of many rows decides the type and the encoding', async () => {
  const [table, warnings] = await imported(
    Buffer.from(`v\n1.20\n${'1\n'.repeat(200000)}\x80\n`, 'latin1'),
  );
  expect([table[0], table[1], table.at(-1), warnings]).toEqual([
    'v TEXT',
    ['1.20'],
    ['€'],
    ['ENCODING_GUESSED', 'NUMBERS_AS_TEXT'],
  ]);
});

describe('an existing table', () => {
  const SETUP = `PRAGMA foreign_keys = ON;
    CREATE TABLE t(id INTEGER PRIMARY KEY, Größe REAL DEFAULT 9, code TEXT UNIQUE, boss REFERENCES t, twice AS (id * 2))`;
  test.each([
    [
      'matches names loosely, and fills in defaults',
      ' CODE ,ID,\n007,5,\n',
      {},
      [[5, 9, '007', null, 10]],
      [],
    ],
    [
      'takes decimal commas',
      'GRÖßE;code\n1,5;2,5\n',
      {},
      [[1, 1.5, '2,5', null, 2]],
      ['DECIMAL_GUESSED', 'DELIMITER_GUESSED'],
    ],
    [
      'goes by position without a header',
      '3,1.5,a\n',
      { header: false },
      [[3, 1.5, 'a', null, 6]],
      [],
    ],
    [
      'ignores generated columns',
      'id,twice\n1,7\n',
      {},
      [[1, 9, null, null, 2]],
      ['GENERATED_IGNORED'],
    ],
    [
      'lets a row refer to a later one',
      'id,boss\n1,2\n2,\n',
      {},
      [
        [1, 9, null, 2, 2],
        [2, 9, null, null, 4],
      ],
      [],
    ],
    [
      'says when it rounds',
      'größe\n9007199254740993\n',
      {},
      [[1, 2 ** 53, null, null, 2]],
      ['NUMBERS_ROUNDED'],
    ],
    [
      'ignores conflicts on request',
      'code\na\na\n',
      { onConflict: 'ignore' },
      [[1, 9, 'a', null, 2]],
      ['ROWS_IGNORED'],
    ],
    [
      'skips bad rows on request',
      'code,boss\na,\na,\nb,1,2\nc,99\n',
      { onError: 'skip' },
      [[1, 9, 'a', null, 2]],
      Array(3).fill('SKIPPED'),
    ],
    ['takes an empty file', '', {}, [], []],
  ])('%s', async (_, input, options, rows, warnings) => {
    const [[, ...actual], codes] = await imported(input, options, SETUP);
    expect([actual, codes]).toEqual([rows, warnings]);
  });

  test.each([
    [
      'an unknown column',
      'id,colour\n1,2\n',
      'NO_SUCH_COLUMN',
      /no column "colour"; its columns are id/,
      1,
    ],
    ['a column named twice', 'id,ID\n1,2\n', 'AMBIGUOUS', /both mean "id"/, 1],
    [
      'a duplicate after a field of two lines',
      'code,id\n"x\ny",1\nz,1\n',
      'CONSTRAINT',
      /UNIQUE/,
      4,
    ],
    [
      'a duplicate deep in the file',
      `id\n${Array.from({ length: 50000 }, (_, i) => i).join('\n')}\n7\n`,
      'CONSTRAINT',
      /UNIQUE/,
      50002,
    ],
    ['a row without its parent', 'id,boss\n1,2\n2,3\n', 'CONSTRAINT', /FOREIGN KEY/, 3],
  ])('refuses %s', async (_, input, code, message, line) => {
    const c = await open(SETUP);
    await expect(impexp.importCsv(c.db, Buffer.from(input), { table: 't' })).rejects.toMatchObject(
      failure(code, message, line),
    );
    expect([await c.rows('SELECT * FROM t'), await c.value('PRAGMA foreign_keys')]).toEqual([
      [],
      1,
    ]);
  });

  test('may be a view with a trigger, or in another schema', async () => {
    const c =
      await open(`ATTACH '' AS o; CREATE TABLE o.log(v); CREATE VIEW o.t AS SELECT v FROM log;
      CREATE TRIGGER o.g INSTEAD OF INSERT ON t BEGIN INSERT INTO log VALUES (new.v); END`);
    expect(
      await impexp.importCsv(c.db, Buffer.from('v\n1\n'), { table: 't', schema: 'o' }),
    ).toMatchObject({ rows: 1, bytes: 4, warnings: [], created: false });
    expect(await c.rows('SELECT * FROM o.log')).toEqual([[1]]);
  });
});

test.each([
  ['too many fields', 'a,b\n1,2\n5,6,7\n', {}, 'MALFORMED', /3 fields, but the header has 2/, 3],
  ['a header that is too short', 'a,b\n1,2,3\n4,5,6\n', {}, 'MALFORMED', /3 fields/, 2],
  ['an open quote', 'a,b\n1,2\n3,"x\n4,5\n', {}, 'MALFORMED', /never closes/, 3],
  ['a quote closed by a later field', 'a,b\n3,"x\n4,"y"\n', {}, 'MALFORMED', /never closes/, 2],
  [
    'two delimiters that both fit',
    'a,b;c\nx,y;z\n',
    {},
    'AMBIGUOUS',
    /commas and semicolons.*option delimiter/,
    1,
  ],
  ['a title or one column', 'name\nDoe, Jo\nRoe, Al\n', {}, 'AMBIGUOUS', /skipRows to 1/, 2],
  [
    'a bad byte in UTF-8',
    Buffer.concat([Buffer.from('a\né\n'), Buffer.of(0xff)]),
    {},
    'ENCODING',
    /not valid UTF-8/,
    3,
  ],
  [
    'a bad byte in a named encoding',
    Buffer.from('a\nb\n\x81\n', 'latin1'),
    { encoding: 'windows-1250' },
    'ENCODING',
    /windows-1250/,
    3,
  ],
  [
    'a long record',
    `a\n1\n"${'x'.repeat(2000)}"\n`,
    { maxRecordBytes: 1000 },
    'LIMIT',
    /maxRecordBytes/,
    3,
  ],
  ['too many columns', ','.repeat(1e6), {}, 'LIMIT', /2000/, 1],
  ['JSON', '[{"a":1}]', {}, 'WRONG_FORMAT', /is JSON/, 1],
  ['a workbook', 'PK\x03\x04', {}, 'WRONG_FORMAT', /Excel/, 0],
  ['an empty file', '\n', {}, 'MALFORMED', /empty/, 0],
  [
    'a key that is no column',
    'a\n1\n',
    { primaryKey: ['a', 'b'] },
    'NO_SUCH_COLUMN',
    /primaryKey names "b"/,
    0,
  ],
  [
    'SQL for a type',
    'a\n1\n',
    { types: { a: 'INT); DROP TABLE x; --' } },
    'INVALID_ARGUMENT',
    /types must be/,
    0,
  ],
])('%s leaves no table', async (_, input, options, code, message, line) => {
  const c = await open();
  await expect(
    impexp.importCsv(c.db, Buffer.from(input), { table: 't', ...options }),
  ).rejects.toMatchObject(failure(code, message, line));
  expect(await c.rows('SELECT name FROM sqlite_schema')).toEqual([]);
});

describe('the virtual table', () => {
  const select = async (args) =>
    (await loaded(`CREATE VIRTUAL TABLE temp.t USING csv(${args})`)).all('SELECT rowid, * FROM t');

  test.each([
    [
      "data='a,b\n1'",
      [
        { rowid: 1, c0: 'a', c1: 'b' },
        { rowid: 2, c0: '1', c1: null },
      ],
    ],
    [`data='a,"b c"\n1,', header`, [{ rowid: 1, a: '1', 'b c': '' }]],
    ["data='1,2,3', columns = 2, header=NO", [{ rowid: 1, c0: '1', c1: '2' }]],
    ["data='a\n1,2', header=on, schema='CREATE TABLE x(p, q)'", [{ rowid: 1, p: '1', q: '2' }]],
  ])('takes %j', async (args, rows) => expect(await select(args)).toEqual(rows));

  test.each([
    ['header', /either filename= or data=/],
    ["data='', colour=1", /bad argument colour=1/],
    ["data='', columns=0", /columns= must be/],
    ["filename='absent.csv'", /absent\.csv/],
    ["data='a\n1,2'", /line 2: the row has 2 fields/],
  ])('refuses %j', async (args, message) => expect(select(args)).rejects.toThrow(message));

  test('reads a file only while file access is on, and never for a view', async () => {
    const c = await loaded(
      `CREATE VIRTUAL TABLE t USING csv(filename='${tempFile('x.csv', 'a\n')}'); CREATE VIEW v AS SELECT * FROM t`,
    );
    expect(await c.rows('SELECT t.c0, again.c0 AS d FROM t, t AS again')).toEqual([['a', 'a']]);
    await expect(c.rows('SELECT * FROM v')).rejects.toThrow(/unsafe use/);
    await expect(impexp.importSql(c.db, Buffer.from('SELECT * FROM t'))).rejects.toThrow(/trusted/);
    await impexp.load(c.db, { fileAccess: false });
    await expect(c.rows('SELECT * FROM t')).rejects.toThrow(/file access is off/);
  });
});
