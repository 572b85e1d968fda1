// XML.
import { Job } from '../connection/job';
import { checkSource } from '../io/input';
import { runExport } from '../io/run-export';
import { importSettings } from '../io/run-import';
import { integer, name } from '../options/checks';
import { exportSpecs, type ExportOptions } from '../options/common';
import { parseOptions } from '../options/parse';
import { checkRows, rowsSpecs, type Rows } from '../options/rows';
import { notSent, type Specs } from '../options/spec';
import { targetSpecs, type Target } from '../options/target';
import type { Connection, Destination, Result, Source } from '../types';
import type * as XmlSpool from '../xml/spool';
import type { Format } from './format';

export type XmlWarningCode = 'ELEMENTS_IGNORED';

export interface ImportXmlOptions extends Target {
  /** The element of each row, at any depth. Default: the children of the root. */
  item?: string;
}

export type ExportXmlOptions = Rows &
  ExportOptions & {
    /** The document's element. Default: `rows`. */
    root?: string;
    /** Each row's element. Default: `row`. */
    item?: string;
    /** Spaces for each level. Default: 1. */
    indent?: number;
  };

const importXmlSpecs = {
  item: {
    rule: name,
    flag: {
      usage: '--item <name>',
      help: "each row's element",
      shownDefault: "the root's children",
    },
    send: notSent,
  },
  ...targetSpecs,
} satisfies Specs<ImportXmlOptions>;

const exportXmlSpecs = {
  ...rowsSpecs,
  root: {
    rule: name,
    default: 'rows',
    flag: { usage: '--root <name>', help: "the document's element" },
  },
  item: {
    rule: name,
    default: 'row',
    flag: { usage: '--item <name>', help: "each row's element" },
  },
  indent: {
    rule: integer(0, 16),
    default: 1,
    flag: { usage: '--indent <spaces>', help: 'for each level' },
  },
  ...exportSpecs,
} satisfies Specs<ExportXmlOptions>;

// Loaded on first use, because the parser is slow to load.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const xmlSpool = (): typeof XmlSpool => require('../xml/spool') as typeof XmlSpool;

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
  const parsed = parseOptions(options, importXmlSpecs);
  const source = checkSource(from);
  const { item, encoding, maxRecordBytes } = parsed;
  return Job.run(db, parsed, async (job) => {
    const input = await xmlSpool().spoolXml(job, source, { item, encoding, maxRecordBytes });
    await job.takeTurn();
    // Of settings with one name, the native side takes the first: the spooled file names its format.
    await job.start([...input, ...importSettings('xml', parsed, importXmlSpecs)]);
    return job.finish();
  });
}

/**
 * Writes a table or a query as a well-formed XML document.
 *
 * @example
 * await exportXml(db, 'orders.xml', { table: 'orders', root: 'orders', item: 'order' });
 */
export async function exportXml(
  db: Connection,
  to: Destination,
  options: ExportXmlOptions,
): Promise<Result> {
  const parsed = parseOptions(options, exportXmlSpecs);
  checkRows(parsed);
  return runExport(db, to, 'xml', parsed, exportXmlSpecs);
}

export const xml: Format = {
  title: 'XML',
  holds: 'table',
  extensions: { xml: {} },
  importer: { run: importXml, specs: importXmlSpecs },
  exporter: { run: exportXml, specs: exportXmlSpecs },
};
