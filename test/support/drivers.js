// Each driver behind one small promise interface. `db` is the driver's own connection.
const { promisify } = require('node:util');

function nodeSqlite3(file, { readOnly }) {
  const sqlite3 = require(process.env.SQLITE3_MODULE ?? 'sqlite3');
  const db = readOnly
    ? new sqlite3.Database(file, sqlite3.OPEN_READONLY)
    : new sqlite3.Database(file);
  const call = (method) => promisify(db[method]).bind(db);
  return { db, isSync: false, exec: call('exec'), all: call('all'), close: call('close') };
}

// better-sqlite3 keeps the error class of the first test file that loads it, and jest takes no
// instance of another file's class for an error.
async function attempt(action) {
  try {
    return action();
  } catch (error) {
    throw Object.assign(new Error(error.message), { code: error.code });
  }
}

const synchronous = (db) => ({
  db,
  isSync: true,
  exec: (sql) => attempt(() => void db.exec(sql)),
  all: (sql, ...params) => attempt(() => db.prepare(sql).all(...params)),
  close: () => attempt(() => void db.close()),
});

const openers = {
  sqlite3: nodeSqlite3,
  'better-sqlite3': (file, { readOnly = false }) =>
    synchronous(new (require('better-sqlite3'))(file, { readonly: readOnly })),
  libsql: (file) => synchronous(new (require(`${process.env.INSTALLED}/libsql`))(file)),
  'bun:sqlite'(file) {
    const c = synchronous(new (require('bun:sqlite').Database)(file));
    // Bun refuses blank SQL.
    return { ...c, exec: async (sql) => sql && c.exec(sql) };
  },
  'node:sqlite': (file, { readOnly = false, allowExtension = true }) =>
    synchronous(
      new (process.getBuiltinModule('node:sqlite').DatabaseSync)(file, {
        readOnly,
        allowExtension,
      }),
    ),
};

/** The drivers that the conformance suite runs on. */
const drivers = (process.env.DRIVERS ?? 'sqlite3,better-sqlite3').split(',');

/** For a test's side work, such as editing a schema, which a defensive driver refuses. */
const sideDriver = process.env.SIDE_DRIVER ?? 'sqlite3';

function connect(driver, file = ':memory:', options = {}) {
  const c = { file, ...openers[driver](file, options) };
  // Copied, so that they belong to the test's realm.
  const plain = (value) => (ArrayBuffer.isView(value) ? Buffer.from(value) : value);
  c.rows = async (...query) =>
    Array.from(await c.all(...query), (row) => Object.values(row).map(plain));
  c.value = async (...query) => (await c.rows(...query))[0]?.[0];
  return c;
}

module.exports = { drivers, sideDriver, connect };
