// The guesses about the dialect and the layout, and the options that turn each off.
const { readFileSync } = require('node:fs');
const { failure, fc, impexp, open, tempFile } = require('../../support');
const { imported } = require('./imported');

/** A table is written as a|b / 1|2, to keep each case on a line or two. */
async function expectReading(input, options, expected, code) {
  const { table, warnings } = await imported(input, { types: 'text', ...options });
  expect(table.map((row) => row.join('|')).join(' / ')).toBe(expected);
  const codes = warnings.map((warning) => warning.code);
  if (code) expect(codes).toContain(code);
  else expect(codes.filter((other) => other !== 'DELIMITER_GUESSED')).toEqual([]);
}

// prettier-ignore
test.each([
  ['spaces as delimiters', 'x y z\n1 2 3\n4 5 6\n', 'x|y|z / 1|2|3 / 4|5|6', 'DELIMITER_GUESSED'],
  ['aligned columns', ' x   y\n 1  20\n30   4\n', 'x|y / 1|20 / 30|4', 'SPACES_TRIMMED'],
  ['colons', 'user:id:home\nann:1:/a\nbob:2:/b\n', 'user|id|home / ann|1|/a / bob|2|/b', 'DELIMITER_GUESSED'],
  ['a tie that numbers settle', 'a;b,c\n1;2,5\n"x";3,5\n', 'a|b,c / 1|2,5 / x|3,5', 'DELIMITER_GUESSED'],
  ['a tie that punctuation settles', 'id;last, first\nx;Doe, Jo\n', 'id|last, first / x|Doe, Jo', 'DELIMITER_GUESSED'],
  ['a tie that a list in a field settles', 'a;x,1,2,y;b\nc;x,4,5,y;d\n', 'a|x,1,2,y|b / c|x,4,5,y|d', 'DELIMITER_GUESSED'],
  ['short rows that start with #', 'a,b,c\n#2,x\n#3 fan\n#note\n#fff,y\n', 'a|b|c / #2|x| / #3 fan|| / #fff|y|', 'ROWS_PADDED'],
  ['a summary above a longer table', 'id,sum\n7,3\n\na,b,c\nx,y,1\nx,z,2\n', 'a|b|c / x|y|1 / x|z|2', 'TITLE_SKIPPED'],
  ['a sep= line that Excel has quoted', '"sep=;"\r\na;b,c\r\n1;2,3\r\n4\r\n', 'a|b,c / 1|2,3 / 4|', 'ROWS_PADDED'],
  ['single quotes', "a,b\n1,'x, y'\n2,'it''s'\n", "a|b / 1|x, y / 2|it's", 'QUOTE_GUESSED'],
  ['no quoting', 'a\tb\n1\t"x\n2\ty\n3\t12"\n', 'a|b / 1|"x / 2|y / 3|12"', 'QUOTE_GUESSED'],
  ['backslashes', 'a,b\n1,"x \\"y\\", z"\n', 'a|b / 1|x "y", z', 'ESCAPE_GUESSED'],
  ['no escapes', 'a,b\n"12" pan, big",x\n"Round, 48"",y\n', 'a|b / 12" pan, big|x / Round, 48"|y', 'ESCAPE_GUESSED'],
  ['apostrophes in single quotes', "a,b\n1,'won't, no'\n2,'x, y'\n", "a|b / 1|won't, no / 2|x, y", 'ESCAPE_GUESSED'],
  ['padding', 'a, b\n1, x\n2, "y, z"\n', 'a|b / 1|x / 2|y, z', 'SPACES_TRIMMED'],
  ['text kept from Excel', 'a,b\n="007",x\n', 'a|b / 007|x', 'FORMULAS_UNESCAPED'],
  ['comments', '# one, two, three\na,b\n1,2\n# moved\n3,4\n', 'a|b / 1|2 / 3|4', 'COMMENTS_SKIPPED'],
  ['a padded title', 'Costs,,\n,,\na,b,c\nx,y,1\n', 'a|b|c / x|y|1', 'TITLE_SKIPPED'],
  ['details above a gap', 'Account,4711\n\nday,text,sum\n2024-01-02,x,1\n', 'day|text|sum / 2024-01-02|x|1', 'TITLE_SKIPPED'],
  ['no header', '2024-01-02,1.5\n2024-01-03,2.5\n', 'column_1|column_2 / 2024-01-02|1.5 / 2024-01-03|2.5', 'HEADER_ABSENT'],
  ['a lone record', 'Ulm,2.5\n', 'column_1|column_2 / Ulm|2.5', 'HEADER_ABSENT'],
  ['a total', 'a,b\nx,1\nTotal,1\n', 'a|b / x|1 / Total|1', 'FOOTER_DOUBTFUL'],
  ['empty fields past the header', 'a,b\n1,x,,\n2,y, ,\n', 'a|b / 1|x / 2|y', 'TRAILING_DELIMITERS'],
  ["R's row names", '"a"\t"b"\n"r"\t1\t2\n', 'row_names|a|b / r|1|2', 'ROW_NAMES'],
])('guesses %s, and warns', (_, input, expected, code) => expectReading(input, {}, expected, code));

