// The commands of the mysql client, which take a line and need no delimiter.
import { ImpexpError } from '../../errors';
import type { Session } from '../session';
import { BACKSLASH, END, isSpace } from '../bytes';
import { isWordByte } from './characters';
import { UTF8 } from './charsets';
import { truncated, type Scanner } from './scanner';

const SHORT_NAMES = new Map([
  ['.', 'source'],
  ['!', 'system'],
  ['C', 'charset'],
  ['d', 'delimiter'],
  ['P', 'pager'],
  ['q', 'quit'],
  ['R', 'prompt'],
  ['r', 'connect'],
  ['T', 'tee'],
  ['u', 'use'],
]);
/** These have no argument, and only change what the client shows or allows. */
const SHORT_SWITCHES = new Set('-#nstWw');
const DISPLAY_COMMANDS = 'nopager notee nowarning pager prompt sandbox status tee warnings';
const NAMES = new Set([...SHORT_NAMES.values(), ...DISPLAY_COMMANDS.split(' '), 'exit']);
const LONGEST_NAME = 'delimiter'.length;
const MAX_LINE_BYTES = 4096;
const ARGUMENT = /^\s*(?:(['"`])(.+?)\1|(\S+))/;
/** A shell's command that can do no more than print. */
const ONLY_PRINTS = /^\s*(echo|clear|cls)\b[^|&;<>`$]*;?\s*$/;

export class ClientCommands {
  /** Set once the script has told the client to stop. */
  hasQuit = false;
  readonly #session: Session;
  readonly #scanner: Scanner;

  constructor(session: Session, scanner: Scanner) {
    this.#session = session;
    this.#scanner = scanner;
  }

  /** Takes a command, if one stands where a statement could start. */
  take(): boolean {
    const scanner = this.#scanner;
    const { at } = scanner;
    if (scanner.byteAt(at) === BACKSLASH) {
      if (scanner.byteAt(at + 1) === END) throw truncated('it ends in a backslash', scanner.line);
      const letter = String.fromCharCode(scanner.byteAt(at + 1));
      if (!SHORT_SWITCHES.has(letter)) return this.#takeLine(SHORT_NAMES.get(letter), at + 2);
      scanner.at += 2;
      return true;
    }
    let end = at;
    while (end - at <= LONGEST_NAME && isWordByte(scanner.byteAt(end))) end++;
    const name = scanner.bytes.toString('latin1', at, end).toLowerCase();
    // USE is also a statement, and is read as one unless a space follows.
    if (name === 'use' && !isSpace(scanner.byteAt(end))) return false;
    return NAMES.has(name) && this.#takeLine(name, end);
  }

  #takeLine(name: string | undefined, start: number): boolean {
    if (name === undefined) return false;
    const scanner = this.#scanner;
    let end = scanner.endOfLine(start);
    // Statements may follow on the line, except where the delimiter could be the argument.
    const delimiterAt = scanner.bytes.subarray(start, end).indexOf(scanner.delimiter);
    if (delimiterAt >= 0 && name !== 'delimiter' && name !== 'system') end = start + delimiterAt;
    const rest = scanner.bytes.subarray(start, Math.min(end, start + MAX_LINE_BYTES));
    const text = scanner.settings.charset.decode(rest) ?? UTF8.decode(rest) ?? '';
    const isStatement = delimiterAt >= 0 || text.trim() === '';
    if (name === 'use' && isStatement && scanner.byteAt(scanner.at) !== BACKSLASH) return false;
    scanner.at = end;
    scanner.mark();
    this.#run(name, text);
    return true;
  }

  #run(name: string, text: string): void {
    const { line, settings } = this.#scanner;
    const match = ARGUMENT.exec(text);
    const argument = (): string => {
      if (match) return match[2] ?? (match[3] as string);
      if (this.#scanner.byteAt(this.#scanner.at) === END)
        throw truncated(`it ends in ${name}`, line);
      throw new ImpexpError('MALFORMED', `the command ${name} lacks its argument`, { line });
    };
    if (name === 'delimiter') this.#scanner.delimiter = Buffer.from(argument());
    else if (name === 'use') this.#session.catalog.searchPath = [argument()];
    else if (name === 'charset') settings.setCharset(argument(), line);
    else if (name === 'connect' && match) this.#session.catalog.searchPath = [argument()];
    else if (name === 'quit' || name === 'exit') this.hasQuit = true;
    else if (name === 'tee' || name === 'pager' || (name === 'system' && ONLY_PRINTS.test(text)))
      this.#session.warn('NOT_RUN', line, `the client's command ${name} was not run`);
    else if (name === 'source' || name === 'system') {
      const advice = name === 'source' ? "; put the file's content in its place" : '';
      const message = `the client's command ${name} is never run, and could bring data${advice}`;
      this.#session.reject(new ImpexpError('UNSUPPORTED', message, { line }));
    }
  }
}
