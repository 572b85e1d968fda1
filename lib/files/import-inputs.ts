// From the paths that the caller names to the files to import: looks into folders and zips.
import { readdirSync, statSync, type Dirent, type Stats } from 'node:fs';
import { posix } from 'node:path';
import type { Job } from '../connection/job';
import { fieldOf, ImpexpError, inFile, streamError } from '../errors';
import { formatOf } from '../formats';
import { inspect, peek, readChunks, spool } from '../io/input';
import { prefixOf } from './export-names';
import {
  kindOfContent,
  kindOfName,
  SNAPSHOT,
  stemOf,
  TELLING_BYTES,
  WORKBOOK,
  ZIP,
} from './import-kinds';
import { isZip } from './signatures';
import type { UnpackLimit } from './unpack-limit';
import { Zip } from './zip';

export interface NamedPath {
  /** As the caller wrote it. */
  name: string;
  path: string;
}

export interface Input extends NamedPath {
  /** A format's extension, or SNAPSHOT. */
  kind: string;
  /** The file's own name without its extensions. */
  stem: string;
  /** Whether it was found in a folder or a zip. */
  isMember: boolean;
}

export interface Search {
  job: Job;
  limit: UnpackLimit;
  /** The kind that the option `format` gives. */
  kind?: string;
}

/** Hidden files, and what macOS, Windows and Office leave beside a user's own. */
const CLUTTER =
  /(^|\/)(\.(?!\.?\/)|~\$[^/]*\.(xl|doc|ppt)\w*$|__MACOSX(\/|$)|(Thumbs\.db|desktop\.ini)$)/i;
/** By these entries, an Office or OpenDocument file tells that it is more than a zip. */
const DOCUMENT_MARKS = ['[Content_Types].xml', 'META-INF/manifest.xml'];

/** 2.sql comes before 10.sql. */
const byName = (): ((a: NamedThing, b: NamedThing) => number) => {
  const collator = new Intl.Collator('en', { numeric: true });
  return (a, b) => collator.compare(a.name, b.name);
};

interface NamedThing {
  name: string;
}

function passOver(job: Job, file: string, reason: string): void {
  job.warnings.push({ code: 'FILE_IGNORED', message: `not imported, because ${reason}`, file });
}

function statOf({ name, path }: NamedPath): Stats {
  try {
    return statSync(path);
  } catch (cause) {
    throw streamError(`read ${name}`, cause);
  }
}

function isSameFormat(kind: string | undefined, other: string): boolean {
  if (kind === undefined || [kind, other].some((k) => k === SNAPSHOT || k === ZIP))
    return kind === other;
  return formatOf(kind) === formatOf(other);
}

/** Those files of a folder or a zip that are to be imported, in order, each with its kind. */
function choose<Member extends NamedThing>(
  { job, kind: wanted }: Search,
  members: readonly Member[],
): (Member & { kind: string })[] {
  const hasNamesakes =
    wanted !== undefined && members.some(({ name }) => isSameFormat(kindOfName(name), wanted));
  function reasonAgainst(kind?: string): string | undefined {
    if (kind === ZIP) return 'a zip is opened only where it is named';
    if (wanted === undefined)
      return kind ? undefined : 'its name tells no format; the option format gives one';
    const isWanted = hasNamesakes ? isSameFormat(kind, wanted) : kind === undefined;
    return isWanted ? undefined : `the option format is ${wanted}`;
  }
  return [...members].sort(byName()).flatMap((member) => {
    const kind = kindOfName(member.name);
    const reason = reasonAgainst(kind);
    if (!reason) return [{ ...member, kind: (wanted ?? kind) as string }];
    passOver(job, member.name, reason);
    return [];
  });
}

/** Such a file must not be opened here: closing it would release SQLite's locks. */
const isOpenDatabase = (job: Job, path: string): Promise<boolean> =>
  job
    .start([
      ['kind', 'checkInput'],
      ['path', path],
    ])
    .then(
      () => false,
      (error: unknown) => {
        if (fieldOf(error, 'code') !== 'WRONG_FORMAT') throw error;
        return true;
      },
    );

