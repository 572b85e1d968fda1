// What people and other programs than mysqldump write. The rows are those that MySQL 8 ends with.
const { load } = require('../support');
const { faultOf, rowsOf } = require('./support');

const TABLE = 'CREATE TABLE t (v int);\n';
const ROW = 'INSERT t VALUES (1);\n';
const COUNTED = 'CREATE TABLE t (v int AUTO_INCREMENT PRIMARY KEY, u int UNIQUE);\n';
const LOOSE = 'CREATE TRIGGER g BEFORE UPDATE ON t FOR EACH ROW IF 1 THEN DO 1; DO 2; END IF';
const altered = (type, value, newType) =>
  `CREATE TABLE t (v ${type}); INSERT t VALUES (${value}); ALTER TABLE t MODIFY v ${newType};`;

test.each([
  [
    'rows after a body',
    `${TABLE}DELIMITER //\nCREATE PROCEDURE p() BEGIN DO 1; END; ${ROW}//`,
    [1],
  ],
  [
    'a delimiter that is never used',
    `${TABLE}DELIMITER //\nCREATE PROCEDURE p() SELECT 1; ${ROW}`,
    [1],
  ],
  [
    'columns named begin and end in a body',
    `${TABLE}DELIMITER //\nCREATE PROCEDURE p() BEGIN SELECT begin, end FROM x; ${ROW} END; ${ROW}//`,
    [1],
  ],
  ['a body without BEGIN', `${TABLE}DELIMITER //\n${LOOSE};//${ROW}`, [1]],
  [
    'an account, which shows no ANSI quotes',
    `DROP USER IF EXISTS 'a'@'b'; CREATE TABLE t (v text); INSERT t VALUES ("x");`,
    ['x'],
  ],
  ['two variables in one SET', `${TABLE}SET @a=1; SET @a=2, @b=@a; INSERT t VALUES (@b);`, [1]],
  [
    'ids after an ignored row',
    `${COUNTED}INSERT t (u) VALUES (1); INSERT IGNORE t (u) VALUES (1),(2),(3); INSERT t (u) VALUES (4);`,
    [1, 2, 3, 5],
  ],
  [
    'a counter that is set back after a DELETE',
    `${COUNTED}INSERT t (u) VALUES (1),(2),(3); DELETE FROM t WHERE u > 1;
     ALTER TABLE t AUTO_INCREMENT=1; INSERT t (u) VALUES (4),(5);`,
    [1, 2, 3],
  ],
  [
    'ids after an UPDATE',
    `${COUNTED}INSERT t (u) VALUES (1); UPDATE t SET v=5; INSERT t (u) VALUES (2);`,
    [5, 6],
  ],
  ['empty ids', `SET sql_mode=''; ${COUNTED}INSERT t VALUES ('', ''), ('', 1);`, [1, 2]],
  ['an empty date', "SET sql_mode=''; CREATE TABLE t (v date); INSERT t SET v='';", ['0000-00-00']],
  ['halves', 'CREATE TABLE t (v double(5,2)); INSERT t VALUES (0.125), (0.375);', [0.12, 0.38]],
  [
    'a foreign key that MyISAM ignores',
    `CREATE TABLE p (v int PRIMARY KEY); CREATE TABLE t (v int) ENGINE=MyISAM;
     ALTER TABLE t ADD FOREIGN KEY (v) REFERENCES p (v) ON DELETE CASCADE; ${ROW} DELETE FROM p;`,
    [1],
  ],
  ['CHAR to VARCHAR', altered('char(5)', "'ab '", 'varchar(9)'), ['ab']],
  ['a wider DECIMAL', altered('decimal(5,2)', '1.239', 'decimal(9,3)'), [1.24]],
  ['INT to DECIMAL', altered('int', '5', 'decimal(9,2)'), [5]],
])('a script with %s gives the rows that the server has', async (_, script, values) => {
  expect(await rowsOf(script, 'SELECT v FROM t ORDER BY v')).toEqual(values.map((v) => [v]));
});

test.each([
  ['rows after a body whose end is unsure', `${TABLE}DELIMITER //\n${LOOSE}; ${ROW}//`, 3],
  ['fewer decimals after rows', altered('decimal(5,2)', '1.25', 'decimal(9,1)'), 1],
  [
    'ids that count within groups',
    'CREATE TABLE t (g int, v int AUTO_INCREMENT, PRIMARY KEY (g, v));\nINSERT t (g) VALUES (1);',
    2,
  ],
])('a script with %s is refused', async (_, script, line) => {
  expect(await faultOf(script)).toEqual(['UNSUPPORTED', line]);
});

const saving = (...names) =>
  names.map((name) => `/*!40101 SET @OLD_${name}=@@${name} */;`).join('');

test.each([
  ['mariadb-dump without definitions, or Sequel Ace', saving('FOREIGN_KEY_CHECKS'), 'SQL_NOTES'],
  ['a newer mariadb-dump', saving('UNIQUE_CHECKS'), 'NOTE_VERBOSITY'],
  ['HeidiSQL', '-- HeidiSQL Version:   9.3.0.4991\n', 'CHARACTER_SET_CLIENT'],
])('a dump of %s is whole only with its last lines', async (_, start, setting) => {
  const cut = `${start}${saving(setting)}${TABLE}${ROW}`;
  expect(await faultOf(cut)).toEqual(['TRUNCATED', cut.split('\n').length]);
  expect(await rowsOf(`${cut}/*!40101 SET ${setting}=@OLD_${setting} */;`)).toEqual([[1]]);
});

test('a table that phpMyAdmin could not read is named in a warning', async () => {
  const fault = '-- Error reading data for table shop.t: #1064 - You have an error';
  const { warnings } = await load('mysql', `-- phpMyAdmin SQL Dump\n${TABLE}${fault}\n`);
  expect(warnings).toMatchObject([
    { code: 'OBJECT_LEFT_OUT', line: 3, message: expect.stringContaining('of shop.t, because') },
  ]);
});
