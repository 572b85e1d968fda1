// The guesses about values: thousands, currencies, missing numbers, truth and dates.
const { exported, fc, impexp, open } = require('../../support');

async function imported(csv, { setup, ...options } = {}) {
  const c = await open(setup);
  const result = await impexp.importCsv(c.db, Buffer.from(csv), { table: 't', ...options });
  const rows = await c.rows('SELECT * FROM t');
  await c.close();
  return { rows, warnings: result.warnings.filter(({ code }) => code !== 'DELIMITER_GUESSED') };
}

/** Imports the fields as the column v, beside a column of words. */
async function column(fields, { delimiter = ',', ...options } = {}) {
  const quoted = fields.map((field) => (field.includes(delimiter) ? `"${field}"` : field));
  const csv = `k${delimiter}v\n${quoted.map((field) => `x${delimiter}${field}\n`).join('')}`;
  const { rows, warnings } = await imported(csv, { delimiter, header: true, ...options });
  return { values: rows.map(([, v]) => v), warnings, codes: warnings.map(({ code }) => code) };
}

const into = (type) => ({ setup: `CREATE TABLE t(k TEXT, v ${type})` });
const warning = (code, line, message) => ({ code, line, message: expect.stringMatching(message) });

describe('thousands', () => {
  test.each([
    [['1,234.5', '-2,000,000', '1,200'], ',', [1234.5, -2000000, 1200]],
    [['1.234,5', '20,25', '1.200'], ';', [1234.5, 20.25, 1200]],
    [['1 234,5', '1\u00a0000', '2\u202f000'], ';', [1234.5, 1000, 2000]],
    [["1'234.50", '12\u2019000'], ';', [1234.5, 12000]],
    [['12,34,567', '1,00,000.5'], ',', [1234567, 100000.5]],
  ])('%j are numbers', async (fields, delimiter, values) => {
    for (const target of [{}, into('NUMERIC')]) {
      const result = await column(fields, { delimiter, ...target });
      expect(result.values).toEqual(values);
      expect(result.codes).toContain('THOUSANDS_GUESSED');
    }
  });

  test.each([
    [['1,200', '3,400']],
    [['1,234.5', '1.234,5']],
    [['1,23,4', '5']],
    [['192.168.100.200', '10.100.100.100']],
    [['555 123 456', '601 234 567']],
    [['0,123,456']],
    [['12,345,678,901,234,567,890.5']],
  ])('%j stay text', async (fields) => {
    expect((await column(fields)).values).toEqual(fields);
  });

  test('a dot that may be either warns, and the option settles it', async () => {
    expect(await column(['1.200', '350'])).toMatchObject({
      values: [1.2, 350],
      warnings: [warning('DECIMAL_GUESSED', 2, /"1\.200".*thousands/)],
    });
    expect(await column(['1.200', '350'], { thousands: '.' })).toMatchObject({
      values: [1200, 350],
      warnings: [],
    });
  });

  test('a dot among decimal commas separates, unless decimal is given alone', async () => {
    const options = { delimiter: ';', ...into('REAL') };
    expect((await column(['2,5', '1.234'], options)).values).toEqual([2.5, 1234]);
    await expect(column(['2,5', '1.234'], { ...options, decimal: ',' })).rejects.toMatchObject(
      warning('AMBIGUOUS', 3, /thousands/),
    );
  });

  test("'' keeps them text", async () => {
    expect((await column(['1,234.5', '7'], { thousands: '' })).values).toEqual(['1,234.5', '7']);
  });

  test('a late separator in an existing table stores each row once', async () => {
    const { values } = await column([...Array(20000).fill('7'), '1,200,000'], into('INTEGER'));
    expect(values).toEqual([...Array(20000).fill(7), 1200000]);
  });

  test('cannot be the decimal mark too', async () => {
    await expect(column(['1'], { thousands: ',', decimal: ',' })).rejects.toThrow(/must differ/);
  });
});

