// Brings several files to the native side, and imports them in one transaction.
import { statSync } from 'node:fs';
import type { Job } from '../connection/job';
import { fieldOf, inFile } from '../errors';
import type { Format, Piece } from '../formats/format';
import { settingsOf, type PartReport, type Setting } from '../native';
import type { ImportOptions } from '../options/common';
import { toSettings } from '../options/parse';
import { decode, nativeEncoding } from './encodings';
import { inspect, packingOf, readChunks, spool } from './input';
import { guessEncoding, headOf } from './run-import';
import { declaredEncoding, markedEncoding } from './stated-encoding';

export interface Part extends Piece {
  /** For messages. */
  name: string;
  format: Format;
  /** Parsed by the format's specs. */
  options: ImportOptions;
}

/** The options that hold for the transaction, and not for one part. */
export interface Shared extends ImportOptions {
  dryRun?: boolean;
  trusted?: boolean;
}

/** A part as the native side is to read it. */
interface Prepared {
  part: Part;
  path: string;
  /** Its native name. Without one, the native side detects the encoding. */
  encoding?: string;
}

export const isScript = ({ format }: Part): boolean => format.holds === 'database';

/** csrc/job/formats.c knows a format by its first extension. */
const nativeName = ({ format }: Part): string => Object.keys(format.extensions)[0] as string;

async function unpacked(job: Job, input: Prepared): Promise<Prepared> {
  if (!(await packingOf(job, input.path))) return input;
  const [, path] = await spool(job, input.path, readChunks(job, input.path), job.scratch.newName());
  return { ...input, path };
}

async function inEncoding(job: Job, input: Prepared, label?: string): Promise<Prepared> {
  if (label === undefined) return input;
  const encoding = nativeEncoding(label);
  if (encoding !== undefined) return { ...input, encoding };
  const converted = decode(readChunks(job, input.path), label);
  const [, path] = await spool(job, input.path, converted, job.scratch.newName());
  return { ...input, path, encoding: 'utf-8' };
}

/** Goes by what the name, the options and a declaration state. */
async function asStated(job: Job, part: Part): Promise<Prepared> {
  let input: Prepared = { part, path: part.path };
  if (/\.(gz|zst)$/i.test(part.path)) input = await unpacked(job, input);
  let label = part.options.encoding;
  if (nativeName(part) === 'xml')
    label ??= declaredEncoding(await inspect(job, input.path, headOf));
  return inEncoding(job, input, label);
}

async function isAllUtf8(chunks: AsyncIterable<Buffer>): Promise<boolean> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const accepts = (chunk?: Buffer): boolean => {
    try {
      decoder.decode(chunk, { stream: chunk !== undefined });
      return true;
    } catch {
      return false;
    }
  };
  for await (const chunk of chunks) if (!accepts(chunk)) return false;
  return accepts();
}

/** Goes by the bytes, and comes to the verdict that an import of this file alone would. */
async function asFound(job: Job, stated: Prepared): Promise<Prepared> {
  const input = await unpacked(job, stated);
  if (input.encoding !== undefined || isScript(input.part)) return input;
  const head = await inspect(job, input.path, headOf);
  const marked = markedEncoding(head);
  if (marked || head.includes(0)) return inEncoding(job, input, marked);
  if (await inspect(job, input.path, isAllUtf8)) return input;
  return inEncoding(job, input, await guessEncoding(job, input.path, input.part.name));
}

function settingsOfPart({ part, path, encoding }: Prepared, isUnicodeOnly: boolean): Setting[] {
  const unicodeOnly = isUnicodeOnly && encoding === undefined && !isScript(part);
  return [
    ...settingsOf({ part: '', format: nativeName(part), path }),
    ...settingsOf({ encoding: encoding ?? '', unicodeOnly }),
    ...toSettings(part.options, part.format.importer?.specs ?? {}),
    ...(part.settings ?? []),
  ];
}

/** Whether two inputs have the same settings but for the path and the table. */
function areAlike(a: Prepared, b: Prepared): boolean {
  if (a.part.format !== b.part.format || a.encoding !== b.encoding) return false;
  if (a.part.settings || b.part.settings) return false;
  const ours = a.part.options as Record<string, unknown>;
  const theirs = b.part.options as Record<string, unknown>;
  const keys = Object.keys(ours);
  if (typeof ours.table !== 'string' || typeof theirs.table !== 'string') return false;
  if (keys.length !== Object.keys(theirs).length) return false;
  return keys.every((key) => key === 'table' || (key in theirs && ours[key] === theirs[key]));
}

/** Settings are slow to hand over, so a part that is like the last one sends only what differs. */
function settingsOfParts(inputs: readonly Prepared[], isUnicodeOnly: boolean): Setting[] {
  return inputs.flatMap((input, i) => {
    const last = inputs[i - 1];
    if (!last || !areAlike(last, input)) return settingsOfPart(input, isUnicodeOnly);
    const { table } = input.part.options as { table: string };
    return settingsOf({ part: true, path: input.path, table });
  });
}

async function attempt(
  job: Job,
  inputs: readonly Prepared[],
  { onError, dryRun = false, trusted = false }: Shared,
  isUnicodeOnly: boolean,
): Promise<PartReport[]> {
  const hasScript = inputs.some(({ part }) => isScript(part));
  await job.takeTurn();
  job.inputBytes = 0;
  job.parts = inputs.map(({ part, path }) => ({
    name: part.name,
    size: statSync(path, { throwIfNoEntry: false })?.size ?? 0,
  }));
  const { parts } = await job.start([
    ...settingsOf({ kind: 'import', skips: onError === 'skip', dryRun, trusted, hasScript }),
    ...settingsOfParts(inputs, isUnicodeOnly),
  ]);
  return parts as PartReport[];
}

/**
 * Most files are what their names say, and in Unicode, so the first attempt reads none in advance.
 * If one proves otherwise, all are examined, and the second attempt is the last.
 */
export async function runParts(
  job: Job,
  parts: readonly Part[],
  shared: Shared,
): Promise<PartReport[]> {
  const stated: Prepared[] = [];
  for (const part of parts) stated.push(await inFile(part.name, asStated(job, part)));
  try {
    return await attempt(job, stated, shared, true);
  } catch (error) {
    if (!['COMPRESSED', 'ENCODING'].includes(fieldOf(error, 'code') ?? '')) throw error;
  }
  job.parts = [];
  const found: Prepared[] = [];
  for (const input of stated) found.push(await inFile(input.part.name, asFound(job, input)));
  return attempt(job, found, shared, false);
}
