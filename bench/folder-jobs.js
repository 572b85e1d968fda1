// Many small tables to and from a folder, in one call. The shell does them in one process.
const impexp = require('..');
const { shell } = require('./peers');
const { intoTables, once, ours, shellExport, tablesOf } = require('./transfer-jobs');

/** @type {(format: string) => (x: import('./transfer-jobs').Context) => Promise<unknown>} */
const toFolder = (format) => (x) => impexp.exportFile(x.c.db, x.files, { format });

/** @type {(format: string) => import('./transfer-jobs').Job} */
const exportJob = (format) => ({
  format,
  onlyWorkload: 'tables',
  contenders: { ours: ours(once(toFolder(format))), shell: shellExport(format) },
});

/** @type {Record<string, (table: import('./transfer-jobs').Table, isNew: boolean) => string>} */
const shellImports = {
  csv: ({ file, name }, isNew) => `.import --csv ${isNew ? '' : '--skip 1'} ${file}.csv ${name}`,
  json: ({ file, name, columns }, isNew) =>
    `${isNew ? `CREATE TABLE ${name} AS` : `INSERT INTO ${name}`}
     SELECT ${columns.map((column) => `value ->> '${column}' AS ${column}`)}
     FROM json_each(CAST(readfile('${file}.json') AS TEXT));`,
};

/** @type {(format: string, isNew: boolean) => import('./transfer-jobs').Job} */
function importJob(format, isNew) {
  const prepared = isNew ? (contender) => contender : intoTables;
  const commands = (x) => tablesOf(x).map((table) => shellImports[format](table, isNew));
  return {
    format,
    onlyWorkload: 'tables',
    imports: true,
    exact: !isNew,
    writeInput: toFolder(format),
    contenders: {
      ours: prepared(ours(once((x) => impexp.importFile(x.c.db, x.files)))),
      // One transaction, as ours is.
      shell: prepared(once((x) => shell(x.database, ['BEGIN;', ...commands(x), 'COMMIT;']))),
    },
  };
}

const folderJobs = {
  'CSV folder export': exportJob('csv'),
  'CSV folder import': importJob('csv', false),
  'CSV folder import, new tables': importJob('csv', true),
  'JSON folder export': exportJob('json'),
  'JSON folder import': importJob('json', false),
  'JSON folder import, new tables': importJob('json', true),
};

module.exports = { folderJobs };
