// Makes tokens of a script's bytes, by the rules of PostgreSQL's server.
import { ImpexpError } from '../../../errors';
import { makeToken, type Token } from '../../tokens';
import { malformed, shown } from '../failures';
import * as is from '../../bytes';
import { UTF8_CHARSET, type Charset } from './charset';
import { unescape, unescapeUnicode } from './escapes';
import { addToken } from './limits';
import { Source } from './source';
import { readDollarQuoted, readQuoted } from './strings';

export const MAX_NAME_BYTES = 63;
const WORD_START = is.byteSet(/[A-Za-z_\x80-\xff]/);
const WORD_PART = is.byteSet(/[\w$\x80-\xff]/);
const OPERATOR_PART = is.byteSet(/[-+*/<>=~!@#%^&|`?]/);
/** Only an operator with one of these may end in a sign, so that `a<-1` has two. */
const KEEPS_SIGN = /[~!@#%^&|`?]/;
const NUMBER = /^(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const RADIX_NUMBER = /^0(?:x[\da-f]{1,256}|o[0-7]{1,256}|b[01]{1,256})$/i;
const UESCAPE = 'UESCAPE';

/** The settings that decide how bytes become tokens. */
export interface Syntax {
  readonly charset: Charset;
  /** standard_conforming_strings: a backslash in '…' is only a backslash. */
  readonly hasStandardStrings: boolean;
}

export function cutName(name: string, bytes = MAX_NAME_BYTES): string {
  if (Buffer.byteLength(name) <= bytes) return name;
  const room = Buffer.alloc(bytes);
  return room.toString('utf8', 0, room.write(name));
}

/** The server folds only ASCII. */
export const foldName = (name: string): string =>
  cutName(name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()));

function bitsOf(digits: string, prefix: string, line: number): string {
  if (prefix === 'b' && /^[01]*$/.test(digits)) return digits;
  if (prefix === 'x' && /^[\da-f]*$/i.test(digits))
    return digits.replace(/./g, (digit) => parseInt(digit, 16).toString(2).padStart(4, '0'));
  throw malformed(`${shown(digits)} is not a string of bits`, line);
}

export class Lexer {
  /** The first fault inside a token. It waits, so that the statement's end is still found. */
  fault: ImpexpError | undefined;
  readonly source: Source;
  readonly #syntax: Syntax;

  constructor(source: Source, syntax: Syntax) {
    this.source = source;
    this.#syntax = syntax;
  }

  /** A backslash is a symbol, and the end of the script is a token of the kind `end`. */
  next(): Token {
    const byte = this.source.skipBlanks();
    const { line } = this.source;
    try {
      return this.#read(byte, line);
    } catch (error) {
      if (!(error instanceof ImpexpError) || error.code === 'TRUNCATED') throw error;
      this.fault ??= error;
      return makeToken('string', '', line);
    }
  }

  throwFault(): void {
    const { fault } = this;
    this.fault = undefined;
    if (fault) throw fault;
  }

  #read(byte: number, line: number): Token {
    const { source } = this;
    if (byte === is.END) return makeToken('end', '', line);
    if (byte === is.QUOTE) return this.#string(!this.#syntax.hasStandardStrings, line);
    if (byte === is.DOUBLE_QUOTE) return makeToken('name', cutName(this.#plain(line)), line);
    if (WORD_START[byte]) return this.#prefixed(byte, line) ?? this.#word(line);
    if (is.isDigit(byte) || (byte === is.POINT && is.isDigit(source.byte(source.at + 1))))
      return this.#number(line);
    if (OPERATOR_PART[byte]) return this.#operator(line);
    const { charset } = this.#syntax;
    const body = byte === is.DOLLAR && readDollarQuoted(source, charset.leads);
    if (body) return makeToken('string', charset.decode(body, line), line);
    const isCast = byte === is.COLON && source.byte(source.at + 1) === is.COLON;
    source.at += isCast ? 2 : 1;
    if (byte === 0) throw malformed('a script has no NUL character', line);
    return makeToken('symbol', isCast ? '::' : String.fromCharCode(byte), line);
  }

  #plain(line: number): string {
    const { charset } = this.#syntax;
    const parts = readQuoted(this.source, false, charset.leads);
    return parts.map((part) => charset.decode(part, line)).join('');
  }

  #string(hasEscapes: boolean, line: number): Token {
    if (!hasEscapes) return makeToken('string', this.#plain(line), line);
    const { charset } = this.#syntax;
    const parts = readQuoted(this.source, true, charset.leads);
    const texts = parts.map((part) => unescape(charset.toUtf8(part, line), 'string', line));
    return makeToken('string', texts.join(''), line);
  }

  /** E'…', N'…', B'…', X'…', U&'…' and U&"…". */
  #prefixed(byte: number, line: number): Token | undefined {
    const { source } = this;
    const second = source.byte(source.at + 1);
    if (second !== is.QUOTE && second !== is.AMPERSAND) return undefined;
    const prefix = String.fromCharCode(byte).toLowerCase();
    if (second === is.AMPERSAND) return prefix === 'u' ? this.#unicode(line) : undefined;
    if (!'enbx'.includes(prefix)) return undefined;
    source.at++;
    if (prefix === 'e') return this.#string(true, line);
    if (prefix === 'n') return this.#national(line);
    return makeToken('bits', bitsOf(this.#plain(line), prefix, line), line);
  }

  /** N'…' is of the type char, whose spaces at the end are only padding. */
  #national(line: number): Token {
    const { text } = this.#string(!this.#syntax.hasStandardStrings, line);
    let end = text.length;
    while (text[end - 1] === ' ') end--;
    return makeToken('string', text.slice(0, end), line);
  }

  #unicode(line: number): Token | undefined {
    const { source } = this;
    const quote = source.byte(source.at + 2);
    if (quote !== is.QUOTE && quote !== is.DOUBLE_QUOTE) return undefined;
    source.at += 2;
    const text = unescapeUnicode(this.#plain(line), this.#unicodeEscape(line), line);
    if (quote === is.QUOTE) return makeToken('string', text, line);
    return makeToken('name', cutName(text), line);
  }

  #unicodeEscape(line: number): string {
    const { source } = this;
    const { at, line: lineBefore } = source;
    if (WORD_START[source.skipBlanks()] && this.#word(line).key === UESCAPE)
      if (source.skipBlanks() === is.QUOTE) return this.#plain(line);
    source.at = at;
    source.line = lineBefore;
    return '\\';
  }

  #word(line: number): Token {
    const { source } = this;
    const { charset } = this.#syntax;
    const start = source.at;
    let isAscii = true;
    for (let byte = source.byte(start); WORD_PART[byte]; byte = source.byte(source.at)) {
      isAscii &&= byte < is.FIRST_NON_ASCII;
      source.at += charset.leads[byte] && source.byte(source.at + 1) > is.QUOTE ? 2 : 1;
    }
    if (!isAscii) {
      const name = foldName(charset.decode(source.bytes.subarray(start, source.at), line));
      // In upper case, some letters would turn into ASCII and spell a keyword.
      return { ...makeToken('word', name, line), key: name };
    }
    const end = Math.min(source.at, start + MAX_NAME_BYTES);
    return makeToken('word', source.bytes.toString('latin1', start, end).toLowerCase(), line);
  }

  #number(line: number): Token {
    const { source } = this;
    const start = source.at;
    const seesLetter = (at: number, letters: string): boolean =>
      letters.includes(String.fromCharCode(source.byte(at)));
    const skipDigits = (): void => {
      while (is.isDigit(source.byte(source.at)) || seesLetter(source.at, '_')) source.at++;
    };
    if (source.byte(start) === is.ZERO && seesLetter(start + 1, 'xXoObB'))
      while (WORD_PART[source.byte(source.at)]) source.at++;
    skipDigits();
    if (source.byte(source.at) === is.POINT) source.at++;
    skipDigits();
    if (seesLetter(source.at, 'eE')) {
      const first = source.at + (seesLetter(source.at + 1, '+-') ? 2 : 1);
      if (is.isDigit(source.byte(first))) source.at = first;
      skipDigits();
    }
    const written = source.bytes.toString('latin1', start, source.at);
    const text = plainNumber(written);
    if (text === undefined) throw malformed(`${shown(written)} is not a number`, line);
    return makeToken('number', text, line);
  }

  #operator(line: number): Token {
    const { source } = this;
    const start = source.at;
    let end = start + 1;
    for (; OPERATOR_PART[source.byte(end)] && end - start < MAX_NAME_BYTES; end++) {
      const pair = String.fromCharCode(source.byte(end), source.byte(end + 1));
      if (pair === '--' || pair === '/*') break;
    }
    let text = source.bytes.toString('latin1', start, end);
    if (!KEEPS_SIGN.test(text)) text = text.replace(/(?<=.)[+-]+$/, '');
    source.at += text.length;
    return makeToken('symbol', text, line);
  }
}

/** A number without its sign in decimal digits, from forms such as 1_000 and 0xff too. */
export function plainNumber(written: string): string | undefined {
  const text = written.replace(/(?<=[\da-fxo])_(?=[\da-f])/gi, '');
  if (RADIX_NUMBER.test(text)) return String(BigInt(text));
  return NUMBER.test(text) ? text : undefined;
}

/** All the tokens of a text that came out of the script, such as the body of a DO. */
export function tokenize(text: string, hasStandardStrings: boolean, line: number): Token[] {
  const source = new Source().take(Buffer.from(text), true);
  source.line = line;
  const lexer = new Lexer(source, { charset: UTF8_CHARSET, hasStandardStrings });
  const tokens: Token[] = [];
  try {
    let depth = 0;
    for (let token = lexer.next(); token.kind !== 'end'; token = lexer.next())
      depth = addToken(tokens, token, depth);
  } catch (error) {
    if (!(error instanceof ImpexpError) || error.code !== 'TRUNCATED') throw error;
    throw malformed(`a quote or a comment does not end in ${shown(text)}`, line);
  }
  lexer.throwFault();
  return tokens;
}
