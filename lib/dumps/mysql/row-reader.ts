// Reads what follows the VALUES of an INSERT, one row at a time.
import { ImpexpError } from '../../errors';
import { Cursor } from '../cursor';
import type { Session } from '../session';
import type { Token } from '../tokens';
import { COMMA } from '../bytes';
import type { FastRows } from './fast-rows';
import { gatherRow } from './gather';
import { MAX_UPSERT_BYTES } from './look-ahead';
import { truncated } from './scanner';
import { endsStatement, isEndOfScript, type Tokenizer } from './tokenizer';

/** `rest` is a part of the statement that has no effect, or that is skipped after a fault. */
type Place = 'row' | 'comma' | 'rest';

export class RowReader {
  readonly #session: Session;
  readonly #tokenizer: Tokenizer;
  readonly #rows: FastRows | undefined;
  #place: Place;

  /** Without `rows`, it skips the statement. */
  constructor(session: Session, tokenizer: Tokenizer, rows: FastRows | undefined) {
    this.#session = session;
    this.#tokenizer = tokenizer;
    this.#rows = rows;
    this.#place = rows ? 'row' : 'rest';
  }

  /** Returns the statement's end. It marks each row, and so can go on where the bytes ran out. */
  read(): Token {
    const rows = this.#rows;
    let end: Token | undefined;
    while (!end) {
      end = rows && this.#place === 'row' ? this.#readRows(rows) : this.#readAfterRow();
      this.#tokenizer.mark();
    }
    rows?.insert.endStatement();
    return end;
  }

  #readRows(rows: FastRows): Token | undefined {
    const tokenizer = this.#tokenizer;
    while (rows.take(tokenizer)) {
      if (tokenizer.bytes[tokenizer.at] !== COMMA) {
        this.#place = 'comma';
        return undefined;
      }
      tokenizer.at++;
    }
    tokenizer.mark();
    let start = tokenizer.next();
    if (start.key === 'ROW') start = tokenizer.next();
    if (start.key !== '(') return this.#refuse(start, 'a row');
    const row = gatherRow(tokenizer, start.line);
    if (!Array.isArray(row)) return this.#refuse(row, ')');
    this.#place = 'comma';
    try {
      rows.insert.addRow(row, start.line);
    } catch (error) {
      this.#session.reject(error);
    }
    return undefined;
  }

  #readAfterRow(): Token | undefined {
    let token = this.#tokenizer.next();
    if (endsStatement(token)) return token;
    if (token.key === 'ON' && this.#place === 'comma') {
      token = this.#tokenizer.next();
      if (token.key !== 'DUPLICATE') return this.#refuse(token, 'DUPLICATE');
    }
    if (this.#rows && token.key === 'DUPLICATE') {
      // The rows are written by now, so this cannot be skipped.
      const message = `an INSERT with ON DUPLICATE KEY UPDATE may have ${MAX_UPSERT_BYTES} bytes of rows`;
      throw new ImpexpError('LIMIT', message, { line: token.line });
    }
    if (this.#place === 'rest') return undefined;
    if (token.key === ',') this.#place = 'row';
    else if (token.key === 'AS' || token.key === 'RETURNING') this.#place = 'rest';
    else return this.#refuse(token, 'a comma or the end of the statement');
    return undefined;
  }

  #refuse(token: Token, wanted: string): Token | undefined {
    const tokenizer = this.#tokenizer;
    const isAtEnd = tokenizer.byteAt(tokenizer.at) < 0 && !endsStatement(token);
    if (isEndOfScript(token) || isAtEnd) throw truncated('it ends within an INSERT', token.line);
    this.#session.reject(new Cursor([token]).unexpected(wanted));
    this.#place = 'rest';
    return endsStatement(token) ? token : undefined;
  }
}
