// Prints what the ICU that this process finds gives for the queries on standard input.
const fs = require('node:fs');
const Database = require('better-sqlite3');
const { icuVersion, load } = require('../..');

const db = new Database(':memory:');
const answer = ([sql, ...params]) =>
  db
    .prepare(sql)
    .pluck()
    .all(...params);

load(db, { unicode: true })
  .then(() => ({ answers: JSON.parse(fs.readFileSync(0, 'utf8')).map(answer) }))
  .catch(({ code, message }) => ({ code, message }))
  .then((result) => console.log(JSON.stringify({ version: icuVersion(), ...result })));
