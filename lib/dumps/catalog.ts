// The tables and views of a script, by name.
import { ImpexpError } from '../errors';
import type { Column, ColumnType, DialectName, Named, Relation, Table, View } from './model';
import { isReserved } from './schema/namespace';
import type { Token } from './tokens';

const keyOf = (schema: string, name: string): string => `${schema}\0${name}`;

/** An earlier import has put a number after a name that differed from another only in case. */
function findNumbered<Kind extends Named>(all: Iterable<Kind>, name: string): Kind | undefined {
  return [...all].find((each) => each.name.replace(/_\d+$/, '') === name);
}

export class Catalog {
  /** All that were ever defined, in order, dropped ones too. */
  readonly relations: Relation[] = [];
  /** Those of the SQLite database, by their names in lower case, for a script of rows alone. */
  readonly existing = new Map<string, Table>();
  /** Each name in the SQLite database's schema, with that of the table that it belongs to. */
  readonly takenNames = new Map<string, string>();
  /** Those of the connection's temporary tables and views, in lower case. */
  readonly temporaryNames = new Set<string>();
  /** The names, in lower case, that a DROP gave before the script defined them. */
  readonly droppedNames = new Set<string>();
  /** Tables and views that were dropped, SQLite's own among them. */
  readonly dropped: Relation[] = [];
  /** For messages: `table.column`, by the column's id. */
  readonly droppedColumns = new Map<number, string>();
  /** The option `dropExisting`. */
  replacesAll = false;
  /** Where a name without a schema is looked up. New objects go to the first. */
  searchPath: string[];
  /** PostgreSQL's database, if it is not the script's first. Its schemas are `database.schema`. */
  database = '';
  readonly #databaseOfSchema = new Map<string, string>();
  readonly #dialect: DialectName;
  readonly #byName = new Map<string, Relation>();
  #lastId = 0;

  constructor(dialect: DialectName) {
    this.#dialect = dialect;
    this.searchPath = [dialect === 'postgres' ? 'public' : ''];
  }

  /** The schema and the name that `path` gives to a new object. */
  place(path: readonly string[]): { schema: string; name: string } {
    const schema = this.#qualify(path.at(-2) ?? this.searchPath[0] ?? 'public');
    return { schema, name: path.at(-1) as string };
  }

  /** What `database` was when an object of this schema was defined. */
  databaseOf(schema: string): string {
    return this.#databaseOfSchema.get(schema) ?? '';
  }

  /** One that the script has defined and not dropped. */
  find(path: readonly string[]): Relation | undefined {
    const name = path.at(-1) as string;
    const schemas = path.length > 1 ? [path.at(-2) as string] : this.searchPath;
    for (const schema of schemas) {
      const found = this.#byName.get(keyOf(this.#qualify(schema), name));
      if (found) return found;
    }
    return undefined;
  }

  /** A table of the script, or else of the SQLite database. */
  findTable(path: readonly string[]): Table | undefined {
    const found = this.find(path) ?? this.#findInAnyCase(path) ?? this.#findExisting(path);
    return found?.kind === 'table' ? found : undefined;
  }

  table(path: readonly string[], line: number): Table {
    const found = this.findTable(path);
    if (found) return found;
    throw new ImpexpError('NO_SUCH_TABLE', `there is no table ${path.join('.')}`, { line });
  }

