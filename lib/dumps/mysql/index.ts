// The dialect of MySQL and MariaDB.
import type { Dialect, Session } from '../session';
import { MysqlDefinitions } from './definitions';
import { MysqlReader } from './reader';
import { Server } from './server';
import { Statements } from './statements';
import { toValue } from './values';

export function createMysql(session: Session): Dialect {
  const server = new Server(session);
  const definitions = new MysqlDefinitions(session);
  return {
    name: 'mysql',
    reader: new MysqlReader(server, new Statements(server, definitions)),
    parseType: (cursor) => definitions.parseType(cursor),
    toValue: (literal, type, line) => toValue(literal, type, server.settings, line),
    finish: () => definitions.finish(),
    hasMode: (mode) => server.settings.hasMode(mode),
  };
}
