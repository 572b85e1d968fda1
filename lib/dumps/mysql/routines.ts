// Finds the end of a procedure, a trigger or the like, whose body has semicolons of its own.
import type { Token } from '../tokens';

const ROUTINES = new Set(['PROCEDURE', 'FUNCTION', 'TRIGGER', 'EVENT', 'PACKAGE']);
const OTHER_OBJECTS = new Set(['TABLE', 'VIEW', 'INDEX', 'DATABASE', 'SCHEMA', 'SEQUENCE', 'USER']);
const BLOCKS = new Set(['IF', 'CASE', 'LOOP', 'WHILE', 'REPEAT', 'FOR', 'DECLARE']);
const LOOSE_WORDS = new Set(['THEN', 'LOOP', 'WHILE', 'REPEAT', 'DO', 'DECLARE', 'PACKAGE']);
/** Before one of these, BEGIN is a column's name. */
const AFTER_NAME = new Set([',', ')', '=', '<', '>', '<=', '>=', 'FROM', 'AND']);
/** END LOOP and a label. */
const LONGEST_END = 3;

/** Where the word for its kind is, if the statement defines a routine, and else -1. */
export function indexOfRoutine(tokens: readonly Token[]): number {
  if (tokens[0]?.key !== 'CREATE' && tokens[0]?.key !== 'ALTER') return -1;
  const index = tokens.findIndex(
    ({ key }, at) => (ROUTINES.has(key) || OTHER_OBJECTS.has(key)) && tokens[at - 1]?.key !== '=',
  );
  return ROUTINES.has(tokens[index]?.key ?? '') ? index : -1;
}

/** With --compatible=ansi, mysqldump quotes a trigger's names as its own mode has strings. */
export function withTriggerNames(tokens: readonly Token[]): readonly Token[] {
  const start = indexOfRoutine(tokens);
  if (tokens[start]?.key !== 'TRIGGER') return tokens;
  const end = tokens.findIndex(({ key }) => key === 'FOR');
  return tokens.map((token, at) =>
    token.kind === 'string' && at > start && at < end ? { ...token, kind: 'name' } : token,
  );
}

/** Whether the statement that starts so may have statements in it. */
export function hasBody(tokens: readonly Token[]): boolean {
  const [first, second] = tokens;
  if (first?.key === 'BEGIN') return second !== undefined && second.key !== 'WORK';
  return BLOCKS.has(first?.key ?? '') || indexOfRoutine(tokens) >= 0;
}

/** Follows the blocks of a statement with a body, to tell at which semicolon that ends. */
export class Body {
  /** How many BEGINs have no END yet. */
  openBlocks = 0;
  /** It has an IF, a loop or declarations outside any BEGIN, whose end is not looked for. */
  isLoose: boolean;
  #counted = 0;

  /** In Oracle's mode, declarations come before the BEGIN. */
  constructor(isOracle: boolean) {
    this.isLoose = isOracle;
  }

  /** Looks at the tokens that have come since the last call. */
  follow(tokens: readonly Token[]): void {
    for (; this.#counted < tokens.length; this.#counted++) {
      const at = this.#counted;
      const key = tokens[at]?.key ?? '';
      const before = tokens[at - 1]?.key;
      if (before === '.') continue;
      // Elsewhere, END closes an expression or is a column's name.
      const startsStatement = before === ';' || before === 'BEGIN' || before === 'ATOMIC';
      if (key === 'BEGIN' && !AFTER_NAME.has(tokens[at + 1]?.key ?? ',')) this.openBlocks++;
      else if (key === 'END' && startsStatement && !BLOCKS.has(tokens[at + 1]?.key ?? ''))
        this.openBlocks--;
      else if (this.openBlocks === 0 && LOOSE_WORDS.has(key)) this.isLoose = true;
    }
  }
}

/** Whether the last of the statements in a body is an END, with no more than two words after it. */
export function closesBlock(tokens: readonly Token[]): boolean {
  const keys = tokens.map(({ key }) => key);
  while (keys.at(-1) === ';') keys.pop();
  return !keys.includes(';') || keys.slice(-LONGEST_END).includes('END');
}
