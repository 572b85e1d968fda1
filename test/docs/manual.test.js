// The manual's samples run and give what it says, and it leaves out no public name.
const fs = require('node:fs');
const path = require('node:path');
const { impexp, open, read, root } = require('../support');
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

function runSample(code) {
  const folder = projectFolder();
  fs.writeFileSync(path.join(folder, 'sample.mjs'), code);
  return { folder, printed: output(folder, 'sample.mjs') };
}

describe('JavaScript samples', () => {
  const samples = pages.flatMap((page) =>
    blocks(page, 'js').map((block, i) => [page, i + 1, block]),
  );

  test.each(samples)('%s, sample %i, prints what the page shows', (_page, _number, block) => {
    expect(runSample(block.code).printed).toBe(block.printed);
  });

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

  test.each(['import', 'samples', 'sql-functions', 'values'])(
    'docs/%s.md gives the results in its comments',
    (name) => {
      const lines = blocks(`docs/${name}.md`, 'sql').flatMap(({ code }) => code.trim().split('\n'));
      const statements = lines.map((line) => [line.split(' -- ')[0], line.includes(' -- ')]);
      expect(runSample(runner(statements)).printed.trim().split('\n')).toEqual(lines);
    },
  );
});

describe('the reference names', () => {
  /** Those of `names` that start no code span of `files`. */
  function missing(names, files = reference) {
    const known = new Set(captures(files.map(textOf).join(), /(?:`|^)(\w+)[`(]/gm));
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

  const [errorRows, warningRows] = textOf('docs/errors.md')
    .split('## Warning codes')
    .map((part) => [...new Set(captures(part, /^\| `([A-Z_]+)`/gm))].sort());

  test('every error code, and no other', () => {
    const inTypes = captures(textOf('lib/errors.ts'), /^ {2}\| '(\w+)'/gm);
    const inC = captures(textOf('csrc/base/failure.h'), /\bX\((?!NONE)(\w+)\)/g);
    expect(errorRows).toEqual([...new Set([...inTypes, ...inC])].sort());
  });

  test('every warning code, and no other', () => {
    // The command line shows only the messages of its own warnings.
    const source = [...filesIn('csrc', /\.c$/), ...filesIn('lib', /^(?!cli\b).*\.ts$/)]
      .map(textOf)
      .join();
    const codes = [
      ...captures(source, /(?:_warn\([^;"]*|warning \w+ = \{)"([A-Z_]+)"/g),
      ...captures(source, /warnings\.push\(\{\s*code: '(\w+)'/g),
    ];
    const lists = reference.filter((page) => /\/(errors|moving)\.md$/.test(page));
    expect(missing(codes, lists)).toEqual([]);
    expect(codes).toEqual(expect.arrayContaining(warningRows));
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
