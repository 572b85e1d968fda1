// Compiled as both kinds of module, with Node's types and no driver's.
import {
  decodeSamples,
  exportCsv,
  ImpexpError,
  importCsv,
  importSql,
  type ErrorCode,
  type Result,
  type Warning,
  type WarningCode,
} from 'sqlite-impexp';

declare const db: { exec(sql: string): void };

export const restored: Promise<Result> = importSql(db, new URL('file:///a.sql'));
export const written: Promise<Result> = exportCsv(db, process.stdout, { table: 't' });
export const samples: Int16Array = decodeSamples(Buffer.of(1, 0), 'short_le');
export const line = (error: unknown): number | undefined =>
  error instanceof ImpexpError ? error.line : undefined;
export const loaded: Promise<Result> = importCsv(db, 'a.csv', {
  table: 't',
  types: { zip: 'TEXT' },
});
export const warnings: WarningCode[] = ['SKIPPED', 'ROWS_PADDED', 'TYPE_WIDENED'];

// @ts-expect-error A table and a query exclude each other.
void exportCsv(db, 'a.csv', { table: 't', query: 'SELECT 1' });
// @ts-expect-error The array's type follows the sample type.
export const doubles: Float64Array = decodeSamples(Buffer.of(1, 0), 'short_le');
// @ts-expect-error An import of records needs a table.
void importCsv(db, 'a.csv', {});
// @ts-expect-error Not one of the choices.
void importCsv(db, 'a.csv', { table: 't', onConflict: 'merge' });
// @ts-expect-error An option of another format.
void importSql(db, 'a.sql', { delimiter: ';' });
// @ts-expect-error A misspelt warning code.
export const isPadded = (warning: Warning): boolean => warning.code === 'ROW_PADDED';
// @ts-expect-error A misspelt error code.
export const code: ErrorCode = 'MALFORMD';
