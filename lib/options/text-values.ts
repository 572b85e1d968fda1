// How text in an input stands for numbers and for NULL.
import { isText, oneOf, rule } from './checks';
import type { Specs } from './spec';

export interface TextValueOptions {
  /** A field that means NULL when it is not in quotes, as an empty one always does. */
  nullText?: string;
  /** The decimal mark. Default: a dot, unless the numbers plainly have commas. */
  decimal?: '.' | ',';
}

export const nullText = rule<string>(
  'a string without quotes or line ends',
  (value) => isText(value) && !/["\r\n]/.test(value),
);

export const textValueSpecs = {
  nullText: {
    rule: nullText,
    default: '',
    flag: { usage: '--null-text <text>', help: 'a field that means NULL, as an empty one does' },
  },
  decimal: { rule: oneOf('.', ','), flag: { usage: '--decimal <mark>', help: 'the decimal mark' } },
} satisfies Specs<TextValueOptions>;