describe('currency', () => {
  test.each([
    [['+4930123456', '+442079460000'], {}],
    [['+49 301 234 567', '+33 123 456 789'], { thousands: ' ' }],
  ])('leaves the phone numbers %j as text', async (fields, options) => {
    expect(await column(fields, { currency: '$', ...options })).toMatchObject({
      values: fields,
      warnings: [warning('NUMBERS_AS_TEXT', 2, /may be a phone number/)],
    });
  });

  test.each([
    [['+1500000', '+500'], {}, [1500000, 500]],
    [['+1500000', '-2.5'], {}, [1500000, -2.5]],
    [['+1 500 000'], { types: { v: 'INTEGER' } }, [1500000]],
  ])('takes the plus of %j for a sign', async (fields, options, values) => {
    expect((await column(fields, { currency: '', ...options })).values).toEqual(values);
  });

  test.each([
    ['$', ['$4.50', '$1,200.00', '($3.00)', '-$1', '$-2', '5'], [4.5, 1200, -3, -1, -2, 5]],
    ['€', ['1.234,50 €', '12,50- €'], [1234.5, -12.5]],
    ['', ['(3.50)', '4.25-', '+1'], [-3.5, -4.25, 1]],
    ['$', ['$4', '£5'], ['$4', '£5']],
  ])('%j reads %j', async (currency, fields, values) => {
    expect((await column(fields, { currency })).values).toEqual(values);
  });

  test('is suggested, and never guessed', async () => {
    expect(await column(['$4.50', '$5'])).toMatchObject({
      values: ['$4.50', '$5'],
      warnings: [warning('NUMBERS_AS_TEXT', 2, /currency: '\$'/)],
    });
  });
});

describe('marks for a missing number', () => {
  test('nullText may name several, which hold in any column', async () => {
    const { values } = await column(['void', 'Oslo', 'nix', 'NA'], { nullText: ['void', 'nix'] });
    expect(values).toEqual([null, 'Oslo', null, 'NA']);
  });

  test.each(['NA', 'n/a', '#DIV/0!', '\\N', '-', 'NULL'])('%s is NULL', async (mark) => {
    for (const target of [{}, into('REAL')])
      expect(await column(['1.5', mark], target)).toMatchObject({
        values: [1.5, null],
        warnings: [warning('NULL_GUESSED', 3, /nullText/)],
      });
  });

  test.each([
    [['DE', 'NA'], {}],
    [['NA', 'NA'], {}],
    [['1', '"NA"'], {}],
    [['1', 'NA'], { nullText: [] }],
    [['1', 'NA'], { nullText: 'none' }],
    [['1', 'NA'], { types: 'text' }],
    [['1', 'NA'], into('TEXT')],
  ])('%j stay text with %j', async (fields, options) => {
    expect((await column(fields, options)).values).toEqual([fields[0], 'NA']);
  });
});

describe('text among numbers', () => {
  test('an integer that a column of fractions would round is named', async () => {
    const fields = ['1.5', '9007199254740993'];
    expect(await column(fields)).toMatchObject({
      values: fields,
      warnings: [warning('NUMBERS_AS_TEXT', 3, /"9007199254740993" would be rounded/)],
    });
  });

  test('is quoted with its line, in a new table', async () => {
    expect(await column(['1', '2', 'about 3'])).toMatchObject({
      values: ['1', '2', 'about 3'],
      warnings: [warning('NUMBERS_AS_TEXT', 4, /"v".*"about 3"/)],
    });
  });

  test('is quoted with its line, in a numeric column', async () => {
    expect(await column(['1', 'many'], into('INTEGER'))).toMatchObject({
      values: [1, 'many'],
      warnings: [warning('TEXT_IN_NUMBERS', 3, /"many".*"v"/)],
    });
  });

  test('1E5 is a code, unless its column has fractions', async () => {
    expect((await column(['1E5', '23'])).values).toEqual(['1E5', '23']);
    expect((await column(['1E5', '2.5'])).values).toEqual([100000, 2.5]);
    expect((await column(['1E+5', '1e5'])).values).toEqual([100000, 100000]);
  });

  test('a number with too many digits is not taken for an amount', async () => {
    const { warnings } = await column(['1.5', '2', '99999999999999.99']);
    expect(warnings).toEqual([warning('NUMBERS_AS_TEXT', 4, /would not keep its digits/)]);
  });

  test('a type that SQLite takes for numeric warns of a lost code', async () => {
    const { warnings } = await column(['01067'], { types: { v: 'STRING' } });
    expect(warnings).toEqual([warning('TYPE_IS_NUMERIC', 2, /"01067".*STRING/)]);
  });
});

describe('true and false', () => {
  const words = ['true', 'FALSE', 'Yes', 'n'];

  test('are 1 and 0 in a BOOLEAN column', async () => {
    expect((await column(words, into('BOOLEAN'))).values).toEqual([1, 0, 1, 0]);
  });

  test('stay text elsewhere', async () => {
    for (const options of [{}, into('INTEGER'), { ...into('BOOLEAN'), types: 'text' }])
      expect((await column(words, options)).values).toEqual(words);
  });

  test('are read in quotes that do not mark text', async () => {
    const { rows } = await imported('"k","v"\nx,"true"\n', into('BOOLEAN'));
    expect(rows).toEqual([['x', 1]]);
  });
});

