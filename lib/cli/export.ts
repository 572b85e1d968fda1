// The export command.
import { fieldOf } from '../errors';
import { exportByName, exportOne, listed, requestOf, type ExportFileResult } from '../files/export';
import { isSnapshotFormat, isZipName } from '../files/export-place';
import { listTables } from '../files/export-tables';
import { methodOf } from '../io/compression';
import type { Connection } from '../types';
import { reading } from './database';
import { count, reworded, size } from './messages';
import { STANDARD_STREAM, type Context, type ExportRequest, type Success } from './request';
import { toStandardOutput } from './standard-streams';

function write(
  db: Connection,
  request: ExportRequest,
  context: Context,
): Promise<ExportFileResult> {
  const { file, format, tables } = request;
  const options = { ...request.options, ...context.job, ...(tables.length > 0 && { tables }) };
  if (file !== STANDARD_STREAM)
    return exportByName(db, file, { ...options, format }, (path) => context.made(path));
  const openEnded = { ...options, end: false };
  return toStandardOutput((stream) => exportOne(db, stream, requestOf(format, openEnded)));
}

function summaryOf({ file, format, options }: ExportRequest, result: ExportFileResult): string {
  const { rows, bytes, files } = result;
  const packing = isZipName(file) ? 'zip' : methodOf(options, files ? undefined : file);
  const amount = size(bytes) + (packing ? ` before ${packing}` : '');
  const content = isSnapshotFormat(format) ? 'a snapshot' : count(rows, 'row');
  const name = file === STANDARD_STREAM ? 'standard output' : file;
  const place = files ? `${count(files.length, 'file')} in ${name}` : name;
  return `Exported ${content} (${amount}) to ${place}`;
}

export const runExport = (request: ExportRequest, context: Context): Promise<Success> =>
  reading(request, async ({ connection }) => {
    try {
      const result = await write(connection, request, context);
      return { summary: summaryOf(request, result), warnings: result.warnings };
    } catch (error) {
      const { database, options } = request;
      if (fieldOf(error, 'code') !== 'NO_SUCH_TABLE')
        throw reworded(error, (message) =>
          message.replace(/^the database(?= has)/, () => database),
        );
      const tables = listed(await listTables(connection, options));
      throw reworded(error, (message) => `${message}; ${database} has ${tables}`);
    }
  });
