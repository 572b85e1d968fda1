// Decides what each whole statement means for the import.
import { Cursor } from '../cursor';
import { translateChange } from '../expressions';
import { placeholderOf } from '../names';
import { isComma, type Token } from '../tokens';
import type { MysqlDefinitions } from './definitions';
import { Insert } from './insert';
import { parseColumn, parseHead, startsInsert, type InsertHead } from './insert-head';
import { indexOfRoutine, withTriggerNames } from './routines';
import type { Server } from './server';
import { runSet } from './set';

const words = (list: string): Set<string> => new Set(list.split(' '));

/** They only look, or tend the server's files. */
const HARMLESS = words(
  'ANALYZE CACHE CHECK CHECKSUM DEALLOCATE DESC DESCRIBE EXPLAIN FLUSH HELP OPTIMIZE REPAIR SHOW',
);
/** They run the server or its replication. */
const ADMINISTRATIVE = words('CHANGE INSTALL KILL PURGE RESET START STOP UNINSTALL');
const DEFINING = words('CREATE ALTER DROP RENAME GRANT REVOKE');
const CHANGING_FUNCTIONS = words('SETVAL NEXTVAL');

function has(tokens: readonly Token[], first: string, second: string): boolean {
  return tokens.some(({ key }, at) => key === first && tokens[at + 1]?.key === second);
}

export class Statements {
  readonly #server: Server;
  readonly #definitions: MysqlDefinitions;
  /** The prepared statements that are known to hold no data. */
  readonly #harmlessPrepared = new Set<string>();

  constructor(server: Server, definitions: MysqlDefinitions) {
    this.#server = server;
    this.#definitions = definitions;
  }

  run(tokens: readonly Token[]): void {
    const { session, transactions } = this.#server;
    const cursor = new Cursor(tokens);
    const { key, text, line } = cursor.peek();
    if (startsInsert(tokens[0])) this.#insert(cursor);
    else if (key === 'UPDATE' || key === 'DELETE') this.#change(tokens);
    else if (DEFINING.has(key)) this.#define(new Cursor(withTriggerNames(tokens)));
    else if (cursor.accept('TRUNCATE')) this.#truncate(cursor);
    else if (cursor.accept('USE')) {
      session.catalog.searchPath = [cursor.name()];
      cursor.expectEnd();
    } else if (cursor.accept('SET')) {
      this.#passQuery(cursor);
      runSet(this.#server, cursor);
    } else if (key === 'SELECT' || key === 'DO' || cursor.sees('(', 'SELECT')) this.#query(cursor);
    else if (transactions.run(cursor) || HARMLESS.has(key) || this.#isHousekeeping(cursor)) return;
    else if (ADMINISTRATIVE.has(key))
      session.warn('NOT_RUN', line, `${key} ${cursor.peek(1).key} was not run`);
    else if (key === 'WITH' && !tokens.some((token) => /^(UPDATE|DELETE)$/.test(token.key)))
      this.#query(cursor);
    else {
      const start =
        key === 'LOAD' ? `LOAD ${cursor.peek(1).key}` : JSON.stringify(text.slice(0, 40));
      throw cursor.error(
        'UNSUPPORTED',
        `a statement that starts with ${start} is not run, and could hold data`,
      );
    }
  }

  #define(cursor: Cursor): void {
    const { tokens } = cursor;
    const routine = indexOfRoutine(tokens);
    if (tokens[routine]?.key === 'FUNCTION') {
      const name = tokens[tokens.findIndex(({ key }, at) => at > routine && key === '(') - 1];
      if (name) this.#server.functions.add(name.text.toUpperCase());
    }
    if (cursor.peek(1).key !== 'TEMPORARY') this.#server.transactions.commit();
    if (cursor.sees('DROP', 'PREPARE') || this.#definitions.run(cursor)) return;
    throw cursor.error('UNSUPPORTED', `this ${cursor.peek().key} statement is not understood`);
  }

  #change(tokens: readonly Token[]): void {
    const { session, variables, transactions } = this.#server;
    translateChange(session, new Cursor(variables.fill(tokens)));
    transactions.noteChange();
    if (!startsInsert(tokens[0])) this.#followIds(new Cursor(tokens));
  }

  /** A DELETE may free the largest ids, and an UPDATE of an id may move the counter. */
  #followIds(cursor: Cursor): void {
    const { session, nextIds } = this.#server;
    const isDelete = cursor.next().key === 'DELETE';
    while (cursor.acceptOneOf('LOW_PRIORITY', 'QUICK', 'IGNORE', 'FROM'));
    const table = cursor.seesName ? session.catalog.findTable(cursor.path()) : undefined;
    if (!table) return;
    const id = table.columns.find(({ counter }) => counter)?.name.toLowerCase();
    const assignments = cursor.takeUntil(({ key }) => key === 'WHERE');
    if (isDelete) table.hasDeletions = true;
    else if (assignments.some(({ text }) => text.toLowerCase() === id)) nextIds.delete(table);
  }