  findColumn(table: Table, name: string): Column | undefined {
    const exact = table.columns.find((column) => column.name === name);
    if (exact || (this.#dialect === 'postgres' && !table.isExisting)) return exact;
    const folded = name.toLowerCase();
    const alike = table.columns.find((column) => column.name.toLowerCase() === folded);
    return alike && table.isExisting ? (findNumbered(table.columns, name) ?? alike) : alike;
  }

  column(table: Table, name: string, line: number): Column {
    const found = this.findColumn(table, name);
    if (found) return found;
    const message = `the table ${table.name} has no column ${name}`;
    throw new ImpexpError('NO_SUCH_COLUMN', message, { line });
  }

  /** It belongs to no table yet. */
  newColumn(name: string, type: ColumnType, line: number): Column {
    return { ...this.#named(name, line), type, isNotNull: false };
  }

  /** It has no columns, and cannot be found by its name yet. */
  newTable(path: readonly string[], line: number): Table {
    const { schema, name } = this.place(path);
    const parts = { columns: [], indexes: [], foreignKeys: [], checks: [] };
    return { ...this.#named(name, line), kind: 'table', schema, ...parts };
  }

  addTable(path: readonly string[], line: number): Table {
    return this.#add(this.newTable(path, line));
  }

  addView(path: readonly string[], query: Token[], line: number): View {
    const { schema, name } = this.place(path);
    return this.#add<View>({ ...this.#named(name, line), kind: 'view', schema, query });
  }

  drop(relation: Relation): void {
    relation.isDropped = true;
    this.dropped.push(relation);
    this.#byName.delete(keyOf(relation.schema, relation.name));
  }

  /**
   * For a DROP of a table or view that `find` does not know. What SQLite has under that name is
   * replaced if the script goes on to define it. Returns whether SQLite has such a table.
   */
  dropUnknown(path: readonly string[]): boolean {
    const name = (path.at(-1) as string).toLowerCase();
    this.droppedNames.add(name);
    const table = this.existing.get(name);
    if (table) this.dropped.push(Object.assign(table, { isDropped: true }));
    return this.existing.delete(name);
  }

  /** Whether CREATE TABLE IF NOT EXISTS has nothing to do. Rows then go to the table that stands. */
  has(path: readonly string[]): boolean {
    const { schema, name } = this.place(path);
    const isKept = !this.replacesAll && this.existing.has(name.toLowerCase());
    return isKept || this.#byName.has(keyOf(schema, name));
  }

  rename(relation: Relation, path: readonly string[], line: number): void {
    const place = this.place(path);
    this.#refuseTaken(place.schema, place.name, line);
    for (const table of this.tables)
      for (const { parent } of table.foreignKeys)
        if (parent.schema === relation.schema && parent.name === relation.name)
          Object.assign(parent, place);
    this.#byName.delete(keyOf(relation.schema, relation.name));
    relation.formerNames.push(relation.name);
    Object.assign(relation, place);
    this.#byName.set(keyOf(place.schema, place.name), relation);
  }

  /** Those that stand. */
  get tables(): Table[] {
    return this.relations.filter((each): each is Table => each.kind === 'table' && !each.isDropped);
  }

  get views(): View[] {
    return this.relations.filter((each): each is View => each.kind === 'view' && !each.isDropped);
  }

  #qualify(schema: string): string {
    if (this.database === '' || this.#databaseOfSchema.has(schema)) return schema;
    const qualified = `${this.database}.${schema}`;
    this.#databaseOfSchema.set(qualified, this.database);
    return qualified;
  }

  #named(name: string, line: number): Named {
    this.#lastId++;
    return { id: this.#lastId, name, formerNames: [], line };
  }

  /** An earlier import has named a table schema_name if its name collided. */
  #findExisting(path: readonly string[]): Table | undefined {
    const { schema, name } = this.place(path);
    const alike = this.existing.get((isReserved(name) ? `_${name}` : name).toLowerCase());
    const isInOtherCase = alike !== undefined && alike.name !== name;
    const plain = isInOtherCase ? (findNumbered(this.existing.values(), name) ?? alike) : alike;
    const renamed = this.existing.get(`${schema}_${name}`.toLowerCase());
    const mayShareName = this.#dialect === 'postgres' && schema !== 'public';
    return mayShareName ? (renamed ?? plain) : (plain ?? renamed);
  }

  /** MySQL on Windows and macOS ignores the case of tables' names, and scripts rely on that. */
  #findInAnyCase(path: readonly string[]): Table | undefined {
    if (this.#dialect !== 'mysql') return undefined;
    const { schema, name } = this.place(path);
    const folded = name.toLowerCase();
    const alike = this.tables.filter(
      (table) => table.schema === schema && table.name.toLowerCase() === folded,
    );
    return alike.length === 1 ? alike[0] : undefined;
  }

  #refuseTaken(schema: string, name: string, line: number): void {
    if (this.#byName.has(keyOf(schema, name)))
      throw new ImpexpError('SQL', `the script has already defined ${name}`, { line });
  }

  #add<Kind extends Relation>(relation: Kind): Kind {
    this.#refuseTaken(relation.schema, relation.name, relation.line);
    this.#byName.set(keyOf(relation.schema, relation.name), relation);
    this.relations.push(relation);
    return relation;
  }
}
