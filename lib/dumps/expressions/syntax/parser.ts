// What the parts of the parser share.
import type { Cursor } from '../../cursor';
import type { Dialect } from '../../session';
import { MAX_NESTING } from '../../tokens';
import { tooDeep } from '../untranslatable';

/** Words that are neither a bare column nor an alias without AS. */
const RESERVED = new Set(
  `ALL AND AS ASC BETWEEN CASE COLLATE CROSS DEFAULT DESC DISTINCT ELSE EXCEPT FETCH FOR FORCE FROM
  FULL GROUP HAVING IN INNER INTERSECT INTO IS JOIN LATERAL LEFT LIKE LIMIT NATURAL NOT ON OR ORDER
  OUTER RETURNING RIGHT SELECT STRAIGHT_JOIN THEN UNION USING WHEN WHERE WINDOW WITH`.split(/\s+/),
);
/** These may name a column, but end a table or an item. */
const NO_ALIASES = new Set(['OFFSET', 'SET']);

export class Parser {
  readonly cursor: Cursor;
  readonly dialect: Dialect;
  readonly isMysql: boolean;
  #depth = 0;

  constructor(dialect: Dialect, cursor: Cursor) {
    this.cursor = cursor;
    this.dialect = dialect;
    this.isMysql = dialect.name === 'mysql';
  }

  nested<Result>(parse: () => Result): Result {
    if (this.#depth >= MAX_NESTING) throw tooDeep();
    this.#depth++;
    const result = parse();
    this.#depth--;
    return result;
  }

  parenthesised<Result>(parse: () => Result): Result {
    this.cursor.expect('(');
    const result = this.nested(parse);
    this.cursor.expect(')');
    return result;
  }

  get seesFreeName(): boolean {
    return this.cursor.seesName && !RESERVED.has(this.cursor.peek().key);
  }

  /** Whether a query comes next, as opposed to an expression or a join that begins with one. */
  seesQuery(ahead = 0): boolean {
    const { cursor } = this;
    const keyAt = (at: number): string => cursor.peek(at).key;
    let at = ahead;
    while (keyAt(at) === '(' && at <= MAX_NESTING) at++;
    if (keyAt(at) !== 'SELECT' && keyAt(at) !== 'WITH') return false;
    if (at === ahead) return true;
    const start = cursor.position;
    cursor.position += ahead;
    cursor.group();
    const goesOn = ['UNION', 'EXCEPT', 'INTERSECT', 'ORDER', 'LIMIT'].includes(keyAt(0));
    const isWhole = cursor.isAtEnd || cursor.sees(')');
    cursor.position = start;
    return goesOn || (isWhole && this.seesQuery(ahead + 1));
  }

  alias(): string | undefined {
    const { cursor } = this;
    const hasKeyword = cursor.accept('AS');
    if (this.isMysql && cursor.peek().kind === 'string') return cursor.next().text;
    const isThere = hasKeyword || (this.seesFreeName && !NO_ALIASES.has(cursor.peek().key));
    return isThere ? cursor.name() : undefined;
  }

  digits(): string {
    const { kind, text } = this.cursor.peek();
    if (kind !== 'number' || !/^\d{1,18}$/.test(text)) throw this.cursor.unexpected('a count');
    return this.cursor.next().text;
  }
}
