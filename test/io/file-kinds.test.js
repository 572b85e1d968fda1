const { failure, impexp, open } = require('../support');

async function importBytes(text) {
  const c = await open();
  await impexp.importCsv(c.db, Buffer.from(text, 'latin1'), { table: 't', delimiter: ',' });
  return c.rows('SELECT * FROM t');
}

test.each([
  ['multipart', '--x1\r\nContent-Disposition: form-data; name="f"\r\n\r\na\r\n1\r\n--x1--\r\n'],
  ['multipart', '--x1\ncontent-type: text/csv\ncontent-disposition: form-data\n\na\n'],
  ['bzip2', 'BZh91AY&SY\x01\x02'],
  ['tar', `${'a.csv'.padEnd(257, '\0')}ustar\x0000`],
  ['tar', `${'a.csv'.padEnd(257, '\0')}ustar  \0`],
  ['7z', "7z\xbc\xaf'\x1c\0\x04"],
  ['RAR', 'Rar!\x1a\x07\0'],
  ['PDF', '%PDF-1.7\n%\xe2\xe3\n'],
  ['Parquet', 'PAR1\x15\x04'],
  ['PNG', '\x89PNG\r\n\x1a\n'],
  ['JPEG', '\xff\xd8\xff\xe0'],
  ['GIF', 'GIF89a\x01\0\x01\0'],
  ['TIFF', 'II*\0\x08\0'],
  ['WebP', 'RIFF\x10\0\0\0WEBPVP8 '],
])('says that the input is %s', async (kind, text) => {
  await expect(importBytes(text)).rejects.toMatchObject(failure('WRONG_FORMAT', new RegExp(kind)));
});

test.each([
  'BZh9',
  'PAR1',
  'Rar!',
  'GIF89a',
  '%PDF-share',
  'RIFF',
  'PGDMP',
  'SQLite format 3',
  '--x1',
  `${'x'.repeat(256)}mustard`,
])('reads a text that starts with %s', async (name) => {
  expect(await importBytes(`${name},b\n1,2\n`)).toEqual([[1, 2]]);
});
