// Packs sheets into a workbook. Its entries have no time, so the same rows give the same bytes.
import { zipBytes, type ZipEntry } from '../io/zip-writer';
import { sheetPath, smallParts } from './write-parts';
import { sheetXml, type Sheet } from './write-sheet';

/** Compressing is most of an export's time, and this XML packs well even at the fastest level. */
const DEFAULT_LEVEL = 1;

export function zipWorkbook(sheets: Sheet[], level = DEFAULT_LEVEL): AsyncGenerator<Buffer> {
  const entries: ZipEntry[] = [];
  for (const [name, xml] of smallParts(sheets))
    entries.push({ name, content: Buffer.from(xml), roughSize: xml.length });
  for (const [i, sheet] of sheets.entries()) {
    const name = `xl/${sheetPath(i)}`;
    entries.push({
      name,
      content: () => sheetXml(sheet),
      roughSize: sheet.rowBytes,
      isForExcel: true,
    });
  }
  return zipBytes(entries, level);
}
