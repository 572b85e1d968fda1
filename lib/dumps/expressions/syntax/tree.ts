// The tree of an expression or a query, the same for both dialects.
import type { ColumnType, Literal } from '../../model';

export type Expression =
  | { kind: 'literal'; literal: Literal }
  | { kind: 'column'; path: string[]; line: number }
  | { kind: 'unary'; operator: string; operand: Expression }
  | { kind: 'binary'; operator: string; left: Expression; right: Expression }
  /** A whole chain, so that a long one is not a deep one. */
  | { kind: 'logic'; operator: 'AND' | 'OR'; operands: Expression[] }
  | { kind: 'is'; operand: Expression; what: 'NULL' | 'TRUE' | 'FALSE'; isNegated: boolean }
  | { kind: 'between'; operand: Expression; low: Expression; high: Expression }
  | Quantified
  | Like
  | Case
  | Call
  | { kind: 'cast'; operand: Expression; type: ColumnType }
  | { kind: 'collate'; operand: Expression; collation: string }
  | { kind: 'array'; items: Expression[] }
  /** MySQL's. PostgreSQL's is a cast. */
  | { kind: 'interval'; amount: Expression; unit: string }
  | { kind: 'subquery' | 'exists'; query: Query };

/** ANY and ALL. IN is `= ANY`. */
export interface Quantified {
  kind: 'quantified';
  operator: string;
  isAll: boolean;
  operand: Expression;
  set: Expression;
}

export interface Like {
  kind: 'like';
  operand: Expression;
  pattern: Expression;
  escape?: Expression;
  ignoresCase: boolean;
}

export interface Case {
  kind: 'case';
  operand?: Expression;
  branches: { when: Expression; then: Expression }[];
  otherwise?: Expression;
}

export interface Call {
  kind: 'call';
  /** In lower case, with its schema unless that is the server's own. */
  name: string;
  /** None for count(*). */
  args: Expression[];
  isDistinct?: boolean;
  order?: Ordering[];
  separator?: Expression;
  filter?: Expression;
  window?: Window;
}

export interface Window {
  partition: Expression[];
  order: Ordering[];
  /** As SQL, of known keywords and digits alone. */
  frame?: string;
}

export interface Ordering {
  expression: Expression;
  isDescending: boolean;
  nulls?: 'FIRST' | 'LAST';
}

export type Item =
  | { kind: 'star'; qualifier?: string }
  | { kind: 'value'; expression: Expression; alias?: string; text: string };

export interface TableSource {
  kind: 'table';
  path: string[];
  isOnly: boolean;
  alias?: string;
  columnNames?: string[];
}

export interface Join {
  kind: 'join';
  side: 'INNER' | 'LEFT' | 'RIGHT' | 'FULL';
  left: Source;
  right: Source;
  on?: Expression;
  using?: string[] | 'natural';
}

export type Source =
  TableSource | Join | { kind: 'derived'; query: Query; alias?: string; columnNames?: string[] };

export interface Select {
  kind: 'select';
  isDistinct: boolean;
  items: Item[];
  from?: Source;
  where?: Expression;
  groups: Expression[];
  having?: Expression;
}

export interface Compound {
  kind: 'compound';
  operator: string;
  left: Body;
  right: Body;
}

export type Body = Select | Compound | Query;

export interface CommonTable {
  name: string;
  columnNames?: string[];
  query: Query;
}

export interface Query {
  kind: 'query';
  commonTables: CommonTable[];
  isRecursive: boolean;
  body: Body;
  order: Ordering[];
  limit?: string;
  offset?: string;
}
