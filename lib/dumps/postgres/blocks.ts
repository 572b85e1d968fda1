// DO blocks. No program is run, but migration tools use them to define a thing only once.
import { Cursor } from '../cursor';
import type { Token } from '../tokens';
import type { Context } from './context';
import { unsupported } from './failures';
import { effectOf } from './queries';
import { tokenize } from './text/lexer';

export const DEFINERS = new Set(['CREATE', 'ALTER', 'DROP', 'COMMENT', 'GRANT', 'REVOKE']);
/** Statements about things that SQLite would not get anyway. */
const WITHOUT_BEARING =
  /^(GRANT|REVOKE|COMMENT|(CREATE|ALTER|DROP)( OR REPLACE)? (ROLE|USER|GROUP|EXTENSION|FUNCTION|PROCEDURE|TRIGGER|POLICY|PUBLICATION|DATABASE|DEFAULT))\b/;
const SYSTEM_NAME = /^(pg_|information_schema$)/;

/** `ifMissing` is under IF NOT EXISTS with a query of the system's tables. */
type Condition = 'always' | 'ifMissing' | 'unknown';

export interface Step {
  tokens: Token[];
  /** The block would pass over it if its object were there already. */
  isGuarded: boolean;
}

const startOf = (tokens: readonly Token[]): string =>
  tokens
    .slice(0, 4)
    .map(({ key }) => key)
    .join(' ');

function conditionOf(tokens: Token[]): Condition {
  const cursor = new Cursor(tokens);
  if (!cursor.accept('NOT', 'EXISTS')) return 'unknown';
  const query = new Cursor(cursor.group());
  query.takeUntil(({ key }) => key === 'FROM');
  return cursor.isAtEnd && SYSTEM_NAME.test(query.peek(1).text) ? 'ifMissing' : 'unknown';
}

const adds = (tokens: readonly Token[]): boolean =>
  tokens[0]?.key === 'CREATE' ||
  (tokens[0]?.key === 'ALTER' && tokens.some(({ key }) => key === 'ADD'));

function bodyOf({ settings }: Context, cursor: Cursor): Token[] {
  let language = cursor.accept('LANGUAGE') ? cursor.next().text : 'plpgsql';
  if (cursor.peek().kind !== 'string') throw cursor.unexpected('the code of the block');
  const { text, line } = cursor.next();
  if (cursor.accept('LANGUAGE')) language = cursor.next().text;
  cursor.expectEnd();
  if (language !== 'plpgsql') throw unsupported(`a DO block in ${language} is never run`, line);
  return tokenize(text, settings.hasStandardStrings, line);
}

/** After DO. Returns the definitions to run, and throws if the block could do more. */
export function stepsOf(context: Context, statement: Cursor): Step[] {
  const cursor = new Cursor(bodyOf(context, statement), statement.line);
  const refuse = (what: string, line: number): Error =>
    unsupported(`this DO block is not run, and could change data, since it ${what}`, line);
  const until = (stop: string): Token[] => {
    const tokens = cursor.takeUntil(({ key }) => key === stop);
    if (!cursor.isAtEnd) cursor.expect(stop);
    return tokens;
  };
  const readTest = (stop: string): Token[] => {
    const { line } = cursor;
    const tokens = until(stop);
    const effect = effectOf(tokens);
    if (effect) throw refuse(effect, line);
    return tokens;
  };
  const hasHandler = cursor.tokens.some(
    ({ key }, at) => key === 'EXCEPTION' && cursor.tokens[at + 1]?.key === 'WHEN',
  );
  const steps: Step[] = [];
  /** One for each open BEGIN and IF. */
  const open: Condition[] = [];
  while (!cursor.isAtEnd) {
    const { line } = cursor;
    if (cursor.accept('BEGIN')) open.push('always');
    else if (cursor.accept('IF')) open.push(conditionOf(readTest('THEN')));
    else if (cursor.acceptOneOf('ELSE', 'EXCEPTION')) open.splice(-1, 1, 'unknown');
    else if (cursor.acceptOneOf('ELSIF', 'WHEN')) {
      readTest('THEN');
      open.splice(-1, 1, 'unknown');
    } else if (cursor.accept('END')) {
      until(';');
      open.pop();
    } else if (cursor.acceptOneOf('NULL', 'RAISE')) readTest(';');
    else {
      const tokens = until(';');
      const first = tokens[0]?.key ?? '';
      if (!DEFINERS.has(first)) throw refuse(`has ${first || 'more than definitions'}`, line);
      const isGuarded = open.includes('ifMissing');
      const isKnown = !open.includes('unknown') && (!isGuarded || adds(tokens));
      if (isKnown) steps.push({ tokens, isGuarded: isGuarded || hasHandler });
      else if (!WITHOUT_BEARING.test(startOf(tokens)))
        throw refuse(`has ${first} under a condition`, line);
      else
        context.session.warn(
          'NOT_RUN',
          line,
          `${tokens
            .slice(0, 3)
            .map(({ key, text }) => key || text)
            .join(' ')} in a DO block was not run`,
        );
    }
  }
  return steps;
}
