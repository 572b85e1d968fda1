// The small parts of a workbook, which list its sheets and styles (ECMA-376).
import { APP_NAME } from './workbook';
import { DECLARATION, MAIN_NAMESPACE, rangeOf, type Sheet } from './write-sheet';

const PACKAGE = 'http://schemas.openxmlformats.org/package/2006';
const RELATIONSHIPS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const CONTENT_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

/** The numbers below it are for built-in formats. */
const FIRST_CUSTOM_FORMAT = 164;
const ALL_DIGITS_FORMAT = 1;
const DATE_FORMATS = [
  'yyyy\\-mm\\-dd',
  'yyyy\\-mm\\-dd\\ hh:mm:ss',
  'yyyy\\-mm\\-dd\\ hh:mm:ss.000',
];

const list = (tag: string, items: string[]): string =>
  `<${tag} count="${items.length}">${items.join('')}</${tag}>`;

const style = (format: number, font: number, more = ''): string =>
  `<xf numFmtId="${format}" fontId="${font}" fillId="0" borderId="0" xfId="0"${more}/>`;

const numberStyle = (format: number): string => style(format, 0, ' applyNumberFormat="1"');

/** csrc/export/xlsx_writer.c knows these by their positions. */
const CELL_STYLES = [
  style(0, 0),
  style(0, 1, ' applyFont="1" quotePrefix="1"'),
  ...DATE_FORMATS.map((_, i) => numberStyle(FIRST_CUSTOM_FORMAT + i)),
  numberStyle(ALL_DIGITS_FORMAT),
  style(0, 0, ' quotePrefix="1"'),
];

function styles(): string {
  const formats = DATE_FORMATS.map(
    (code, i) => `<numFmt numFmtId="${FIRST_CUSTOM_FORMAT + i}" formatCode="${code}"/>`,
  );
  const fonts = ['', '<b/>'].map(
    (weight) => `<font>${weight}<sz val="11"/><name val="Calibri"/><family val="2"/></font>`,
  );
  // Excel expects these two, used or not.
  const fills = ['none', 'gray125'].map(
    (pattern) => `<fill><patternFill patternType="${pattern}"/></fill>`,
  );
  return [
    `<styleSheet xmlns="${MAIN_NAMESPACE}">`,
    list('numFmts', formats),
    list('fonts', fonts),
    list('fills', fills),
    list('borders', ['<border><left/><right/><top/><bottom/><diagonal/></border>']),
    list('cellStyleXfs', ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
    list('cellXfs', CELL_STYLES),
    list('cellStyles', ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
    '</styleSheet>',
  ].join('');
}

const escaped = (text: string): string =>
  text.replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** Excel keeps a filter's range under a hidden name too, and needs that to sort. */
function filterName(sheet: Sheet, index: number): string {
  if (!sheet.hasHeader) return '';
  const range = escaped(`'${sheet.name.replaceAll("'", "''")}'!${rangeOf(sheet, '$')}`);
  return `<definedName name="_xlnm._FilterDatabase" localSheetId="${index}" hidden="1">${range}</definedName>`;
}

function workbook(sheets: Sheet[]): string {
  const entries = sheets.map(
    ({ name }, i) => `<sheet name="${escaped(name)}" sheetId="${i + 1}" r:id="rId${i + 1}"/>`,
  );
  const names = sheets.map(filterName).join('');
  return (
    `<workbook xmlns="${MAIN_NAMESPACE}" xmlns:r="${RELATIONSHIPS}">` +
    `<fileVersion appName="${APP_NAME}"/><workbookPr/><bookViews><workbookView/></bookViews><sheets>${entries.join('')}</sheets>` +
    `${names && `<definedNames>${names}</definedNames>`}</workbook>`
  );
}

/** A part's kind, and its path within `xl/`. */
type Link = [kind: string, target: string];

function relationships(links: Link[]): string {
  const entries = links.map(
    ([kind, target], i) =>
      `<Relationship Id="rId${i + 1}" Type="${RELATIONSHIPS}/${kind}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${PACKAGE}/relationships">${entries.join('')}</Relationships>`;
}

function contentTypes(links: Link[]): string {
  const entries = links.map(
    ([kind, target]) =>
      `<Override PartName="/xl/${target}" ContentType="${CONTENT_TYPE}.${kind}+xml"/>`,
  );
  return (
    `<Types xmlns="${PACKAGE}/content-types">` +
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
    `<Default Extension="xml" ContentType="application/xml"/>${entries.join('')}</Types>`
  );
}

/** Within `xl/`. */
export const sheetPath = (index: number): string => `worksheets/sheet${index + 1}.xml`;

/** Every part but the sheets, with its path in the zip. */
export function smallParts(sheets: Sheet[]): [path: string, xml: string][] {
  const links = sheets.map((_, i): Link => ['worksheet', sheetPath(i)]);
  links.push(['styles', 'styles.xml']);
  const parts = {
    '[Content_Types].xml': contentTypes([['sheet.main', 'workbook.xml'], ...links]),
    '_rels/.rels': relationships([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': workbook(sheets),
    'xl/_rels/workbook.xml.rels': relationships(links),
    'xl/styles.xml': styles(),
  };
  return Object.entries(parts).map(([path, xml]) => [path, DECLARATION + xml]);
}
