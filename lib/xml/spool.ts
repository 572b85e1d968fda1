// Parses a document into a temporary file that the native side reads.
import type { Job } from '../connection/job';
import { ImpexpError } from '../errors';
import { readChunks, spool } from '../io/input';
import type { Setting } from '../native';
import type { Source } from '../types';
import { parseXml } from './parser';
import { XmlRows } from './rows';

interface XmlOptions {
  item?: string;
  encoding?: string;
  maxRecordBytes: number;
}

/** Returns the settings of that file, which must come before all others. */
export async function spoolXml(job: Job, source: Source, options: XmlOptions): Promise<Setting[]> {
  const { item, encoding, maxRecordBytes } = options;
  const rows = new XmlRows(item);
  const chunks = parseXml(readChunks(job, source), rows, encoding, maxRecordBytes);
  const input = await spool(job, source, chunks);
  if (item !== undefined && rows.rows === 0 && rows.ignored > 0)
    throw new ImpexpError('MALFORMED', `the document has no <${item}>; check the option item`);
  if (rows.ignored > 0)
    job.warnings.push({
      code: 'ELEMENTS_IGNORED',
      message: `elements with text outside the rows were ignored (${rows.ignored})`,
    });
  return [input, ['format', 'records']];
}
