// Gives tables, views, columns and indexes their names in SQLite, which has one namespace for what
// the servers keep apart by schema, by table or by case.
import type { Index, Relation, Table } from '../model';
import type { Session } from '../session';
import { distinctNames, fold, isReserved, Namespace } from './namespace';
import { wholeOf } from './partitions';
import { groupBy, partTitle, remains, titleOf } from './plan';

const RESERVED = 'SQLite keeps names that start with sqlite_ for itself';
const COLLIDES = 'another table, view or index has its name';

const isPartition = (relation: Relation): boolean =>
  relation.kind === 'table' && relation.partitionOf !== undefined;

/** The schema, or for a further database of PostgreSQL that and any schema but the usual. */
const prefixOf = ({ schema }: Relation): string =>
  schema.replace(/\.public$/, '').replaceAll('.', '_');

export class Names {
  readonly #session: Session;
  readonly #byId = new Map<number, string>();
  readonly #objects = new Namespace();
  /** How many of the script's indexes have each name. */
  readonly #indexNames: Map<string, Index[]>;

  constructor(session: Session, tables: readonly Table[]) {
    this.#session = session;
    const { relations, existing } = session.catalog;
    const defined = relations.filter((relation) => !isPartition(relation));
    this.#nameRelations(defined.filter(remains));
    this.#addExisting();
    for (const { id, name } of defined.filter((relation) => !remains(relation)))
      this.#byId.set(id, this.#objects.claimObject(name));

    for (const table of existing.values())
      for (const { id, name } of [table, ...table.columns]) this.#byId.set(id, name);
    for (const relation of defined) if (relation.kind === 'table') this.#nameColumns(relation);
    for (const relation of relations) if (isPartition(relation)) this.#follow(relation as Table);

    const named = tables.flatMap(({ indexes }) => indexes).filter(({ kind }) => kind !== 'primary');
    this.#indexNames = groupBy(named, ({ name }) => fold(name ?? ''));
  }

  /** Undefined for a column that was dropped, or a table of SQLite's that the script dropped. */
  find(id: number): string | undefined {
    return this.#byId.get(id);
  }

  /** For an index or a trigger that has no name in the script. */
  invent(table: Table, ...words: string[]): string {
    const wanted = [this.find(table.id), ...words].join('_');
    let name = this.#objects.claimObject(wanted);
    while (this.#indexNames.has(fold(name))) name = this.#objects.claimObject(wanted);
    return name;
  }

  ofIndex(table: Table, { name, kind, parts, line }: Index): string {
    if (name === undefined) {
      const words = parts.map(({ column }) => column?.name ?? 'expr');
      return this.invent(table, ...words, kind === 'plain' ? 'idx' : 'key');
    }
    const isShared = (this.#indexNames.get(fold(name))?.length ?? 0) > 1;
    if (!isShared && !isReserved(name) && !this.#objects.has(name))
      return this.#objects.claim(name);
    const given = this.invent(table, name);
    const object = partTitle(this.#session, table, 'index', name);
    this.#warn(line, object, given, isReserved(name) ? RESERVED : COLLIDES);
    return given;
  }

  #warn(line: number, object: string, name: string, reason: string): void {
    this.#session.warn('OBJECT_RENAMED', line, `${object} is named ${name}, because ${reason}`);
  }

  /** The plain names go first, so that a name that is made up never takes one of them. */
  #nameRelations(relations: readonly Relation[]): void {
    const usual = this.#session.dialect.name === 'postgres' ? 'public' : '';
    const renamed: [Relation, string][] = [];
    for (const rivals of groupBy(relations, ({ name }) => fold(name)).values()) {
      const isOneSchema = rivals.every(({ schema }) => schema === rivals[0]?.schema);
      const isPlain = ({ schema }: Relation): boolean => isOneSchema || schema === usual;
      const keeper = rivals.find((rival) => isPlain(rival) && !isReserved(rival.name));
      if (keeper) this.#byId.set(keeper.id, this.#objects.claim(keeper.name));
      for (const rival of rivals.filter((each) => each !== keeper))
        renamed.push([rival, isPlain(rival) ? rival.name : `${prefixOf(rival)}_${rival.name}`]);
    }
    for (const [relation, wanted] of renamed) {
      const name = this.#objects.claimObject(wanted);
      this.#byId.set(relation.id, name);
      const object = `the ${relation.kind} ${titleOf(this.#session, relation)}`;
      this.#warn(relation.line, object, name, isReserved(relation.name) ? RESERVED : COLLIDES);
    }
  }

  /** An index of a table that the script defines anew goes with that table, so its name is free. */
  #addExisting(): void {
    const staying = [...this.#session.catalog.takenNames].filter(
      ([, table]) => !this.#objects.has(table),
    );
    for (const [name] of staying) this.#objects.add(name);
  }

  #nameColumns(table: Table): void {
    const names = distinctNames(table.columns.map(({ name }) => name));
    table.columns.forEach((column, at) => {
      const name = names[at] as string;
      this.#byId.set(column.id, name);
      if (name === column.name || !remains(table)) return;
      const object = partTitle(this.#session, table, 'column', column.name);
      this.#warn(column.line, object, name, "another column's name differs only in case");
    });
  }

  #follow(partition: Table): void {
    const whole = wholeOf(partition);
    this.#byId.set(partition.id, this.find(whole.id) ?? whole.name);
    for (const column of partition.columns) {
      const same = this.#session.catalog.findColumn(whole, column.name) ?? column;
      this.#byId.set(column.id, this.find(same.id) ?? same.name);
    }
  }
}
