// Makes sure that SQLite can compile a translation. Up to version 3.45 its parser has a stack of
// 100 symbols, and a tree may be 1000 high. Both are estimated from above.
import { tooDeep, Untranslatable } from './untranslatable';

/** These leave room for the statement around. */
const MAX_STACK = 84;
const MAX_HEIGHT = 900;
/** How many symbols can wait on the stack inside one pair of brackets. */
const WAITING_IN_EXPRESSION = 4;
const WAITING_IN_QUERY = 14;
/** A bracket itself, and the empty rule that may follow it. */
const OPENING = 2;
const CHAIN_LINKS = 50;
const MAX_ARGUMENTS = 100;
const TOKEN = /'[^']*'|"[^"]*"|[\w.\0]+|[<>=|-]+|\S/g;

interface Bracket {
  stack: number;
  waiting: number;
  mostWaiting: number;
  /** The tokens since the last comma or WHEN, and the most that there were. */
  run: number;
  longestRun: number;
  innerHeight: number;
}

function open(stack: number): Bracket {
  if (stack > MAX_STACK) throw tooDeep();
  const counts = { waiting: 0, run: 0, longestRun: 0, innerHeight: 0 };
  return { stack, mostWaiting: WAITING_IN_EXPRESSION, ...counts };
}

export function checkLimits(sql: string): string {
  const outer: Bracket[] = [];
  let bracket = open(0);
  let previous = '';
  for (const [token] of `(${sql})`.matchAll(TOKEN)) {
    // A doubled quote goes on with the same string.
    if (token.startsWith("'") && previous.startsWith("'")) continue;
    if (token === '(' || token === 'CASE') {
      const isBare = token === '(' && previous === '(';
      outer.push(bracket);
      bracket = open(bracket.stack + (isBare ? 1 : bracket.waiting + OPENING));
    } else if (token === ')' || token === 'END') {
      const height = bracket.longestRun + bracket.innerHeight;
      if (height > MAX_HEIGHT) throw tooDeep();
      bracket = outer.pop() as Bracket;
      bracket.innerHeight = Math.max(bracket.innerHeight, height);
      bracket.waiting = Math.min(bracket.waiting + 1, bracket.mostWaiting);
    } else {
      if (token === 'SELECT') bracket.waiting = bracket.mostWaiting = WAITING_IN_QUERY;
      bracket.waiting = Math.min(bracket.waiting + 1, bracket.mostWaiting);
      bracket.run = [',', 'WHEN', 'SELECT'].includes(token) ? 1 : bracket.run + 1;
      bracket.longestRun = Math.max(bracket.longestRun, bracket.run);
    }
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
