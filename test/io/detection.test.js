const { Readable } = require('node:stream');
const { gzipSync } = require('node:zlib');
const iconv = require('iconv-lite');
const { failure, impexp, open } = require('../support');

async function imported(from, call = impexp.importCsv, options = {}) {
  const c = await open();
  const { warnings, bytes } = await call(c.db, from, { table: 't', ...options });
  const values = (await c.rows('SELECT v FROM t')).flat();
  return { values, warnings: warnings.map(({ message }) => message), bytes };
}
const csv = (values) => `v\n${values.join('\n')}\n`;
const guessed = (name) => [`the input was read as ${name}; the option encoding overrides this`];
const RUSSIAN = ['Иван Петров', 'Москва', 'Ольга'];

test.each([
  ...['windows-1251', 'koi8-r', 'cp866', 'iso-8859-5'].map((name) => [name, RUSSIAN.join()]),
  ['windows-1251', 'ИВАНОВ ИВАН,МОСКВА,ОПЛАТА'],
  ['windows-1251', 'Київ,Львів,Олексій'],
  ['shift_jis', '山田太郎,東京,りんご'],
  ['shift_jis', 'ﾔﾏﾀﾞ ﾀﾛｳ,ｽｽﾞｷ ﾊﾅｺ,振込'],
  ['euc-jp', '山田太郎,東京,りんご'],
  ['gb18030', '张三,北京,李四,上海'],
  ['big5', '陳大文,台北,高雄'],
  ['cp949', '김철수,서울,부산'],
  ['windows-1253', 'Γιώργος,Αθήνα,Μαρία'],
  ['windows-1255', 'דוד כהן,ירושלים,חיפה'],
  ['windows-1256', 'محمد,القاهرة,الرياض'],
  ['windows-874', 'สมชาย,กรุงเทพมหานคร,เชียงใหม่'],
  ['windows-1254', 'Ayşe Yılmaz,İstanbul,Muğla'],
  ['windows-1250', 'Łódź,Wałęsa,Gdańsk'],
  ['iso-8859-2', 'Łódź,Śląsk,Książka,Dąbrowa'],
  ['windows-1250', 'Jiří Dvořák,Plzeň,České Budějovice'],
  ['windows-1250', 'Győr,Petőfi Sándor,Hódmezővásárhely'],
  ['windows-1250', 'Petrović,Kovačić,Čakovec'],
  ['macintosh', 'Müller,Besançon,Genève,Málaga'],
])('a small file in %s arrives right: %s', async (name, list) => {
  const values = list.split(',');
  expect(await imported(iconv.encode(csv(values), name))).toMatchObject({
    values,
    warnings: guessed(name),
  });
});

test.each([
  'café',
  'Søren,Michèle,José,Bjørn,Hélène',
  'città,più,è,così,perché',
  'Dependència,València,informació,comissió,està',
  'Chèc,Eslovèn,Polonés,Armèni,Guaraní,Irlandés',
  'Bokèo,Dibër,Lezhë',
  'Guðrún,Þór,Sigurður,Ýr',
  'Tõnu,Jõgeva,Põlva,Võru',
  'São João,Camões,maçã,Irmã',
  'äöü,ÄÖÜ,ß',
  'áéíóú,ñ',
  'àéîõü',
  'æøå,ÆØÅ',
  '£5m,€€€€,½ cup,20°C,5 m³,µg,±2x,••••',
  'don’t,“so”,a–b,…',
])('Western text stays as it is: %s', async (list) => {
  const values = list.split(',');
  expect(await imported(iconv.encode(csv(values), 'cp1252'))).toMatchObject({
    values,
    warnings: guessed('Windows-1252'),
  });
});

test.each([
  ['bytes', (bytes) => bytes],
  ['gzip', gzipSync],
  ['a stream', (bytes) => Readable.from([bytes.subarray(0, -5), bytes.subarray(-5)])],
  ['a stream of gzip', (bytes) => Readable.from([gzipSync(bytes)])],
])('the last rows of %s decide the encoding', async (_, wrap) => {
  const values = [...Array(3000).fill('x'.repeat(200)), ...RUSSIAN];
  const bytes = iconv.encode(csv(values), 'koi8-r');
  expect(await imported(wrap(bytes))).toEqual({
    values,
    warnings: guessed('koi8-r'),
    bytes: bytes.length,
  });
});

test('a first attempt leaves no rows in an existing table', async () => {
  const c = await open('CREATE TABLE t (v TEXT)');
  const values = [...Array(30000).fill('x'.repeat(20)), ...RUSSIAN];
  await impexp.importCsv(c.db, iconv.encode(csv(values), 'cp866'), { table: 't' });
  expect((await c.rows('SELECT v FROM t')).flat()).toEqual(values);
});

test('JSON is detected too, though a second byte be a backslash', async () => {
  const values = ['ソフトの表', '東京の予定表'];
  const bytes = iconv.encode(JSON.stringify(values.map((v) => ({ v }))), 'shift_jis');
  expect((await imported(bytes, impexp.importJson)).values).toEqual(values);
});

test.each(['utf-32le', 'utf-32be'])('a byte order mark tells %s', async (name) => {
  const bytes = iconv.encode(csv(RUSSIAN), name, { addBOM: true });
  expect(await imported(bytes)).toMatchObject({ values: RUSSIAN, warnings: [] });
});

test('the option turns detection off', async () => {
  const bytes = iconv.encode(csv(['Москва']), 'cp1251');
  expect(await imported(bytes, impexp.importCsv, { encoding: 'windows-1252' })).toMatchObject({
    values: ['Ìîñêâà'],
    warnings: [],
  });
});

test.each(['Москва', '東京都', 'Größe é'])(
  'UTF-8 with any one bad byte is refused: %s',
  async (v) => {
    for (let at = 0; at < Buffer.byteLength(v); at++) {
      const bytes = Buffer.from(csv([v]));
      bytes['v\n'.length + at] = 0xff;
      await expect(imported(bytes)).rejects.toMatchObject(
        failure('ENCODING', /not valid UTF-8/, 2),
      );
    }
  },
);

describe('XML', () => {
  const xml = (head) => `${head}<t>${RUSSIAN.map((v) => `<r><v>${v}</v></r>`).join('')}</t>`;
  const declaration = (name) => `<?xml version="1.0" encoding="${name}"?>`;

  test.each([
    ['koi8-r', declaration('KOI8-R')],
    ['utf-8', declaration('UTF-16')],
    ['utf-8', `\ufeff${declaration('windows-1251')}`],
    ['utf-16be', declaration('UTF-16')],
  ])('in %s needs no guess after %s', async (name, head) => {
    const bytes = iconv.encode(xml(head), name);
    for (const from of [bytes, gzipSync(bytes), Readable.from([bytes])])
      expect(await imported(from, impexp.importXml)).toMatchObject({
        values: RUSSIAN,
        warnings: [],
      });
  });

  test.each(['', '<?xml version="1.0"?>'])('in Windows-1251 is detected after %j', async (head) => {
    const bytes = iconv.encode(xml(head), 'windows-1251');
    for (const from of [bytes, gzipSync(bytes), Readable.from([bytes])])
      expect(await imported(from, impexp.importXml)).toMatchObject({
        values: RUSSIAN,
        warnings: expect.arrayContaining(guessed('windows-1251')),
      });
  });
});
