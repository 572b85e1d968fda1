// Runs each whole statement, or hands it to the part that does.
import { ImpexpError } from '../../errors';
import { Cursor } from '../cursor';
import type { Token } from '../tokens';
import { DEFINERS, stepsOf } from './blocks';
import { CHANGES, runTranslated } from './changes';
import type { Context, RowReader } from './context';
import type { Databases } from './databases';
import { shown, unsupported } from './failures';
import { runQuery } from './queries';
import { startCopy } from './rows/copy';
import { runInsert } from './rows/insert';
import { truncate } from './truncate';

/** These change nothing that SQLite gets. */
const PASSED_OVER = new Set(
  'ANALYSE ANALYZE CHECKPOINT CLUSTER DEALLOCATE LISTEN LOCK NOTIFY REASSIGN REINDEX SHOW UNLISTEN VACUUM'.split(
    ' ',
  ),
);
const QUERIES = new Set(['SELECT', 'WITH', 'VALUES', 'TABLE', 'EXPLAIN', '(']);

/** For a statement that is not parsed: without its semicolon, it would swallow the next one. */
function refuseSwallowed(tokens: readonly Token[]): void {
  const at = tokens.findIndex(({ key }) => key === 'INTO' || key === 'CREATE' || key === 'STDIN');
  if (at >= 0) throw new Cursor(tokens.slice(at)).unexpected('a semicolon before this statement');
}

/** The same for a definition, of which much is passed over. Only rules and bodies hold rows. */
function refuseSwallowedRows(tokens: readonly Token[]): void {
  const startsRows = ({ key }: Token, at: number): boolean =>
    ['INSERT INTO', 'FROM STDIN'].includes(`${key} ${tokens[at + 1]?.key}`);
  const at = tokens.findIndex(startsRows);
  if (at < 0 || tokens.slice(0, at).some(({ key }) => key === 'RULE' || key === 'ATOMIC')) return;
  throw new Cursor(tokens.slice(at)).unexpected('a semicolon before this statement');
}

/** pg_dumpall does this before it drops a template. */
const marksTemplate = ([verb, schema, , table]: Token[]): boolean =>
  verb?.key === 'UPDATE' && schema?.text === 'pg_catalog' && table?.text === 'pg_database';

function runBlock(context: Context, databases: Databases, cursor: Cursor): void {
  for (const { tokens, isGuarded } of stepsOf(context, cursor)) {
    const step = new Cursor(tokens);
    try {
      if (!databases.definitions.run(step)) throw step.unexpected('a definition');
    } catch (error) {
      const exists =
        error instanceof ImpexpError && /\b(already|twice|two primary keys)\b/.test(error.message);
      if (!isGuarded || !exists) throw error;
    }
  }
}

/** Returns whether the statement is of a kind that defines something or changes rows. */
function runChange(context: Context, databases: Databases, cursor: Cursor): boolean {
  const { key } = cursor.peek();
  const isAfterWith = key === 'WITH' && cursor.tokens.some((token) => CHANGES.has(token.key));
  if (key === 'INSERT') runInsert(context, cursor);
  else if (CHANGES.has(key) || isAfterWith) runTranslated(context.session, cursor.tokens);
  else if (cursor.accept('TRUNCATE')) truncate(context.session, databases.definitions, cursor);
  else if (cursor.accept('DO')) runBlock(context, databases, cursor);
  else return databases.definitions.run(cursor);
  return true;
}

/** Returns the reader of the rows that follow the statement, if any do. */
export function runStatement(
  context: Context,
  databases: Databases,
  tokens: Token[],
): RowReader | undefined {
  const { settings, transaction } = context;
  const cursor = new Cursor(tokens);
  const { key, text, line } = cursor.peek();
  if (cursor.isAtEnd || transaction.run(cursor)) return undefined;
  if (marksTemplate(tokens)) return undefined;
  if (cursor.accept('COPY')) return startCopy(context, cursor);
  if (PASSED_OVER.has(key) || key === 'SET' || key === 'RESET') refuseSwallowed(tokens);
  if (DEFINERS.has(key)) refuseSwallowedRows(tokens);
  if (cursor.accept('SET')) {
    if (settings.run(cursor, transaction.isOpen)) transaction.noteChange();
  } else if (cursor.acceptOneOf('RESET', 'DISCARD')) settings.reset(cursor);
  else if (runChange(context, databases, cursor)) transaction.noteChange();
  else if (QUERIES.has(key)) runQuery(context, databases.largeObjects, cursor);
  else if (!PASSED_OVER.has(key))
    throw unsupported(
      `a statement that starts with ${shown(key || text)} is not run, and could hold data`,
      line,
    );
  return undefined;
}
