// Exports and imports, as we and each peer do them. A contender prepares, and returns what is timed.
const fs = require('node:fs');
const path = require('node:path');
const { finished } = require('node:stream/promises');
const { stringify } = require('csv-stringify');
const impexp = require('..');
const { duckdb, floorPath, original, shell } = require('./peers');

/**
 * @typedef {import('./workloads').Workload & {
 *   c: import('./connection').Connection,
 *   database: string,
 *   files: string,
 * }} Context `c` is open on `database`; `files` is the folder to export to or import from.
 * @typedef {Context['tables'][number] & { file: string }} Table
 * @typedef {(context: Context) => Promise<() => unknown>} Contender
 * @typedef {{ format?: string, writeInput?: (x: Context) => Promise<unknown>, imports?: boolean, exact?: boolean, onlyWorkload?: string, isSmallOnly?: boolean, contenders: Record<string, Contender> }} Job
 */

/** @type {(x: Context) => Table[]} */
const tablesOf = (x) =>
  x.tables.map((table) => ({ ...table, file: path.join(x.files, table.name) }));

/** @type {(x: Context) => string} */
const dumpFile = (x) => path.join(x.files, 'dump');

/** @type {(action: (x: Context) => unknown) => Contender} */
const once = (action) => async (x) => () => action(x);

/** @type {(action: (x: Context, table: Table) => unknown) => Contender} */
const perTable = (action) =>
  once(async (x) => {
    for (const table of tablesOf(x)) await action(x, table);
  });

/** @type {(prepare: (x: Context) => unknown, contender: Contender) => Contender} */
const after = (prepare, contender) => async (x) => (await prepare(x), contender(x));

/** @type {(contender: Contender) => Contender} */
const ours = (contender) => after((x) => impexp.load(x.c.db), contender);

/**
 * The same calls, in one script, to our SQL functions and to the original's.
 * @param {(x: Context) => string[]} calls
 * @returns {{ function: Contender, original: Contender }}
 */
function sqlFunctions(calls) {
  const script = once((x) => x.c.exec(`SELECT ${calls(x).join('; SELECT ')}`));
  return {
    function: ours(script),
    original: after((x) => x.c.loadExtension(original('impexp')), script),
  };
}

/** @type {(contender: Contender) => Contender} */
const intoTables = (contender) =>
  after((x) => x.c.exec(`BEGIN; ${x.tables.map(({ sql }) => sql).join(';')}; COMMIT`), contender);

/** @type {(setup: string[], each: (table: Table) => string) => Contender} */
const shellPerTable = (setup, each) =>
  once((x) => shell(x.database, [...setup, ...tablesOf(x).map(each)]));

/** @type {(mode: string) => Contender} */
const shellExport = (mode) =>
  shellPerTable(
    ['.headers on', `.mode ${mode}`],
    (t) => `.once ${t.file}\nSELECT * FROM ${t.name};`,
  );

/** @type {(x: Context, table: Table, onRow: (row: object) => void) => Promise<void>} */
const eachRow = (x, table, onRow) =>
  new Promise((resolve, reject) =>
    x.c.db.each(
      `SELECT * FROM ${table.name}`,
      (error, row) => (error ? reject(error) : onRow(row)),
      () => resolve(),
    ),
  );

const readFloor = after(
  (x) => x.c.loadExtension(floorPath),
  once((x) =>
    x.c.exec(x.tables.map(({ name }) => `SELECT read_all('SELECT * FROM ${name}');`).join('')),
  ),
);

/**
 * The floors of an export. The one that writes learns the sizes from a run of ours beforehand.
 * @param {'Sql' | 'Csv' | 'Json' | 'Xml'} format
 * @returns {{ floor: Contender, 'writing floor': Contender }}
 */
function exportFloors(format) {
  /** @type {Contender} */
  async function writingFloor(x) {
    const files =
      format === 'Sql'
        ? [{ file: dumpFile(x), tables: x.tables, what: {} }]
        : tablesOf(x).map((t) => ({ file: t.file, tables: [t], what: { table: t.name } }));
    const calls = [];
    for (const { file, tables, what } of files) {
      const { rows, bytes } = await impexp[`export${format}`](x.c.db, file, what);
      fs.rmSync(file);
      const queries = tables.map(({ name }) => `SELECT * FROM ${name};`).join('');
      calls.push(`SELECT read_and_write('${queries}', '${file}', ${rows}, ${bytes});`);
    }
    await x.c.loadExtension(floorPath);
    return () => x.c.exec(calls.join(''));
  }
  return { floor: readFloor, 'writing floor': writingFloor };
}

// Naming the columns keeps SQLite from copying whole records, which no importer could.
/** @type {(create: boolean) => Contender} */
const insertFloor = (create) =>
  after(
    (x) => x.c.exec(`ATTACH '${x.source}' AS source; SELECT * FROM source.sqlite_schema`),
    once((x) => {
      const copies = x.tables.map(
        ({ name, sql, columns }) =>
          `${create ? sql : ''}; INSERT INTO main.${name} SELECT ${columns} FROM source.${name};`,
      );
      return x.c.exec(`BEGIN; ${copies.join('')} COMMIT`);
    }),
  );

/** @type {Contender} */
async function duckdbImport(x) {
  const duck = await duckdb(path.join(path.dirname(x.database), 'duck'));
  return async () => {
    let rows = 0n;
    for (const { name, file } of tablesOf(x))
      rows += (
        await (await duck.run(`CREATE TABLE ${name} AS FROM read_csv('${file}')`)).getRows()
      )[0][0];
    await duck.run('CHECKPOINT');
    return { rowsElsewhere: Number(rows) };
  };
}

