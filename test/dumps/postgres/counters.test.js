const { failureOf, rowsOf } = require('./reading');

const KEYED = 'CREATE TABLE t (id serial PRIMARY KEY, a int);';
const PLAIN = 'CREATE TABLE t (id serial, a int);';
const FILL = 'INSERT INTO t VALUES (1, 0), (2, 0);';
const FOLLOW = "SELECT setval('t_id_seq', coalesce(max(id), 0) + 1, false) FROM t;";
const ADD = 'INSERT INTO t (a) VALUES (0);';
const SELECT = 'INSERT INTO t (a) SELECT 0;';

test.each([
  [`${KEYED} ${SELECT} ${ADD}`, [1, 2]],
  [`${PLAIN} ${ADD} ${SELECT} ${ADD}`, [1, 2, 3]],
  [`${KEYED} INSERT INTO t (a) VALUES (0) ON CONFLICT (id) DO UPDATE SET a = 1; ${ADD}`, [1, 2]],
  [`${KEYED} INSERT INTO t VALUES (nextval('t_id_seq'), 0); ${SELECT}`, [1, 2]],
  [`${PLAIN} ${FILL} ${FOLLOW} ${ADD} INSERT INTO t VALUES (DEFAULT, 0);`, [1, 2, 3, 4]],
  [`${KEYED} ${FILL} ${FOLLOW} INSERT INTO t VALUES (7, 0); ${FOLLOW} ${ADD}`, [1, 2, 7, 8]],
  [`${KEYED} DELETE FROM t; ${FILL} UPDATE t SET a = id; ${FOLLOW} ${ADD}`, [1, 2, 3]],
  [`${KEYED} ${FILL} ${FOLLOW} DELETE FROM t WHERE id = 2; ${ADD}`, [1, 3]],
  [`${KEYED} ${FILL} SELECT setval('t_id_seq', 9); ${SELECT}`, [1, 2, 10]],
])("rows get the server's numbers: %s", async (script, ids) => {
  expect((await rowsOf(script, 'SELECT id FROM t ORDER BY id')).flat()).toEqual(ids);
});

test.each([
  [`${KEYED} ${FILL} ${FOLLOW} INSERT INTO t VALUES (100, 0);`, ADD],
  [`${KEYED} ${FILL} DELETE FROM t WHERE id = 2; ${FOLLOW}`, ADD],
  [`${KEYED} ${FILL} ${FOLLOW} UPDATE t SET id = id + 10;`, ADD],
  [`${PLAIN} ${FILL} ${FOLLOW} DELETE FROM t WHERE id = 2;`, ADD],
  [`${KEYED} ${ADD} TRUNCATE t RESTART IDENTITY;`, SELECT],
  [`${KEYED} INSERT INTO t VALUES (50, 0);`, SELECT],
  [`${KEYED} ${SELECT}`, "INSERT INTO t VALUES (nextval('t_id_seq'), 0);"],
])('rows that SQLite could number otherwise are refused: %s', async (before, insert) => {
  expect(await failureOf(`${before}\n${insert}`)).toEqual(['UNSUPPORTED', 2]);
});
