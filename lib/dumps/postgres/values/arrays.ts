// Turns the text of an array into JSON.
import type { ColumnType } from '../../model';
import { isSpace } from '../../bytes';

/** The server's limit. */
const MAX_DIMENSIONS = 6;
const BOUNDS = /^\s*(?:\[[+-]?\d+(?::[+-]?\d+)?\]\s*){1,6}=/;
const OTHER_START = /\[(?!\+?1:)[+-]?\d+:/;
const DELIMITERS = new Map([
  ['box', ';'],
  ['geometry', ':'],
  ['geography', ':'],
]);

/** What stands between the elements of an array of that type. */
export const delimiterOf = ({ name }: ColumnType): string => DELIMITERS.get(name) ?? ',';

/** Whether the array's subscripts start elsewhere than at 1, which JSON cannot say. */
export const hasOwnBounds = (text: string): boolean =>
  OTHER_START.test(BOUNDS.exec(text)?.[0] ?? '');

class ArrayReader {
  #at = 0;
  readonly #text: string;
  readonly #delimiter: string;
  readonly #convert: (element: string) => string;

  constructor(text: string, delimiter: string, convert: (element: string) => string) {
    this.#text = text;
    this.#delimiter = delimiter;
    this.#convert = convert;
  }

  read(): string | undefined {
    const json = this.#peek() === '{' ? this.#list(1) : undefined;
    return this.#peek() === undefined ? json : undefined;
  }

  #peek(): string | undefined {
    while (isSpace(this.#text.charCodeAt(this.#at))) this.#at++;
    return this.#text[this.#at];
  }

  #accept(character: string): boolean {
    const isThere = this.#peek() === character;
    if (isThere) this.#at++;
    return isThere;
  }

  #list(depth: number): string | undefined {
    if (depth > MAX_DIMENSIONS) return undefined;
    this.#at++;
    if (this.#accept('}')) return '[]';
    const items: string[] = [];
    do {
      const item = this.#peek() === '{' ? this.#list(depth + 1) : this.#element();
      if (item === undefined) return undefined;
      items.push(item);
    } while (this.#accept(this.#delimiter));
    return this.#accept('}') ? `[${items.join(',')}]` : undefined;
  }

  #element(): string | undefined {
    const text = this.#text;
    const isQuoted = this.#accept('"');
    const stops = isQuoted ? '"' : `{}"${this.#delimiter}`;
    const start = this.#at;
    // Space at the end belongs to an element only if it is quoted or escaped.
    let end = start;
    for (; !stops.includes(text[this.#at] ?? ''); this.#at++) {
      const isEscape = text[this.#at] === '\\';
      if (isEscape) this.#at++;
      if (isQuoted || isEscape || !isSpace(text.charCodeAt(this.#at))) end = this.#at + 1;
    }
    if (isQuoted ? !this.#accept('"') : end === start) return undefined;
    const element = text.slice(start, end);
    if (!isQuoted && /^null$/i.test(element)) return 'null';
    return this.#convert(element.includes('\\') ? element.replace(/\\(.)/gs, '$1') : element);
  }
}

/** `convert` writes an element as JSON. Gives undefined if the text is no array. */
export function arrayOf(
  text: string,
  delimiter: string,
  convert: (element: string) => string,
): string | undefined {
  return new ArrayReader(text.replace(BOUNDS, ''), delimiter, convert).read();
}
