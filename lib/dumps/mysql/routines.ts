// Finds the end of a procedure, a trigger or the like, whose body has semicolons of its own.
import type { Token } from '../tokens';

const ROUTINES = new Set(['PROCEDURE', 'FUNCTION', 'TRIGGER', 'EVENT', 'PACKAGE']);
const OTHER_OBJECTS = new Set(['TABLE', 'VIEW', 'INDEX', 'DATABASE', 'SCHEMA', 'SEQUENCE', 'USER']);
const BLOCKS = new Set(['IF', 'CASE', 'LOOP', 'WHILE', 'REPEAT', 'FOR', 'DECLARE']);
/** Their END repeats the word, and their start is not counted, as IF is also a function. */
const UNCOUNTED = new Set(['IF', 'LOOP', 'WHILE', 'REPEAT', 'FOR']);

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

/** How many more blocks are opened than closed, from the token at `start` on. */
export function countOpenBlocks(tokens: readonly Token[], start: number): number {
  let count = 0;
  for (let at = start; at < tokens.length; at++) {
    const key = tokens[at]?.key;
    const before = tokens[at - 1]?.key;
    if (before === '.' || before === 'END') continue;
    if (key === 'BEGIN' || key === 'CASE') count++;
    if (key === 'END' && !UNCOUNTED.has(tokens[at + 1]?.key ?? '')) count--;
  }
  return count;
}