describe('dates', () => {
  test.each([
    ['1/2/2024 10:00-11:00', '1/2/2024 10:00-11:00'],
    ['1/2/2024 10:00:00-11:00', '2024-02-01 10:00:00-11:00'],
    ['1/2/2024 10:00 -0500', '2024-02-01 10:00:00-05:00'],
  ])('the end of a period is no zone: %s', async (field, value) => {
    expect((await column([field], { dates: 'dmy' })).values).toEqual([value]);
  });

  test.each([
    ['auto', ['01.02.2024', '31.01.2024'], ['2024-02-01', '2024-01-31']],
    ['auto', ['2/1/2024 12:00 AM', '1/31/2024'], ['2024-02-01 00:00:00', '2024-01-31']],
    ['auto', ['Wed, 31 Jan 2024 13:05:00 +0100'], ['2024-01-31 13:05:00+01:00']],
    ['auto', ['March 3rd, 2024', '2024-03-04T10:00Z'], ['2024-03-03', '2024-03-04T10:00Z']],
    ['dmy', ['01/02/2024'], ['2024-02-01']],
    ['mdy', ['01/02/2024'], ['2024-01-02']],
  ])('%s converts %j', async (dates, fields, values) => {
    expect(await column(fields, { dates })).toMatchObject({ values, warnings: [] });
  });

  test.each([
    [undefined, ['31.01.2024'], /option dates/],
    ['auto', ['01/02/2024'], /'dmy' or 'mdy'/],
    ['auto', ['31/01/2024', '01/31/2024'], /another order/],
    ['dmy', ['28/02/2023', '29/02/2023'], /"29\/02\/2023" is impossible/],
    ['dmy', ['31/01/24'], /century/],
    ['dmy', ['31/01/2024', 'soon'], /"soon"/],
  ])('%s keeps %j, and says why', async (dates, fields, reason) => {
    expect(await column(fields, { dates })).toMatchObject({
      values: fields,
      warnings: [warning('DATES_KEPT', fields.length + 1, reason)],
    });
  });

  test("'keep' is silent", async () => {
    expect((await column(['31.01.2024'], { dates: 'keep' })).warnings).toEqual([]);
  });
});

test('headers match columns whatever their case, in any script', async () => {
  const letters = Array.from({ length: 0x1f000 }, (_, code) => String.fromCodePoint(code));
  // These have been stable since before the oldest Node that is supported.
  const isOld = (letter) =>
    !/[\u1c89\ua7cb-\ua7dc\u{10d50}-\u{10d65}\u{16ea0}-\u{16eb8}]/u.test(letter);
  const capitals = letters.filter(
    (letter) => letter.toLowerCase() !== letter && letter !== 'İ' && isOld(letter),
  );
  const small = capitals.map((letter) => letter.toLowerCase()).join('');
  const { rows } = await imported(`ΟΔΟΣ,${capitals.join('')}\n1,2\n`, {
    setup: `CREATE TABLE t("${small}", "οδος")`,
  });
  expect(rows).toEqual([[2, 1]]);
});

describe('text that looks like something else comes back from an export', () => {
  const text = fc.constantFrom(
    ...['1,234.5', '1,200', '1.234,5', '1.234.567', '1 234', "1'234", '2,5', '$4', '(3)'],
    ...['NA', '-', '#N/A', 'true', 'no', '31.01.2024'],
  );
  const row = fc.tuple(text, fc.constantFrom(1, 350, 1.234, 2.5, null));

  test.each([
    ['a new table', 'TEXT', false],
    ['a numeric column', 'NUMERIC', true],
    ['a BOOLEAN column', 'BOOLEAN', true],
  ])('into %s', (_, type, exists) =>
    fc.assert(
      fc.asyncProperty(
        fc.array(row, { minLength: 1, maxLength: 3 }),
        fc.constantFrom(',', ';', '\t'),
        fc.constantFrom('NULL', "x'abcd'", "x'1e'"),
        async (rows, delimiter, blob) => {
          const setup = `CREATE TABLE t(id INTEGER, v ${type}, n REAL, b BLOB);`;
          const tuples = rows.map(
            ([v, n], i) => `(${i}, '${v.replace("'", "''")}', ${n}, ${blob})`,
          );
          const c = await open(`${setup} INSERT INTO t VALUES ${tuples.join()}`);
          const csv = await exported(impexp.exportCsv, c, { table: 't', delimiter });
          const back = await imported(csv, exists ? { setup } : { types: { b: 'BLOB' } });
          expect(back.rows).toEqual(await c.rows('SELECT * FROM t'));
          await c.close();
        },
      ),
    ),
  );
});
