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
  }
  zip.end();
  return packed;
}
