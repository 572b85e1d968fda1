// Loads a PostgreSQL script, and describes what SQLite has afterwards.
const { load } = require('../../support');
const describers = require('../../mysql/definitions/support');

const postgres = (text, options) => load('postgres', text, options);

module.exports = { ...describers, postgres };
