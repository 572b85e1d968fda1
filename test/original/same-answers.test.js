// Results recorded from the original extensions, version 0.9998.
const fs = require('node:fs');
const { loaded, read, tempFile } = require('../support');

describe.each(['impexp', 'blobtoxy'])('%s answers as the original', (extension) => {
  test.each(require(`../fixtures/${extension}-recorded.json`))(
    '$name',
    async ({ setup, query, input, rows, file }) => {
      const path = tempFile('file.txt', input ?? undefined);
      const c = await loaded(setup);
      expect(await c.rows(query.replaceAll('$FILE', path))).toEqual(rows);
      expect(fs.existsSync(path) ? read(path) : null).toBe(file);
    },
  );
});
