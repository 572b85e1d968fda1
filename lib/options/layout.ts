// Where the rows are, in an input that people lay out.
import { boolean, integer, oneOf } from './checks';
import type { Specs } from './spec';

export interface LayoutOptions {
  /** Rows to leave out at the end, not counting blank ones. Default: none. */
  skipFooter?: number;
  /** Whether the first row holds the column names. Default: unless it is like the rows below. */
  header?: boolean;
  /** Lines, or a sheet's rows, to skip at the start. Default: any title above the header. */
  skipRows?: number;
  /** Whether an empty row is stored as NULLs. Default: only in what looks like our own export. */
  emptyRows?: 'skip' | 'keep';
}

export const layoutSpecs = {
  header: {
    rule: boolean,
    flag: [
      { usage: '--header', help: 'the first row holds names', shownDefault: 'detected' },
      { usage: '--no-header', help: 'the first row is data' },
    ],
  },
  skipFooter: {
    rule: integer(0, Number.MAX_SAFE_INTEGER),
    flag: { usage: '--skip-footer <n>', help: 'rows to leave out at the end' },
  },
  skipRows: {
    rule: integer(0, Number.MAX_SAFE_INTEGER),
    flag: {
      usage: '--skip-rows <n>',
      help: 'lines to skip at the start',
      shownDefault: 'any title',
    },
  },
  emptyRows: {
    rule: oneOf('skip', 'keep'),
    flag: { usage: '--empty-rows <action>', help: 'for a row of empty fields' },
  },
} satisfies Specs<LayoutOptions>;
