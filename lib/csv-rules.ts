import { isText, rule } from './options/checks';

/** Anything that can be part of a number or a quoted field would make the file unreadable. */
export const delimiter = rule(
  'one ASCII character that is not a letter, a digit, a quote, a line end, a sign or a dot',
  (value) =>
    isText(value) && value.length === 1 && value < '\x7f' && !/[a-z\d"\r\n.+-]/i.test(value),
);

export const nullText = rule(
  'a string without quotes or line ends',
  (value) => isText(value) && !/["\r\n]/.test(value),
);
