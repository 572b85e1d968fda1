// Asks a real server the questions, and keeps its answers for answers.test.js. It drops the tables
// t and u and the type mood, so give it a database of its own:
//
//   node record.js postgres psql -d scratch
//   node record.js mysql mysql scratch
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { questionsOf } = require('./questions');

const CLIENTS = {
  postgres: {
    flags: ['-qA', '-F\t', '-Pnull=NULL', '-Pfooter=off', '-vON_ERROR_STOP=1'],
    session: "SET timezone = 'UTC';",
    start: `SET client_min_messages = error; SET timezone = 'UTC';
      DROP TABLE IF EXISTS t, u; DROP TYPE IF EXISTS mood;`,
  },
  mysql: {
    flags: ['--batch', '--raw', '--default-character-set=utf8mb4'],
    start: 'DROP TABLE IF EXISTS t, u;',
  },
};

const [dialect, program, ...args] = process.argv.slice(2);
const { flags, start, session = '' } = CLIENTS[dialect];
const { setup, questions } = questionsOf(dialect);

function ask(input) {
  const output = execFileSync(program, [...args, ...flags], { input, encoding: 'utf8' });
  return output.split('\n').slice(0, -1);
}

ask(start + setup);
const entries = questions.map(({ text, change, query }) => {
  const answer = ask(`${change ? start + setup + change : session}${query};`);
  return `${JSON.stringify(text)}: ${JSON.stringify(answer)}`;
});
const file = path.join(__dirname, `../../fixtures/${dialect}-answers.json`);
fs.writeFileSync(file, `{\n${entries.join(',\n')}\n}\n`);
