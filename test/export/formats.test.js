const { collector, exported, failure, fc, impexp, open } = require('../support');
const { realSql } = require('../support/values');

const { exportCsv, exportJson, exportSql, exportXml } = impexp;
const TABLE = `CREATE TABLE t(n INTEGER, r REAL, "a note" TEXT, b BLOB);
  INSERT INTO t VALUES (9223372036854775807, 2.1, 'say "é" <&>', x'00ff'), (NULL, 9e999, '', NULL);`;

test.each(
  [
    [
      exportCsv,
      {},
      '"n","r","a note","b"\r\n9223372036854775807,2.1,"say ""é"" <&>","00FF"\r\n,9e999,"",\r\n',
    ],
    [
      exportCsv,
      { header: false, delimiter: '\t', nullText: '\\N', bom: true, where: 'n IS NULL -- last' },
      '\ufeff\\N\t9e999\t""\t\\N\r\n',
    ],
    [
      exportJson,
      {},
      '[\n{"n":9223372036854775807,"r":2.1,"a note":"say \\"é\\" <&>","b":"AP8="},\n{"n":null,"r":9e999,"a note":"","b":null}\n]\n',
    ],
    [exportJson, { where: '0' }, '[]\n'],
    [
      exportJson,
      { layout: 'lines', where: 'r > ?', params: [3] },
      '{"n":null,"r":9e999,"a note":"","b":null}\n',
    ],
    [
      exportXml,
      { where: 'n', root: 'all', item: '1st', indent: 2 },
      `<?xml version="1.0" encoding="UTF-8"?>
<all>
  <_x0031_st>
    <n TYPE="INTEGER">9223372036854775807</n>
    <r TYPE="REAL">2.1</r>
    <a_x0020_note TYPE="TEXT">say &quot;é&quot; &lt;&amp;&gt;</a_x0020_note>
    <b TYPE="BLOB" ENCODING="base64">AP8=</b>
  </_x0031_st>
</all>
`,
    ],
  ].map(([exporter, ...rest]) => [exporter.name, ...rest]),
)('%s with %j', async (name, options, expected) => {
  expect(await exported(impexp[name], await open(TABLE), { table: 't', ...options })).toBe(
    expected,
  );
});

test("the results layout is export_json's", async () => {
  const json = await exported(exportJson, await open(), { query: 'select 1', layout: 'results' });
  expect(json).toBe(
    '{"sql":"select 1","results":[{"columns":[{"name":"1","decltype":null,"type":"integer"}],"rows":[[1]],"changes":0,"last_insert_rowid":0,"error":null}]}',
  );
});

test('text that XML cannot hold is base64', async () => {
  expect(await exported(exportXml, await open(), { query: 'SELECT char(1) AS v' })).toContain(
    '<v TYPE="TEXT" ENCODING="base64">AQ==</v>',
  );
});

test('formulas are escaped with a warning, but not numbers or phone numbers', async () => {
  const texts = ['=1+1', "'=x", '@a', '-2+3', '\tx', '-1.5', '+49 (30) 123-45', "it's"];
  const options = { query: `VALUES ${texts.map(() => '(?)')}`, params: texts, header: false };
  const [c, out] = [await open(), collector()];
  const { warnings } = await exportCsv(c.db, out, options);
  const lines = (list) => list.map((text) => `"${text}"\r\n`).join('');
  expect(String(out.bytes())).toBe(lines(texts.map((text, i) => (i < 5 ? `'${text}` : text))));
  expect(warnings).toEqual([
    { code: 'FORMULAS_ESCAPED', message: expect.stringContaining('escapeFormulas') },
  ]);
  expect(await exported(exportCsv, c, { ...options, escapeFormulas: false })).toBe(lines(texts));
});

test('repeated column names stay apart in JSON', async () => {
  const out = collector();
  const { warnings } = await exportJson((await open()).db, out, {
    query: 'SELECT 1 AS id, 2 AS id',
  });
  expect([JSON.parse(out.bytes()), warnings[0].code]).toEqual([
    [{ id: 1, id_2: 2 }],
    'COLUMN_RENAMED',
  ]);
});

test('parameters keep their types, by position or by name', async () => {
  const c = await open();
  const query = 'SELECT quote(:a), quote($b), quote(@c), quote(:d), quote(:e), quote(:f)';
  const values = [2n ** 62n + 1n, 1, 1.5, true, Buffer.of(1), null];
  const expected = `"4611686018427387905","1","1.5","1","X'01'","NULL"\r\n`;
  const named = Object.fromEntries(
    values.map((value, i) => [['a', '$b', 'c', 'd', 'e', 'f'][i], value]),
  );
  for (const params of [values, named])
    expect(await exported(exportCsv, c, { query, params, header: false })).toBe(expected);
});

test('a double has the digits that JavaScript gives it', async () => {
  const c = await open();
  const digits = (text) => text.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '');
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.double({ noNaN: true, noDefaultInfinity: true }), {
        minLength: 50,
        maxLength: 50,
      }),
      async (numbers) => {
        const csv = await exported(exportCsv, c, {
          query: `SELECT ${numbers.map(realSql)}`,
          header: false,
        });
        expect(csv.split(',').map(Number)).toEqual(numbers);
        expect(csv.split(',').map((text) => digits(text).length)).toEqual(
          numbers.map((x) => digits(String(x)).length),
        );
      },
    ),
  );
});

test.each(
  [
    [exportCsv, { table: 'absent' }, 'NO_SUCH_TABLE', /absent/],
    [exportCsv, { table: 't%' }, 'NO_SUCH_TABLE', /t%/],
    [exportSql, { tables: ['t_'] }, 'NO_SUCH_TABLE', /t_/],
    [exportSql, { schema: 'other' }, 'NO_SUCH_TABLE', /no such schema: other/],
    [exportCsv, { query: 'DELETE FROM t RETURNING n' }, 'INVALID_ARGUMENT', /change nothing/],
    [exportCsv, { query: 'SELECT 1; SELECT 2' }, 'INVALID_ARGUMENT', /single statement/],
    [exportCsv, { query: 'SELECT ?' }, 'INVALID_ARGUMENT', /param/],
    [
      exportCsv,
      { query: 'SELECT ?', params: [new Date()] },
      'INVALID_ARGUMENT',
      /params\[0\] must be/,
    ],
    [exportCsv, {}, 'INVALID_ARGUMENT', /either the option table or the option query/],
    [
      exportCsv,
      { table: 't', headers: true },
      'INVALID_ARGUMENT',
      /unknown option 'headers'; expected .*header/,
    ],
    [
      exportCsv,
      { table: 't', header: 'yes' },
      'INVALID_ARGUMENT',
      /header must be true or false, but got 'yes'/,
    ],
    [exportCsv, { table: 't', delimiter: '"' }, 'INVALID_ARGUMENT', /delimiter must be/],
    [
      exportJson,
      { table: 't', layout: 'rows' },
      'INVALID_ARGUMENT',
      /one of 'objects', 'lines', 'results'/,
    ],
    [exportSql, { content: 'data', dropExisting: true }, 'INVALID_ARGUMENT', /dropExisting/],
  ].map(([exporter, ...rest]) => [exporter.name, ...rest]),
)('%s refuses %j', async (name, options, code, message) => {
  const c = await open(TABLE);
  await expect(exported(impexp[name], c, options)).rejects.toMatchObject(failure(code, message));
  expect(await c.value('SELECT count(*) FROM t')).toBe(2);
});
