// An export to a workbook. The rows go to temporary files first, because a sheet states its size
// and widths before them. So the connection is read at full speed, and a sheet past Excel's limits
// fails before the destination has a byte.
import { createWriteStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline, type Writable } from 'node:stream';
import type { Job } from '../connection/job';
import { streamError } from '../errors';
import { stageSeries, type ChosenTable } from '../files/export-tables';
import {
  checkDeflateLevel,
  compressionOf,
  createCompressor,
  methodOf,
  type Compression,
} from '../io/compression';
import { replaceFile } from '../io/replace-file';
import { CHUNKED, mayBlock } from '../io/run-export';
import { Sink } from '../io/sink';
import type { Setting } from '../native';
import { misuse } from '../options/checks';
import type { ExportOptions } from '../options/common';
import type { Result } from '../types';
import { sheetNamesFor } from './write-names';
import { loadSheet, type Sheet } from './write-sheet';
import { zipWorkbook } from './write-zip';

export interface WorkbookPlan extends ExportOptions {
  /** With neither `table` nor `query`, the sheets are `tables`, by default all. */
  table?: string;
  query?: string;
  tables?: readonly ChosenTable[];
  sheet?: string;
  header?: boolean;
}

interface StagedSheets {
  result: Result;
  files: { path: string; name: string }[];
}

interface Packing {
  /** Of the workbook's own zip. */
  level?: number;
  outer?: Compression;
}

const QUERY_SHEET = 'Sheet1';

function cannotSpool(cause: unknown): never {
  throw streamError('spool the export to the temporary folder', cause);
}

async function stageOne(job: Job, settings: Setting[], name: string): Promise<StagedSheets> {
  const path = job.scratch.file('rows');
  const file = await open(path, 'ax').catch(cannotSpool);
  const save = (): Promise<void> => file.appendFile(job.take()).catch(cannotSpool);
  try {
    let { state } = await job.start([...settings, ...CHUNKED]);
    for (; state === 'paused'; { state } = await job.step()) await save();
    await save();
  } finally {
    await file.close();
  }
  return { result: job.finish(), files: [{ path, name }] };
}

async function stage(job: Job, settings: Setting[], plan: WorkbookPlan): Promise<StagedSheets> {
  const { table, query, tables } = plan;
  if (table !== undefined || query !== undefined)
    return stageOne(job, settings, table ?? QUERY_SHEET);
  return stageSeries(job, { settings, tables }, dirname(job.scratch.file('0')));
}

async function nameSheets({ files, result }: StagedSheets, plan: WorkbookPlan): Promise<Sheet[]> {
  if (files.length === 0)
    throw misuse(
      'the database has no tables; give a view with the option table, or the option query',
    );
  if (files.length > 1 && plan.sheet !== undefined)
    throw misuse('the option sheet names one sheet; choose its table with the option table');
  const wanted = files.map(({ name }) => plan.sheet ?? name);
  const sheets: Sheet[] = [];
  for (const [i, name] of sheetNamesFor(wanted).entries()) {
    const message = `a sheet cannot be named ${wanted[i]} here, so it is ${name}`;
    if (name !== wanted[i]) result.warnings.push({ code: 'SHEET_RENAMED', message });
    const { path } = files[i] as { path: string };
    sheets.push(await loadSheet(path, name, plan.header !== false).catch(cannotSpool));
  }
  return sheets;
}

/** The option `level` belongs to the outermost compression. */
function packingOf(plan: WorkbookPlan, path?: string): Packing {
  if (methodOf(plan, path)) return { outer: compressionOf(plan, path) };
  checkDeflateLevel(plan.level, 'a workbook');
  return { level: plan.level };
}

/** Returns the workbook's size before any outer compression. */
async function pour(
  job: Job,
  sheets: Sheet[],
  sink: Sink,
  { level, outer }: Packing,
): Promise<number> {
  let bytes = 0;
  async function* counted(): AsyncGenerator<Buffer> {
    for await (const chunk of zipWorkbook(sheets, level)) {
      bytes += chunk.length;
      yield chunk;
    }
  }
  // A failure also destroys the last stream, which is where the loop learns of it.
  const chunks: AsyncIterable<Buffer> = outer
    ? pipeline(counted(), createCompressor(outer), () => {})
    : counted();
  try {
    for await (const chunk of chunks) await sink.write(chunk);
  } catch (error) {
    job.signal.throwIfAborted();
    throw streamError('pack the workbook', error);
  }
  await sink.finish();
  return bytes;
}

/** `to` is an absolute path or a stream, and `settings` are those of the native writer. */
export async function writeWorkbook(
  job: Job,
  to: string | Writable,
  settings: Setting[],
  plan: WorkbookPlan,
): Promise<Result> {
  const packing = packingOf(plan, typeof to === 'string' ? to : undefined);
  let result: Result = { rows: 0, bytes: 0, warnings: [] };
  const read = async (): Promise<Sheet[]> => {
    await job.takeTurn();
    const staged = await stage(job, settings, plan);
    result = staged.result;
    return nameSheets(staged, plan);
  };
  const fill = async (sink: Sink, sheets: Sheet[]): Promise<void> => {
    result.bytes = await pour(job, sheets, sink, packing);
  };

  if (typeof to === 'string' && !mayBlock(to)) {
    const sheets = await read();
    await replaceFile(job, to, (temporaryPath) => {
      const sink = new Sink(job, createWriteStream(temporaryPath, { flags: 'r+' }), to, true);
      return sink.use(() => fill(sink, sheets));
    });
    return result;
  }
  // The program may have more to print.
  const ends = plan.end === true && to !== process.stdout && to !== process.stderr;
  const sink =
    typeof to === 'string'
      ? new Sink(job, createWriteStream(to, { flags: 'a' }), to, true)
      : new Sink(job, to, 'the stream', ends);
  await sink.use(async () => {
    const sheets = await read();
    // The stream's reader may be waiting for another job on this connection.
    (await job.takeTurn()).release();
    await fill(sink, sheets);
  });
  return result;
}
