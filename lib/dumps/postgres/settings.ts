// The settings of a connection that change what a script means: SET, RESET and set_config.
import type { Cursor } from '../cursor';
import type { Session } from '../session';
import type { Token } from '../tokens';
import { malformed, shown } from './failures';
import { charsetOf, UTF8_CHARSET, type Charset } from './text/charset';
import { cutName, foldName, type Syntax } from './text/lexer';
import { booleanOf } from './values/simple';

export type DateOrder = 'MDY' | 'DMY' | 'YMD';

const DEFAULTS = new Map([
  ['client_encoding', 'UTF8'],
  ['standard_conforming_strings', 'on'],
  ['search_path', 'public'],
  ['timezone', 'UTC'],
  ['datestyle', 'MDY'],
]);
const DATE_ORDERS: [RegExp, DateOrder][] = [
  [/\b(mdy|us|noneuro|noneuropean)\b/i, 'MDY'],
  [/\bymd\b/i, 'YMD'],
  [/\b(dmy|euro|european|german)\b/i, 'DMY'],
];
/** Settings with a syntax of their own. */
const PHRASES: [string[], string][] = [
  [['TIME', 'ZONE'], 'timezone'],
  [['NAMES'], 'client_encoding'],
  [['SCHEMA'], 'search_path'],
];

function schemasOf(list: string): string[] {
  const names = (list.match(/"(?:[^"]|"")*"|[^,\s]+/g) ?? []).map((name) =>
    name.startsWith('"') ? cutName(name.slice(1, -1).replaceAll('""', '"')) : foldName(name),
  );
  return names.filter((name) => !['', '$user', 'pg_catalog', 'pg_temp'].includes(name));
}

function valueOf(name: string, tokens: Token[]): string | undefined {
  if (tokens.length === 1 && ['DEFAULT', 'LOCAL'].includes(tokens[0]?.key ?? '')) return undefined;
  // An interval counts east of Greenwich, as a bare number does.
  if (tokens[0]?.key === 'INTERVAL') return `interval ${tokens[1]?.text}`;
  const isList = name === 'search_path';
  const spell = ({ kind, text }: Token): string =>
    isList && kind !== 'symbol' ? `"${text.replaceAll('"', '""')}"` : text;
  return tokens.map(spell).join('');
}

export class Settings implements Syntax {
  charset: Charset = UTF8_CHARSET;
  hasStandardStrings = true;
  timeZone = 'UTC';
  dateOrder: DateOrder = 'MDY';
  readonly #session: Session;
  /** What holds again when the transaction ends. */
  readonly #lasting = new Map(DEFAULTS);
  readonly #local = new Set<string>();

  constructor(session: Session) {
    this.#session = session;
  }

  /** After SET. Returns whether the setting is one that matters here. */
  run(cursor: Cursor, isInTransaction: boolean): boolean {
    const isLocal = cursor.acceptOneOf('LOCAL', 'SESSION') === 'LOCAL';
    const name = this.#readName(cursor);
    cursor.acceptOneOf('TO', '=');
    if (isLocal && !isInTransaction) return false;
    return this.set(name, valueOf(name, cursor.rest()), isLocal, cursor.line);
  }

  /** After RESET or DISCARD. */
  reset(cursor: Cursor): void {
    if (cursor.sees('ALL')) this.resetAll();
    else this.set(this.#readName(cursor), undefined, false, cursor.line);
  }

  resetAll(): void {
    for (const name of DEFAULTS.keys()) this.set(name, undefined, false, 0);
  }

  /** No `value` means the default. */
  set(name: string, value: string | undefined, isLocal: boolean, line: number): boolean {
    const standard = DEFAULTS.get(name);
    if (standard === undefined) return false;
    this.#apply(name, value ?? standard, line);
    if (isLocal) this.#local.add(name);
    else this.#lasting.set(name, value ?? standard);
    return true;
  }

  endTransaction(): void {
    for (const name of this.#local) this.#apply(name, this.#lasting.get(name) as string, 0);
    this.#local.clear();
  }

  charsetOf(name: string, line: number): Charset {
    return this.#session.isDecoded ? UTF8_CHARSET : charsetOf(name, line);
  }

  #readName(cursor: Cursor): string {
    const phrase = PHRASES.find(([keys]) => cursor.accept(...keys));
    return phrase?.[1] ?? cursor.path().join('.').toLowerCase();
  }

  #apply(name: string, value: string, line: number): void {
    if (name === 'client_encoding') this.charset = this.charsetOf(value, line);
    else if (name === 'search_path') this.#session.catalog.searchPath = schemasOf(value);
    else if (name === 'timezone') this.timeZone = value;
    else if (name === 'datestyle')
      this.dateOrder = DATE_ORDERS.find(([words]) => words.test(value))?.[1] ?? this.dateOrder;
    else {
      const isOn = booleanOf(value);
      if (isOn === undefined) throw malformed(`${name} cannot be ${shown(value)}`, line);
      this.hasStandardStrings = isOn;
    }
  }
}
