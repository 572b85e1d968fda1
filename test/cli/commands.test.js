// The command line's flags, messages and manual.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { fileNamesFor } = require('../../dist/files/export-names');
const { size, withFlags } = require('../../dist/cli/messages');
const { program } = require('../../dist/cli/program');
const { fc, impexp, isPosix, manyRows, open, read, root, testIf } = require('../support');
const { main, refused, said, workspace } = require('../support/cli');

const APP = `CREATE TABLE a(id INTEGER PRIMARY KEY, note TEXT); INSERT INTO a VALUES (1, '=x'), (2, NULL);
  CREATE TABLE b(id); INSERT INTO b VALUES (1), (2);`;
const commandNamed = (name) => program.commands.find((command) => command.name() === name);
const longFlags = (command) => command.options.map(({ long }) => long);

describe('help and manual', () => {
  const sections = read(path.join(root, 'docs', 'cli.md')).split(/^## /m);
  const documented = (heading) => {
    const section = sections.find((text) => text.startsWith(`${heading}\n`));
    return [...section.matchAll(/^\| `-[^|]*/gm)].flatMap(([cell]) => cell.match(/--[\w-]+/g));
  };

  test.each(program.commands.map((command) => command.name()))(
    'the manual lists exactly the flags of %s',
    (name) => {
      const flags = [...longFlags(commandNamed(name)), '--help', '--version'];
      const listed = [...documented(name), ...documented('Flags of every command')];
      expect(listed.sort()).toEqual(flags.sort());
    },
  );

  test('every option of the library has a flag', async () => {
    const { db } = await open();
    const renamed = { tables: 'table', content: 'dataOnly', collations: 'collation' };
    const calls = {
      export: ['Sql', 'Csv', 'Json', 'Xml'].map((f) => (o) => impexp[`export${f}`](db, 'x', o)),
      import: ['Sql', 'Csv', 'Json', 'Xml'].map((f) => (o) => impexp[`import${f}`](db, 'x', o)),
      plot: [async (o) => impexp.plotSvg([], o), async (o) => impexp.downsample(Buffer.of(), o)],
    };
    for (const [name, functions] of Object.entries(calls))
      for (const call of functions) {
        const { message } = await call({ unknown: 1 }).catch((error) => error);
        const options = message.split('expected ')[1].split(', ');
        const flags = commandNamed(name).options.map((flag) => flag.attributeName());
        const missing = options.filter((option) => !flags.includes(renamed[option] ?? option));
        expect(missing.filter((option) => !/^(signal|onProgress|end)$/.test(option))).toEqual([]);
      }
  });

  test('--help shows examples, and --version the version', async () => {
    const w = await workspace();
    for (const name of ['', 'export', 'import', 'plot'])
      expect(await w.run(`${name} --help`)).toEqual({
        exit: 0,
        stdout: expect.stringContaining(`Examples:\n  sqlite-impexp ${name}`),
        stderr: '',
      });
    expect((await w.run('--version')).stdout).toBe(`${require('../../package.json').version}\n`);
    expect(await w.run('')).toMatchObject({ exit: 2, stderr: expect.stringMatching(/^Usage/) });
    expect(read(main)).toMatch(/^#!\/usr\/bin\/env node\r?\n/);
  });
});

test.each([
  ['exprot app.db x.sql', /unknown command/],
  ['export app.db', /missing required argument/],
  ['export app.db x.txt', /give --format/],
  ['export app.db «»', /name of the file is empty/],
  ['import in.csv app.db', /the database comes first/],
  ['export app.db x.json -t a --bom', /--bom applies to csv, tsv, but this is json/],
  ['export app.db x.sql --no-header', /--no-header applies to csv, tsv/],
  ['export app.db x.jsonl --layout objects', /--layout applies to json,/],
  ['import new.db in.sql --table t', /--table applies to csv/],
  ['export app.db x.sql --where id>1', /--where needs --table/],
  ['export app.db x.sql -t a -w 1 -w 2', /one --where for all tables/],
  ['export app.db x.sql -t a -t A', /--table A is given twice/],
  ['export app.db x.csv -t a -q x', /cannot be used with/],
  ['export app.db x.sql --data-only --schema-only', /cannot be used with/],
  ['export app.db x.sql --data-only --drop-existing', /--drop-existing would drop/],
  ['plot app.db x.svg -q ; --type char', /--query is empty/],
  ['export app.db x.csv', /choose one of a, b with --table, or give a folder/],
  ['export app.db x.csv -q «SELECT ?»', /--params has no value/],
  ['export app.db x.csv -q x --params 5', /Expected JSON/],
  ['export app.db x.csv -q x --params [9007199254740993]', /past 2\^53/],
  ['export app.db x.xml -t a --indent 99', /--indent must be an integer from 0 to 16/],
  ['import new.db - -f csv', /give --table/],
  ['import new.db in.csv -t a -t b', /only once/],
  ['import new.db in.csv --skip-rows few', /Expected a number/],
  ['import new.db in.csv --types zip', /Expected infer, text or pairs/],
  ['import new.db in.csv --encoding klingon', /--encoding must be the name of an encoding/],
  ['plot app.db x.png -q x --type char', /plot writes SVG/],
  ['plot app.db x.svg -q x --type short', /--type must be one of char/],
])('misuse exits with 2 and makes nothing: %s', async (line, message) => {
  const w = await workspace({ 'app.db': APP });
  expect(await w.run(line)).toEqual(refused(2, message));
  expect(w.list()).toEqual(['app.db']);
});

describe('flags reach the library', () => {
  test.each([
    [
      '-f csv -t a --bom --null-text NA -d ; --no-escape-formulas',
      '\ufeff"id";"note"\r\n1;"=x"\r\n2;NA\r\n',
    ],
    ['-f csv -t a -w id=? --params [2] --no-header -d tab', '2\t\r\n'],
    ['-f tsv -q «SELECT :n, 2» --params {"n":1} --no-header', '1\t2\r\n'],
    ['-f ndjson -t b', '{"id":1}\n{"id":2}\n'],
    ['-f json -t b --layout lines --schema main', '{"id":1}\n{"id":2}\n'],
  ])('export %s', async (flags, stdout) => {
    const w = await workspace({ 'app.db': APP });
    expect(await w.run(`export app.db - --quiet ${flags}`)).toEqual({
      exit: 0,
      stdout,
      stderr: '',
    });
  });

  const where = (name, condition) => ({ name, where: condition });
  test.each([
    [
      '-f sql --schema-only --drop-existing',
      'exportSql',
      { content: 'schema', dropExisting: true },
    ],
    ['-f sql --column-names -t b', 'exportSql', { columnNames: true, tables: ['b'] }],
    ['-f sql --data-only --dialect mysql', 'exportSql', { content: 'data', dialect: 'mysql' }],
    ['-f sql -t a -t b -w id=1', 'exportSql', { tables: [where('a', 'id=1'), where('b', 'id=1')] }],
    [
      '-f sql -t a -w id=1 -t b -w id=2',
      'exportSql',
      { tables: [where('a', 'id=1'), where('b', 'id=2')] },
    ],
    ['-f sql --gzip', 'exportSql', { gzip: true }],
    [
      '-f xml -t b --root r --item i --indent 3',
      'exportXml',
      { table: 'b', root: 'r', item: 'i', indent: 3 },
    ],
  ])('export %s', async (flags, call, options) => {
    const w = await workspace({ 'app.db': APP });
    expect((await w.run(`export app.db got ${flags}`)).exit).toBe(0);
    await w.inside('app.db', (c) => impexp[call](c.db, w.at('expected'), options));
    expect(fs.readFileSync(w.at('got'))).toEqual(fs.readFileSync(w.at('expected')));
  });

  test.each([
    [
      '-f csv --skip-rows 1 -d | --decimal , --null-text NA',
      'x|y\na|b\n1,5|NA\n',
      '"a" REAL, "b" TEXT',
      [[1.5, null]],
    ],
    [
      '-f csv --types a=DECIMAL(9,2),b=TEXT --types c=REAL',
      'a,b,c\n1,2,3\n',
      '"a" DECIMAL(9,2), "b" TEXT, "c" REAL',
      [[1, '2', 3]],
    ],
    [
      '-f tsv --types text --no-escape-formulas --empty-rows keep',
      "a\tb\n1\t'=x\n\t\n",
      '"a" TEXT, "b" TEXT',
      [
        ['1', "'=x"],
        [null, null],
      ],
    ],
    ['-f csv --encoding koi8-r', Buffer.from('a\n\xc1\n', 'latin1'), '"a" TEXT', [['\u0430']]],
    [
      '-f jsonl --primary-key a --primary-key b --on-conflict replace',
      '{"a":1,"b":1,"c":1}\n{"a":1,"b":1,"c":2}',
      '"a" INTEGER, "b" INTEGER, "c" INTEGER, PRIMARY KEY ("a", "b")',
      [[1, 1, 2]],
    ],
    ['-f xml --item p', '<f><g><p><a>7</a></p></g></f>', '"a" INTEGER', [[7]]],
  ])('import %s', async (flags, input, columns, rows) => {
    const w = await workspace();
    expect((await w.run(`import new.db - -t t ${flags}`, { input })).exit).toBe(0);
    expect(await w.rows('new.db', "SELECT sql FROM sqlite_schema WHERE type = 'table'")).toEqual([
      [`CREATE TABLE "t"(${columns})`],
    ]);
    expect(await w.rows('new.db', 'SELECT * FROM t')).toEqual(rows);
  });

  test('--trusted lets a script read a file', async () => {
    const w = await workspace({
      'in.sql': "CREATE TABLE t AS SELECT CAST(readfile('note.txt') AS TEXT);",
      'note.txt': 'hello',
    });
    expect(await w.run('import new.db in.sql')).toEqual(refused(1, /--trusted/));
    expect((await w.run('import new.db in.sql --trusted')).exit).toBe(0);
    expect(await w.rows('new.db', 'SELECT * FROM t')).toEqual([['hello']]);
  });
});

describe('messages', () => {
  test.each([
    [
      'import',
      'set the option skipRows to 2, or the option delimiter',
      'set --skip-rows to 2, or --delimiter',
    ],
    ['import', 'if it is data, header: false keeps it', 'if it is data, --no-header keeps it'],
    ['import', 'the option nullText or types overrides', '--null-text or --types overrides'],
    ['import', 'the options keyColumn and item make', '--key-column and --item make'],
    ['import', "an amount; currency: '$' reads it", "an amount; --currency '$' reads it"],
    ['import', "2, with skipFooter or onError: 'skip'", '2, with --skip-footer or --on-error skip'],
    ['import', 'quotes. The option skipRows passes', 'quotes. --skip-rows passes'],
    ['import', 'the option escapeFormulas', '--no-escape-formulas'],
    ['export', 'near "the option nobody, table: false"', 'near "the option nobody, table: false"'],
  ])('%s rewrites: %s', (name, message, expected) => {
    expect(withFlags(message, commandNamed(name).options)).toBe(expected);
  });

  test('a missing file is named once', async () => {
    const w = await workspace();
    expect(await w.run('import new.db none.csv')).toEqual(
      said('error: cannot read none.csv: no such file or directory', 1),
    );
  });

  test('sizes', () => {
    expect([1, 999, 1000, 999_949, 999_999, 2.5e9].map(size)).toEqual([
      '1 byte',
      '999 bytes',
      '1.0 kB',
      '999.9 kB',
      '1.0 MB',
      '2.5 GB',
    ]);
  });

  test('warnings name flags and lines, and outlast --quiet', async () => {
    const w = await workspace({ 'app.db': APP, 'a.csv': 'id;note\n1;x\n3;y\n' });
    const { exit, stderr } = await w.run('import app.db a.csv --quiet --on-error skip');
    expect([exit, ...stderr.split('\n')]).toEqual([
      0,
      expect.stringMatching(/^warning: line 2: UNIQUE constraint failed/),
      expect.stringMatching(/^warning: .*; --delimiter overrides this$/),
      '',
    ]);
  });

  test.each([
    ['import app.db a.csv', /line 2: UNIQUE.*--on-conflict ignore/],
    ['import app.db a.csv --max-record-bytes 3', /--max-record-bytes raises the limit/],
    ['import app.db a.sql', /already exists.*--drop-existing/],
    ['import app.db escape.sql', /no such table: \\x1b\[2J/],
    ['export app.db x.sql --dialect oracle', /give --data-only/],
    ['export app.db x.csv -t c', /no such table: c; app.db has a, b/],
  ])('an error says what to do: %s', async (line, message) => {
    const w = await workspace({
      'app.db': APP,
      'a.csv': 'id,note\n1,x\n',
      'a.sql': 'CREATE TABLE a(x);',
      'escape.sql': 'DELETE FROM "\x1b[2J";',
    });
    expect(await w.run(line)).toEqual(refused(1, message));
  });

  // util-linux's script gives a command a terminal.
  const hasScript = /util-linux/.test(spawnSync('script', ['--version']).stdout);
  testIf(hasScript)('a terminal gets a progress bar, unless it is turned off', async () => {
    const w = await workspace({ 'a.csv': 'a\n1\n' });
    const screen = (flag) =>
      spawnSync('script', ['-qec', `"$NODE" "$MAIN" import new.db a.csv ${flag}`, '/dev/null'], {
        cwd: w.at(''),
        env: { ...process.env, NODE: process.execPath, MAIN: main },
      }).stdout.toString();
    expect(screen('')).toMatch(/\[=+\] 100% 1 row, 4 bytes of 4 bytes.*Imported 1 row/s);
    expect(screen('--no-progress')).toMatch(/^Imported 1 row[^\n]*\n$/);
  });
});

describe('finding a driver', () => {
  /** A copy of the package that sees its dependencies but no driver. */
  async function bareInstall() {
    const w = await workspace({ 'app.db': manyRows(1) });
    const home = await workspace();
    const link = (name, to) => {
      fs.mkdirSync(to.at('node_modules'), { recursive: true });
      fs.symlinkSync(
        path.join(root, 'node_modules', name),
        to.at(`node_modules/${name}`),
        'junction',
      );
    };
    for (const name of ['dist', 'package.json'])
      fs.cpSync(path.join(root, name), home.at(name), { recursive: true });
    for (const name of Object.keys(require('../../package.json').dependencies)) link(name, home);
    const env = { SQLITE_IMPEXP_BINARY: impexp.extensionPath(), NODE_PATH: '' };
    const entry = home.at(path.relative(root, main));
    return { ...w, install: (name) => link(name, w), run: (line) => w.run(line, { entry, env }) };
  }

  testIf(!process.getBuiltinModule?.('node:sqlite'))(
    'without one, it says what to install',
    async () => {
      const w = await bareInstall();
      expect(await w.run('import new.db x.sql')).toEqual(refused(1, /npm install sqlite3/));
      expect(w.list()).toEqual(['app.db']);
    },
  );

  test('one in the current folder serves, also when the preferred one is broken', async () => {
    const w = await bareInstall();
    expect(await w.run('export app.db x.csv --driver better-sqlite3')).toEqual(
      refused(1, /npm install better-sqlite3/),
    );
    w.install('better-sqlite3');
    fs.writeFileSync(w.at('node_modules/sqlite3.js'), 'throw new Error("no binary")');
    expect(await w.run('export app.db x.csv')).toEqual(said('Exported 1 row (64 bytes) to x.csv'));
    expect((await w.run('export app.db x.csv --driver sqlite3')).stderr).toMatch(
      /sqlite3 is installed but does not load: no binary\n$/,
    );
  });
});

describe('a folder of tables', () => {
  test('holds a file for each table, but none for views or internal tables', async () => {
    const w = await workspace({
      'app.db': `CREATE TABLE "../up"(id INTEGER PRIMARY KEY AUTOINCREMENT); INSERT INTO "../up" VALUES (7);
        CREATE VIRTUAL TABLE docs USING fts5(body); INSERT INTO docs VALUES ('hi');
        CREATE VIEW v AS SELECT 1;`,
    });
    expect(await w.run('export app.db x/out --format csv')).toEqual(
      said(
        'warning: the table ../up is in _._up.csv\nExported 2 rows (23 bytes) to 2 files in x/out',
      ),
    );
    expect(w.list('x')).toEqual(['out']);
    expect(w.list('x/out').map((name) => [name, w.read(`x/out/${name}`)])).toEqual([
      ['_._up.csv', '"id"\r\n7\r\n'],
      ['docs.csv', '"body"\r\n"hi"\r\n'],
    ]);
  });

  test('a slash makes a folder for one table, and --gzip shows in its names', async () => {
    const w = await workspace({ 'app.db': APP });
    await w.run('export app.db out/ -f jsonl -t b --gzip');
    expect(w.list('out')).toEqual(['b.jsonl.gz']);
  });

  test('a failure in a later table changes nothing', async () => {
    const w = await workspace({ 'app.db': APP, 'old/a.csv': 'before' });
    for (const folder of ['old', 'new/deeper'])
      expect(await w.run(`export app.db ${folder} -f csv -t a -t b -w note`)).toEqual(
        refused(1, /b: no such column: note/),
      );
    expect([w.list(), w.list('old'), w.read('old/a.csv')]).toEqual([
      ['app.db', 'old'],
      ['a.csv'],
      'before',
    ]);
  });

  testIf(isPosix)('keeps permissions, and replaces neither a link nor the database', async () => {
    const w = await workspace({ 'app.db': APP, 'out/a.csv': 'before' });
    fs.chmodSync(w.at('out/a.csv'), 0o600);
    expect((await w.run('export app.db out -f csv')).exit).toBe(0);
    expect(fs.statSync(w.at('out/a.csv')).mode & 0o777).toBe(0o600);
    fs.symlinkSync(w.at('app.db'), w.at('out/a.json'));
    expect(await w.run('export app.db out -f json')).toEqual(refused(1, /a.json: it is a link/));
    fs.copyFileSync(w.at('app.db'), w.at('out/a.xml'));
    expect(await w.run('export out/a.xml out -f xml')).toEqual(refused(1, /it is the database/));
  });

  test('names change only where they must', () => {
    const tables = ['a/b', 'a_b', 'CON', 'nul.x', 'É', 'é', '', '..', '-rf', 'Order Details'];
    expect(fileNamesFor(tables, '.csv')).toEqual(
      ['a_b_2', 'a_b', '_CON', '_nul.x', 'É', 'é_2', '_', '__', '_rf', 'Order Details'].map(
        (stem) => `${stem}.csv`,
      ),
    );
  });

  test('names are safe and distinct whatever the tables are called', () => {
    const piece = fc.constantFrom(...'aA./\\: _2\nßé', 'e\u0301', 'SS', 'com1', '😀'.repeat(40));
    fc.assert(
      fc.property(fc.uniqueArray(fc.string({ unit: piece, maxLength: 4 })), (tables) => {
        const names = fileNamesFor(tables, '.ndjson.gz');
        expect(new Set(names.map((name) => name.normalize().toUpperCase())).size).toBe(
          tables.length,
        );
        for (const name of names) {
          expect(name).not.toMatch(/[/\\:\n]|^[. ]|^com1 *\./i);
          expect(Buffer.byteLength(name)).toBeLessThanOrEqual(255);
        }
      }),
    );
  });
});
