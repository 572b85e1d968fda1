// Imports several files, some of which may be a server's scripts. Scripts that follow each other
// are translated as one, since the tables of the first give meaning to the rows of the next.
import { statSync } from 'node:fs';
import type { Job } from '../connection/job';
import { ImpexpError, reasonOf } from '../errors';
import { isScript, runParts, type Part, type Shared } from '../io/run-parts';
import type { PartReport } from '../native';
import type { Connection, Warning } from '../types';
import type { Verdict } from './detect';
import { runAsEither, type Translated } from './either';
import { DOUBT, examine, serverAtFailure } from './examine';
import { translator } from './import-script';
import type { DialectName } from './model';
import { explainRefusal } from './refusal';
import type { Translation } from './translation';

/** Scripts of one server. Its `first` stands for all of them in the native job. */
interface Group {
  first: Part;
  parts: Part[];
  dialect: DialectName;
  translation?: Translation;
}

type Verdicts = Map<Part, Verdict>;

const NO_REPORT: PartReport = { rows: 0, bytes: 0, created: false, columns: [], preview: [] };

/** A script without signs belongs with the last that has some, or else with the first. */
function groupsOf(verdicts: Verdicts): Group[] {
  const groups: Group[] = [];
  let current = [...verdicts.values()].find(({ dialect }) => dialect)?.dialect ?? 'sqlite';
  let group: Group | undefined;
  for (const [part, { dialect = current }] of verdicts) {
    if (dialect !== current) group = undefined;
    current = dialect;
    if (dialect === 'sqlite') continue;
    if (group) group.parts.push(part);
    else groups.push((group = { first: part, parts: [part], dialect }));
  }
  return groups;
}

/** The file and its own line, for a line of the group. Without one, the file that is being read. */
function placeIn({ parts, translation }: Group, line?: number): Pick<Warning, 'file' | 'line'> {
  const starts = translation?.starts ?? [];
  const index = Math.max(
    0,
    starts.findLastIndex(({ lines }) => line === undefined || lines < line),
  );
  const file = parts[index]?.name;
  return line === undefined ? { file } : { file, line: line - (starts[index]?.lines ?? 0) };
}

function placeError(group: Group | undefined, error: unknown): unknown {
  if (!group || !(error instanceof ImpexpError)) return error;
  const { code, line, sqliteCode, cause } = error;
  return new ImpexpError(code, reasonOf(error), { ...placeIn(group, line), sqliteCode, cause });
}

/** Returns the part that the native side runs. */
async function translate(
  db: Connection,
  job: Job,
  group: Group,
  canStartOver = true,
): Promise<Part> {
  const { first, parts, dialect } = group;
  const translation = new (translator().Translation)(job, dialect, first.options, canStartOver);
  group.translation = translation;
  const paths = parts.map(({ path }) => path);
  const files = await translation.run(db, paths).catch((error: unknown) => {
    if (translation.mayHaveGuessedWrong) return undefined;
    throw placeError(group, error);
  });
  if (!files) return translate(db, job, group, false);
  const { rows, plan } = files;
  const options = { ...first.options, encoding: 'utf-8' };
  return { ...first, path: rows, options, settings: [['plan', plan]] };
}

/** The native side has only a total, so rows that it passed over are missed from the first file. */
function shareRows({ parts, translation }: Group, reports: Map<Part, PartReport>): void {
  const { starts, output } = translation as Translation;
  let left = reports.get(parts[0] as Part)?.rows ?? 0;
  let end = output.rowCount;
  for (const [index, part] of [...parts.entries()].reverse()) {
    const start = starts[index]?.rows ?? 0;
    const rows = index === 0 ? left : Math.min(left, end - start);
    reports.set(part, { ...NO_REPORT, rows });
    left -= rows;
    end = start;
  }
}

async function runGroups(
  job: Job,
  parts: readonly Part[],
  shared: Shared,
  groups: readonly Group[],
  standIns: ReadonlyMap<Part, Part>,
): Promise<PartReport[]> {
  for (const { first, translation } of groups)
    for (const warning of translation?.warnings ?? [])
      job.warnings.push({ ...warning, file: first.name });
  const merged = new Set(groups.flatMap((group) => group.parts.slice(1)));
  const kept = parts.filter((part) => !merged.has(part));
  const groupOf = (file?: string): Group | undefined =>
    groups.find(({ first }) => first.name === file);

  const running = kept.map((part) => standIns.get(part) ?? part);
  const results = await runParts(job, running, shared).catch((error: unknown) => {
    throw placeError(groupOf((error as ImpexpError | undefined)?.file), explainRefusal(error));
  });
  for (const warning of job.warnings) {
    const group = groupOf(warning.file);
    if (group) Object.assign(warning, placeIn(group, warning.line));
  }
  const reports = new Map(kept.map((part, index) => [part, results[index] as PartReport]));
  for (const group of groups) shareRows(group, reports);
  // The result counts the bytes of the files that were given, and not of their translations.
  job.parts = parts.map(({ name, path }) => ({
    name,
    size: statSync(path, { throwIfNoEntry: false })?.size ?? 0,
  }));
  return parts.map((part) => reports.get(part) as PartReport);
}

/** As runParts. */
export async function runWithScripts(
  db: Connection,
  job: Job,
  parts: readonly Part[],
  shared: Shared,
): Promise<PartReport[]> {
  const verdicts: Verdicts = new Map();
  const translateAll = async (): Promise<Translated<PartReport[]>> => {
    const groups = groupsOf(verdicts);
    const standIns = new Map<Part, Part>();
    for (const group of groups) standIns.set(group.first, await translate(db, job, group));
    const translations = groups.map(({ translation }) => translation as Translation);
    return { translations, run: () => runGroups(job, parts, shared, groups, standIns) };
  };
  for (const part of parts.filter(isScript))
    verdicts.set(part, await examine(job, part.path, part.options));
  const forServers = [...verdicts.values()].filter(
    ({ dialect = 'sqlite' }) => dialect !== 'sqlite',
  );
  if (forServers.some(({ mayBeSqlite }) => !mayBeSqlite)) return (await translateAll()).run();
  if (forServers[0])
    return runAsEither(job, {
      dialect: forServers[0].dialect as DialectName,
      translate: translateAll,
      runAsSqlite: () => runParts(job, parts, shared),
    });
  try {
    const reports = await runParts(job, parts, shared);
    for (const [{ name }, { hasMysqlValues }] of verdicts)
      if (hasMysqlValues) job.warnings.push({ ...DOUBT, file: name });
    return reports;
  } catch (error) {
    const file = (error as ImpexpError | undefined)?.file;
    const part = [...verdicts.keys()].find(({ name }) => name === file);
    if (!part || verdicts.get(part)?.dialect) throw error;
    const dialect = await serverAtFailure(job, part.path, error, part.options.encoding);
    if (!dialect) throw error;
    verdicts.set(part, { dialect });
    return (await translateAll()).run();
  }
}
