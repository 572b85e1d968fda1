// What the import command tells of its result.
import { SNAPSHOT } from '../files/import-kinds';
import type { ImportedFile, ImportFileResult } from '../files/import-file';
import type { Column, Value } from '../types';
import { count, printable, size } from './messages';
import type { Success } from './request';

const MOST_CELL_CHARACTERS = 40;

function cellOf(value: Value = null): string {
  if (value === null) return 'NULL';
  const text = Buffer.isBuffer(value)
    ? `x'${value.toString('hex', 0, MOST_CELL_CHARACTERS)}'`
    : String(value).slice(0, 4 * MOST_CELL_CHARACTERS);
  const characters = [...printable(text).replaceAll('\n', '\\n').replaceAll('\t', '\\t')];
  if (characters.length <= MOST_CELL_CHARACTERS) return characters.join('');
  return `${characters.slice(0, MOST_CELL_CHARACTERS - 1).join('')}…`;
}

/** The names, the types, a rule and the first rows, in the columns that those fill. */
function previewOf({ columns, preview = [] }: ImportedFile): string {
  const isFilled = ({ name }: Column): boolean => preview.some((row) => Object.hasOwn(row, name));
  const laidOut = (preview.length > 0 ? columns.filter(isFilled) : columns).map(
    ({ name, type }) => {
      const cells = [name, type, ...preview.map((row) => row[name])].map(cellOf);
      const width = Math.max(...cells.map((cell) => cell.length));
      cells.splice(2, 0, '-'.repeat(width));
      return cells.map((cell) => cell.padEnd(width));
    },
  );
  const lineAt = (i: number): string => laidOut.map((cells) => cells[i]).join('  ');
  return (laidOut[0] ?? []).map((_, i) => `${lineAt(i).trimEnd()}\n`).join('');
}

function previews(files: readonly ImportedFile[]): string {
  const heading = ({ file }: ImportedFile): string =>
    files.length > 1 ? `${printable(file)}\n` : '';
  return files
    .filter(({ preview }) => preview)
    .map((file) => heading(file) + previewOf(file))
    .join('\n');
}

function detailsOf(files: readonly ImportedFile[], isDryRun: boolean): string[] {
  return files.flatMap(({ file, table, rows, columns, created }) => {
    const declared = columns.map(({ name, type }) => `${name} ${type}`.trim()).join(', ');
    const creation = `${isDryRun ? 'Would create' : 'Created'} the table ${table} (${declared})`;
    const share = `${file}: ${count(rows, 'row')}${table === undefined ? '' : ` for ${table}`}`;
    return [...(created ? [creation] : []), ...(files.length > 1 ? [share] : [])];
  });
}

export function reportOf(result: ImportFileResult, database: string, isDryRun: boolean): Success {
  const { rows, bytes, warnings, files } = result;
  const [first] = files;
  if (first?.format === SNAPSHOT)
    return { summary: `Restored ${database} (${size(bytes)}) from ${first.file}`, warnings };
  const isOneTable =
    first?.table !== undefined && files.every(({ table }) => table === first.table);
  const amount = `${count(rows, 'row')} (${size(bytes)})`;
  const source = files.length > 1 ? ` from ${count(files.length, 'file')}` : '';
  const place = isOneTable ? `the table ${first.table} of ${database}` : database;
  const summary = isDryRun
    ? `Changed nothing; tried ${amount}${source} on ${place}`
    : `Imported ${amount}${source} into ${place}`;
  return { summary, warnings, details: detailsOf(files, isDryRun), output: previews(files) };
}
