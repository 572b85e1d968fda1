// Finds and opens the native file.
import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join, resolve, toNamespacedPath } from 'node:path';
import { ImpexpError, messageOf } from './errors';
import type { Addon, Binary } from './native';
import { Scratch } from './connection/scratch';

const OVERRIDE = 'SQLITE_IMPEXP_BINARY';
const BUILT = 'impexp.node';
// In a bundle, the folders that we look in are the application's, and may hold other addons.
const OURS = /^(sqlite-)?impexp\.(\w+\.)*node$/;
const GLIBC_FILE = /\/libc(\.so\.6|-2\.[\d.]+so)/;
let primary: Binary | undefined;

function open(path: string): Binary {
  const module = { exports: {} as Partial<Addon> };
  process.dlopen(module, toNamespacedPath(path));
  if (!module.exports.Job) throw new Error('it is not the sqlite-impexp addon');
  return { path, addon: module.exports as Addon };
}

/** SQLite opens the file itself, and cannot look inside an Electron archive. */
const unpacked = (path: string): string => path.replace(/^(.*\.asar)(?=[\\/]|$)/s, '$1.unpacked');

/** A source build comes first, so that an old prebuild cannot hide it. */
function candidates(attempts: string[]): string[] {
  if (typeof __dirname !== 'string') {
    attempts.push("nothing, since a bundled ES module does not know the package's folder");
    return [];
  }
  const root = unpacked(join(__dirname, '..'));
  const folder = join(root, 'prebuilds', `${process.platform}-${process.arch}`);
  const names = (existsSync(folder) ? readdirSync(folder) : []).filter((name) => OURS.test(name));
  if (names.length === 0) attempts.push(`${folder}: no prebuilt binary`);
  // The other libc's file comes last: musl may load one made for glibc, which it only half fits.
  const tag = `.${process.env.LIBC || libc()}.`;
  const fitting = names.filter((name) => name.includes(tag));
  const prebuilds = [...new Set([...fitting, ...names])].map((name) => join(folder, name));
  const built = join(root, 'build', 'Release', BUILT);
  return process.env.PREBUILDS_ONLY ? prebuilds : [built, ...prebuilds];
}

function glibcVersion(): string | undefined {
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  return header.glibcVersionRuntime;
}

/** Asks what this process has loaded, since a distribution's name does not tell. */
function libc(): 'glibc' | 'musl' | undefined {
  if (process.platform !== 'linux') return undefined;
  try {
    return GLIBC_FILE.test(readFileSync('/proc/self/maps', 'latin1')) ? 'glibc' : 'musl';
  } catch {
    return glibcVersion() ? 'glibc' : 'musl'; // Slower, but it needs no /proc.
  }
}

function describePlatform(): string {
  const library = libc() === 'glibc' ? `glibc ${glibcVersion()}` : libc();
  const machine = `${process.platform}-${process.arch}${library ? ` with ${library}` : ''}`;
  return `${machine}, Node ${process.versions.node}`;
}

function find(): Binary {
  const attempts: string[] = [];
  const override = process.env[OVERRIDE];
  let brokenBuild: string | undefined;
  for (const path of override ? [resolve(override)] : candidates(attempts)) {
    try {
      const binary = open(path);
      if (brokenBuild) process.emitWarning(`using ${path}, since ${brokenBuild}`, 'ImpexpWarning');
      return binary;
    } catch (error) {
      const exists = existsSync(path);
      attempts.push(
        `${path}: ${exists ? messageOf(error).replace(`${path}: `, '') : 'no such file'}`,
      );
      if (exists && basename(path) === BUILT) brokenBuild = `${path} does not load`;
    }
  }
  const fixes = override
    ? [`correct or unset ${OVERRIDE}`]
    : [
        'build it from source, with a C++ compiler and Python: npm rebuild sqlite-impexp --ignore-scripts=false',
        'in a bundle, mark sqlite-impexp as external; in Electron, unpack it from the archive',
        `or set ${OVERRIDE} to the path of the binary`,
      ];
  const list = (items: string[]): string => items.map((item) => `\n  - ${item}`).join('');
  throw new ImpexpError(
    'LOAD_FAILED',
    `cannot load the sqlite-impexp binary on ${describePlatform()}\nTried:${list(attempts)}\nTo fix it:${list(fixes)}`,
  );
}

export const primaryBinary = (): Binary => (primary ??= find());

/** The same code as a separate image, for another SQLite library. The file goes at exit. */
export function copyBinary(): Binary {
  const { path } = primaryBinary();
  try {
    const copy = new Scratch().file(basename(path));
    copyFileSync(path, copy);
    return open(copy);
  } catch (cause) {
    const problem = 'a second SQLite library needs its own copy of the binary';
    const fix = 'set TMPDIR to a folder from which programs may run';
    throw new ImpexpError('LOAD_FAILED', `${problem}: ${messageOf(cause)}; ${fix}`, { cause });
  }
}

/**
 * The file to give any other host's `load_extension`, the sqlite3 shell and Python included.
 *
 * @example
 * execFileSync('sqlite3', ['app.db', `.load ${extensionPath()}`, "SELECT export_sql('app.sql')"]);
 */
export const extensionPath = (): string => primaryBinary().path;
