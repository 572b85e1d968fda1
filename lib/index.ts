export { extensionPath } from './binary';
export { load, type LoadOptions } from './connection/link';
export { ImpexpError, type ErrorCode } from './errors';
export type * from './types';

export { exportCsv, type ExportCsvOptions } from './export/csv';
export { exportJson, type ExportJsonOptions } from './export/json';
export type { Parameter, Rows } from './options/rows';
export type { ExportOptions } from './io/run-export';
export { exportSql, type ExportSqlOptions } from './export/sql';
export { exportXml, type ExportXmlOptions } from './export/xml';

export type { ImportOptions } from './io/run-import';
export { importSql, type ImportSqlOptions } from './import/sql';
export { importCsv, type ImportCsvOptions } from './import/csv';
export { importJson, type ImportJsonOptions } from './import/json';
export type { Target } from './options/target';
export { importXml, type ImportXmlOptions } from './import/xml';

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

export { memoryUsage, type MemoryUsage } from './connection/memory';
export {
  restoreDatabase,
  saveDatabase,
  serializeDatabase,
  type SnapshotOptions,
  type SnapshotResult,
} from './snapshot';
export { blobLiteral, decodeBinaryString, encodeBinaryString } from './values/binary-string';
export { fromBlobUrl, toBlobUrl, type BlobUrlOptions } from './values/blob-url';
export { packValue, unpackValue, type PackOptions } from './values/pack';
