// The addon's interface; csrc/addon/ is the other side.
import type { ErrorCode } from './errors';
import type { Progress, Warning } from './types';

/** A bigint arrives as an integer and a number as a real. */
export type NativeValue = bigint | number | string | Uint8Array | null;
export type Setting = readonly [name: string, value: NativeValue];

export interface Outcome {
  state: 'ready' | 'running' | 'paused' | 'staged' | 'done';
  warnings: Warning[];
  failure?: { code: ErrorCode; message: string; line?: number; sqliteCode?: number };
  temporaryPath?: string;
  /** SQL of a script that cannot run inside a SQL function, for us to run. */
  errands?: string;
  /** If set, the script is to run again after its errands; this undoes them should it fail. */
  undoErrands?: string;
}

export interface NativeJob {
  cancel(): void;
  progress(): Progress;
  outcome(): Outcome;
  /** Empties the text that the steps so far have made. */
  take(): Buffer;
  /** How many have finished; -1 once released. */
  steps(): number;
  /** Cancels the job if this worker is terminated while another thread runs it. */
  endWithThread(): void;
  release(): void;
}

export interface Addon {
  Job: new (id: number, settings: readonly Setting[], onTick?: () => void) => NativeJob;
  decode(bytes: Uint8Array, type: string, out: Uint8Array): void;
  encode(out: Uint8Array, type: string, values: Float64Array | BigInt64Array): number;
  path(
    bytes: Uint8Array,
    type: string,
    style: number,
    ...scalesAndDepth: number[]
  ): string | null | undefined;
  downsample(
    bytes: Uint8Array,
    type: string,
    method: number,
    points: number,
    x: Float64Array,
    y: Float64Array,
  ): number;
}

/** A loaded file. It is both the addon and the SQLite extension. */
export interface Binary {
  path: string;
  addon: Addon;
}

/** A boolean or a number goes as an integer. */
export const plainSetting = (name: string, value: string | number | boolean): Setting => [
  name,
  typeof value === 'string' ? value : BigInt(value),
];

export const settingsOf = (fields: Record<string, string | number | boolean>): Setting[] =>
  Object.entries(fields).map(([name, value]) => plainSetting(name, value));
