// The plot command.
import { writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { types } from 'node:util';
import { check, misuse } from '../options/checks';
import { Job } from '../connection/job';
import { load } from '../connection/link';
import { ImpexpError } from '../errors';
import { replaceFile } from '../io/replace-file';
import { downsample, type DownsampleOptions } from '../samples/downsample';
import { plotSvg, type PlotOptions } from '../samples/plot';
import { arrayClassOf, sampleType } from '../samples/types';
import { reading, sqliteError } from './database';
import type { Database, Row } from '../connection/open';
import { count, fileError, reworded } from './messages';
import {
  DEFAULT_POINTS,
  STANDARD_STREAM,
  type Context,
  type Notice,
  type PlotRequest,
  type Success,
} from './request';
import { toStandardOutput } from './standard-streams';

interface Signal {
  blob: Uint8Array;
  label?: string;
}

/**
 * Drivers drop the first of two columns with one name, and some ignore a second statement. In a
 * subquery, SQLite renames the one and refuses the other.
 */
async function select(db: Database, query: string): Promise<Row[]> {
  const bare = query.replace(/[\s;]+$/, '');
  if (!bare) throw misuse('--query is empty');
  return db.all(`SELECT * FROM (${bare}\n)`).catch((cause: unknown) => {
    throw reworded(sqliteError(cause), (message) =>
      message.endsWith('syntax error') ? `${message}; --query must be one whole SELECT` : message,
    );
  });
}

/** Each BLOB, labelled with the row's other values, and with its column if several hold BLOBs. */
function signalsOf(rows: Row[], warnings: Notice[]): Signal[] {
  const names = Object.keys(rows[0] ?? {});
  const columns = names.filter((name) => rows.some((row) => types.isUint8Array(row[name])));
  if (columns.length === 0)
    throw new ImpexpError(
      'WRONG_FORMAT',
      rows.length > 0
        ? 'the query returns no BLOB; samples_pack(value, type) makes one of a column of numbers'
        : 'the query returns no rows',
    );
  const signals = rows.flatMap((row) => {
    const words = names.filter((name) => !columns.includes(name)).map((name) => row[name]);
    return columns.flatMap((column): Signal[] => {
      const blob = row[column];
      const parts = [...words, columns.length > 1 ? column : null].filter((part) => part !== null);
      return types.isUint8Array(blob)
        ? [{ blob, label: parts.map(String).join(' ') || undefined }]
        : [];
    });
  });
  const skipped = rows.length * columns.length - signals.length;
  if (skipped > 0)
    warnings.push({
      message: `values that are not BLOBs were left out (${skipped})`,
    });
  return signals;
}

function save(db: Database, context: Context, file: string, svg: string): Promise<void> {
  const fill = (path: string): Promise<void> =>
    writeFile(path, svg).catch((cause: unknown) => {
      throw fileError(`write ${file}`, cause);
    });
  const { signal } = context.job;
  return Job.run(db.connection, { signal }, (job) => replaceFile(job, resolve(file), fill));
}

export async function runPlot(request: PlotRequest, context: Context): Promise<Success> {
  const { file } = request;
  const { query, width, height, title, xLabel, yLabel, ...rest } = request.options;
  const picture = { width, height, title, xLabel, yLabel } as PlotOptions;
  const sampling = { points: DEFAULT_POINTS, ...rest } as DownsampleOptions;
  check('--type', sampling.type, sampleType);
  const sampleBytes = arrayClassOf(sampling.type).BYTES_PER_ELEMENT;
  return reading(request, async (db) => {
    await load(db.connection, { fileAccess: false });
    const rows = await select(db, query as string);
    const warnings: Notice[] = [];
    const signals = signalsOf(rows, warnings);
    const ragged = signals.filter(({ blob }) => blob.length % sampleBytes !== 0).length;
    if (ragged > 0)
      warnings.push({
        message: `BLOBs end in part of a sample, which was left out (${ragged}); check --type`,
      });
    const series = signals.map(({ blob, label }) => ({ ...downsample(blob, sampling), label }));
    const svg = plotSvg(series, picture);
    if (file === STANDARD_STREAM) await toStandardOutput((stream) => stream.write(svg));
    else await save(db, context, file, svg);
    const samples = signals.reduce((n, { blob }) => n + Math.floor(blob.length / sampleBytes), 0);
    const place = file === STANDARD_STREAM ? 'standard output' : file;
    const summary = `Plotted ${count(signals.length, 'line')} (${count(samples, 'sample')}) to ${place}`;
    return { summary, warnings };
  });
}
