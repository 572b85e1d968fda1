// Exports a fresh database for another server.
const { collector, impexp, open } = require('../../support');

async function dumped(sql, dialect, options) {
  const out = collector();
  const result = await impexp.exportSql((await open(sql)).db, out, { dialect, ...options });
  const warnings = result.warnings.map(({ code, message }) => `${code}: ${message}`);
  return { ...result, warnings, script: out.bytes().toString() };
}

module.exports = { dumped };
