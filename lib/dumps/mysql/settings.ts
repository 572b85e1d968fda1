// The server's settings that decide how a script is read, and what its values mean.
import { ImpexpError } from '../../errors';
import type { Session } from '../session';
import { findCharset, isWide, UTF8, type Charset } from './charsets';
import { findZone, type Zone } from './time-zones';

const DEFAULT_MODES = 'STRICT_TRANS_TABLES';
const ANSI_MODES = ['ANSI_QUOTES', 'PIPES_AS_CONCAT', 'IGNORE_SPACE'];
/** Modes that stand for several. */
const COMBINED_MODES = new Map([
  ['ANSI', [...ANSI_MODES, 'REAL_AS_FLOAT']],
  ['TRADITIONAL', ['STRICT_TRANS_TABLES', 'STRICT_ALL_TABLES']],
  ...['DB2', 'MAXDB', 'MSSQL', 'ORACLE', 'POSTGRESQL'].map((name) => [name, ANSI_MODES] as const),
]);

export class Settings {
  /** Known from a dump's first lines. The two servers differ in a few conversions. */
  isMariadb = false;
  charset: Charset = UTF8;
  hasEscapes = true;
  hasAnsiQuotes = false;
  /** Undefined for UTC, and for the server's own zone, which the script does not tell. */
  zone: Zone | undefined;
  zoneName = 'SYSTEM';
  #modes = new Set([DEFAULT_MODES]);
  /** The bytes are UTF-8 by now, whatever the script says. */
  isDecoded = false;
  /** The encoding from which they were converted, in which a BLOB's bytes lay. */
  convertedFrom: string | undefined;

  followInput({ isDecoded, convertedFrom }: Session): void {
    this.isDecoded = isDecoded;
    this.convertedFrom = convertedFrom;
    if (isDecoded) this.charset = UTF8;
  }

  get modes(): string {
    return [...this.#modes].join(',');
  }

  get isStrict(): boolean {
    return this.hasMode('STRICT_TRANS_TABLES') || this.hasMode('STRICT_ALL_TABLES');
  }

  hasMode(mode: string): boolean {
    return this.#modes.has(mode);
  }

  setModes(list = DEFAULT_MODES): void {
    const named = list.toUpperCase().match(/\w+/g) ?? [];
    this.#modes = new Set(named.flatMap((mode) => [mode, ...(COMBINED_MODES.get(mode) ?? [])]));
    this.hasEscapes = !this.hasMode('NO_BACKSLASH_ESCAPES');
    this.hasAnsiQuotes = this.hasMode('ANSI_QUOTES');
  }

  addMode(mode: string): void {
    this.setModes(`${this.modes},${mode}`);
  }

  setCharset(name: string | undefined, line: number): void {
    if (this.isDecoded) return;
    const charset = name === undefined ? UTF8 : findCharset(name);
    if (!charset || isWide(charset)) {
      const advice = "name the input's encoding with the option encoding";
      throw new ImpexpError('ENCODING', `cannot read a script in ${name}; ${advice}`, { line });
    }
    this.charset = charset;
  }

  setZone(name: string | undefined, line: number): void {
    this.zone = findZone(name ?? 'SYSTEM', line);
    this.zoneName = name ?? 'SYSTEM';
  }
}
