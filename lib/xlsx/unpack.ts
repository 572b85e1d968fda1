// Unpacks a workbook's sheets for the native reader.
import type { Job } from '../connection/job';
import { ImpexpError } from '../errors';
import type { UnpackLimit } from '../files/unpack-limit';
import { isCompoundFile, isZip } from '../files/signatures';
import { Zip, type ZipEntry } from '../files/zip';
import type { Piece } from '../formats/format';
import { directInput, inspect, packingOf, peek, readChunks, spool } from '../io/input';
import { plainSetting, type Setting } from '../native';
import type { Source } from '../types';
import { Parts } from './parts';
import { chooseSheet, readWorkbook, SAVE_AS_XLSX, type Sheet, type Workbook } from './workbook';

const SIGNATURE_BYTES = 8;
/** Longer than anything that is searched for. */
const OVERLAP = 256;
/** The name of the stream that holds a workbook with a password. */
const ENCRYPTED = /EncryptedPackage/;
/** A value, an inline string or a formula, or else the end of the cells. */
const CONTENT_OR_END = /[<:](v|is|f)[\s>]|<\/([^\s<>:]{1,64}:)?sheetData/;

/** The first match in a file. Without its NULs, ASCII reads alike in UTF-16. */
function search(job: Job, path: string, pattern: RegExp): Promise<RegExpExecArray | null> {
  return inspect(job, path, async (chunks) => {
    let text = '';
    for await (const chunk of chunks) {
      text = text.slice(-OVERLAP) + chunk.toString('latin1').replaceAll('\0', '');
      const match = pattern.exec(text);
      if (match) return match;
    }
    return null;
  });
}

const hasCells = async (job: Job, path: string): Promise<boolean> =>
  (await search(job, path, CONTENT_OR_END))?.[1] !== undefined;

/** A zip is read from its end, so it has to be a plain file. */
async function asFile(job: Job, from: Source): Promise<string> {
  const isFile = typeof from === 'string' && directInput(from) !== undefined;
  if (isFile && !(await packingOf(job, from))) return from;
  const [, path] = await spool(job, from, readChunks(job, from), job.scratch.newName());
  return path;
}

async function checkIsZip(job: Job, path: string): Promise<void> {
  const [head] = await inspect(job, path, (chunks) => peek(chunks, SIGNATURE_BYTES));
  if (isZip(head)) return;
  let what = 'no .xlsx workbook; if it is text, such as CSV, import it as that';
  if (head.length === 0) what = 'empty, and no workbook';
  if (isCompoundFile(head))
    what = (await search(job, path, ENCRYPTED))
      ? 'a workbook with a password; save a copy without the password'
      : `an old Excel workbook (.xls), or another old office document; ${SAVE_AS_XLSX}`;
  throw new ImpexpError('WRONG_FORMAT', `it is ${what}`);
}

function entryOf({ name, entry }: Sheet): ZipEntry {
  if (entry) return entry;
  throw new ImpexpError('MALFORMED', `the workbook lists the sheet "${name}", but lacks its part`);
}

async function unpackChosen(
  job: Job,
  from: Source,
  limit: UnpackLimit,
  choose: (workbook: Workbook) => Sheet[],
): Promise<Piece[]> {
  const file = await asFile(job, from);
  await checkIsZip(job, file);
  return Zip.using(file, limit, async (zip) => {
    const workbook = await readWorkbook(new Parts(zip));
    const { strings, styles, date1904 } = workbook;
    const sheets = choose(workbook);
    zip.reserve([...sheets.map(entryOf), ...(strings ? [strings] : [])]);
    const settings: Setting[] = [['styles', styles], plainSetting('date1904', date1904)];
    settings.push(plainSetting('own', workbook.isOwn));
    if (strings) settings.push(['strings', await zip.unpack(job, strings)]);
    const pieces: Piece[] = [];
    for (const sheet of sheets) {
      const path = await zip.unpack(job, entryOf(sheet));
      const all = [...settings, plainSetting('filter', sheet.hasFilter)];
      pieces.push({ path, label: `sheet ${sheet.name}`, table: sheet.name, settings: all });
    }
    return pieces;
  });
}

export async function unpackSheet(
  job: Job,
  from: Source,
  limit: UnpackLimit,
  wanted?: string | number,
): Promise<Piece> {
  const [piece] = await unpackChosen(job, from, limit, (book) => [chooseSheet(book, wanted)]);
  return piece as Piece;
}

/** Every visible sheet that has cells or, if none has, the first. */
export async function unpackSheets(job: Job, from: Source, limit: UnpackLimit): Promise<Piece[]> {
  const pieces = await unpackChosen(job, from, limit, (workbook) => {
    const grids = workbook.sheets.filter(({ isGrid }) => isGrid);
    for (const { name } of grids.filter(({ isVisible, entry }) => !isVisible && entry))
      job.warnings.push({
        code: 'SHEET_IGNORED',
        message: `the sheet "${name}" was not imported, because it is hidden; the option sheet reads it`,
      });
    const visible = grids.filter(({ isVisible }) => isVisible);
    return visible.length > 0 ? visible : [chooseSheet(workbook)];
  });
  const filled: Piece[] = [];
  for (const piece of pieces) if (await hasCells(job, piece.path)) filled.push(piece);
  return filled.length > 0 ? filled : pieces.slice(0, 1);
}