/** @type {Contender} */
async function duckdbExport(x) {
  const duck = await duckdb(':memory:');
  for (const { name, file } of tablesOf(x)) {
    await impexp.exportCsv(x.c.db, file, { table: name });
    await duck.run(`CREATE TABLE ${name} AS FROM read_csv('${file}')`);
    fs.rmSync(file);
  }
  return perTable((_, { name, file }) => duck.run(`COPY ${name} TO '${file}' (FORMAT csv)`))(x);
}

/**
 * Our side of a format: to and from files, and streams.
 * @param {'Sql' | 'Csv' | 'Json' | 'Xml'} format
 * @param {'export' | 'import'} verb
 * @returns {{ ours: Contender, stream: Contender }}
 */
function ourSides(format, verb) {
  /** @type {(wrap: (file: string) => unknown) => Contender} */
  const through = (wrap) =>
    ours(
      format === 'Sql'
        ? once((x) => impexp[verb + format](x.c.db, wrap(dumpFile(x))))
        : perTable((x, t) => impexp[verb + format](x.c.db, wrap(t.file), { table: t.name })),
    );
  const stream = verb === 'export' ? fs.createWriteStream : fs.createReadStream;
  return { ours: through((file) => file), stream: through((file) => stream(file)) };
}

/** @type {(format: 'Csv' | 'Json' | 'Xml') => Record<string, Contender>} */
const ourImports = (format) =>
  Object.fromEntries(
    Object.entries(ourSides(format, 'import')).map(([name, side]) => [name, intoTables(side)]),
  );

/**
 * Our script for a server has the extended INSERTs of mysqldump, or the COPY of pg_dump.
 * @type {(dialect: 'mysql' | 'postgres') => Job}
 */
const serverRestore = (dialect) => ({
  format: 'Sql',
  imports: true,
  exact: true,
  writeInput: (x) => impexp.exportSql(x.c.db, dumpFile(x), { dialect }),
  contenders: ourSides('Sql', 'import'),
});

/** @type {Record<string, Job>} */
const transferJobs = {
  'SQL dump': {
    format: 'Sql',
    contenders: {
      ...ourSides('Sql', 'export'),
      ...exportFloors('Sql'),
      ...sqlFunctions((x) => [`export_sql('${dumpFile(x)}')`]),
      shell: once((x) => shell(x.database, [`.once ${dumpFile(x)}`, '.dump'])),
    },
  },
  'SQL restore': {
    format: 'Sql',
    imports: true,
    exact: true,
    contenders: {
      ...ourSides('Sql', 'import'),
      floor: insertFloor(true),
      ...sqlFunctions((x) => [`import_sql('${dumpFile(x)}')`]),
      shell: once((x) => shell(x.database, [`.read ${dumpFile(x)}`])),
      JavaScript: once((x) => x.c.exec(fs.readFileSync(dumpFile(x), 'utf8'))),
    },
  },
  'MySQL restore': serverRestore('mysql'),
  'PostgreSQL restore': serverRestore('postgres'),
  'CSV export': {
    format: 'Csv',
    contenders: {
      ...ourSides('Csv', 'export'),
      ...exportFloors('Csv'),
      ...sqlFunctions((x) =>
        tablesOf(x).map((t) => `export_csv('${t.file}', 1, NULL, '${t.name}', NULL)`),
      ),
      shell: shellExport('csv'),
      JavaScript: perTable(async (x, table) => {
        const csv = stringify({ header: true });
        const out = csv.pipe(fs.createWriteStream(table.file));
        await eachRow(x, table, (row) => csv.write(row));
        csv.end();
        await finished(out);
      }),
      DuckDB: duckdbExport,
    },
  },
  'CSV import': {
    format: 'Csv',
    imports: true,
    exact: true,
    contenders: {
      ...ourImports('Csv'),
      floor: intoTables(insertFloor(false)),
      shell: intoTables(shellPerTable([], (t) => `.import --csv --skip 1 ${t.file} ${t.name}`)),
      DuckDB: duckdbImport,
    },
  },
  'CSV import, new table': {
    format: 'Csv',
    imports: true,
    contenders: {
      ours: ourSides('Csv', 'import').ours,
      floor: insertFloor(true),
      shell: shellPerTable([], (t) => `.import --csv ${t.file} ${t.name}`),
      DuckDB: duckdbImport,
    },
  },
  'JSON export': {
    format: 'Json',
    contenders: {
      ...ourSides('Json', 'export'),
      ...exportFloors('Json'),
      ...sqlFunctions((x) =>
        tablesOf(x).map((t) => `export_json('${t.file}', 'SELECT * FROM ${t.name}')`),
      ),
      shell: shellExport('json'),
    },
  },
  'JSON import': {
    format: 'Json',
    imports: true,
    exact: true,
    contenders: { ...ourImports('Json'), floor: intoTables(insertFloor(false)) },
  },
  'XML export': {
    format: 'Xml',
    contenders: {
      ...ourSides('Xml', 'export'),
      ...exportFloors('Xml'),
      ...sqlFunctions((x) =>
        tablesOf(x).map((t) => `export_xml('${t.file}', 0, 1, 'rows', 'row', '${t.name}', NULL)`),
      ),
    },
  },
  'XML import': {
    format: 'Xml',
    imports: true,
    exact: true,
    contenders: { ...ourImports('Xml'), floor: intoTables(insertFloor(false)) },
  },
};

module.exports = { intoTables, shellExport, tablesOf, after, once, ours, transferJobs };
