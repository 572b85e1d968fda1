// A fresh database on one of the servers that scripts/test-servers.js started.
const { execFileSync, spawnSync } = require('node:child_process');
const { randomBytes } = require('node:crypto');
const { collector, impexp, open, quote } = require('../support');

const clients = JSON.parse(process.env.CLIENTS);
const dumpers = JSON.parse(process.env.DUMPERS);
const literal = (text) => `'${text.replaceAll("'", "''")}'`;

const servers = {
  postgres: {
    first: 'postgres',
    use: (name) => ['-d', name, '-F', '\t'],
    preamble: "SET client_encoding = 'UTF8'; SET TIME ZONE 'UTC';",
    schema: "'public'",
    hex: (sql, isBinary) => `encode(${isBinary ? sql : `convert_to(${sql}::text, 'UTF8')`}, 'hex')`,
  },
  mysql: {
    first: 'mysql',
    use: (name) => [name],
    preamble:
      "SET NAMES utf8mb4; SET sql_mode = 'ANSI_QUOTES,NO_BACKSLASH_ESCAPES,STRICT_ALL_TABLES';",
    schema: 'database()',
    hex: (sql, isBinary) => `hex(${isBinary ? sql : `CAST(${sql} AS CHAR)`})`,
  },
};

function connect(dialect) {
  const server = servers[dialect];
  const [command, ...args] = clients[dialect];
  const send = (database, input) => {
    const ran = spawnSync(command, [...args, ...server.use(database)], {
      input,
      maxBuffer: 1 << 30,
    });
    if (ran.status !== 0) throw new Error(String(ran.stderr));
    return String(ran.stdout);
  };
  const name = `test_${randomBytes(6).toString('hex')}`;
  send(server.first, `CREATE DATABASE ${name};`);

  const query = (sql) =>
    send(name, `${server.preamble}\n${sql};`)
      .split('\n')
      .slice(0, -1)
      .map((line) => line.split('\t'));

  /** The database as the server's own program dumps it. */
  function dump(flags, env) {
    const [program, ...common] = dumpers[dialect];
    const options = { env: { ...process.env, ...env }, maxBuffer: 1 << 30, stdio: 'pipe' };
    return execFileSync(program, [...common, ...flags, name], options);
  }

  let lastScript;

  /** A new connection that has imported the script which the server got last. */
  async function importedBack() {
    const c = await open('', { driver: 'better-sqlite3' });
    await impexp.importSql(c.db, lastScript);
    return c;
  }

  /** Dumps the connection and loads the script, unedited. Resolves to the warnings. */
  async function receive(c, options) {
    const script = collector();
    const { warnings } = await impexp.exportSql(c.db, script, { dialect, ...options });
    lastScript = script.bytes();
    send(name, lastScript);
    return warnings;
  }

  const types = (table) =>
    query(`SELECT data_type FROM information_schema.columns WHERE table_schema = ${server.schema}
      AND table_name = ${literal(table)} ORDER BY ordinal_position`).flat();

  /** Every value, as a Buffer or null. */
  function values(table, columns, isBinary) {
    const list = columns.map(
      (column, i) => `coalesce(${server.hex(quote(column), isBinary[i])}, '-')`,
    );
    return query(`SELECT ${list} FROM ${quote(table)}`).map((row) =>
      row.map((hex) => (hex === '-' ? null : Buffer.from(hex, 'hex'))),
    );
  }

  return { dump, importedBack, query, receive, types, values };
}

const isBinary = (type) => /bytea|blob|binary/.test(type);

// A number's exact digits, from any of its spellings.
function digits(text) {
  const [, sign, whole, fraction = '', exponent = 0] =
    /^(-?)(\d+)(?:\.(\d+))?(?:e([-+]?\d+))?$/.exec(text) ?? [];
  if (whole === undefined) return String(Number(text));
  const significant = (whole + fraction).replace(/^0+/, '');
  const trimmed = significant.replace(/0+$/, '');
  const power = Number(exponent) - fraction.length + significant.length - trimmed.length;
  return trimmed ? `${sign}${trimmed}e${power}` : '0';
}

/** One spelling for a value that a column of the server's `type` holds, on either side. */
function canonical(value, type) {
  if (value === null) return null;
  const text = String(value);
  if (/bool/.test(type)) return text === '1' || text === 'true';
  if (/double/.test(type))
    return typeof value === 'bigint' ? digits(text) : digits(String(Number(text)));
  if (/int|numeric|decimal/.test(type))
    return digits(/^-?\d+(\.0*)?$/.test(text) ? text : String(Number(text)));
  if (/date|time/.test(type)) {
    const [, date = '', clock = '00:00', seconds = '0'] =
      /^(\d{4}-\d\d-\d\d)?[ T]?(\d\d:\d\d)?(?::([\d.]+))? ?(?:Z|\+00|\+00:00)?$/.exec(text);
    return `${date} ${clock} ${Number(seconds)}`;
  }
  // A double among text is spelled as SQLite's own exports spell it.
  const spelled = Number.isInteger(value) ? `${value}.0` : text;
  return (Buffer.isBuffer(value) ? value : Buffer.from(spelled)).toString('hex');
}

/** Expects every row of every table of a better-sqlite3 connection on the server. */
function expectSameRows(c, server) {
  const tables = c.db
    .prepare("SELECT name FROM pragma_table_list WHERE type = 'table' AND name NOT GLOB 'sqlite_*'")
    .pluck()
    .all();
  expect(tables).not.toEqual([]);
  for (const table of tables) {
    const select = c.db
      .prepare(`SELECT * FROM ${quote(table)}`)
      .raw()
      .safeIntegers();
    const types = server.types(table);
    const names = select.columns().map((column) => column.name);
    const sorted = (rows) =>
      rows.map((row) => JSON.stringify(row.map((value, i) => canonical(value, types[i])))).sort();
    expect([table, sorted(server.values(table, names, types.map(isBinary)))]).toEqual([
      table,
      sorted(select.all()),
    ]);
  }
}

module.exports = { connect, digits, expectSameRows };
