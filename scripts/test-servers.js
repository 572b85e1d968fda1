// Moves data to and from throwaway PostgreSQL and MariaDB servers on loopback. Arguments name more
// SQLite files to move and compare.
const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');
const { setTimeout } = require('node:timers/promises');
const { run } = require('./tools');

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'sqlite-impexp-servers-'));
/** @type {import('node:child_process').ChildProcess[]} */
const servers = [];

// Debian keeps the servers' programs off the PATH.
const debian = '/usr/lib/postgresql';
const versions = fs.existsSync(debian) ? fs.readdirSync(debian) : [];
const bins = [...versions.map((version) => `${debian}/${version}/bin`), '/usr/sbin'];
process.env.PATH = [process.env.PATH, ...bins].join(path.delimiter);

// Neither server runs as root.
const NOBODY = 65534;
const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;
if (user) fs.chownSync(folder, user.uid, user.gid);

/** @returns {Promise<number>} */
async function freePort() {
  const probe = net.createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = /** @type {net.AddressInfo} */ (probe.address());
  await once(probe.close(), 'close');
  return port;
}

/**
 * Prepares and starts a server, and waits until its client gets an answer.
 * @param {Record<'prepare' | 'serve' | 'client' | 'ping', string[]>} commands
 * @returns {Promise<string[]>} The client's command.
 */
async function start({ prepare, serve, client, ping }) {
  run(prepare[0], prepare.slice(1), { ...user, cwd: folder, stdio: 'pipe' });
  const logFile = path.join(folder, `${serve[0]}.log`);
  const log = fs.openSync(logFile, 'w');
  const server = spawn(serve[0], serve.slice(1), {
    ...user,
    cwd: folder,
    stdio: ['ignore', log, log],
  });
  servers.push(server);
  for (let tries = 0; tries < 300 && server.exitCode === null; tries++) {
    if (spawnSync(client[0], [...client.slice(1), ...ping]).status === 0) return client;
    await setTimeout(200);
  }
  throw new Error(`${serve[0]} did not start:\n${fs.readFileSync(logFile, 'utf8')}`);
}

/** @type {(port: number) => Promise<string[]>} */
const startPostgres = (port) =>
  start({
    prepare: 'initdb -D pg -U test -A trust -E UTF8 --locale=C --no-sync'.split(' '),
    serve: ['postgres', ...`-D pg -F -h 127.0.0.1 -p ${port} -k`.split(' '), folder],
    client: `psql -X -q -A -t -v ON_ERROR_STOP=1 -h 127.0.0.1 -p ${port} -U test`.split(' '),
    ping: ['-d', 'postgres', '-c', 'SELECT 1'],
  });

/** @type {(port: number) => Promise<string[]>} */
function startMariadb(port) {
  const own = ['--no-defaults', `--datadir=${folder}/maria`];
  return start({
    prepare: ['mariadb-install-db', ...own, '--auth-root-authentication-method=normal'],
    serve: [
      'mariadbd',
      ...own,
      '--bind-address=127.0.0.1',
      `--port=${port}`,
      `--socket=${folder}/socket`,
    ],
    client: `mariadb --no-defaults -N -B -h 127.0.0.1 -P ${port} -u root`.split(' '),
    ping: ['-e', 'SELECT 1'],
  });
}

/** @returns {Promise<void>} */
async function main() {
  try {
    const postgresPort = await freePort();
    const postgres = await startPostgres(postgresPort);
    const mysqlPort = await freePort();
    const clients = { postgres, mysql: await startMariadb(mysqlPort) };
    const dumpers = {
      postgres: `pg_dump -h 127.0.0.1 -p ${postgresPort} -U test`.split(' '),
      mysql: `mariadb-dump --no-defaults -h 127.0.0.1 -P ${mysqlPort} -u root`.split(' '),
    };
    const sources = process.argv.slice(2).map((file) => path.resolve(file));
    run(process.execPath, [require.resolve('jest/bin/jest'), '--testMatch', '**/*.check.js'], {
      env: {
        ...process.env,
        CLIENTS: JSON.stringify(clients),
        DUMPERS: JSON.stringify(dumpers),
        SOURCES: JSON.stringify(sources),
      },
    });
  } finally {
    for (const server of servers) if (server.kill('SIGQUIT')) await once(server, 'exit');
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

main().catch((/** @type {Error} */ error) => {
  console.error(error.message);
  process.exitCode = 1;
});
