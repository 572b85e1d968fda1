// The flags of each command. Only those that are no option of the library are spelt out here.
import { DRIVERS } from '../connection/open';
import { exportFormats } from '../files/export-place';
import { importFormats } from '../files/import-kinds';
import { importFileSpecs } from '../files/import-options';
import { extensionsFor } from '../formats';
import type { Direction } from '../formats/format';
import { misuse } from '../options/checks';
import { collationsSpec } from '../options/collations';
import { once, repeated } from '../options/flag-values';
import { downsampleSpecs } from '../samples/downsample';
import { plotSpecs } from '../samples/plot';
import { ANY_FORMAT, flagsOf, formatFlags, grouped, makeFlag, type Flag } from './flag';
import { DEFAULT_BUSY_MILLISECONDS, DEFAULT_POINTS } from './request';

function milliseconds(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw misuse('Expected up to nine digits.');
  return Number(text);
}

function formatFlag(direction: Direction): Flag {
  const flag = makeFlag({
    usage: '-f, --format <name>',
    help: 'the format, where the name does not tell it',
  });
  return flag.choices(extensionsFor(direction));
}

/** These may also come before the command. */
export const generalFlags = grouped('General', [
  makeFlag({ usage: '--driver <name>', help: 'by default the first that is installed' }).choices(
    DRIVERS,
  ),
  makeFlag({
    usage: '--busy-timeout <ms>',
    help: 'how long to wait for a lock',
    shownDefault: String(DEFAULT_BUSY_MILLISECONDS),
    parse: milliseconds,
  }),
  makeFlag({ usage: '--unicode', help: 'case and collations for all of Unicode, through ICU' }),
  makeFlag({ usage: '--no-progress', help: 'show no progress bar' }),
  makeFlag({ usage: '--quiet', help: 'show only warnings and errors' }),
]);

export const exportFlags = [
  ...grouped(ANY_FORMAT, [
    formatFlag('exporter').choices(exportFormats()),
    makeFlag({
      usage: '-t, --table <name>',
      help: 'a table or view; repeat for more',
      shownDefault: 'all',
      parse: repeated,
    }),
    makeFlag({
      usage: '-w, --where <condition>',
      help: 'which rows: one for all tables, or one for each',
      parse: repeated,
    }),
  ]),
  ...formatFlags('exporter'),
  ...generalFlags,
];

export const importFlags = [
  ...grouped(ANY_FORMAT, [
    formatFlag('importer').choices(importFormats()),
    ...flagsOf(importFileSpecs),
    makeFlag({ usage: '--foreign-keys', help: 'enforce foreign keys' }),
  ]),
  ...formatFlags('importer'),
  ...generalFlags,
];

export const verifyFlags = [
  ...grouped('Dumps', flagsOf({ collations: collationsSpec })),
  ...generalFlags,
];

export const plotFlags = [
  ...grouped('Samples', [
    makeFlag({
      usage: '-q, --query <sql>',
      help: 'each BLOB is a line; the other columns label it',
      parse: once,
      isMandatory: true,
    }),
    ...flagsOf({
      ...downsampleSpecs,
      points: { ...downsampleSpecs.points, default: DEFAULT_POINTS },
    }),
  ]),
  ...grouped('Picture', flagsOf(plotSpecs)),
  ...generalFlags,
];