async function inFolder(search: Search, folder: NamedPath): Promise<Input[]> {
  const { job } = search;
  let entries: Dirent[];
  try {
    entries = readdirSync(folder.path, { withFileTypes: true });
  } catch (cause) {
    throw streamError(`read ${folder.name}`, cause);
  }
  const files: NamedPath[] = [];
  const namePrefix = prefixOf(folder.name);
  const pathPrefix = prefixOf(folder.path);
  for (const entry of entries) {
    const { name } = entry;
    if (CLUTTER.test(name)) continue;
    const file = { name: namePrefix + name, path: pathPrefix + name };
    const stats = entry.isFile() ? entry : statOf(file);
    if (stats.isDirectory()) passOver(job, file.name, 'it is a folder within the folder');
    else if (!stats.isFile()) passOver(job, file.name, 'it is not a plain file');
    else if (kindOfName(name) === SNAPSHOT && (await isOpenDatabase(job, file.path)))
      passOver(job, file.name, 'it is an open database');
    else files.push(file);
  }
  return choose(search, files).map((file) => ({
    ...file,
    stem: stemOf(file.name),
    isMember: true,
  }));
}

function inZip(search: Search, archive: NamedPath): Promise<Input[]> {
  const { job, limit } = search;
  return Zip.using(archive.path, limit, async (zip) => {
    if (zip.entries.some(({ name }) => DOCUMENT_MARKS.includes(name))) {
      if (search.kind === undefined)
        return [{ ...archive, kind: WORKBOOK, stem: stemOf(archive.name), isMember: false }];
      throw new ImpexpError(
        'WRONG_FORMAT',
        `it is an office document, not ${search.kind}; a workbook has the format xlsx`,
      );
    }
    const members = zip.entries
      .filter(({ name }) => !name.endsWith('/') && !CLUTTER.test(name))
      .map((entry) => ({ entry, name: `${archive.name}/${entry.name}` }));
    for (const { entry, name } of members) if (entry.isLink) passOver(job, name, 'it is a link');
    const chosen = choose(
      search,
      members.filter(({ entry }) => !entry.isLink),
    );
    zip.reserve(chosen.map(({ entry }) => entry));
    const inputs: Input[] = [];
    for (const { entry, name, kind } of chosen) {
      const path = await inFile(name, zip.unpack(job, entry));
      inputs.push({ name, path, kind, stem: stemOf(posix.basename(name)), isMember: true });
    }
    return inputs;
  });
}

async function kindOfFile({ job, kind }: Search, { name, path }: NamedPath): Promise<string> {
  const named = kindOfName(name);
  if (named && named !== ZIP) return kind ?? named;
  if (await isOpenDatabase(job, path)) return kind ?? SNAPSHOT;
  const [head] = await inspect(job, path, (chunks) => peek(chunks, TELLING_BYTES));
  if (kind === undefined) return named ?? kindOfContent(head.subarray(0, TELLING_BYTES));
  // The format is then that of the zip's files, unless it is itself one that comes zipped.
  const holdsParts = kind !== SNAPSHOT && formatOf(kind).importer?.expand !== undefined;
  return isZip(head) && !holdsParts ? ZIP : kind;
}

async function atPath(search: Search, given: NamedPath): Promise<Input[]> {
  const { job } = search;
  const stats = statOf(given);
  if (stats.isDirectory()) return inFolder(search, given);
  let { path } = given;
  // A pipe can be read only once.
  if (!stats.isFile())
    [, path] = await spool(job, path, readChunks(job, path), job.scratch.newName());
  const file = { name: given.name, path };
  const kind = await inFile(file.name, kindOfFile(search, file));
  if (kind === ZIP) return inFile(file.name, inZip(search, file));
  return [{ ...file, kind, stem: stemOf(file.name), isMember: false }];
}

/** Each path gives at least one input. */
export async function findInputs(search: Search, paths: readonly NamedPath[]): Promise<Input[]> {
  const found: Input[][] = [];
  for (const given of paths) {
    const inputs = await atPath(search, given);
    if (inputs.length === 0)
      throw new ImpexpError(
        'WRONG_FORMAT',
        'it holds no file to import; the option format reads those whose names tell no format',
        { file: given.name },
      );
    found.push(inputs);
  }
  return found.flat();
}
