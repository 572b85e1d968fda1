// ALTER TABLE with its actions.
import { dropColumn, renameColumn, setDefault } from '../../alterations';
import type { Cursor } from '../../cursor';
import type { Column, Table } from '../../model';
import { isComma } from '../../tokens';
import { addWrittenColumn, convertColumns, readPlace, redefineColumn } from './alter-columns';
import { acceptCollating, collationOf, type Collating } from './collations';
import { readColumn } from './columns';
import type { Context } from './context';
import { implicitDefault, readDefault } from './defaults';
import {
  noElements,
  readElement,
  readElements,
  seesPeriod,
  settleTable,
  warnOfPeriods,
} from './elements';
import { renameIndex } from './indexes';
import { seesKey } from './keys';
import { renameRelation } from './relations';
import { skipStorageAction } from './storage-actions';
import { addKey, dropKey, findKey, missingKey, type KeyKind } from './table-keys';
import { acceptTableOption, applyTableOptions, type TableOptions } from './table-options';
import { acceptIfExists, acceptIfNotExists, skipWait } from './words';

/** The whole statement is read before any of it is done. */
class Alteration {
  readonly #context: Context;
  readonly #cursor: Cursor;
  readonly #table: Table;
  readonly #options: TableOptions = {};
  /** Its keys are added last, since they may name a column that a later action adds. */
  readonly #added = noElements();
  readonly #steps: (() => void)[] = [];
  #newPath?: string[];

  constructor(context: Context, cursor: Cursor, table: Table) {
    this.#context = context;
    this.#cursor = cursor;
    this.#table = table;
  }

