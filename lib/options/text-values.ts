// How text in an input stands for numbers, dates and NULL.
import type { Setting } from '../native';
import { either, isText, oneOf, rule } from './checks';
import { repeated } from './flag-values';
import type { Specs } from './spec';

export interface TextValueOptions {
  /**
   * Fields that mean NULL when they are not in quotes, as an empty one always does. Default: marks
   * such as `NA`, in a column of numbers.
   */
  nullText?: string | readonly string[];
  /** The decimal mark. Default: a dot, unless the numbers plainly have commas. */
  decimal?: '.' | ',';
  /** A comma, a dot, a space or an apostrophe, or `''` for none. Default: as a column shows. */
  thousands?: string;
  /** A symbol or code to take off amounts. With it, `(3.00)` and `3.00-` are negative. */
  currency?: string;
  /** Converts dates to ISO form, in the order given or that a column shows. Default: `keep`. */
  dates?: 'keep' | 'auto' | 'dmy' | 'mdy';
}

export const nullText = rule<string>(
  'a string without quotes or line ends',
  (value) => isText(value) && !/["\r\n]/.test(value),
);

const nullTexts = rule<readonly string[]>(
  'an array of them',
  (value) => Array.isArray(value) && Array.from(value).every(nullText.test),
);

// An empty list still has to turn the guess off.
function sendNullTexts(texts: string | readonly string[]): Setting[] {
  const list = texts.length ? [texts].flat() : [''];
  return list.map((text) => ['nullText', text]);
}

// The native side takes any space for the plain one, and any apostrophe.
const plainSeparator = (mark: string): string =>
  mark.replace(/[\u00a0\u2007\u2009\u202f]/, ' ').replace('\u2019', "'");

export const textValueSpecs = {
  nullText: {
    rule: either(nullText, nullTexts),
    flag: {
      usage: '--null-text <text>',
      help: 'a field that means NULL; repeat for more',
      shownDefault: 'NA and the like among numbers',
      parse: repeated,
    },
    send: sendNullTexts,
  },
  decimal: { rule: oneOf('.', ','), flag: { usage: '--decimal <mark>', help: 'the decimal mark' } },
  thousands: {
    rule: rule<string>(
      "a comma, a dot, a space, an apostrophe or ''",
      (value) => isText(value) && /^[,. ']?$/.test(plainSeparator(value)),
    ),
    flag: {
      usage: '--thousands <mark>',
      help: 'what separates thousands, or "" for nothing',
      shownDefault: 'detected',
    },
    send: (mark) => [['thousands', plainSeparator(mark)]],
  },
  currency: {
    rule: rule<string>(
      "a symbol or code such as '$' or 'EUR'",
      (value) => isText(value) && !/[\d()+-]|^[\s.,]|\s$/.test(value),
    ),
    flag: { usage: '--currency <symbol>', help: 'a symbol or code to take off amounts' },
  },
  dates: {
    rule: oneOf('keep', 'auto', 'dmy', 'mdy'),
    flag: { usage: '--dates <order>', help: 'convert dates to ISO form', shownDefault: 'keep' },
  },
} satisfies Specs<TextValueOptions>;
