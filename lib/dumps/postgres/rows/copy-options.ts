// Reads the options of COPY, in today's syntax and in the one without parentheses.
import type { Cursor } from '../../cursor';
import { malformed, shown, unsupported } from '../failures';
import { codeOf, FIRST_NON_ASCII } from '../../bytes';
import { booleanOf } from '../values/simple';
import { itemsOf } from './constants';

/** These change no value. With ON_ERROR, a bad row is still one to us. */
const WITHOUT_EFFECT = new Set(['freeze', 'on_error', 'log_verbosity', 'reject_limit']);
const WITH_EFFECT = new Set([
  'format',
  'delimiter',
  'null',
  'header',
  'quote',
  'escape',
  'encoding',
]);

type ColumnTest = (name: string) => boolean;

export interface CopyOptions {
  isCsv: boolean;
  delimiter: number;
  /** In UTF-8. */
  nullText: Buffer;
  hasHeader: boolean;
  quote: number;
  escape: number;
  encoding?: string;
  forcesNull: ColumnTest;
  forcesNotNull: ColumnTest;
}

/** The words and strings that follow each option's name. */
type Given = Map<string, string[]>;

function readList(cursor: Cursor, given: Given): void {
  for (const [name, ...rest] of itemsOf(cursor.group())) {
    const values = rest.filter(({ kind, key }) => kind !== 'symbol' || key === '*');
    given.set(
      name?.text ?? '',
      values.map(({ text }) => text),
    );
  }
}

function readWords(cursor: Cursor, given: Given): void {
  while (!cursor.isAtEnd && !cursor.sees('WHERE')) {
    const names = (): string[] => cursor.list(() => cursor.next().text);
    if (cursor.accept('FORCE', 'NOT', 'NULL')) given.set('force_not_null', names());
    else if (cursor.accept('FORCE', 'NULL')) given.set('force_null', names());
    else if (cursor.sees('CSV') || cursor.sees('BINARY')) given.set('format', [cursor.name()]);
    else if (cursor.sees('HEADER') || cursor.sees('FREEZE')) given.set(cursor.name(), []);
    else {
      cursor.accept('USING');
      const name = cursor.name().replace('delimiters', 'delimiter');
      cursor.accept('AS');
      given.set(name, [cursor.next().text]);
    }
    cursor.accept('WITH');
  }
}

/** After FROM STDIN. */
export function readCopyOptions(cursor: Cursor): CopyOptions {
  const { line } = cursor;
  const given: Given = new Map();
  cursor.accept('WITH');
  if (cursor.sees('(')) readList(cursor, given);
  else readWords(cursor, given);
  if (cursor.sees('WHERE')) throw unsupported('COPY with WHERE is not supported', line);
  cursor.expectEnd();
  for (const name of given.keys())
    if (!WITH_EFFECT.has(name) && !WITHOUT_EFFECT.has(name) && !/^force_(not_)?null$/.test(name))
      throw unsupported(`the option ${shown(name)} of COPY is not supported`, line);

  const textOf = (name: string): string | undefined => given.get(name)?.[0];
  const characterOf = (name: string, usual: string): number => {
    const text = textOf(name) ?? usual;
    if (text.length === 1 && codeOf(text) < FIRST_NON_ASCII && !'\r\n'.includes(text))
      return codeOf(text);
    throw malformed(`the ${name} of COPY cannot be ${shown(text)}`, line);
  };
  const testOf =
    (name: string): ColumnTest =>
    (column) =>
      given.get(name)?.some((each) => each === column || each === '*') ?? false;
  const format = textOf('format') ?? 'text';
  if (format !== 'text' && format !== 'csv')
    throw unsupported(`the format ${shown(format)} of COPY is not supported`, line);
  const isCsv = format === 'csv';
  return {
    isCsv,
    delimiter: characterOf('delimiter', isCsv ? ',' : '\t'),
    nullText: Buffer.from(textOf('null') ?? (isCsv ? '' : '\\N')),
    hasHeader: given.has('header') && booleanOf(textOf('header') ?? 'on') !== false,
    quote: characterOf('quote', '"'),
    escape: characterOf('escape', textOf('quote') ?? '"'),
    encoding: textOf('encoding'),
    forcesNull: testOf('force_null'),
    forcesNotNull: testOf('force_not_null'),
  };
}