// prettier-ignore
test.each([
  ['names with spaces', 'full name\nAnn Lee\nBo Day\n', 'full name / Ann Lee / Bo Day'],
  ['addresses', 'home address\n12 Elm\nOak Lane\n', 'home address / 12 Elm / Oak Lane'],
  ['times', 'at\n12:30\n13:45\n', 'at / 12:30 / 13:45'],
  ['times below their pattern', 'hh:mm\n12:30\n', 'hh:mm / 12:30'],
  ['apostrophes', "a,b\n1,'tis\n2,dogs'\n", "a|b / 1|'tis / 2|dogs'"],
  ['paths', 'a,b\n1,"C:\\x\\"\n2,"D:\\"\n', 'a|b / 1|C:\\x\\ / 2|D:\\'],
  ['a # that is data', '#,b\n#1,x\n# 2,5" nail\n# 3,"y\nz"\n', '#|b / #1|x / # 2|5" nail / # 3|y\nz'],
  ['a header and rows that start with #', '# of item,b\n#1,x\n#2,y\n', '# of item|b / #1|x / #2|y'],
  ['some leading spaces', 'a,b\n1, x\n', 'a|b / 1| x'],
  ['years as names', 'town,2023,2024\nUlm,5,6\n', 'town|2023|2024 / Ulm|5|6'],
  ['a line break between tabs', 'a\tb\n1\t"x\ny"\n', 'a|b / 1|x\ny'],
])('leaves %s alone', (_, input, expected) => expectReading(input, {}, expected));

// prettier-ignore
test.each([
  [{ delimiter: ',' }, 'x y\n1 2\n3 4\n', 'x y / 1 2 / 3 4'],
  [{ quote: '' }, 'a,b\n1,"x"\n', 'a|b / 1|"x"'],
  [{ quote: '"' }, "a,b\n1,'x'\n2,'y'\n", "a|b / 1|'x' / 2|'y'"],
  [{ quote: '~', escape: '^' }, 'a,b\n1,~x,^~~\n', 'a|b / 1|x,~'],
  [{ comment: ';' }, ';x,y\na,b\n;1,2\n#3,4\n', 'a|b / #3|4'],
  [{ comment: '' }, 'a\tb\n# x\t\n', 'a|b / # x|'],
  [{ trim: false }, 'a, b\n1, x\n', 'a|b / 1| x'],
  [{ trim: true }, 'a,b\n x ," y "\n', 'a|b / x| y '],
  [{ header: true }, '1.5,2\n3.5,4\n', '1.5|2 / 3.5|4'],
  [{ skipFooter: 2 }, 'a,b\n1,2\n\nTotal,2\n"by\nme",x,y\n\n', 'a|b / 1|2'],
  [{ skipFooter: 9 }, 'a,b\n1,2\n', 'a|b'],
  [{ escapeFormulas: false }, 'a,b\n="007",x\n', 'a|b / ="007"|x'],
  [{ nullText: ['no', 'nil'] }, 'a,b,c\nno,nil,"no"\n', 'a|b|c / ||no'],
])('%j turns its guess off', (options, input, expected) => expectReading(input, options, expected));

