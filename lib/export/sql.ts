import { boolean, checkOptions, isName, isRecord, misuse, name, oneOf, rule } from '../options/checks';
import { settingsOf, type Setting } from '../native';
import type { Connection, Destination, Result } from '../types';
import { exportRules, runExport, type ExportOptions } from '../io/run-export';

export interface ExportSqlOptions extends ExportOptions {
  /** Exact names of tables and views, each with an optional bare condition. Default: all. */
  tables?: readonly (string | { name: string; where?: string })[];
  /** `main` (the default), `temp` or the name of an attached database. */
  schema?: string;
  /** Default: `all`. */
  content?: 'all' | 'schema' | 'data';
  /** Names the columns in every INSERT. Always so with `content: 'data'`. */
  columnNames?: boolean;
  /** Drops each table and view before creating it. */
  dropExisting?: boolean;
  /** The database that is to load the script. Default: `sqlite`. */
  dialect?: 'sqlite' | 'postgres' | 'mysql' | 'sqlserver' | 'oracle';
}

const isTableField = (key: string): boolean => key === 'name' || key === 'where';

const isTable = (table: unknown): boolean =>
  isName(table) ||
  (isRecord(table) &&
    isName(table.name) &&
    (table.where === undefined || isName(table.where)) &&
    Object.keys(table).every(isTableField));

const rules = {
  tables: {
    ...rule(
      'an array of names or of { name, where }',
      (value) => Array.isArray(value) && value.every(isTable),
    ),
    inherits: isTableField,
  },
  schema: name,
  content: oneOf('all', 'schema', 'data'),
  columnNames: boolean,
  dropExisting: boolean,
  dialect: oneOf('sqlite', 'postgres', 'mysql', 'sqlserver', 'oracle'),
  ...exportRules,
};

function tableSettings({ tables }: ExportSqlOptions): Setting[] {
  if (!tables) return [['everything', 1n]];
  return tables.flatMap((table): Setting[] => {
    const { name, where = '' } = typeof table === 'string' ? { name: table } : table;
    return [
      ['table', name],
      ['where', where],
    ];
  });
}

/**
 * Writes a script that restores the database exactly, or that another database loads.
 *
 * @example
 * await exportSql(db, 'backup.sql.gz');
 * await exportSql(db, 'move.sql', { dialect: 'postgres' });
 */
export async function exportSql(
  db: Connection,
  to: Destination,
  options: ExportSqlOptions = {},
): Promise<Result> {
  options = checkOptions(options, rules);
  if (options.dropExisting && options.content === 'data')
    throw misuse(
      'the option dropExisting would drop tables that a dump of data alone does not create',
    );
  return runExport(db, to, options, [
    ['format', 'sql'],
    ...settingsOf(options),
    ...tableSettings(options),
  ]);
}