  run(line: number): void {
    const context = this.#context;
    const table = this.#table;
    while (!this.#cursor.isAtEnd) {
      this.#readAction();
      this.#cursor.accept(',');
    }
    applyTableOptions(context, table, this.#options, line);
    for (const step of this.#steps) step();
    for (const key of this.#added.keys) addKey(context, table, key);
    warnOfPeriods(context, table, this.#added);
    if (!table.isExisting) settleTable(context, table, line);
    if (this.#newPath) renameRelation(context, table, this.#newPath, line);
  }

  #readAction(): void {
    const cursor = this.#cursor;
    if (skipStorageAction(cursor, this.#table)) return;
    if (cursor.accept('ADD')) this.#readAdd();
    else if (cursor.accept('DROP')) this.#readDrop();
    else if (cursor.accept('MODIFY')) this.#readRedefinition(false);
    else if (cursor.accept('CHANGE')) this.#readRedefinition(true);
    else if (cursor.accept('ALTER')) this.#readAlter();
    else if (cursor.accept('RENAME')) this.#readRename();
    else if (cursor.accept('CONVERT', 'TO')) this.#readConversion();
    else if (!acceptTableOption(cursor, this.#options))
      throw cursor.unexpected('an action of ALTER TABLE');
  }

  /** Reads `[IF EXISTS] name`, and returns what plans a step for that column. */
  #readColumnName(): (step: (column: Column, line: number) => void) => void {
    const { catalog } = this.#context;
    const isOptional = acceptIfExists(this.#cursor);
    const { line } = this.#cursor;
    const name = this.#cursor.name();
    return (step) =>
      this.#steps.push(() => {
        if (isOptional && !catalog.findColumn(this.#table, name)) return;
        step(catalog.column(this.#table, name, line), line);
      });
  }

  #readAdd(): void {
    const context = this.#context;
    const cursor = this.#cursor;
    if (cursor.accept('SYSTEM', 'VERSIONING')) {
      this.#options.isVersioned = true;
      return;
    }
    if (seesKey(cursor) || seesPeriod(cursor)) return readElement(context, cursor, this.#added);
    cursor.accept('COLUMN');
    const isOptional = acceptIfNotExists(cursor);
    const isList = cursor.sees('(');
    const elements = isList ? readElements(context, cursor) : noElements();
    if (!isList) readElement(context, cursor, elements);
    const place = readPlace(cursor);
    this.#steps.push(() => {
      const standing = elements.columns.filter(
        ({ name }) => isOptional && context.catalog.findColumn(this.#table, name),
      );
      for (const column of elements.columns)
        if (!standing.includes(column)) addWrittenColumn(context, this.#table, column, place);
      for (const key of elements.keys)
        if (!standing.some((column) => column.keys.includes(key))) this.#added.keys.push(key);
    });
  }

  #readKeyKind(): KeyKind | undefined {
    const cursor = this.#cursor;
    if (cursor.acceptOneOf('INDEX', 'KEY')) return 'index';
    if (cursor.accept('FOREIGN', 'KEY')) return 'foreign key';
    if (cursor.accept('CHECK')) return 'check';
    return cursor.accept('CONSTRAINT') ? 'constraint' : undefined;
  }

  #readDrop(): void {
    const cursor = this.#cursor;
    const table = this.#table;
    const { line } = cursor;
    if (cursor.accept('SYSTEM', 'VERSIONING') || seesPeriod(cursor)) {
      cursor.takeUntil(isComma);
      return;
    }
    const isPrimary = cursor.accept('PRIMARY', 'KEY');
    const kind = isPrimary ? 'index' : this.#readKeyKind();
    if (kind) {
      const isOptional = acceptIfExists(cursor);
      const name = isPrimary ? 'PRIMARY' : cursor.name();
      this.#steps.push(() => {
        if (!dropKey(this.#context, table, kind, name, line) && !isOptional)
          throw missingKey(table, kind, name, line);
      });
      return;
    }
    cursor.accept('COLUMN');
    this.#readColumnName()((column) => dropColumn(this.#context.session, table, column, line));
    cursor.acceptOneOf('RESTRICT', 'CASCADE');
  }

  #readRedefinition(hasNewName: boolean): void {
    const cursor = this.#cursor;
    cursor.accept('COLUMN');
    const plan = this.#readColumnName();
    if (!hasNewName) cursor.position--;
    const written = readColumn(this.#context, cursor);
    const place = readPlace(cursor);
    plan((column) => {
      redefineColumn(this.#context, this.#table, column, written, place);
      for (const key of written.keys) this.#added.keys.push(key);
    });
  }

  #readAlter(): void {
    const cursor = this.#cursor;
    const table = this.#table;
    const kind = this.#readKeyKind();
    // Whether the planner sees an index.
    if (kind === 'index') return void cursor.takeUntil(isComma);
    if (kind) return this.#readEnforcement();
    cursor.accept('COLUMN');
    const plan = this.#readColumnName();
    const isDropped = cursor.accept('DROP', 'DEFAULT');
    if (isDropped || cursor.accept('SET', 'DEFAULT')) {
      const tokens = isDropped ? undefined : readDefault(cursor);
      return plan((column, line) => {
        setDefault(table, column, tokens ?? implicitDefault(column), line);
        if (column.counter?.isSequence) column.counter = undefined;
      });
    }
    cursor.expect('SET');
    const isInvisible = cursor.accept('INVISIBLE');
    if (!isInvisible) cursor.expect('VISIBLE');
    plan((column) => (column.isInvisible = isInvisible));
  }

  #readEnforcement(): void {
    const { line } = this.#cursor;
    const name = this.#cursor.name();
    const isUnverified = this.#cursor.accept('NOT');
    this.#cursor.expect('ENFORCED');
    this.#steps.push(() => {
      const check = findKey(this.#context, this.#table.checks, name);
      if (!check) throw missingKey(this.#table, 'check', name, line);
      check.isUnverified = isUnverified;
    });
  }

  #readRename(): void {
    const cursor = this.#cursor;
    if (cursor.accept('COLUMN')) {
      const plan = this.#readColumnName();
      cursor.expect('TO');
      const name = cursor.name();
      plan((column, line) => renameColumn(this.#context.session, this.#table, column, name, line));
    } else if (cursor.acceptOneOf('INDEX', 'KEY')) {
      const { line } = cursor;
      const oldName = cursor.name();
      cursor.expect('TO');
      const name = cursor.name();
      this.#steps.push(() => renameIndex(this.#context, this.#table, oldName, name, line));
    } else {
      cursor.acceptOneOf('TO', 'AS', '=');
      this.#newPath = cursor.path();
    }
  }

  #readConversion(): void {
    const { line } = this.#cursor;
    const said: Collating = {};
    if (!acceptCollating(this.#cursor, said)) throw this.#cursor.unexpected('CHARACTER SET');
    acceptCollating(this.#cursor, said);
    const collation = collationOf(said, this.#context.collations.get(this.#table.schema));
    this.#steps.push(() => convertColumns(this.#context, this.#table, collation, line));
  }
}

/** From after the word TABLE. */
export function alterTable(context: Context, cursor: Cursor, line: number): void {
  const isOptional = acceptIfExists(cursor);
  const path = cursor.path();
  skipWait(cursor);
  if (isOptional && !context.catalog.has(path)) return void cursor.rest();
  new Alteration(context, cursor, context.catalog.table(path, line)).run(line);
}
