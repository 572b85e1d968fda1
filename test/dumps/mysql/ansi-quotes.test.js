// What mysqldump writes with --compact --compatible=ansi, which sets no sql_mode.
const { load } = require('../support');

test.each([
  '',
  'CREATE DATABASE /*!32312 IF NOT EXISTS*/ "shop";\nUSE "shop";\n',
  'DROP TABLE IF EXISTS "t";\n',
])('names in double quotes are known by their place (%#)', async (start) => {
  const { c } = await load(
    'mysql',
    `${start}CREATE TABLE "t" ("a""b" text); INSERT INTO "t" ("a""b") VALUES ('it\\'s');`,
  );
  expect(await c.all('SELECT * FROM t')).toEqual([{ 'a"b': "it's" }]);
});
