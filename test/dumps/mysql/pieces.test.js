// A dump that comes in any pieces, is cut off anywhere, or is damaged. These tests drive the reader
// itself, so that it meets every split and each run is quick.
const { Catalog } = require('../../../dist/dumps/catalog');
const { createMysql } = require('../../../dist/dumps/mysql');
const { fc, impexp } = require('../../support');
const { faultOf, loadPieces, raw } = require('./support');

const SEED = 20;
const HEADER = '-- MySQL dump 10.13  Distrib 8.4.2\n';
const PREAMBLE = `/*!40014 SET @OLD_UNIQUE_CHECKS=@@UNIQUE_CHECKS, UNIQUE_CHECKS=0 */;
/*!40111 SET @OLD_SQL_NOTES=@@SQL_NOTES, SQL_NOTES=0 */;
`;
const BODY = `CREATE TABLE \`t\` (id int AUTO_INCREMENT PRIMARY KEY, s text, b blob, d decimal(5,2));
LOCK TABLES t WRITE;
INSERT INTO \`t\` VALUES (1,'a\\';''\n\xc3\xa9',_binary '\xff\\0',-1.5),
(NULL,'x' "y",0x00ff,1e1) /* ; */ , (7,N'duplicate',X'01',NULL);
INSERT INTO \`t\` VALUES (8,'',b'1',.5);
INSERT INTO \`t\` VALUES (8,'',NULL,1) ON DUPLICATE KEY UPDATE d = 2;
UNLOCK TABLES; # ;
DELIMITER ;;
/*!50003 CREATE*/ /*!50003 TRIGGER g BEFORE INSERT ON t FOR EACH ROW BEGIN SET @a = 1; END */;;
DELIMITER ;
SET NAMES sjis; INSERT t (s) VALUES ('\x95\x5c'); SET NAMES utf8;
`;
const RESTORE = '/*!40111 SET SQL_NOTES=@OLD_SQL_NOTES */;';
const DUMP = `${HEADER}${PREAMBLE}${BODY}${RESTORE}\n-- Dump completed`;

/** Everything that the reader puts out for these pieces. A row has the layout of output.ts. */
function translate(pieces) {
  const events = [];
  const rows = {
    bytes: Buffer.allocUnsafe(40_000),
    size: 0,
    reserve() {},
    beginRow(target, line) {
      rows.size = rows.bytes.write(`${line} ${target.columns.length} `);
    },
    add(value) {
      const tag = { string: 1, object: 2, bigint: 3, number: 3 }[typeof value];
      rows.bytes[rows.size++] = value === null ? 0 : tag;
      if (value === null) return;
      const bytes = Buffer.from(tag === 2 ? value : String(value));
      rows.size = rows.bytes.writeUInt32LE(bytes.length, rows.size);
      rows.size += bytes.copy(rows.bytes, rows.size);
    },
    endRow: () => events.push(rows.bytes.toString('latin1', 0, rows.size)),
  };
  const session = {
    catalog: new Catalog('mysql'),
    output: { rows, statement: (sql, _, line) => events.push([sql, line]) },
    warn: (...warning) => events.push(warning),
    reject(error) {
      throw error;
    },
  };
  session.dialect = createMysql(session);
  let held = Buffer.alloc(0);
  for (const piece of pieces) {
    held = Buffer.concat([held, piece]);
    held = held.subarray(session.dialect.reader.read(held, false));
  }
  session.dialect.reader.read(held, true);
  return events;
}

function outcome(pieces) {
  try {
    return translate(pieces);
  } catch (error) {
    if (!(error instanceof impexp.ImpexpError)) throw error;
    return { code: error.code, line: error.line };
  }
}

function split(bytes, places) {
  const cuts = [0, ...places.toSorted((a, b) => a - b), bytes.length];
  return cuts.slice(1).map((end, index) => bytes.subarray(cuts[index], end));
}

const everyPlace = (text) => Array.from(text, (_, at) => at);
const PLACES = fc.array(fc.nat(DUMP.length), { maxLength: 30 });

test('a dump that comes byte by byte gives its rows', async () => {
  const { c } = await loadPieces(split(raw(DUMP), everyPlace(DUMP)));
  expect(await c.rows('SELECT id, s, hex(b), d FROM t')).toEqual([
    [1, "a';'\né", 'FF00', -1.5],
    [2, 'xy', '00FF', 10],
    [7, 'duplicate', '01', null],
    [8, '', '01', 2],
    [9, '表', '', null],
  ]);
});

test('any split gives the same', () => {
  const bytes = raw(DUMP);
  const whole = translate([bytes]);
  expect(translate(split(bytes, everyPlace(DUMP)))).toEqual(whole);
  const isSame = (places) => void expect(translate(split(bytes, places))).toEqual(whole);
  fc.assert(fc.property(PLACES, isSame), { seed: SEED, numRuns: 60 });
});

test('a damaged dump is read or refused, and alike in any pieces', () => {
  const damage = fc.tuple(
    fc.nat(DUMP.length - 1),
    fc.constantFrom(...raw('\'"`\\();,.@#*/- \n0\0\xff')),
  );
  const isSame = (damages, places) => {
    const bytes = raw(DUMP);
    for (const [at, byte] of damages) bytes[at] = byte;
    const [whole, pieces] = [outcome([bytes]), outcome(split(bytes, places))];
    expect(pieces.code ? pieces : pieces.length).toEqual(whole.code ? whole : whole.length);
  };
  fc.assert(fc.property(fc.array(damage, { minLength: 1, maxLength: 3 }), PLACES, isSame), {
    seed: SEED,
    numRuns: 200,
  });
});

const PHPMYADMIN = `-- phpMyAdmin SQL Dump\n-- version 5.2.1
/*!40101 SET @OLD_COLLATION_CONNECTION=@@COLLATION_CONNECTION */;`;
const ADMINER = '-- Adminer 4.8.1 MySQL 8.0.30 dump\n';

test.each([
  ['mysqldump', '-- MySQL dump 10.13', DUMP],
  ['mysqldump --skip-comments', '/*!40014', `${PREAMBLE}${BODY}${RESTORE}`],
  [
    'phpMyAdmin',
    PHPMYADMIN,
    `${PHPMYADMIN}\nSTART TRANSACTION;${BODY}COMMIT;\n/*!40101 SET COLLATION_CONNECTION=@OLD_COLLATION_CONNECTION */;`,
  ],
  ['Adminer', ADMINER, `${ADMINER}${BODY}-- 2024-01-02 03:04:05`],
])('a dump of %s that is cut at any byte after its start is TRUNCATED', (_, start, dump) => {
  const codeAt = (end) => outcome([raw(dump.slice(0, end))]).code;
  const missed = everyPlace(dump).filter(
    (end) => end >= start.length && codeAt(end) !== 'TRUNCATED',
  );
  expect([codeAt(dump.length), missed]).toEqual([undefined, []]);
});

test('rows alone are TRUNCATED without their semicolon', async () => {
  const script =
    '/*!40101 SET NAMES utf8 */; CREATE TABLE t (v int);\nINSERT INTO `t` VALUES (1),(2)';
  expect(await faultOf(script)).toEqual(['TRUNCATED', 2]);
});

test('of joined dumps, each must be whole', async () => {
  const [first, second] = ['a', 'b'].map((name) => `${HEADER}CREATE TABLE ${name} (v int);\n`);
  const end = '-- Dump completed\n';
  expect(await faultOf(first + end + second + end)).toBe('no fault');
  expect(await faultOf(first + second + end)).toEqual(['TRUNCATED', 3]);
});
