// The addon's interface; csrc/addon/ is the other side.
import type { ErrorCode } from './errors';
import type { Column, Progress, Value, Warning } from './types';

/** A bigint arrives as an integer and a number as a real. */
export type NativeValue = bigint | number | string | Uint8Array | null;
export type Setting = readonly [name: string, value: NativeValue];

/** Which of an import's inputs something is about, from 1. */
interface InPart {
  part?: number;
}

/** Of one input. A script has no columns. */
export interface PartReport {
  rows: number;
  bytes: number;
  created: boolean;
  columns: Column[];
  /** Each row has a hole for every column that it cannot fill. */
  preview: Value[][];
}

export interface Outcome {
  state: 'ready' | 'running' | 'paused' | 'staged' | 'done';
  warnings: (Warning & InPart)[];
  /** Of an import into tables that has succeeded, in the order of its inputs. */
  parts?: PartReport[];
  failure?: { code: ErrorCode; message: string; line?: number; sqliteCode?: number };
  temporaryPath?: string;
  /** SQL of a script that cannot run inside a SQL function, for us to run. */
  errands?: string;
  /** If set, the script is to run again after its errands; this undoes them should it fail. */
  undoErrands?: string;
}

export interface NativeJob {
  cancel(): void;
  /** `bytes` counts the current input, and `earlierBytes` those before it. */
  progress(): Progress & InPart & { earlierBytes?: number };
  /** Cheap, whereas an outcome holds every warning and the report of every input. */
  state(): Outcome['state'];
  outcome(): Outcome;
  /** Empties the text that the steps so far have made. `meanwhile` may start the next step. */
  take(meanwhile?: () => void): Buffer;
  /** How many have finished; -1 once released. */
  steps(): number;
  /** Cancels the job if this worker is terminated while another thread runs it. */
  endWithThread(): void;
  release(): void;
}

export interface Addon {
  Job: new (id: number, settings: readonly Setting[], onTick?: () => void) => NativeJob;
  icuVersion(): string | null;
  /** Spaces separate the `names`. `attributes` has names and values in turn. */
  visitXml(
    bytes: Uint8Array,
    names: string,
    visit: (path: string, attributes: string[]) => void,
  ): Outcome['failure'];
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
