// Tests the binaries that ship for other platforms, in emulators and in hosts without Node.
// Usage: npm run test:cross [-- TARGET...]. docs/platforms.md lists the Debian packages that it needs.
const hosts = require('./cross-hosts');
const { testInShell } = require('./cross-shell');
const { prebuildPath, TARGETS } = require('./prebuild');
const { prebuildAll } = require('./prebuild-all');
const { faultOf } = require('./stamps');
const { run } = require('./tools');

const DRIVER = 'node:sqlite';
const NODE_ENV = {
  DRIVERS: DRIVER,
  SIDE_DRIVER: DRIVER,
  PREBUILDS_ONLY: '1',
  NODE_NO_WARNINGS: '1',
};

/** @type {(name: string) => string} */
const binaryOf = (name) => prebuildPath(TARGETS[name]);

/**
 * Prints a part's output in one piece, since the targets run side by side.
 * @param {string} title
 * @param {() => Promise<string>} part
 * @returns {Promise<void>}
 */
async function report(title, part) {
  const started = Date.now();
  const output = await part().catch((/** @type {Error} */ error) => {
    process.exitCode = 1;
    return `${error.message}\nFAILED\n`;
  });
  console.log(`${title} (${Math.round((Date.now() - started) / 1000)} s)\n${output}`);
}

/**
 * @param {string} name
 * @param {hosts.Host} node
 * @param {string[]} shards The parts of the suite, which run side by side.
 * @returns {Promise<void>}
 */
async function testInNode(name, node, shards) {
  const host = { ...node, env: { ...node.env, ...NODE_ENV } };
  // The smoke test also shows that the binary which loads is the one that ships.
  await report(`${name}: smoke test`, () =>
    hosts.runIn(host, ['test/package/smoke.js', DRIVER, binaryOf(name)]),
  );
  const suites = shards.map((shard) =>
    report(`${name}: conformance suite ${shard}`, () =>
      hosts.runIn(host, ['test/support/plain-runner.js', 'test/conformance', shard]),
    ),
  );
  await Promise.all(suites);
}

/** @type {(name: string, build: () => Promise<hosts.Host>) => Promise<void>} */
const testShell = (name, build) =>
  report(`${name}: sqlite3 shell`, async () => testInShell(await build(), binaryOf(name)));

/** @type {Record<string, (name: string) => Promise<void>>} */
const tests = {
  'linux-arm64': (name) => testInNode(name, hosts.arm64Node(), ['1/2', '2/2']),
  'linux-x64-musl': (name) => testShell(name, hosts.muslShell),
  async 'win32-x64'(name) {
    try {
      await hosts.startWine();
      await testInNode(name, hosts.renamedWindowsNode(), ['1/1']);
      await testShell(name, hosts.windowsShell);
    } finally {
      hosts.stopWine();
    }
  },
};

async function main() {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(tests);
  const unknown = names.find((name) => !Object.hasOwn(tests, name));
  if (unknown) throw new Error(`expected one of ${Object.keys(tests).join(', ')}, got ${unknown}`);
  run('npx', ['tsc']);
  const stale = names.filter((name) => faultOf(binaryOf(name), 'zig'));
  if (stale.length > 0) await prebuildAll(stale);
  await Promise.all(names.map((name) => tests[name](name)));
}

main();
