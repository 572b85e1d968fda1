const fc = require('fast-check');
const { impexp } = require('../../../support');
const { mysql } = require('./support');

const WORDS =
  `CREATE DATABASE d CHARSET latin1 ; CREATE SEQUENCE s START WITH 2 ; DO SETVAL ( s , 9 , 0 ) ;
  CREATE TABLE t ( a int unsigned AUTO_INCREMENT KEY , b enum ( 'x' , 'y' ) NOT NULL ,
  c decimal ( 5 , 2 ) DEFAULT - 1 CHECK ( c < 9 ) , d varchar ( 9 ) BINARY UNIQUE , e int AS ( c + 1 ) ,
  f int DEFAULT nextval ( s ) , KEY k ( d ( 2 ) DESC ) , CONSTRAINT r FOREIGN KEY ( f ) REFERENCES t ( a ) )
  AUTO_INCREMENT = 5 PARTITION BY HASH ( a ) ; CREATE TABLE u LIKE t ; INSERT INTO t ( f ) VALUES ( NULL ) ;
  ALTER TABLE u DROP e , CHANGE c g float FIRST , ALTER b SET DEFAULT 'y' , DROP INDEX k , RENAME TO w ;
  CREATE DEFINER = x VIEW v ( n ) AS SELECT a FROM t ; CREATE INDEX i ON t ( c ) ;
  CREATE TRIGGER g AFTER INSERT ON t FOR EACH ROW DO 1 ; GRANT ALL ON t TO x ; DROP TABLE w ;`.split(
    /\s+/,
  );

const place = fc.nat(WORDS.length - 1);
const edit = fc.tuple(place, fc.nat(2), fc.option(fc.constantFrom(...WORDS), { nil: '', freq: 2 }));

test('the script that is mangled below is a sound one', async () => {
  const { c } = await mysql(WORDS.join(' '));
  expect(await c.rows('SELECT * FROM v')).toEqual([[5]]);
});

test('mangled definitions load, or fail with an ImpexpError', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 2 }), async (edits) => {
      const words = [...WORDS];
      for (const [at, count, word] of edits) words.splice(at, count, word);
      await mysql(words.join(' ')).catch((error) =>
        expect(error).toBeInstanceOf(impexp.ImpexpError),
      );
    }),
  );
});