  #insert(cursor: Cursor): void {
    const { session, nextIds, variables } = this.#server;
    const { line, tokens } = cursor;
    const head = parseHead(session, cursor);
    const form = cursor.acceptOneOf('VALUES', 'VALUE', 'SET');
    if (!form || has(tokens, 'ON', 'DUPLICATE')) {
      this.#change(tokens);
      // Only SQLite will know which ids these rows get.
      nextIds.delete(head.table);
      if (head.table.columns.some(({ counter }) => counter)) variables.lastInsertId = undefined;
    } else if (form === 'SET') this.#insertSet(head, cursor, line);
    else {
      const insert = new Insert(this.#server, head, line);
      const rows = cursor.list(() => {
        cursor.accept('ROW');
        return { line: cursor.line, row: cursor.group() };
      });
      if (!cursor.acceptOneOf('AS', 'RETURNING')) cursor.expectEnd();
      for (const { row, line: start } of rows) insert.addRow(row, start);
      insert.endStatement();
    }
  }

  #insertSet(head: InsertHead, cursor: Cursor, line: number): void {
    const pairs = cursor.list(() => {
      const column = parseColumn(this.#server.session, head.table, cursor);
      if (!cursor.acceptOneOf('=', ':=')) throw cursor.unexpected('=');
      return { column, value: cursor.takeUntil(isComma) };
    });
    cursor.expectEnd();
    const insert = new Insert(
      this.#server,
      { ...head, columns: pairs.map(({ column }) => column) },
      line,
    );
    insert.addValues(
      pairs.map(({ value }) => value),
      line,
    );
    insert.endStatement();
  }

  #truncate(cursor: Cursor): void {
    const { session, transactions, nextIds } = this.#server;
    const { line } = cursor;
    cursor.accept('TABLE');
    const table = session.catalog.table(cursor.path(), line);
    cursor.expectEnd();
    transactions.commit();
    session.output.statement(`DELETE FROM ${placeholderOf(table)}`, table, line);
    for (const { counter } of table.columns) if (counter && !counter.isSequence) counter.next = 1n;
    nextIds.set(table, 1n);
  }

  #query(cursor: Cursor): void {
    if (this.#definitions.run(cursor)) return;
    this.#passQuery(cursor);
    const { tokens, line } = cursor;
    if (has(tokens, 'INTO', 'OUTFILE') || has(tokens, 'INTO', 'DUMPFILE'))
      this.#server.session.warn('NOT_RUN', line, 'a SELECT into a file was not run');
  }

  /** Makes sure that a query changes no rows, and forgets the variables that it sets. */
  #passQuery(cursor: Cursor): void {
    const { variables, functions } = this.#server;
    const { tokens } = cursor;
    let isInto = false;
    tokens.forEach(({ kind, key, text }, at) => {
      const next = tokens[at + 1]?.key;
      const name = text.toUpperCase();
      if (
        next === '(' &&
        kind !== 'string' &&
        (functions.has(name) || CHANGING_FUNCTIONS.has(name))
      )
        throw cursor.error('UNSUPPORTED', `the function ${text} is not run, and could change data`);
      if (key === 'LAST_INSERT_ID' && tokens[at + 2]?.key !== ')')
        variables.lastInsertId = undefined;
      isInto = key === 'INTO' || (isInto && (kind === 'variable' || key === ','));
      // SET itself may assign with :=, and then reads the value that the variable had.
      const isOwn = tokens[0]?.key === 'SET' && /^(SET|,)$/.test(tokens[at - 1]?.key ?? '');
      if (kind === 'variable' && (isInto || (next === ':=' && !isOwn)))
        variables.set(text, undefined);
    });
  }

  /** The few prepared statements that dump programs write, to set up the server. */
  #isHousekeeping(cursor: Cursor): boolean {
    const { tokens } = cursor;
    if (cursor.sees('EXECUTE', 'IMMEDIATE'))
      return tokens[4]?.text === '@@LOG_OUTPUT' || tokens[4]?.text === 'SET ROLE ';
    if (cursor.sees('EXECUTE')) return this.#harmlessPrepared.has(cursor.peek(1).text);
    if (cursor.sees('IF', 'CURRENT_USER')) return has(tokens, 'THEN', 'SIGNAL');
    if (!cursor.sees('PREPARE')) return false;
    // Percona's mysqldump turns RocksDB's bulk loading on and off so.
    const isHarmless = /^@(rocksdb_\w+|(en|dis)able_bulk_load)$/.test(cursor.peek(3).text);
    if (isHarmless) this.#harmlessPrepared.add(cursor.peek(1).text);
    else this.#harmlessPrepared.delete(cursor.peek(1).text);
    return isHarmless;
  }
}
