import { checkOptions, name } from '../checks';
import { Job } from '../connection/job';
import { ImpexpError } from '../errors';
import type { Connection, Result, Source } from '../types';
import { checkSource, readChunks, spool } from './input';
import {
  DEFAULT_RECORD_BYTES,
  MAX_RECORD_BYTES,
  targetRules,
  targetSettings,
  type Target,
} from './target';
import { parseXml } from './xml-parser';
import { XmlRows } from './xml-rows';

export interface ImportXmlOptions extends Target {
  /** The element of each row, at any depth. Default: the children of the root. */
  item?: string;
}

/**
 * Loads XML into a table, all or nothing, and creates the table if need be.
 *
 * @example
 * await importXml(db, 'feed.xml', { table: 'products', item: 'product' });
 */
export async function importXml(
  db: Connection,
  from: Source,
  options: ImportXmlOptions,
): Promise<Result> {
  options = checkOptions(options, { item: name, ...targetRules }, ['table']);
  const source = checkSource(from);
  const { item, encoding, maxRecordBytes = DEFAULT_RECORD_BYTES } = options;
  return Job.run(db, options, async (job) => {
    const rows = new XmlRows(item);
    const input = await spool(
      job,
      source,
      parseXml(readChunks(job, source), rows, encoding, maxRecordBytes),
    );
    if (item !== undefined && rows.rows === 0 && rows.ignored > 0)
      throw new ImpexpError('MALFORMED', `the document has no <${item}>; check the option item`);
    if (rows.ignored > 0)
      job.warnings.push({
        code: 'ELEMENTS_IGNORED',
        message: `elements with text outside the rows were ignored (${rows.ignored})`,
      });
    await job.takeTurn();
    const settings = targetSettings('json', {
      ...options,
      encoding: 'utf-8',
      maxRecordBytes: MAX_RECORD_BYTES,
    });
    await job.start([input, ['tagged', 1n], ...settings]);
    return job.finish();
  });
}
