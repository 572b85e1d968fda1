import { checkOptions, name } from '../options/checks';
import { Job } from '../connection/job';
import type { Connection, Result, Source } from '../types';
import { spoolXml } from '../xml/spool';
import { checkSource } from '../io/input';
import { DEFAULT_RECORD_BYTES, targetRules, targetSettings, type Target } from '../options/target';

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
    const input = await spoolXml(job, source, { item, encoding, maxRecordBytes });
    await job.takeTurn();
    await job.start([...input, ...targetSettings('json', options)]);
    return job.finish();
  });
}
