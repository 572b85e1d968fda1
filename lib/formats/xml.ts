// XML.
import { runExport } from '../io/run-export';
import { importTable } from '../io/run-import';
import { integer, name } from '../options/checks';
import { exportSpecs, type ExportOptions } from '../options/common';
import { parseOptions } from '../options/parse';
import { checkRows, orEmpty, rowsSpecs, type Rows } from '../options/rows';
import type { Specs } from '../options/spec';
import { targetSpecs, type Target } from '../options/target';
import { textValueSpecs, type TextValueOptions } from '../options/text-values';
import type { Connection, Destination, Result, Source, TableResult } from '../types';
import type { Format } from './format';

export type XmlWarningCode =
  'ELEMENTS_IGNORED' | 'ELEMENTS_REPEATED' | 'ITEM_GUESSED' | 'MARKUP_DROPPED';

export interface ImportXmlOptions extends Target, TextValueOptions {
  /** The element of each row, at any depth. Default: the element that repeats. */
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
      shownDefault: 'the one that repeats',
    },
  },
  ...textValueSpecs,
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
): Promise<TableResult> {
  return importTable(
    db,
    from,
    'xml',
    parseOptions(orEmpty(options), importXmlSpecs),
    importXmlSpecs,
  );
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
  const parsed = parseOptions(orEmpty(options), exportXmlSpecs);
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
