export { extensionPath } from './binary';
export { load, type LoadOptions } from './connection/link';
export { ImpexpError, type ErrorCode } from './errors';
export type * from './types';
export { icuVersion } from './unicode';
export type { WarningCode } from './warnings';

export { exportCsv, importCsv, type ExportCsvOptions, type ImportCsvOptions } from './formats/csv';
export {
  exportJson,
  importJson,
  type ExportJsonOptions,
  type ImportJsonOptions,
} from './formats/json';
export { importRows, type ImportRowsOptions, type RowSource } from './formats/rows';
export { exportSql, importSql, type ExportSqlOptions, type ImportSqlOptions } from './formats/sql';
export { importXlsx, type ImportXlsxOptions } from './formats/xlsx';
export { exportXlsx, type ExportXlsxOptions } from './formats/xlsx-export';
export { exportXml, importXml, type ExportXmlOptions, type ImportXmlOptions } from './formats/xml';
export { exportFile, type ExportFileOptions, type ExportFileResult } from './files/export';
export { exportStream, type ExportStream, type ExportStreamOptions } from './files/export-stream';
export { importFile, type ImportedFile, type ImportFileResult } from './files/import-file';
export type { ImportFileOptions } from './files/import-options';
export type { ExportOptions, ImportOptions } from './options/common';
export type { Parameter, Rows } from './options/rows';
export type { Target } from './options/target';

export { decodeSamples, encodeSamples } from './samples/arrays';
export { downsample, type DownsampleOptions } from './samples/downsample';
export {
  bltVector,
  svgPath,
  tk3dPath,
  tkPath,
  type BltVectorOptions,
  type PathOptions,
  type Tk3dPathOptions,
} from './samples/paths';
export { plotSvg, type PlotOptions, type Series } from './samples/plot';
export type { SampleArrays, SampleType, Scales } from './samples/types';
export { createXyTable, type XyTableOptions } from './samples/xy-table';

export {
  checksumDatabase,
  type ChecksumOptions,
  type DatabaseChecksum,
  type TableChecksum,
} from './backup/checksum';
export type { Difference } from './backup/differences';
export { verifyBackup, type VerifyOptions, type VerifyResult } from './backup/verify';
export { memoryUsage, type MemoryUsage } from './connection/memory';
export {
  restoreDatabase,
  saveDatabase,
  serializeDatabase,
  type SaveOptions,
  type SnapshotOptions,
  type SnapshotResult,
} from './snapshot';
export { blobLiteral, decodeBinaryString, encodeBinaryString } from './values/binary-string';
export { fromBlobUrl, toBlobUrl, type BlobUrlOptions } from './values/blob-url';
export { packValue, unpackValue, type PackOptions } from './values/pack';
