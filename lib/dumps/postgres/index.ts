// PostgreSQL's dialect: the scripts of pg_dump and pg_dumpall, and those written for psql.
import type { Dialect, Session } from '../session';
import type { Context } from './context';
import { Databases } from './databases';
import { FatalError, NEEDS_MORE } from './failures';
import { Psql } from './psql';
import { Reader } from './reader';
import { Counters } from './rows/counters';
import { Settings } from './settings';
import { Source } from './text/source';
import { Splitter } from './text/splitter';
import { Transaction } from './transaction';
import { toValue } from './values';

export function createPostgres(session: Session): Dialect {
  const settings = new Settings(session);
  const source = new Source();
  const variables = new Map<string, string>();
  const databases = new Databases(session);
  const context: Context = {
    session,
    settings,
    source,
    splitter: new Splitter(source, settings, variables),
    counters: new Counters((name) => databases.definitions.findCounter(name)),
    transaction: new Transaction(settings),
    reject(error) {
      if (error === NEEDS_MORE) throw NEEDS_MORE;
      if (error instanceof FatalError) throw error;
      session.reject(error);
    },
  };
  return {
    name: 'postgres',
    reader: new Reader(context, databases, new Psql(context, databases, variables)),
    parseType: (cursor) => databases.definitions.parseType(cursor),
    toValue: (literal, type, line) => toValue(literal, type, settings, line),
    finish: () => databases.finish(),
    hasMode: () => false,
  };
}
