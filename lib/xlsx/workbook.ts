// What a workbook says about itself, and which of its sheets is meant.
import { ImpexpError } from '../errors';
import type { ZipEntry } from '../files/zip';
import { kindsOfStyles, STYLE_ELEMENTS } from './number-formats';
import type { Parts, Relationship, XmlElement } from './parts';

export interface Sheet {
  name: string;
  isVisible: boolean;
  /** A chart or a dialog has no cells. */
  isGrid: boolean;
  hasFilter: boolean;
  entry?: ZipEntry;
}

export interface Workbook {
  sheets: Sheet[];
  strings?: ZipEntry;
  styles: Uint8Array;
  date1904: boolean;
  /** As `exportXlsx` wrote it. A program that saves it again puts its own name there. */
  isOwn: boolean;
}

const WORKBOOK_ELEMENTS = ['workbook', 'fileVersion', 'workbookPr', 'sheet', 'definedName'];
const MOST_NAMES_SHOWN = 20;
export const APP_NAME = 'sqlite-impexp';
export const SAVE_AS_XLSX = 'save it as .xlsx';

type Relationships = ReadonlyMap<string, Relationship>;

const entryOfType = (links: Relationships, wanted: string): ZipEntry | undefined =>
  [...links.values()].find(({ type }) => type === wanted)?.entry;

function notAWorkbook(parts: Parts): Error {
  let what = 'a zip, and no workbook; importFile reads the files in a zip';
  if (parts.find('[Content_Types].xml')) what = 'an office document, but no workbook';
  if (parts.find('META-INF/manifest.xml'))
    what = `an OpenDocument file, such as .ods; ${SAVE_AS_XLSX}`;
  if (parts.find('Index/Document.iwa')) what = 'a Numbers document; export it to Excel';
  return new ImpexpError('WRONG_FORMAT', `it is ${what}`);
}

const unescaped = (text: string): string =>
  text.replace(/_x([\da-fA-F]{4})_/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));

function sheetsOf(parts: Parts, elements: readonly XmlElement[], links: Relationships): Sheet[] {
  const listed = elements.filter(({ path }) => path === 'workbook/sheets/sheet');
  const filtered = new Set(
    elements
      .filter(({ attributes }) => attributes.get('name') === '_xlnm._FilterDatabase')
      .map(({ attributes }) => attributes.get('localSheetId')),
  );
  return listed.map(({ attributes }, i) => {
    const link = links.get(attributes.get('id') ?? '');
    // Beside any relationships, a guess by position could give another sheet's cells.
    const guess = links.size === 0 ? parts.find(`xl/worksheets/sheet${i + 1}.xml`) : undefined;
    return {
      name: unescaped(attributes.get('name') ?? '') || `Sheet${i + 1}`,
      isVisible: !/hidden/i.test(attributes.get('state') ?? ''),
      isGrid: link?.type !== 'chartsheet' && link?.type !== 'dialogsheet',
      hasFilter: filtered.has(String(i)),
      entry: link?.entry ?? guess,
    };
  });
}

export async function readWorkbook(parts: Parts): Promise<Workbook> {
  const main =
    entryOfType(await parts.relationships(''), 'officeDocument') ??
    parts.find('xl/workbook.xml') ??
    parts.find('xl/workbook.bin');
  if (!main) throw notAWorkbook(parts);
  if (/\.bin$/i.test(main.name))
    throw new ImpexpError('WRONG_FORMAT', `it is a binary workbook (.xlsb); ${SAVE_AS_XLSX}`);
  const elements = await parts.elements(main, WORKBOOK_ELEMENTS);
  if (elements[0]?.path !== 'workbook') throw notAWorkbook(parts);

  const links = await parts.relationships(main.name);
  const partOfType = (type: string): ZipEntry | undefined =>
    entryOfType(links, type) ?? parts.find(`${type}.xml`, main.name);
  const strings = partOfType('sharedStrings');
  const properties = elements.find(({ path }) => path === 'workbook/workbookPr');
  return {
    sheets: sheetsOf(parts, elements, links),
    strings: strings?.header.uncompressedSize ? strings : undefined,
    styles: kindsOfStyles(await parts.elements(partOfType('styles'), STYLE_ELEMENTS)),
    isOwn: elements.some(({ attributes }) => attributes.get('appName') === APP_NAME),
    date1904: /^\s*(1|true|on)\s*$/i.test(properties?.attributes.get('date1904') ?? ''),
  };
}

function namesOf(sheets: readonly Sheet[]): string {
  const shown = sheets.slice(0, MOST_NAMES_SHOWN).map(({ name }) => JSON.stringify(name));
  return shown.join(', ') + (sheets.length > shown.length ? ' and more' : '');
}

/** Digits in a string are a name first, since sheets are often named for years. */
function findSheet(sheets: readonly Sheet[], wanted: string | number): Sheet | undefined {
  if (typeof wanted === 'number') return sheets[wanted - 1];
  return (
    sheets.find(({ name }) => name === wanted) ??
    sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) ??
    (/^\d+$/.test(wanted) ? sheets[Number(wanted) - 1] : undefined)
  );
}

/** Default: the first visible one that is no chart. */
export function chooseSheet({ sheets }: Workbook, wanted?: string | number): Sheet {
  if (sheets.length === 0) throw new ImpexpError('MALFORMED', 'the workbook has no sheets');
  const sheet =
    wanted === undefined
      ? sheets.find(({ isVisible, isGrid }) => isVisible && isGrid)
      : findSheet(sheets, wanted);
  if (sheet?.isGrid) return sheet;
  let problem = `the workbook has no sheet ${JSON.stringify(wanted)}`;
  if (wanted === undefined) problem = 'the workbook has only charts and hidden sheets';
  if (sheet) problem = `the sheet ${JSON.stringify(sheet.name)} is a chart, and has no cells`;
  throw new ImpexpError('INVALID_ARGUMENT', `${problem}; its sheets are ${namesOf(sheets)}`);
}
