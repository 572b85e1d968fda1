// The built binary's SQL functions, with every arity and storage class, on each driver's SQLite.
// test/c/arity.c tries many more combinations, under the sanitizers.
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { childScript, drivers } = require('../support');

/** In a child process, because any value may be taken for the name of a file in its folder. */
function callAll(driver) {
  const script = childScript(`
    const c = connect(${JSON.stringify(driver)});
    const list = () => c.rows('SELECT DISTINCT name, narg FROM pragma_function_list ORDER BY 1, 2');
    const builtIn = (await list()).map(String);
    await impexp.load(c.db);
    await c.exec('CREATE TABLE t(a); INSERT INTO t VALUES(1)');
    const outcomes = {};
    for (const [name, arity] of (await list()).filter((row) => !builtIn.includes(String(row))))
      for (let count = 0; count <= (arity < 0 ? 10 : arity + 1); count++)
        for (const value of ['NULL', '2', '1.5', "'char'", "x'4142'"]) {
          const call = name + '(' + Array(count).fill(value) + ')';
          outcomes[call] = await c.value('SELECT typeof(' + call + ') FROM t').catch((error) => ({
            code: error.errcode === 1 ? 'SQLITE_ERROR' : error.code,
            message: error.message.replace(/^SQLITE_ERROR: /, ''),
          }));
        }
    await c.close();
    console.log(JSON.stringify(outcomes));`);
  return JSON.parse(execFileSync(process.execPath, [script], { cwd: path.dirname(script) }));
}

test('every call gives a value or a SQL error with a message, and the same on every driver', () => {
  const [outcomes, ...others] = drivers.map(callAll);
  expect(outcomes).toMatchObject({
    'quote_sql(1.5)': 'real',
    "base64(x'4142')": 'text',
    'svg_path_from_blob()': { message: 'need at least 1 argument' },
  });
  const isOdd = ([, { code, message }]) =>
    message !== undefined && (code !== 'SQLITE_ERROR' || !message);
  expect(Object.entries(outcomes).filter(isOdd)).toEqual([]);
  for (const other of others) expect(other).toEqual(outcomes);
});
