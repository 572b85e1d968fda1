// The wording of what the command line says.
import type { Option } from 'commander';
import { fieldOf, ImpexpError, messageOf } from '../errors';
import type { Failure } from './request';

export const count = (n: number, noun: string): string =>
  `${n.toLocaleString('en-US')} ${noun}${n === 1 ? '' : 's'}`;

const UNITS = ['kB', 'MB', 'GB', 'TB'];

export function size(bytes: number): string {
  if (bytes < 1000) return count(bytes, 'byte');
  // The 50 makes what would round to 1000.0 kB show as 1.0 MB.
  const power = Math.min(UNITS.length, Math.floor(Math.log10(bytes + 50) / 3));
  return `${(bytes / 1000 ** power).toFixed(1)} ${UNITS[power - 1]}`;
}

/** What the system says, without the code and the call that Node puts around it. */
export function fileError(action: string, cause: unknown): ImpexpError {
  const reason = /^E[A-Z]+: ([^,]+)/.exec(messageOf(cause))?.[1] ?? messageOf(cause);
  return new ImpexpError('IO', `cannot ${action}: ${reason}`, { cause });
}

/** The same for a message of the library, which has named the file already. */
export const withoutSystemCall = (message: string): string =>
  message.replace(/^(cannot .*: )E[A-Z]+: ([^,]+), \w+ '.*'$/, '$1$2');

export const failureOf = (error: unknown): Failure => ({
  code: fieldOf(error, 'code'),
  message: messageOf(error),
  isClosedPipe:
    error instanceof ImpexpError && /^(EPIPE|ECONNRESET)$/.test(fieldOf(error.cause, 'code') ?? ''),
});

/** The same failure in other words. Anything but an ImpexpError stays as it is. */
export const reworded = (error: unknown, reword: (message: string) => string): unknown =>
  error instanceof ImpexpError
    ? new ImpexpError(error.code, reword(error.message), { cause: error.cause })
    : error;

/** Makes a message of the library name flags where it names options. */
export function withFlags(message: string, flags: readonly Option[]): string {
  const find = (name: string, negate?: boolean): string | undefined =>
    flags.find((flag) => flag.attributeName() === name && (negate ?? flag.negate) === flag.negate)
      ?.long;
  const withValue = (
    all: string,
    verb: string | undefined,
    name: string,
    value: string,
  ): string => {
    const flag = find(name);
    return flag ? `${verb ? 'give ' : ''}${flag} ${value}` : all;
  };
  const withBoth = (all: string, first: string, joint: string, second: string): string =>
    find(first) && find(second) ? `${find(first)} ${joint} ${find(second)}` : all;
  return message
    .replace(/\bset the option content to '(data|schema)'/g, 'give --$1-only')
    .replace(/\bthe option tables\b/g, '--table')
    .replace(/\bthe option collations\b/g, '--collation')
    .replace(/\b(set )?(?:the option )?([a-z]+[A-Z]\w*)(?: to|:)? '(\w+)'/g, withValue)
    .replace(/(?:the option )?\b(\w+): false\b/g, (all, name: string) => find(name, true) ?? all)
    .replace(/\bthe options? (\w+) (or|and) (\w+)/g, withBoth)
    .replace(/(?<=; )currency: ('[^']+')(?= reads it)/g, '--currency $1')
    .replace(/(?<=, with )\w+(?= or --)/g, (name) => find(name) ?? name)
    .replace(/\b[Tt]he option (\w+)/g, (all, name: string) => find(name) ?? all)
    .replace(/^params(?= has|\[)/, '--params');
}

/** Messages quote the input, whose control characters a terminal would obey. */
export const printable = (message: string): string =>
  message.replace(
    /[^\P{Cc}\n\t]/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
