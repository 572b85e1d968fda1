const { drivers, failure, impexp, open } = require('../support');

const WINDOW = 256 * 1024;

describe.each(drivers)('%s', (driver) => {
  test('a bad byte in a skipped line, past the first window, is an error', async () => {
    const c = await open('', { driver });
    const csv = Buffer.from(`${'x'.repeat(3 * WINDOW)}\xff\na\n1\n`, 'latin1');
    await expect(
      impexp.importCsv(c.db, csv, { table: 't', skipRows: 1, encoding: 'utf-8' }),
    ).rejects.toMatchObject(failure('ENCODING', /not valid UTF-8/, 1));
  });
});
