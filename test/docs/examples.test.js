// Each program in examples/ runs, and does what it says.
const fs = require('node:fs');
const path = require('node:path');
const { impexp, open, picture, read, root } = require('../support');
const { output, projectFolder } = require('../support/programs');

const examples = path.join(root, 'examples');

const checks = {
  async 'demo.js'(folder, run) {
    const printed = run('made');
    for (const name of ['dump.sql', 'products.csv', 'products.json', 'products.xml'])
      expect(printed).toContain(read(path.join(folder, 'made', name)).replaceAll('\r\n', '\n'));
    const restored = await open();
    await impexp.importSql(restored.db, path.join(folder, 'made', 'dump.sql'));
    const original = await open(read(path.join(examples, 'shop.sql')));
    expect(await picture(restored)).toEqual(await picture(original));
  },

  'plot.js'(folder, run) {
    run();
    expect(read(path.join(folder, 'plot.svg'))).toBe(read(path.join(root, 'docs', 'plot.svg')));
  },

  'settings-store.js'(_, run) {
    expect(run().split('\n')).toEqual([
      "Map(1) { 'notes.txt' => 2024-05-01T00:00:00.000Z }",
      "{ token: 's3cret', quota: 1152921504606846976n }",
      'the value is encrypted; give the option key',
      '',
    ]);
  },
};

test.each(fs.readdirSync(examples).filter((name) => /\.[cm]?js$/.test(name)))(
  '%s',
  async (name) => {
    expect(Object.keys(checks)).toContain(name);
    const folder = projectFolder();
    await checks[name](folder, (...args) => output(folder, path.join(examples, name), ...args));
  },
);