// prettier-ignore
test.each([
  ['two tables', 'id,v\n1,2\n3,4\n5,6\n\nx,y,z\n1,2,3\n4,5,6\n7,8,9\n1,1,1\n', 6, 5, 'x,y,z'],
  ['two tables below sep=', 'sep=;\nid;v\n1;2\n\nx;y;z\n1;2;3\n', 5, 3, 'x,y,z'],
  ['a title longer than its table', 'name\nann\nbob\ncy\nx;y\nz;w\n', 5, 4, 'x,y'],
])('refuses %s, with advice that works', async (_, input, line, skipRows, names) => {
  await expect(imported(input)).rejects.toMatchObject(
    failure('AMBIGUOUS', new RegExp(`skipRows to ${skipRows} `), line),
  );
  expect((await imported(input, { skipRows })).table[0].join()).toBe(names);
});

test('a header that lacks a name is called one', async () => {
  const input = 'name,age\nann,3,x\nbob,4,y\n';
  await expect(imported(input)).rejects.toThrow(/header may lack a name/);
  expect((await imported(input, { skipRows: 1, header: false })).table[1]).toEqual(['ann', 3, 'x']);
});

test.each(['"a;b"\r\n', '1\r\n', ''])('a column named sep=; stays above %j', async (rows) => {
  expect((await imported(`"sep=;"\r\n${rows}`)).table[0]).toEqual(['sep=;']);
});

test('a row far down revises the guess about quotes', async () => {
  const start = `a\tb\n${'1\tplain\n'.repeat(100000)}`;
  const { table } = await imported(`${start}2\t"x\n3\ty\n4\t12"\n`);
  expect(table.slice(-3).join(' / ')).toBe('2,"x / 3,y / 4,12"');
  expect((await imported(`${start}2\t"x\t\\"y\\""\n`)).table.at(-1)).toEqual([2, 'x\t"y"']);
});

test('a web page is called one', async () => {
  await expect(imported('\n<!DOCTYPE html>\n<p>a,b</p>\n')).rejects.toMatchObject(
    failure('WRONG_FORMAT', /web page/, 1),
  );
});

test('no guess changes an export', async () => {
  const text = fc.constantFrom(
    ...['', ' ', 'a', 'a b', '# a', '#', "'a'", '\\', '\\"', '"', '="1"', 'a,b', 'a;b', 'a\tb'],
    ...['x\ny', 'x,1\ny,2', 'Total', '1', '2.5', '2024', '<html>', 'NA', 'sep=;', 'sep=.'],
  );
  const cell = fc.oneof(text, fc.nat(3000), fc.constant(null));
  const tables = fc
    .uniqueArray(
      text.filter((name) => name.trim()),
      { minLength: 1, maxLength: 4 },
    )
    .chain((names) =>
      fc.tuple(
        fc.constant(names),
        fc.array(fc.tuple(...names.map(() => cell)), { maxLength: 5 }),
        fc.constantFrom(',', ';', '\t', '|'),
        fc.constantFrom('fail', 'skip'),
      ),
    );
  const literal = (value) =>
    typeof value === 'string' ? `'${value.replaceAll("'", "''")}'` : `${value}`;
  const file = tempFile('export.csv', '');
  for (const [names, rows, delimiter, onError] of fc.sample(tables, { numRuns: 400, seed: 1 })) {
    const inserts = rows.map((row) => `INSERT INTO t VALUES (${row.map(literal)});`);
    const c = await open(`CREATE TABLE t(${names.map(literal)}); ${inserts.join('')}`);
    await impexp.exportCsv(c.db, file, { table: 't', delimiter });
    await c.close();
    const written = readFileSync(file, 'utf8');
    const options = { types: 'text', ...(onError === 'skip' && { onError }) };
    const { table } = await imported(written, options).catch((error) => ({ table: error.message }));
    const texts = rows.map((row) => row.map((value) => value?.toString() ?? null));
    expect([written, table]).toEqual([written, [names, ...texts]]);
  }
});
