// Makes sure that SQLite can compile a translation. Up to version 3.45 its parser has a stack of
// 100 symbols, and a tree may be 1000 high. Both are estimated from above.
import { tooDeep, Untranslatable } from './untranslatable';

/** These leave room for the statement around. */
const MAX_STACK = 80;
const MAX_HEIGHT = 900;
/** How many symbols of an expression can wait on the stack inside one pair of brackets. */
const MOST_WAITING = 5;
/** Those of a list before its latest comma. */
const WAITING_IN_LIST = 2;
/** Those of a query before each clause. */
const BEFORE_CLAUSE = new Map(
  Object.entries({ SELECT: 4, FROM: 5, JOIN: 5, ON: 9, WHERE: 5, GROUP: 7, HAVING: 7, ORDER: 9 }),
);
/** These stay for the rest of the query. */
const BEFORE_SELECT = new Map(Object.entries({ WITH: 3, UNION: 2, EXCEPT: 2, INTERSECT: 2 }));
/** CASE or the bracket of a call, and the empty rule that follows it. */
const OPENING = 2;
const CHAIN_LINKS = 50;
const MAX_ARGUMENTS = 100;
const TOKEN = /'[^']*'|"[^"]*"|[\w.\0]+|[<>=|-]+|\S/g;

interface Bracket {
  /** The symbols outside it. */
  stack: number;
  beforeSelect: Set<string>;
  beforeClause: number;
  waiting: number;
  /** The tokens since the last comma or WHEN, and the most that there were. */
  run: number;
  longestRun: number;
  innerHeight: number;
}

function open(stack: number): Bracket {
  if (stack > MAX_STACK) throw tooDeep();
  const counts = { beforeClause: 0, waiting: 0, run: 0, longestRun: 0, innerHeight: 0 };
  return { stack, beforeSelect: new Set(), ...counts };
}

function stackOf({ stack, beforeSelect, beforeClause, waiting }: Bracket): number {
  const lasting = [...beforeSelect].reduce((sum, key) => sum + (BEFORE_SELECT.get(key) ?? 0), 0);
  return stack + lasting + beforeClause + Math.min(waiting, MOST_WAITING);
}

function pass(bracket: Bracket, token: string): void {
  const beforeClause = BEFORE_CLAUSE.get(token);
  const startsItem = token === ',' || token === 'WHEN';
  bracket.waiting = startsItem ? WAITING_IN_LIST : bracket.waiting + 1;
  if (beforeClause !== undefined) Object.assign(bracket, { beforeClause, waiting: 0 });
  if (BEFORE_SELECT.has(token)) bracket.beforeSelect.add(token);
  bracket.run = startsItem || token === 'SELECT' ? 1 : bracket.run + 1;
  bracket.longestRun = Math.max(bracket.longestRun, bracket.run);
}

export function checkLimits(sql: string): string {
  const outer: Bracket[] = [];
  let bracket = open(0);
  let previous = '';
  for (const [token] of `(${sql})`.matchAll(TOKEN)) {
    // A doubled quote goes on with the same string.
    if (token.startsWith("'") && previous.startsWith("'")) continue;
    if (token === '(' || token === 'CASE') {
      const mayBeCall = token === 'CASE' || /^[a-z]/.test(previous);
      outer.push(bracket);
      bracket = open(stackOf(bracket) + (mayBeCall ? OPENING : 1));
    } else if (token === ')' || token === 'END') {
      const height = bracket.longestRun + bracket.innerHeight;
      if (height > MAX_HEIGHT) throw tooDeep();
      bracket = outer.pop() as Bracket;
      bracket.innerHeight = Math.max(bracket.innerHeight, height);
      bracket.waiting++;
    } else pass(bracket, token);
    previous = token;
  }
  return sql;
}

/** Joins operands by an associative operator, in groups, so that the tree stays low. */
export function chain(operands: readonly string[], operator: string): string {
  if (operands.length === 1) return operands[0] as string;
  if (operands.length <= CHAIN_LINKS) return `(${operands.join(` ${operator} `)})`;
  const groups: string[] = [];
  for (let at = 0; at < operands.length; at += CHAIN_LINKS)
    groups.push(chain(operands.slice(at, at + CHAIN_LINKS), operator));
  return chain(groups, operator);
}

export function checkArguments(name: string, count: number): void {
  if (count > MAX_ARGUMENTS) throw new Untranslatable(`it gives ${name} too many arguments`);
}
