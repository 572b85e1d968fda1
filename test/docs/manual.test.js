// The manual's samples run and give what it says, and it leaves out no public name.
const fs = require('node:fs');
const path = require('node:path');
const { impexp, open, read, root, testIf } = require('../support');
const { output, projectFolder } = require('../support/programs');

const filesIn = (folder, pattern) =>
  fs
    .readdirSync(path.join(root, folder), { recursive: true })
    .filter((name) => pattern.test(name))
    .map((name) => `${folder}/${name}`);
const textOf = (file) => read(path.join(root, file)).replaceAll('\r\n', '\n');
const captures = (text, pattern) => Array.from(text.matchAll(pattern), (match) => match[1]);

const reference = filesIn('docs', /\.md$/);
const pages = ['README.md', ...reference];

/** A `text` block straight after a block is what that one prints. */
const blocks = (page, language) =>
  Array.from(
    textOf(page).matchAll(/^```(\w+)\n([^]*?)^```\n(?:\n```text\n([^]*?)^```\n)?/gm),
    ([, kind, code, printed = '']) => ({ kind, code, printed }),
  ).filter(({ kind }) => kind === language);

/** `npm run test:drivers` installs these in the folder INSTALLED, and runs their samples. */
const ORMS = ['knex', 'sequelize', 'typeorm', 'drizzle-orm'];
const ormsOf = (code) => ORMS.filter((name) => code.includes(`from '${name}`));

function runSample(code) {
  const folder = projectFolder();
  for (const name of ormsOf(code)) {
    const link = path.join(folder, 'node_modules', name);
    fs.symlinkSync(path.join(process.env.INSTALLED, name), link, 'junction');
  }
  fs.writeFileSync(path.join(folder, 'sample.mjs'), code);
  return { folder, printed: output(folder, 'sample.mjs') };
}

describe('JavaScript samples', () => {
  const samples = pages.flatMap((page) =>
    blocks(page, 'js').map((block, i) => [page, i + 1, block]),
  );

  const needsOrm = ([, , block]) => ormsOf(block.code).length > 0;
  const check = (_page, _number, block) =>
    expect(runSample(block.code).printed).toBe(block.printed);

  test.each(samples.filter((sample) => !needsOrm(sample)))(
    '%s, sample %i, prints what the page shows',
    check,
  );

  testIf(process.env.INSTALLED).each(samples.filter(needsOrm))(
    '%s, sample %i, prints what the page shows with the real ORM',
    check,
  );

  test("the README's lines make its plot", () => {
    const { code } = blocks('README.md', 'js').find((block) => block.code.includes('plotSvg'));
    expect(read(path.join(runSample(code).folder, 'plot.svg'))).toBe(textOf('docs/plot.svg'));
  });
});

describe('SQL samples', () => {
  // In a process of its own, since the samples write to the working folder. With safeIntegers, a
  // number is always a real.
  const runner = (statements) => `
    import Database from 'better-sqlite3';
    import { load } from 'sqlite-impexp';
    const db = new Database(':memory:').defaultSafeIntegers();
    await load(db);
    const literal = (v) =>
      v === null ? 'NULL'
      : typeof v === 'string' ? "'" + v + "'"
      : Buffer.isBuffer(v) ? "x'" + v.toString('hex') + "'"
      : Number.isInteger(v) ? v.toFixed(1) : v;
    for (const [sql, isShown] of ${JSON.stringify(statements)}) {
      const statement = db.prepare(sql);
      const rows = statement.reader ? statement.raw().all() : (statement.run(), []);
      const result = rows.map((row) => row.map(literal).join(', ')).join(' / ');
      console.log(isShown ? sql + ' -- ' + result : sql);
    }`;

  test.each(['import-csv', 'samples', 'sql-functions', 'values'])(
    'docs/%s.md gives the results in its comments',
    (name) => {
      const lines = blocks(`docs/${name}.md`, 'sql').flatMap(({ code }) => code.trim().split('\n'));
      const statements = lines.map((line) => [line.split(' -- ')[0], line.includes(' -- ')]);
      expect(runSample(runner(statements)).printed.trim().split('\n')).toEqual(lines);
    },
  );
});

