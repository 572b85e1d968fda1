// What a server would remember of the script so far, apart from its tables.
import type { Table } from '../model';
import type { Session } from '../session';
import { Settings } from './settings';
import { Transactions } from './transactions';
import { Variables } from './variables';

export class Server {
  readonly session: Session;
  readonly settings = new Settings();
  readonly variables: Variables;
  readonly transactions = new Transactions();
  /** For tables of which every id was seen: the least that their counter can be. */
  readonly nextIds = new Map<Table, bigint>();
  /** The functions that the script defines, in upper case. A call of one may change rows. */
  readonly functions = new Set<string>();

  constructor(session: Session) {
    this.session = session;
    this.variables = new Variables(session, (name) => this.#readSetting(name));
  }

  #readSetting(name: string): string | undefined {
    if (name === 'sql_mode') return this.settings.modes;
    if (name === 'global.sql_mode') return new Settings().modes;
    if (name === 'character_set_client') return this.settings.charset.name;
    if (name === 'time_zone') return this.settings.zoneName;
    if (name === 'global.time_zone') return 'SYSTEM';
    if (name === 'autocommit') return this.transactions.isAutocommit ? '1' : '0';
    return undefined;
  }
}
