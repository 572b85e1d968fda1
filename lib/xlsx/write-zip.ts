// Packs sheets into a workbook.
import { Readable } from 'node:stream';
import { ZipFile } from 'yazl';
import { sheetPath, smallParts } from './write-parts';
import { sheetXml, type Sheet } from './write-sheet';

const ENTRY = {
  // Compressing is most of an export's time, and this XML packs well even at the fastest level.
  compressionLevel: 1,
  // The earliest that a zip can state. The same rows then give the same bytes.
  mtime: new Date(1980, 0, 1),
  forceDosTimestamp: true,
};

/** From here on, the rows and the XML around them may pass 4 GiB, which takes ZIP64. */
const HUGE_ROW_BYTES = 2 ** 32 - 2 ** 21;
const ZIP64_VERSION = 45;
const VERSION_OFFSET = 4;

/** What yazl keeps for each entry. It has no option for this. */
interface PendingEntry {
  getLocalFileHeader: () => Buffer;
  useZip64Format: () => boolean;
}

/**
 * Excel offers to repair a ZIP64 entry unless its local header states that version, and yazl states
 * it only in the directory. This amends the entry that was added last.
 */
function announceZip64(zip: ZipFile, sheet: Sheet): void {
  const entry = (zip as unknown as { entries: PendingEntry[] }).entries.at(-1) as PendingEntry;
  const plainHeader = entry.getLocalFileHeader.bind(entry);
  entry.getLocalFileHeader = (): Buffer => {
    const header = plainHeader();
    if (sheet.rowBytes >= HUGE_ROW_BYTES || entry.useZip64Format())
      header.writeUInt16LE(ZIP64_VERSION, VERSION_OFFSET);
    return header;
  };
}

/** Destroying the stream closes the file that it is reading. */
export function zipWorkbook(sheets: Sheet[]): Readable {
  const zip = new ZipFile();
  const packed = zip.outputStream as Readable;
  const fail = (error: Error): void => void packed.destroy(error);
  let current: Readable | undefined;
  zip.on('error', fail);
  packed.on('close', () => current?.destroy());
  for (const [path, xml] of smallParts(sheets)) zip.addBuffer(Buffer.from(xml), path, ENTRY);
  for (const [i, sheet] of sheets.entries()) {
    zip.addReadStreamLazy(`xl/${sheetPath(i)}`, ENTRY, (give) => {
      if (packed.destroyed) return;
      current = Readable.from(sheetXml(sheet), { objectMode: false }).on('error', fail);
      give(null, current);
    });
    announceZip64(zip, sheet);
  }
  zip.end();
  return packed;
}