describe('the reference names', () => {
  /** Those of `names` that start no code span of the reference. */
  function missing(names) {
    const known = new Set(captures(reference.map(textOf).join(), /(?:`|^)(\w+)[`(]/gm));
    return names.filter((name) => !known.has(name));
  }

  test('every SQL function and virtual table', async () => {
    const c = await open();
    const registered = async () =>
      (
        await c.rows('SELECT name FROM pragma_function_list UNION SELECT * FROM pragma_module_list')
      ).flat();
    const before = await registered();
    await impexp.load(c.db);
    const added = (await registered()).filter((name) => !before.includes(name));
    expect(added).toEqual(expect.arrayContaining(['export_sql', 'blobtoxy']));
    expect(missing(added)).toEqual([]);
  });

  test('every export of the package', () => {
    expect(missing(Object.keys(impexp))).toEqual([]);
  });
});

describe('C, the types and the manual agree on', () => {
  const sorted = (codes) => [...new Set(codes)].sort();
  const sourceOf = (folder, pattern) => filesIn(folder, pattern).map(textOf).join('\n');
  const inLib = sourceOf('lib', /\.ts$/);
  const inC = sourceOf('csrc', /\.[ch]$/);
  const quotedCodes = (text) => captures(text, /['"]([A-Z_]+)['"]/g);

  /** The members of every union type whose name ends in `suffix`. */
  const declared = (suffix) =>
    sorted(captures(inLib, new RegExp(`type \\w*${suffix} =([^;]+);`, 'g')).flatMap(quotedCodes));

  /** The codes in the manual's tables, on any page, whose first column is headed Code or Warning. */
  const tabled = (text) =>
    captures(text, /^\| (?:Code|Warning) .*\n((?:\|.*\n)+)/gm).flatMap((rows) =>
      captures(rows, /^\| `([A-Z_]+)`/gm),
    );
  const [errorPart, warningPart] = textOf('docs/errors.md').split('## Warning codes');
  const otherPages = reference.filter((page) => page !== 'docs/errors.md').map(textOf);

  test('the error codes', () => {
    const native = captures(textOf('csrc/base/failure.h'), /\bX\((?!NONE)(\w+)\)/g);
    const thrown = captures(inLib, /new ImpexpError\(\s*'(\w+)'/g);
    expect(sorted([...native, ...thrown])).toEqual(declared('ErrorCode'));
    expect(sorted(tabled(errorPart))).toEqual(declared('ErrorCode'));
  });

  test('the warning codes', () => {
    const native = captures(
      inC,
      /(?:_warn\([^;"]*|keep_text\([^;"]*|\[OUTCOME_\w+\] =\s*\{|warning \w+ = \{)"([A-Z_]+)"/g,
    );
    const pushed = captures(
      inLib,
      /(?:(?:warnings\.push\(|: Warning = )\{\s*code: |\.warn\(\s*)'(\w+)'/g,
    );
    expect(sorted([...native, ...pushed])).toEqual(declared('WarningCode'));
    expect(sorted([warningPart, ...otherPages].flatMap(tabled))).toEqual(declared('WarningCode'));
  });
});

test.each(pages)('the links of %s lead somewhere', (page) => {
  const prose = (file) => textOf(file).replace(/^```[^]*?^```/gm, '');
  const anchors = (file) =>
    captures(prose(file), /^#+ (.*)/gm).map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = captures(prose(page), /\]\((?!https?:)([^)]+)\)/g).filter((link) => {
    const [file, anchor] = link.split('#');
    const target = file ? path.join(path.dirname(page), file) : page;
    return !fs.existsSync(path.join(root, target)) || (anchor && !anchors(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});
