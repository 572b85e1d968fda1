// Makes MySQL's tokens from bytes.
import { constants } from 'node:buffer';
import { ImpexpError } from '../../errors';
import { iconv } from '../../io/encodings';
import { makeToken, MAX_STATEMENT_BYTES, type Token } from '../tokens';
import {
  AT_SIGN,
  BACKSLASH,
  BACKTICK,
  codeOf,
  END,
  HEX_DIGITS,
  isDigit,
  LOWER_CASE_BIT,
  MINUS,
  PLUS,
  POINT,
  QUOTE,
  ZERO,
} from '../bytes';
import { isQuote, isWordByte } from './characters';
import { BINARY, findCharset, UTF8, type Charset } from './charsets';
import { Scanner, truncated } from './scanner';

/** The longer come first. */
const OPERATORS = ['<=>', '->>', '<=', '>=', '<>', '!=', '<<', '>>', '&&', '||', ':=', '->'].map(
  (operator) => Buffer.from(operator),
);
/** The client's \g and \G end a statement as its delimiter does. */
const GO = codeOf('g');
const NULL_LETTER = codeOf('N');
const EXPONENT = codeOf('e');
const HEX_LETTER = codeOf('x');

/** The bytes of each _binary '…'. As a number, that is what it spells, while 0x31 is 49. */
export const BINARY_STRINGS = new WeakSet<Buffer>();

/** Whether `token` is the end of the script, and not a delimiter. */
export const isEndOfScript = (token: Token): boolean => token.kind === 'end' && token.text === '';

/** Under another delimiter, the server still takes a semicolon for the end of a statement. */
export const endsStatement = (token: Token): boolean => token.kind === 'end' || token.key === ';';

export function bytesOfBits(bits: string): Buffer {
  const bytes = Buffer.alloc(Math.ceil(bits.length / 8));
  const padded = bits.padStart(bytes.length * 8, '0');
  for (let at = 0; at < bytes.length; at++)
    bytes[at] = parseInt(padded.slice(at * 8, at * 8 + 8), 2);
  return bytes;
}

/** Bytes that are no valid text stay bytes: a BLOB takes them, and a column of text refuses them. */
function stringToken(bytes: Buffer, charset: Charset, line: number): Token {
  const text = bytes.length > constants.MAX_STRING_LENGTH ? undefined : charset.decode(bytes);
  return makeToken(text === undefined ? 'bytes' : 'string', text ?? '', line, bytes);
}

export class Tokenizer extends Scanner {
  /** A delimiter is a token of the kind `end`. So is the end of the script, which has no text. */
  next(): Token {
    this.skipBlanks();
    const { at, line } = this;
    const byte = this.byteAt(at);
    if (byte === END) return makeToken('end', '', line);
    if (this.sees(this.delimiter))
      return makeToken('end', this.#take(at + this.delimiter.length), line);
    if (this.quotesName(byte)) return makeToken('name', this.#decodeName(this.takeQuoted()), line);
    if (isQuote(byte)) return this.#string(line);
    if (byte === AT_SIGN) return this.#variable();
    return this.#binary() ?? this.#number() ?? (isWordByte(byte) ? this.#word() : this.#symbol());
  }

  #take(end: number): string {
    this.#refuseLong(end - this.at);
    const text = this.bytes.toString('latin1', this.at, end);
    this.at = end;
    return text;
  }

  #refuseLong(size: number): void {
    if (size <= MAX_STATEMENT_BYTES) return;
    const message = `a name or a number is longer than ${MAX_STATEMENT_BYTES} bytes`;
    throw new ImpexpError('LIMIT', message, { line: this.line });
  }

