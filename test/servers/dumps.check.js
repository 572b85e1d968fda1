// Fills the servers with random tables, dumps them with their own programs, and compares every
// imported value with what the server says it holds.
const { inspect } = require('node:util');
const { fc, impexp, open, quote } = require('../support');
const { connect } = require('./server');

const DUMPS = Number(process.env.DUMPS ?? 20);
const ROWS = 25;
const COLUMNS_PER_TABLE = 12;
const SHOWN_FAULTS = 10;
const NAMES = ['c', 'Mixed Case ', 'select', 'a"b', "it's", 'a`b', 'a.b', 'a;--'];
const { seed } = fc.readConfigureGlobal();

/** One choice from each list, merged. */
const settingsOf = (choices) =>
  fc.tuple(...choices.map((list) => fc.constantFrom(...list))).map((chosen) => ({
    ...Object.assign({}, ...chosen),
    flags: chosen.flatMap(({ flags = [] }) => flags),
    env: Object.assign({}, ...chosen.map(({ env }) => env)),
  }));

function tableOf(types) {
  const columns = types.map((type, i) =>
    fc
      .record({ stem: fc.constantFrom(...NAMES), isRequired: fc.boolean() })
      .map(({ stem, isRequired }) => ({ ...type, name: quote(stem + i), isRequired })),
  );
  return fc.tuple(...columns).chain((chosen) => {
    const row = chosen.map(({ literal, isRequired }) =>
      isRequired ? literal : fc.option(literal, { nil: 'NULL' }),
    );
    return fc.record({
      columns: fc.constant(chosen),
      hasKey: fc.boolean(),
      rows: fc.array(fc.tuple(...row), { minLength: ROWS, maxLength: ROWS }),
    });
  });
}

/** Tables that together have a column of every type. */
const tablesOf = (types) =>
  fc.shuffledSubarray(types, { minLength: types.length }).chain((shuffled) => {
    const tables = [];
    for (let i = 0; i < shuffled.length; i += COLUMNS_PER_TABLE)
      tables.push(tableOf(shuffled.slice(i, i + COLUMNS_PER_TABLE)));
    return fc.tuple(...tables);
  });

function fillSql(name, { columns, hasKey, rows }, key) {
  const definitions = columns.map((c) => `${c.name} ${c.type} ${c.isRequired ? 'NOT ' : ''}NULL`);
  return `CREATE TABLE ${name} (id ${hasKey ? key : 'INT'}, ${definitions});
    INSERT INTO ${name} VALUES ${rows.map((row, i) => `(${i + 1}, ${row})`)}`;
}

describe.each(['postgres', 'mysql'])('%s', (dialect) => {
  const { choices, columns: usualTypes, hex, key, setup } = require(`./columns/${dialect}`);

  function faultsOf(c, server, name, columns, settings) {
    const hexes = columns.map(
      (column) => `coalesce(${hex(column.read(column.name, settings))}, '-')`,
    );
    const held = server.query(`SELECT ${hexes} FROM ${name} ORDER BY id`);
    const select = `SELECT ${columns.map((column) => column.name)} FROM ${name} ORDER BY id`;
    const arrived = c.db.prepare(select).raw().safeIntegers().all();
    expect([held.length, arrived.length]).toEqual([ROWS, ROWS]);
    return arrived.flatMap((row, i) =>
      columns.flatMap(({ type, kind }, j) => {
        const bytes = held[i][j] === '-' ? null : Buffer.from(held[i][j], 'hex');
        const isRight = bytes === null || row[j] === null ? bytes === row[j] : kind(row[j], bytes);
        return isRight ? [] : `${type}: ${inspect(bytes?.toString())} became ${inspect(row[j])}`;
      }),
    );
  }

  const cases = fc
    .sample(fc.noBias(settingsOf(choices)), DUMPS)
    .map((settings, i) => [
      i,
      [...Object.values(settings.env), ...settings.flags].join(' '),
      settings,
    ]);

  test.each(cases)('every value of dump %d arrives: %s', async (number, _, settings) => {
    const random = { seed: seed * DUMPS + number, numRuns: 1 };
    const [tables] = fc.sample(fc.noBias(tablesOf(settings.columns ?? usualTypes)), random);
    const server = connect(dialect);
    server.query([setup, ...tables.map((table, i) => fillSql(`t${i}`, table, key))].join(';\n'));

    const c = await open('', { driver: 'better-sqlite3' });
    await impexp.importSql(c.db, server.dump(settings.flags, settings.env));
    const faults = tables.flatMap(({ columns }, i) =>
      faultsOf(c, server, `t${i}`, columns, settings),
    );
    expect(faults.slice(0, SHOWN_FAULTS)).toEqual([]);
    expect(await c.rows('PRAGMA integrity_check')).toEqual([['ok']]);
  });
});