  #decodeName(bytes: Buffer): string {
    this.#refuseLong(bytes.length);
    const charset = this.settings.charset === BINARY ? UTF8 : this.settings.charset;
    const name = charset.decode(bytes);
    const { line } = this;
    if (name?.includes('\0')) throw new ImpexpError('MALFORMED', 'a name holds a NUL', { line });
    if (name !== undefined) return name;
    if (this.byteAt(this.at) === END) throw truncated('it ends within a name', line);
    const advice = "name the input's encoding with the option encoding";
    throw new ImpexpError('ENCODING', `a name is not valid ${charset.name}; ${advice}`, { line });
  }

  #seesString(): boolean {
    const byte = this.byteAt(this.at);
    return isQuote(byte) && !this.quotesName(byte);
  }

  /** Strings that follow each other are one. */
  #takeStrings(): Buffer {
    const parts: Buffer[] = [];
    do {
      const part = this.takeQuoted();
      if (part.length > 0) parts.push(part);
      this.skipBlanks();
    } while (this.#seesString());
    return parts.length === 1 ? (parts[0] as Buffer) : Buffer.concat(parts);
  }

  /** A delimiter such as $$ may follow a word at once. */
  #continuesWord(at: number): boolean {
    return isWordByte(this.byteAt(at)) && !this.sees(this.delimiter, at);
  }

  #takeWord(mayHavePoints = false): string {
    const start = this.at;
    while (this.#continuesWord(this.at) || (mayHavePoints && this.byteAt(this.at) === POINT))
      this.at += this.widthAt(this.at);
    return this.#decodeName(this.bytes.subarray(start, this.at));
  }

  #word(): Token {
    const { line } = this;
    const word = this.#takeWord();
    if (/^n$/i.test(word) && this.byteAt(this.at) === QUOTE) {
      // The server converts such a string from the script's character set.
      return this.#string(line);
    }
    const charset = word.startsWith('_') ? findCharset(word.slice(1)) : undefined;
    return (charset && this.#introduced(charset, line)) ?? makeToken('word', word, line);
  }

  /** What follows the name of a character set, as in _latin1'…' or _binary 0x00. */
  #introduced(charset: Charset, line: number): Token | undefined {
    this.skipBlanks();
    const isString = this.#seesString();
    const token = isString ? undefined : this.#binary();
    if (!isString && !token) return undefined;
    const { bytes, text } = token ?? this.#string(line);
    const content = bytes ?? bytesOfBits(text);
    if (charset === BINARY && isString) BINARY_STRINGS.add(content);
    if (charset === BINARY) return makeToken('bytes', '', line, content);
    if (isString && this.settings.isDecoded && text !== '')
      return makeToken('string', text, line, content);
    return stringToken(content, charset, line);
  }

  #string(line: number): Token {
    const { charset, convertedFrom } = this.settings;
    const token = stringToken(this.#takeStrings(), charset, line);
    if (convertedFrom !== undefined && token.kind === 'string')
      token.bytes = iconv().encode(token.text, convertedFrom);
    return token;
  }

  #variable(): Token {
    const { line } = this;
    const signs = this.#take(this.at + (this.byteAt(this.at + 1) === AT_SIGN ? 2 : 1));
    const isQuoted = isQuote(this.byteAt(this.at));
    const name = isQuoted ? this.#decodeName(this.takeQuoted()) : this.#takeWord(true);
    return makeToken('variable', signs + name, line);
  }

  /** 0x1F, X'1F', 0b01 or B'01'. */
  #binary(): Token | undefined {
    const { at, line } = this;
    const isBare = this.byteAt(at) === ZERO;
    const letter = isBare ? this.byteAt(at + 1) : this.byteAt(at) | LOWER_CASE_BIT;
    if (letter !== HEX_LETTER && letter !== codeOf('b')) return undefined;
    if (!isBare && this.byteAt(at + 1) !== QUOTE) return undefined;
    const isHex = letter === HEX_LETTER;
    const start = at + 2;
    const end = this.#endOfDigits(start, isHex ? 16 : 2);
    if (isBare && (end === start || this.#continuesWord(end))) return undefined;
    if (!isBare && this.byteAt(end) === END) throw truncated('a quote is not closed', line);
    if (!isBare && (this.byteAt(end) !== QUOTE || (isHex && (end - start) % 2 === 1))) {
      const wanted = isHex ? "X'…' needs pairs of hexadecimal digits" : "B'…' needs zeros and ones";
      throw new ImpexpError('MALFORMED', wanted, { line });
    }
    this.at = start;
    const token = isHex
      ? makeToken('bytes', '', line, this.#takeHex(end))
      : makeToken('bits', this.#take(end), line);
    if (!isBare) this.at++;
    return token;
  }

  #takeHex(end: number): Buffer {
    const digits = this.bytes.subarray(this.at, end);
    const bytes = Buffer.allocUnsafe(Math.ceil(digits.length / 2));
    const digitAt = (at: number): number =>
      at < 0 ? 0 : (HEX_DIGITS[digits[at] as number] as number);
    // An odd count of digits is filled up in front.
    for (let at = -(digits.length % 2), size = 0; at < digits.length; at += 2)
      bytes[size++] = digitAt(at) * 16 + digitAt(at + 1);
    this.at = end;
    return bytes;
  }

  #endOfDigits(start: number, base = 10): number {
    for (let at = start; ; at++) {
      const digit = HEX_DIGITS[this.byteAt(at)] ?? -1;
      if (digit < 0 || digit >= base) return at;
    }
  }

  /** Names may start with digits, as 1st and the column in t.1st do. */
  #number(): Token | undefined {
    const { at, line } = this;
    const wholeEnd = this.#endOfDigits(at);
    let end = wholeEnd;
    if (this.byteAt(end) === POINT && !(end === at && this.#followsName()))
      end = this.#endOfDigits(end + 1);
    if (end === at || (wholeEnd === at && end === at + 1)) return undefined;
    if ((this.byteAt(end) | LOWER_CASE_BIT) === EXPONENT) {
      const sign = this.byteAt(end + 1);
      const power = sign === PLUS || sign === MINUS ? end + 2 : end + 1;
      if (isDigit(this.byteAt(power))) end = this.#endOfDigits(power);
    }
    if (end === wholeEnd && this.#continuesWord(end)) return undefined;
    return makeToken('number', this.#take(end), line);
  }

  #followsName(): boolean {
    const before = this.at > this.markedAt ? this.byteAt(this.at - 1) : END;
    // The digits of a conditional comment's version are no name.
    return before === BACKTICK || (isWordByte(before) && !(this.isConditional && isDigit(before)));
  }

  #symbol(): Token {
    const { at, line } = this;
    const letter = this.byteAt(at) === BACKSLASH ? this.byteAt(at + 1) : END;
    if ((letter | LOWER_CASE_BIT) === GO) return makeToken('end', this.#take(at + 2), line);
    if (letter === NULL_LETTER) {
      this.at += 2;
      return makeToken('word', 'NULL', line);
    }
    const size = OPERATORS.find((operator) => this.sees(operator))?.length ?? 1;
    return makeToken('symbol', this.#take(at + size), line);
  }
}
